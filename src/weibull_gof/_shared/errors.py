"""The library's exception and warning, and messages that name options."""

import difflib
from collections.abc import Iterable, Mapping
from string import Formatter
from typing import Any, NamedTuple


class Keyword(NamedTuple):
    """An option that a message names: as Python writes it, and its value as text."""

    text: str
    name: str
    value: str | None = None


class Message(str):
    """Text that keeps its `parts`, so that a command can spell options as flags."""

    parts: tuple[str | Keyword, ...]


def _joined(parts: Iterable[str | Keyword]) -> Message:
    flat = tuple(p for part in parts for p in getattr(part, "parts", [part]))
    joined = Message("".join(getattr(part, "text", part) for part in flat))
    joined.parts = flat
    return joined


def option(name: str, value: Any = None) -> Message:
    """An option's name, with its value if one is given: `method='grid'`."""
    if value is None:
        return _joined([Keyword(name, name.removesuffix("="))])
    shown = f"{value:g}" if isinstance(value, float) else repr(value)
    typed = value if isinstance(value, str) else shown
    return _joined([Keyword(f"{name}={shown}", name, typed)])


def message(template: str, *texts: Any) -> Message:
    """The template with `texts` in its `{}` fields. Any other field is an option, as
    `{level}`, `{level=}` or `{method=grid}`. What a user wrote belongs in `texts`."""
    parts, rest = [], iter(texts)
    for literal, field, spec, _ in Formatter().parse(template):
        parts.append(literal)
        if field:
            name, _, value = field.partition("=")
            parts.append(option(name, value) if value else option(field))
        elif field is not None:
            text = next(rest)
            parts.append(text if isinstance(text, str) else format(text, spec or ""))
    return _joined(parts)


def listing(separator: str, texts: Iterable[str]) -> Message:
    """`separator.join(texts)`, which keeps the options that they name."""
    return _joined([part for text in texts for part in (separator, text)][1:])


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
        spelled = listing(" and ", (option(*pair) for pair in options.items()))
        self.args = (message("{} {} {}.", self.args[0], words, spelled),)
        self.advice = options
        return self


def refusal(template: str, *texts: Any) -> InputError:
    """The error with this `message`."""
    return InputError(message(template, *texts))


class TiesWarning(UserWarning):
    """Tied values make a statistic infinite, or a p-value too small."""


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name outside `known`, with the nearest one that is inside."""
    choices = list(known)
    nearest = difflib.get_close_matches(str(name).lower(), choices, n=1)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    known = ", ".join(choices) or "none"
    return InputError(f"Unknown {kind} {name!r}.{hint} The choices are: {known}.")
