"""What `why` returns."""

import html
from dataclasses import dataclass
from typing import NamedTuple

from ..engine.report.terminal import table
from ..engine.text import plain


class Fix(NamedTuple):
    """The two calls, `r` and `python`, after a `change` that makes them agree on your
    data. `is_whole` says that they then agree on the varied samples too."""

    r: str
    python: str
    change: str
    is_whole: bool


class Field(NamedTuple):
    """One compared part of the results, at its worst element."""

    name: str
    agrees: bool
    python: str
    r: str
    gap: str


@dataclass(frozen=True, repr=False)
class Why:
    """Why two calls differ. Printed, it reads as the command's output.

    Attributes
    ----------
    agree
        Whether they give the same numbers on your data, as they are.
    fixes
        Each is a `Fix`, with the changed calls as `r` and `python`. The likeliest comes
        first.
    step
        The R statement at which the two part, or None.
    case
        The lines for a port file, with the first whole fix.
    cause, observations
        What was reproduced, in words; and what was only observed.
    """

    agree: bool
    fixes: tuple[Fix, ...]
    step: str | None
    case: str
    headline: str
    fields: tuple[Field, ...]
    cause: str
    observations: tuple[str, ...]
    notes: tuple[str, ...]

    def _sections(self) -> list[tuple[str, list[str]]]:
        rows = [
            (
                one.name,
                "agrees" if one.agrees else "differs",
                one.python,
                one.r,
                one.gap,
            )
            for one in sorted(self.fields, key=lambda one: not one.agrees)
        ]
        calls = []
        for fix in self.fixes:
            calls += [
                f"With {fix.change}:",
                f"  R:      {fix.r}",
                f"  Python: {fix.python}",
            ]
        sections = [
            (
                "On your data",
                [*table([("", "", "Python", "R", "gap"), *rows]), *self.notes],
            ),
            ("Why", [line for line in (self.cause, *self.observations) if line]),
            ("Corrected calls", calls),
            ("As a case, in port.toml", self.case.splitlines()),
        ]
        return [(title, lines) for title, lines in sections if lines]

    def __repr__(self) -> str:
        parts = ["\n".join([title, *lines]) for title, lines in self._sections()]
        return plain("\n\n".join([self.headline, *parts]))

    def _repr_html_(self) -> str:
        parts = [f"<p><b>{html.escape(self.headline)}</b></p>"]
        for title, lines in self._sections():
            text = html.escape(plain("\n".join(lines)))
            parts.append(
                f'<h4>{title}</h4><pre style="white-space: pre-wrap">{text}</pre>'
            )
        return "".join(parts)
