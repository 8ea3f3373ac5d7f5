"""One example becomes many: other rows, in another order, with other values.

Inputs with the same number of rows belong together, and get the same rows.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.random import RandomState

from ..values.rows import has_free_rows, is_square, map_parts, parts_of, take_rows
from ..values.value import Array, List, Value, Vector
from ..values.value import inherits, row_count, size_of, vectors_in
from .varied_values import STYLES, STYLES_FOR_THE_SAME_ROWS
from .varied_values import is_categorical, with_other_values

_MOST_ELEMENTS = 20_000  # in a variant, unless the example has more


@dataclass(frozen=True)
class RowGroup:
    """The parts of the examples that have one number of rows."""

    rows: int
    parts: tuple[Value, ...]
    min_n: int | None
    max_n: int | None

    @cached_property
    def is_a_series(self) -> bool:
        return any("tsp" in v.attributes for p in self.parts for v in vectors_in(p))

    @cached_property
    def rows_are_levels(self) -> bool:
        """As in a table of counts or a covariance matrix, which never have many."""
        return any(is_square(part) or inherits(part, "table") for part in self.parts)

    @cached_property
    def cells(self) -> list[Array]:
        """The rows of each category. Where the columns of categories, or else the
        factors among them, cross in few cells, those are categories too."""
        vectors = (v for part in self.parts for v in vectors_in(part))
        columns = [v for v in vectors if len(v) == self.rows and is_categorical(v)]
        codes = [_codes(column) for column in columns]
        factors = [code for code, column in zip(codes, columns) if column.is_text]
        for crossing in (codes, factors):
            if len(crossing) > 1:
                crossed = np.unique(crossing, axis=1, return_inverse=True)[1].ravel()
                if 2 * (crossed.max() + 1) <= self.rows:
                    codes = [crossed, *codes]
                    break
        return [np.flatnonzero(code == k) for code in codes for k in np.unique(code)]

    @property
    def fewest(self) -> int:
        """Enough rows for a model with a term for each column."""
        if self.min_n:
            return self.min_n
        if self.rows_are_levels:
            return min(self.rows, 3, self.max_n or 3)
        columns = sum(map(size_of, self.parts)) // self.rows
        needed = 3 if columns == 1 else 3 * columns + 2
        if self.is_a_series:
            needed = max(needed, self.rows // 2)
        return min(self.rows, needed, self.max_n or self.rows)

    @property
    def most(self) -> int:
        if self.rows_are_levels:
            return max(self.max_n or self.rows + 5, self.fewest)
        columns = sum(map(size_of, self.parts)) // self.rows
        usual = min(max(3 * self.rows, 80), _MOST_ELEMENTS // (columns or 1))
        return max(self.max_n or max(usual, self.rows + 5), self.fewest)

    def choose(self, count: int, rng: RandomState) -> Array:
        """About `count` rows, with two of each category. None comes twice unless more
        are wanted than there are."""
        if self.is_a_series:
            return (
                rng.randint(max(self.rows - count, 0) + 1) + np.arange(count)
            ) % self.rows
        order = rng.permutation(self.rows)
        is_needed = np.zeros(self.rows, bool)
        for cell in self.cells:
            lacking = 2 - is_needed[cell].sum()
            is_needed[rng.permutation(cell[~is_needed[cell]])[: max(lacking, 0)]] = True
        order = order[np.argsort(~is_needed[order], kind="stable")]
        repeated = rng.randint(self.rows, size=max(count - self.rows, 0))
        rows = np.append(order[: max(count, is_needed.sum())], repeated)
        return np.sort(rows) if rng.rand() < 0.25 else rng.permutation(rows)


def _codes(column: Vector) -> Array:
    labels = column.texts().astype(str) if column.is_text else column.floats()
    return np.unique(labels, return_inverse=True)[1].ravel()


def row_groups(
    examples: Mapping[str, Value],
    fixed: Sequence[Value],
    bounds: Mapping[str, tuple[int | None, int | None]],
) -> list[RowGroup]:
    """Those whose rows may change. A count stays if a fixed input has it, or if it is
    the number of columns of a matrix, which a vector of that length may describe."""
    parts = [(k, part) for k, value in examples.items() for part in parts_of(value)]
    others = [part for value in fixed for part in parts_of(value)]
    held = {row_count(part) for part in others}
    held |= {row_count(part) for _, part in parts if not has_free_rows(part)}
    for part in [*others, *(part for _, part in parts)]:
        if isinstance(part, Vector) and len(part.shape) == 2 and not is_square(part):
            held.add(part.shape[1])
    groups = []
    for rows in dict.fromkeys(row_count(part) for _, part in parts):
        if rows and rows not in held:
            members = [(k, part) for k, part in parts if row_count(part) == rows]
            lows, highs = zip(*(bounds[name] for name, _ in members))
            groups.append(
                RowGroup(
                    rows,
                    tuple(part for _, part in members),
                    max(filter(None, lows), default=None),
                    min(filter(None, highs), default=None),
                )
            )
    return groups


def varied(
    examples: Mapping[str, Value],
    groups: Sequence[RowGroup],
    size: int,
    rng: RandomState,
) -> tuple[dict[str, Value], str]:
    """A variant, and words for it. Its rows grow with `size`, which starts at 3."""
    chosen: dict[int | None, Array] = {}
    keeps_the_count = rng.rand() < 0.1
    for place, group in enumerate(groups):
        step = round((size - 3) * (rng.uniform(0.5, 1.5) if place else 1))
        count = group.fewest + step % (group.most - group.fewest + 1)
        if keeps_the_count and group.fewest <= group.rows <= group.most:
            count = group.rows
        chosen[group.rows] = group.choose(count, rng)
    styles = STYLES if groups else STYLES_FOR_THE_SAME_ROWS
    style = styles[rng.randint(len(styles))]

    def vary(part: Value) -> Value:
        rows = chosen.get(row_count(part))
        taken = part if rows is None else take_rows(part, rows)
        if isinstance(part, (Vector, List)):
            return with_other_values(taken, part, style, rng)
        return part

    variant = {name: map_parts(vary, value) for name, value in examples.items()}
    counts = " and ".join(str(len(rows)) for rows in chosen.values())
    return variant, f"{counts} rows, values {style}" if chosen else f"values {style}"
