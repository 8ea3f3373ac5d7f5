"""Whether several columns of numbers are one sample, wrapped over the lines."""

import re

import numpy as np
from scipy.special import chdtrc

from .. import cells
from ..columns import Column
from ..layout import Layout
from ..options import ReadOptions
from ..problems import Problem
from ..text.rows import SPACE


def is_grid(layout: Layout, numeric: list[Column], options: ReadOptions) -> bool:
    """Whether the columns are to be pooled."""
    (line, first), last = layout.rows[0], layout.rows[-1][1]
    if not layout.named and "header" not in options and len(layout.rows) > 1:
        if cells.counts_rows([column.cells[0] for column in numeric]):
            doubt = f"If this row numbers the columns, give --header {line}"
            if not options.get("grid"):
                raise Problem(f"{doubt}; if it holds values, --header 0.", line)
            layout.notes.append(f"Line {line} counts as values. {doubt}.")
    labels = [c for column in layout.columns[: numeric[0].index] for c in column.filled]
    # R prints a vector with [1], [8], ... down the side.
    bare = not layout.named and all(re.fullmatch(r"\[\d+\]", s) for s in labels)
    wrapped = len(numeric) > 2 and (layout.delimiter == SPACE or len(last) < len(first))
    if options.get("grid"):
        return True
    if any(column.counts_rows for column in layout.columns):
        return False
    return bare and (len(layout.rows) == 1 or (wrapped and alike(numeric)))


def alike(columns: list[Column]) -> bool:
    """Whether columns could be parts of one sample, by their ranges and ranks."""
    groups = [c.numbers[~np.isnan(c.numbers)] for c in columns]
    pooled = np.concatenate(groups)
    ordered = np.sort(pooled)
    if any(column.binary for column in columns):
        return False
    if (pooled == ordered).all() or (pooled == ordered[::-1]).all():
        return True  # sorted down the columns
    # Measurements beside settings: one column never repeats, and another often does.
    variety = {np.unique(g).size / g.size for g in groups if g.size > 3}
    if _apart(groups) or (1 in variety and min(variety) <= 0.5 and len(groups) < 5):
        return False
    # The Kruskal-Wallis test.
    ranks = np.searchsorted(ordered, pooled) + np.searchsorted(ordered, pooled, "right")
    scores = (ranks - ranks.mean()) / ranks.std(ddof=1)
    parts = np.split(scores, np.cumsum([len(group) for group in groups])[:-1])
    between = sum(part.sum() ** 2 / part.size for part in parts if part.size)
    return bool(chdtrc(len(groups) - 1, between) > 0.001)


def _apart(groups: list[np.ndarray]) -> bool:
    """Whether the columns' ranges leave a gap, which few rows hide from a rank test.

    Two columns of a wide grid often miss each other by chance, so a gap is one that
    no column spans. With two rows even that is common, and all must be apart.
    """
    ranges = np.array(sorted((min(g), max(g)) for g in groups if len(g) > 1))
    if len(ranges) < 2:
        return False
    gaps = ranges[1:, 0] > np.maximum.accumulate(ranges[:-1, 1])
    if sorted(map(len, groups))[len(groups) // 2] > 2:
        return bool(gaps.any())
    return len(ranges) == len(groups) and bool(gaps.all())
