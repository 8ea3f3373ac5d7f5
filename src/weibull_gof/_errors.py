"""The library's exception and warning."""

import difflib
from collections.abc import Iterable, Mapping
from typing import Any


class InputError(ValueError):
    """The input has no answer. The message names the cause.

    Attributes
    ----------
    position
        The index of the value at fault, where there is one.
    problem
        The message without the name of that value: "is zero. ...".
    advice
        Options that are known to give an answer, where there are some.
    """

    def __init__(
        self,
        message: str,
        position: tuple[int, ...] | None = None,
        problem: str = "",
    ):
        super().__init__(message)
        self.position, self.problem = position, problem
        self.advice: Mapping[str, Any] | None = None

    def advise(self, options: Mapping[str, Any], words: str) -> "InputError":
        """Itself, with options that give an answer, as `advice` and after `words`."""
        spelled = " and ".join(f"{name}={value!r}" for name, value in options.items())
        self.args, self.advice = (f"{self} {words} {spelled}.",), options
        return self


class TiesWarning(UserWarning):
    """Tied values make a statistic infinite, or a p-value too small."""


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name outside `known`, with the nearest one that is inside."""
    choices = list(known)
    nearest = difflib.get_close_matches(str(name).lower(), choices, n=1)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    listing = ", ".join(choices) or "none"
    return InputError(f"Unknown {kind} {name!r}.{hint} The choices are: {listing}.")
