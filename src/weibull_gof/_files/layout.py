"""Where a table's header and data lie, judged from its first and last rows."""

import re
from collections import Counter, deque
from dataclasses import dataclass
from functools import cached_property

from . import cells, problems
from .options import Reading
from .problems import Problem, counted, quoted
from .rows import NONE, SPACE, Block, Row, split, unpack
from .summaries import end_of_data

_PROBE_ROWS = 1000
_PROBE_CELLS = 50_000
VALUE_NAME = re.compile(
    r"\b(time|hours?|days?|cycles?|li[fv]e|ttf\b|strength|values?\b)"
)
_UNIT = re.compile(
    r"\S|hrs?|min|[mk]?[smN]|[kMG]Pa|(hour|day|year|cycle|minute|second)s"
)


@dataclass(frozen=True)
class Column:
    """A column's place from 0, its names from the header, and some of its cells.

    `last` are the final cells of a long table, where sorting puts the censored units.
    """

    index: int
    names: tuple[str, ...]
    cells: list[str]
    last: list[str]

    @cached_property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells + self.last if not cells.is_missing(cell)]

    @property
    def numeric(self) -> bool:
        """Even with many bad cells, which must be reported and not passed over."""
        filled = self.filled
        return 4 * sum(map(cells.is_value, filled)) >= len(filled) > 0

    def __str__(self) -> str:
        return quoted(self.names[0]) if self.names else str(self.index + 1)


@dataclass(frozen=True)
class Layout:
    """The columns, the lines that hold data, and the first rows of data."""

    columns: list[Column]
    lines: range
    rows: list[Row]

    @cached_property
    def named(self) -> bool:
        return any(column.names for column in self.columns)


def find_layout(
    blocks: list[Block],
    comments: list[Row],
    delimiter: str | None,
    reading: Reading,
    notes: list[str],
) -> Layout:
    """Tell titles, the header and closing totals from the data."""
    rows = _probe(blocks, reading.header or 0)
    if reading.header:
        headings = [row for row in rows if row[0] == reading.header]
        start = len(headings)
    else:
        start = _first_data_row(rows)
    if start == len(rows):
        raise Problem("the file holds no numbers.")
    last = [row for row in deque(unpack(blocks[-2:]), 12) if row[0] >= rows[start][0]]
    stop = end_of_data(rows[start:], last, notes)
    body = [row for row in rows[start:] if row[0] < stop]
    last = [row for row in last if body[-1][0] < row[0] < stop]
    width = _usual_width(body)
    if reading.header is None:
        if delimiter != SPACE or width == len(rows[start - 1][1]) < 3:
            _refuse_bad_first_value(rows[:start], body[0][1])
        headings = _headings(rows[:start], body, width, delimiter)
        if titles := rows[: start - len(headings)]:
            notes.append(
                f"Skipped {counted(len(titles), 'line')} above the data, from line "
                f"{titles[0][0]}: {quoted(' '.join(titles[0][1]).strip())}."
            )
    elif not reading.header:
        headings = []
    if not headings and reading.header != 0:
        headings = _commented(comments, body[0][0], width, delimiter, reading)
    names = [_aligned(row, body, width, delimiter) for _, row in headings]
    if names and delimiter != SPACE:
        width = max(map(len, names))
    elif delimiter != ",":  # where one cell too many may be a broken number
        width = max(len(_trimmed(row)) for _, row in body)
    columns = [
        Column(
            j,
            tuple(row[j] for row in names if j < len(row) and row[j]),
            [row[j] if j < len(row) else "" for _, row in body],
            [row[j] for _, row in last if j < len(row)],
        )
        for j in range(max(width, 1))
    ]
    if among := [line for line, _ in comments if line > body[0][0]]:
        notes.append(
            f"Skipped {counted(len(among), 'comment')} among the data, on "
            f"{problems.on_lines(among)}."
        )
    return Layout(columns, range(body[0][0], stop), body)


def _probe(blocks: list[Block], first_line: int) -> list[Row]:
    rows, size = [], 0
    for row in unpack(blocks):
        if row[0] >= first_line:
            rows.append(row)
            size += len(row[1])
        if len(rows) >= _PROBE_ROWS or (size >= _PROBE_CELLS and len(rows) >= 20):
            break
    return rows


def _trimmed(row: list[str]) -> list[str]:
    end = len(row)
    while end and not row[end - 1]:
        end -= 1
    return row[:end]


def _usual_width(rows: list[Row]) -> int:
    """Of rows with numbers: the commonest width, and the greater of two as common."""
    counts = Counter(len(row) for _, row in rows if any(map(cells.is_value, row)))
    return max(counts, key=lambda width: (counts[width], width), default=1)


