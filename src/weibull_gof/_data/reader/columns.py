"""A table's columns, and finding one by name."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._shared.types import Array
from . import cells, dates, headings
from .problems import Problem, quoted, some

_WHOLE = re.compile(r"\d+([.,]00?)?|\d{1,3}([, ']\d{3})+")
_PLAIN = re.compile(r"[+-]?\d+([.,]\d*)?([eE][+-]?\d+)?")
_FLAG_PAIRS = ({"0", "1"}, {"true", "false"}, {"yes", "no"})


@dataclass(frozen=True, eq=False)
class Column:
    """One column of a table, as far as it is needed to find its role."""

    index: int  # its place, from 0
    names: tuple[str, ...]  # its cell in each row of the header
    cells: list[str]  # its first cells
    seen: Counter[str]  # a tally of those, and of the words and gaps further down

    @cached_property
    def filled(self) -> list[str]:
        """The distinct cells that hold something."""
        filled = [cell for cell in self.seen if not cells.is_missing(cell)]
        # Among numbers or dates, a star is Minitab's gap. Alone, it is a mark.
        if cells.STAR in filled:
            if any(cells.is_number(cell) or dates.is_date(cell) for cell in filled):
                filled.remove(cells.STAR)
        return filled

    @cached_property
    def gaps(self) -> int:
        """The number of cells that hold nothing."""
        return self.seen.total() - sum(self.seen[cell] for cell in self.filled)

    @cached_property
    def present(self) -> Array:
        """Which of the first cells hold something."""
        filled = set(self.filled)
        return np.array([cell in filled for cell in self.cells])

    @cached_property
    def marks(self) -> set[str]:
        return set(map(cells.mark, self.filled))

    def _share(self, test: Callable[[str], bool]) -> float:
        """The share of the filled cells that pass a test."""
        passed = sum(self.seen[cell] for cell in self.filled if test(cell))
        return passed / max(self.seen.total() - self.gaps, 1)

    @cached_property
    def dated(self) -> bool:
        """Whether it holds dates. Eight digits are one only if all the cells are."""
        if any(cell.isdecimal() for cell in self.filled):
            return self._share(dates.is_date) == 1 and not self.says(headings.VALUE)
        return self._share(dates.is_date) >= 0.5

    @cached_property
    def numeric(self) -> bool:
        """Even with many bad cells, which must be reported and not passed over."""
        return self._share(cells.is_value) >= 0.25 and not self.dated

    @cached_property
    def numbers(self) -> Array:
        """The first cells, roughly read, with NaN for any that is no plain number."""
        texts = self.cells
        if self.whole and any(cell.isdecimal() for cell in texts):
            texts = [re.sub(r"[, '](?=\d{3})", "", cell) for cell in texts]
        plain = (cell if _PLAIN.fullmatch(cell) else "nan" for cell in texts)
        return np.array([float(cell.replace(",", ".")) for cell in plain])

    @cached_property
    def counts_rows(self) -> bool:
        return cells.counts_rows(self.cells)

    @cached_property
    def whole(self) -> bool:
        return self.numeric and all(map(_WHOLE.fullmatch, self.filled))

    @property
    def binary(self) -> bool:
        """Whether it holds only 0 and 1, or the like."""
        enough = self.seen.total() - self.gaps > 2
        return enough and any(self.marks <= pair for pair in _FLAG_PAIRS)

    @cached_property
    def has_levels(self) -> bool:
        """Whether a few values are repeated, as the names of groups are."""
        distinct = len(set(map(cells.mark, self.seen)))
        if self.dated or not 1 < distinct <= min(0.6 * self.seen.total(), 50):
            return False
        coded = not self.numeric or self.says(headings.CONDITION)
        return coded or min(self.seen.values()) > 1

    @cached_property
    def heading(self) -> str:
        return " ".join(map(headings.plain, self.names))

    def says(self, words: re.Pattern[str]) -> bool:
        """Whether the words occur in its heading."""
        return bool(words.search(self.heading))

    def is_named(self, words: re.Pattern[str]) -> bool:
        """Whether the words are the whole of a heading, but for a number: `Count2`."""
        for name in map(headings.plain, self.names):
            unnumbered = re.sub(r"(?<=\w{3}) \d+$", "", name)
            if words.fullmatch(name) or words.fullmatch(unnumbered):
                return True
        return False

    @property
    def key(self) -> str:
        """The column as one would type it after a flag."""
        name = self.names[0] if self.names else ""
        if not re.fullmatch(r"\w[^'=]{0,39}", name) or not name.isprintable():
            return str(self.index + 1)
        return name if re.fullmatch(r"[\w.]+", name) else f"'{name}'"

    def spelled(self, mark: str) -> str:
        """A mark as the file first spells it."""
        if self.numeric:
            return mark
        return next((cell for cell in self.seen if cells.mark(cell) == mark), mark)

    def __str__(self) -> str:
        return quoted(self.names[0]) if self.names else str(self.index + 1)


def _letters(name: str) -> str:
    return headings.plain(name).replace(" ", "")


def find_column(columns: Sequence[Column], asked: object, flag: str) -> Column:
    """The column of that name or, failing that, of that number."""
    wanted = str(asked).strip()
    spellings: list[Callable[[str], str]] = [str, str.casefold, _letters]
    if not isinstance(asked, int):
        for spell in spellings:
            found = [c for c in columns if spell(wanted) in map(spell, c.names)]
            if len(found) > 1:
                problem = f"two columns are named {found[0]}."
                raise Problem(f"{problem} Give {flag} a number.")
            if found:
                return found[0]
    if wanted.isdecimal() and 0 < int(wanted[:9]) <= len(columns):
        return columns[int(wanted) - 1]
    listing = some([f"{c.index + 1} ({c})" if c.names else c for c in columns], 20)
    problem = f"there is no column {quoted(wanted)} for {flag}. The columns: {listing}."
    raise Problem(f"{problem} If the header was missed, give its line as --header.")


def encode_marks(runs: Iterable[cells.Run]) -> tuple[Array, list[str]]:
    """Each row's code, and the distinct marks that the codes point to."""
    places: dict[str, int] = {}
    parts = []
    for texts, _ in runs:
        codes = {}
        for cell in dict.fromkeys(texts):
            codes[cell] = places.setdefault(cells.mark(cell), len(places))
        parts.append(np.fromiter(map(codes.__getitem__, texts), np.int32, len(texts)))
    return np.concatenate(parts), list(places)
