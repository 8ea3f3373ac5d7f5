"""Which columns hold the sample."""

import re
import unicodedata
from collections.abc import Callable

import numpy as np
from scipy.special import chdtrc

from . import cells, problems
from .layout import VALUE_NAME, Column, Layout
from .options import Reading
from .problems import Problem, quoted, some
from .rows import SPACE

_INDEX_NAME = re.compile(
    r"(\w+ )?(id|no|nr|#|№)|i|idx|index|row( ?names?)?|obs|unnamed 0|serial( number)?"
    r"|(unit|item|specimen)( number)?|s ?n"
)
# Headings that speak of time, but not of how long something lasted.
_OCCASION = re.compile(r"\b(day|date|(time)?stamp|start|end|type|stage|units?)\b")
_DATE = re.compile(r"\d{1,4}([-/.])\w{1,3}\1\d{1,4}")
_TIME_UNIT = re.compile(
    r"(s|sec|seconds?)|(min|minutes?)|(h|hrs?|hours?)|(d|days?)|(weeks?)|(months?)"
    r"|(y|yrs?|years?)"
)
_GRID_LEVEL = 0.001


def plain_name(name: str) -> str:
    """A name without its case, spacing and punctuation."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFC", name))
    return " ".join(re.findall(r"[^\W_]+|[#№]", words.casefold()))


def _letters(name: str) -> str:
    return plain_name(name).replace(" ", "")


def find_column(layout: Layout, asked: str | int, flag: str) -> Column:
    """The column of that name or, failing that, of that number."""
    wanted = str(asked).strip()
    keys: list[Callable[[str], str]] = [str, str.casefold, _letters]
    for key in keys:
        found = [c for c in layout.columns if key(wanted) in map(key, c.names)]
        if len(found) > 1:
            numbers = some([column.index + 1 for column in found])
            raise Problem(
                f"columns {numbers} are all named {quoted(wanted)}. Give {flag} a "
                "number."
            )
        if found and not isinstance(asked, int):
            return found[0]
    for column in layout.columns:
        if wanted == str(column.index + 1):
            return column
    listing = some([f"{c.index + 1} ({c})" for c in layout.columns if c.names], 20)
    raise Problem(
        f"there is no column {quoted(wanted)} for {flag}. "
        + (
            f"The columns: {listing}."
            if listing
            else f"No header was found, so give a number up to {len(layout.columns)}."
        )
    )


def is_index(column: Column, layout: Layout) -> bool:
    """Whether a column numbers or names the rows, by its heading or its cells."""
    names = [plain_name(name) for name in column.names]
    if len(layout.columns) == 1 or any(map(VALUE_NAME.search, names)):
        return False
    whole = all(cell.isdecimal() for cell in column.filled)
    row_names = layout.named and column.index == 0 and not names
    if whole and (row_names or any(map(_INDEX_NAME.fullmatch, names))):
        return True
    return cells.counts_rows(column.cells)


def holds_flags(column: Column) -> bool:
    """Whether a column holds only 0 and 1, or the like."""
    seen = {cell.lower().removesuffix(".0") for cell in column.filled}
    pairs = ({"0", "1"}, {"true", "false"}, {"yes", "no"})
    return len(column.filled) > 2 and any(seen <= pair for pair in pairs)


def require_one_unit(layout: Layout, values: Column) -> None:
    """Refuse values followed by a column such as h, min, h."""
    for column in layout.columns[values.index + 1 : values.index + 2]:
        units = [_TIME_UNIT.fullmatch(cell.lower()) for cell in column.filled]
        if all(units) and len({unit.lastindex for unit in units if unit}) > 1:
            raise Problem(
                f"column {column} mixes units: {some(sorted(set(column.filled)))}. "
                "Convert the values to one unit."
            )


def choose(
    layout: Layout,
    status: Column | None,
    delimiter: str | None,
    reading: Reading,
    notes: list[str],
) -> list[Column]:
    """The column of values, or the several columns of a grid."""
    if reading.column is not None:
        return [find_column(layout, reading.column, "--column")]
    numeric = [c for c in layout.columns if c is not status and c.numeric]
    indexes = [c for c in numeric if is_index(c, layout)]
    skipped = {c.index for c in indexes}
    found = [c for c in numeric if c.index not in skipped]
    if numeric:
        _refuse_wordy_values(layout, found, status)
    if not found and not indexes:
        raise Problem("no column holds numbers. Name one with --column.")
    if not found:
        raise Problem(
            f"the only numbers are in column {indexes[0]}, which looks like an index. "
            "Name the column of values with --column."
        )
    for column in indexes:
        notes.append(f"Left out column {column}, which numbers the rows.")
    if len(found) == 1:
        return found
    if status is None:
        _check_first_row(layout, found, reading, notes)
    if status is None and (
        reading.grid or (not indexes and _is_grid(layout, found, delimiter))
    ):
        # Only row labels are left out: any other text is a bad cell.
        for column in layout.columns[: found[0].index]:
            if column.filled and column.index not in skipped:
                notes.append(f"Left out column {column}, which labels the rows.")
        return [c for c in layout.columns[found[0].index :] if c.index not in skipped]
    if len(layout.columns) > problems.MAX_COLUMNS:
        raise Problem("the rows are too long for a table. Give --grid to pool them.")
    pool = "" if status else ", or give --grid if all of them are one sample"
    raise Problem(
        f"several columns hold numbers: {some(found)}. Choose one with --column{pool}."
    )


def _refuse_wordy_values(
    layout: Layout, found: list[Column], status: Column | None
) -> None:
    """If the column headed `life` holds no numbers, another must not stand in."""

    def heading(column: Column) -> str:
        return " ".join(map(plain_name, column.names))

    if len(found) > 1 or any(VALUE_NAME.search(heading(c)) for c in found):
        return
    measured = any(not cell.isdecimal() for c in found for cell in c.filled)
    for column in layout.columns:
        name, filled = heading(column), column.filled
        if column is status or column.numeric or _OCCASION.search(name):
            continue
        dated = measured and filled and all(map(_DATE.match, filled))
        if VALUE_NAME.search(name) and not dated:
            raise Problem(
                f"column {column} seems to be the values, but holds "
                + (f"text such as {quoted(filled[0])}" if filled else "nothing")
                + ". Enter plain numbers there, or name another column with --column."
            )


def _check_first_row(
    layout: Layout, numeric: list[Column], reading: Reading, notes: list[str]
) -> None:
    """A first row 1, 2, 3, ... is more likely a header than a part of the sample."""
    if layout.named or reading.header is not None or len(layout.rows) < 2:
        return
    if not cells.counts_rows([column.cells[0] for column in numeric]):
        return
    line = layout.rows[0][0]
    if not reading.grid:
        raise Problem(
            f"this row seems to number the columns. If so, give --header {line} with "
            "--grid or --column; if it holds values, give --grid alone.",
            line,
        )
    notes.append(
        f"Line {line} counts as values. If it is a header, give --header {line}."
    )


def _is_grid(layout: Layout, numeric: list[Column], delimiter: str | None) -> bool:
    """Whether numbers without a header are one sample, wrapped over the lines."""
    rows = [row for _, row in layout.rows]
    labels = [c for c in layout.columns[: numeric[0].index] if c.filled]
    if not all(re.fullmatch(r"\[\d+\]", c) for column in labels for c in column.filled):
        return False  # but R prints a vector with [1], [8], ... down the side
    if layout.named:
        return False
    if len(rows) == 1:
        return True
    wrapped = len(rows[-1]) < len(rows[0])
    if len(numeric) < 3 or not (delimiter == SPACE or wrapped):
        return False
    return not any(map(holds_flags, numeric)) and _alike(numeric)


def _alike(columns: list[Column]) -> bool:
    """Whether columns could be parts of one sample, by their ranges and ranks."""
    groups = [
        [float(c.replace(",", ".")) for c in column.cells if _is_plain(c)]
        for column in columns
    ]
    pooled = np.concatenate(groups)
    ordered = np.sort(pooled)
    if (pooled == ordered).all() or (pooled == ordered[::-1]).all():
        return True  # sorted down the columns
    if _apart(groups):
        return False
    # The Kruskal-Wallis test.
    ranks = np.searchsorted(ordered, pooled) + np.searchsorted(ordered, pooled, "right")
    ranks = (ranks - ranks.mean()) / ranks.std(ddof=1)
    parts = np.split(ranks, np.cumsum([len(group) for group in groups])[:-1])
    between = sum(part.sum() ** 2 / part.size for part in parts if part.size)
    return bool(chdtrc(len(groups) - 1, between) > _GRID_LEVEL)


def _apart(groups: list[list[float]]) -> bool:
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


def _is_plain(cell: str) -> bool:
    return bool(re.fullmatch(r"[+-]?\d+([.,]\d*)?([eE][+-]?\d+)?", cell))