def _first_data_row(rows: list[Row]) -> int:
    """The first row with values where most rows have them.

    A row that is only partly so counts as data too, to be refused by line: taking
    it for a title would drop it.
    """
    values = [[cells.is_value(cell) for cell in row] for _, row in rows]
    hits = Counter(j for row in values for j, value in enumerate(row) if value)
    if not hits:
        return len(rows)
    most = max(hits.values())
    numeric = {j for j, count in hits.items() if 2 * count >= most}
    width = _usual_width(rows)

    def tally(i: int) -> tuple[int, int]:
        """How many of the numeric columns hold a value in row i, and how many text."""
        filled = [j for j, c in enumerate(rows[i][1]) if not cells.is_missing(c)]
        kinds = [values[i][j] for j in filled if j in numeric]
        return sum(kinds), len(kinds) - sum(kinds)

    tallies = [tally(i) for i in range(len(rows))]
    partial = next(i for i, (found, _) in enumerate(tallies) if found)
    start = next((i for i, t in enumerate(tallies) if t[0] and not t[1]), partial)
    while start:
        (found, text), row = tallies[start - 1], rows[start - 1][1]
        gap = all(map(cells.is_missing, row))
        # Words in the text columns and none in the others: a unit with no value,
        # unless it is the first row, where it is more likely a title.
        unmeasured = not text and (
            start > 1 or any(row[j] for j in numeric if j < len(row))
        )
        if not (gap or (len(row) >= width and (found >= text > 0 or unmeasured))):
            break
        start -= 1
    if rows[start][1][:2] == ["", "0"] and rows[start + 1 :][:1]:
        if rows[start + 1][1][0] == "0":  # pandas heads unnamed columns 0, 1, ...
            return start + 1
    return _after_metadata(rows, start, tallies, len(numeric))


def _after_metadata(
    rows: list[Row], start: int, tallies: list[tuple[int, int]], numeric: int
) -> int:
    """Pass a few rows such as `Load,85` that stand above the real header."""
    labelled = 0
    for i in range(start, min(len(rows) - 1, 30)):
        line, row = rows[i]
        full = len(row) > 1 and all(row) and not any(map(cells.is_value, row))
        apart = line > rows[i - 1][0] + 1 or VALUE_NAME.search(" ".join(row).lower())
        if full and apart and tallies[i] == (0, numeric) and not _names(rows[:start]):
            repeated = any(row == earlier for _, earlier in rows[:i])
            return start if repeated or not tallies[i + 1][0] else i + 1
        labelled += bool(tallies[i][0])
        if labelled > 3 or cells.is_value(row[0]) or len(_trimmed(row)) > 2:
            break
    return start


def _names(rows: list[Row]) -> bool:
    """Whether the last of these rows is plainly the header."""
    row = rows[-1][1] if rows else []
    return len(row) > 1 and any(VALUE_NAME.search(cell.lower()) for cell in row[1:])


def _refuse_bad_first_value(above: list[Row], first: list[str]) -> None:
    """Text in place of the first value would pass for the header, and be lost."""
    if len(above) < 2 or above[-2][0] + 1 < above[-1][0]:
        return
    (_, names), (line, row) = above[-2:]
    if not len(_trimmed(names)) >= len(_trimmed(row)) >= len(_trimmed(first)):
        return
    pairs = [(n, c) for n, c, value in zip(names, row, first) if cells.is_value(value)]
    if any(_is_unit(cell) or VALUE_NAME.search(cell.lower()) for _, cell in pairs):
        return
    for name, cell in pairs:
        # Above a lone column, a title and a header are the likelier reading.
        heading = " " not in name and (VALUE_NAME.search(name.lower()) or len(name) < 3)
        numeral = re.search(r"\d[.,]\d|^\S+ \d+$", cell)
        if heading or numeral or (len(first) > 1 and all(names[1:])):
            raise Problem(cells.why_not(cell, "."), line)


def _is_unit(cell: str) -> bool:
    return not cell or cell[0] in "([" or bool(_UNIT.fullmatch(cell))


def _headings(
    above: list[Row], body: list[Row], width: int, delimiter: str | None
) -> list[Row]:
    """The header: a row that spans the table, with a row of units or without."""
    used = max(sum(map(bool, row)) for _, row in body)

    def spans(row: list[str]) -> bool:
        if delimiter == SPACE:
            return len(_aligned(row, body, width, delimiter)) == width
        filled = sum(map(bool, _aligned(row, body, width, delimiter, blank="-")))
        return filled > 1 or filled >= used or (not row[0] and len(row) > 1)

    if not above or not spans(above[-1][1]):
        return []
    units = all(map(_is_unit, above[-1][1]))
    if len(above) > 1 and above[-2][0] + 1 == above[-1][0] and spans(above[-2][1]):
        if width > 1 and len(above[-2][1]) == len(above[-1][1]) or units:
            # The first of the two names a column in messages.
            upper = width > 1 or VALUE_NAME.search(above[-2][1][0].lower())
            return above[-2:] if units and upper else above[:-3:-1]
    return above[-1:]


def _aligned(
    names: list[str],
    body: list[Row],
    width: int,
    delimiter: str | None,
    blank: str = "",
) -> list[str]:
    """R's write.table gives the column of row names no heading at all."""
    if len(names) != width - 1:
        return names
    first = [row[0] for _, row in body]
    labels = not any(map(cells.is_value, first)) and delimiter in (SPACE, "\t")
    # With commas and two names or more, an unquoted decimal comma looks the same.
    broken = delimiter == "," and width > 2 and all(r[-1].isdecimal() for _, r in body)
    if (labels or cells.counts_rows(first)) and not broken:
        return [blank, *names]
    return names


def _commented(
    comments: list[Row], first: int, width: int, delimiter: str | None, reading: Reading
) -> list[Row]:
    """A header behind a #, as NumPy's savetxt writes it."""
    line = reading.header or first - 1
    text = next((row[0] for number, row in comments if number == line), "").strip()
    if delimiter is None or not text.startswith("#"):
        return []
    names = [name.strip() for name in split(text[1:].strip(" "), delimiter)]
    # Any short remark has as many words as some grid has columns.
    doubtful = delimiter == NONE or (delimiter == SPACE and width > 2)
    if len(names) != width or (doubtful and not (reading.column or reading.header)):
        return []
    return [(line, names)]
