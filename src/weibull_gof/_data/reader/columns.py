"""A table's columns, and finding one by name."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._shared.types import Array
from . import cells, headings
from .problems import Problem, quoted, some

_WHOLE = re.compile(r"\d+([.,]00?)?|\d{1,3}([, ']\d{3})+")
_PLAIN = re.compile(r"[+-]?\d+([.,]\d*)?([eE][+-]?\d+)?")


@dataclass(frozen=True, eq=False)
class Column:
    """A column's place from 0, its names, its first cells, and a tally of the rest."""

    index: int
    names: tuple[str, ...]
    cells: list[str]
    seen: Counter[str]

    @property
    def filled(self) -> list[str]:
        """The distinct cells that hold something."""
        return [cell for cell in self.seen if not cells.is_missing(cell)]

    @cached_property
    def marks(self) -> set[str]:
        return set(map(cells.mark, self.filled))

    @cached_property
    def numeric(self) -> bool:
        """Even with many bad cells, which must be reported and not passed over."""
        values = sum(self.seen[c] for c in self.filled if cells.is_value(c))
        return 4 * values >= sum(self.seen[c] for c in self.filled) > 0

    @cached_property
    def numbers(self) -> Array:
        """The first cells, roughly read, with NaN for any that is no plain number."""
        plain = (cell if _PLAIN.fullmatch(cell) else "nan" for cell in self.cells)
        return np.array([float(cell.replace(",", ".")) for cell in plain])

    @property
    def counts_rows(self) -> bool:
        return cells.counts_rows(self.cells)

    @property
    def whole(self) -> bool:
        return self.numeric and all(map(_WHOLE.fullmatch, self.filled))

    @property
    def flags(self) -> bool:
        """Whether it holds only 0 and 1, or the like."""
        pairs = ({"0", "1"}, {"true", "false"}, {"yes", "no"})
        enough = sum(self.seen[cell] for cell in self.filled) > 2
        return enough and any(self.marks <= pair for pair in pairs)

    @cached_property
    def heading(self) -> str:
        return " ".join(map(headings.plain, self.names))

    def says(self, words: re.Pattern[str]) -> bool:
        """Whether the words occur in its heading."""
        return bool(words.search(self.heading))

    def is_named(self, words: re.Pattern[str]) -> bool:
        """Whether the words are the whole of a heading."""
        return any(words.fullmatch(headings.plain(name)) for name in self.names)

    @property
    def key(self) -> str:
        """The column as one would type it after a flag."""
        name = self.names[0] if self.names else ""
        if not re.fullmatch(r"\w[^'=]{0,39}", name) or not name.isprintable():
            return str(self.index + 1)
        return name if re.fullmatch(r"[\w.]+", name) else f"'{name}'"

    def spelled(self, mark: str) -> str:
        """A mark as the file first spells it."""
        words = (c for c in self.seen if not self.numeric and cells.mark(c) == mark)
        return next(words, mark)

    def __str__(self) -> str:
        return quoted(self.names[0]) if self.names else str(self.index + 1)


def find(columns: Sequence[Column], asked: object, flag: str) -> Column:
    """The column of that name or, failing that, of that number."""
    wanted = str(asked).strip()
    keys: list[Callable[[str], str]] = [str, str.casefold]
    keys.append(lambda name: headings.plain(name).replace(" ", ""))
    for key in [] if isinstance(asked, int) else keys:
        found = [c for c in columns if key(wanted) in map(key, c.names)]
        if len(found) > 1:
            raise Problem(f"two columns are named {found[0]}. Give {flag} a number.")
        if found:
            return found[0]
    if wanted.isdecimal() and 0 < int(wanted[:9]) <= len(columns):
        return columns[int(wanted) - 1]
    listing = some([f"{c.index + 1} ({c})" if c.names else c for c in columns], 20)
    problem = f"there is no column {quoted(wanted)} for {flag}. The columns: {listing}."
    raise Problem(f"{problem} If the header was missed, give its line as --header.")


def coded(runs: Iterable[cells.Run]) -> tuple[Array, list[str]]:
    """A column's distinct marks as they first appear, and the place of each row's."""
    places: dict[str, int] = {}
    parts = []
    for texts, _ in runs:
        distinct = dict.fromkeys(texts)
        known = {c: places.setdefault(cells.mark(c), len(places)) for c in distinct}
        parts.append(np.fromiter(map(known.__getitem__, texts), np.int32, len(texts)))
    return np.concatenate(parts), list(places)
