"""A table: its named columns, and the lines that hold its data."""

import re
from collections import Counter, deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, compress

import numpy as np

from ..._shared.types import Array
from . import cells, header
from .columns import Column
from .options import Reading
from .problems import Problem, counted, on_lines, quoted
from .rows import NONE, SPACE, Block, Row, split, unpack
from .summaries import end_of_data

MAX_COLUMNS = 16_384  # as in a spreadsheet
_PROBE_ROWS, _PROBE_CELLS = 1000, 50_000
_WORDS = re.compile(r"^[^\d\n]+$", re.MULTILINE)


@dataclass(frozen=True)
class Layout:
    """`rows` are the first rows of data. A workbook has no delimiter."""

    blocks: list[Block]
    delimiter: str | None
    columns: list[Column]
    lines: range
    rows: list[Row]
    notes: list[str]

    @property
    def named(self) -> bool:
        return any(column.names for column in self.columns)

    def runs(self, columns: list[Column], lines: Array | None) -> Iterator[cells.Run]:
        """The cells of one column on these lines or on all; or those of a grid."""
        for block in self.blocks:
            rows = (self.lines.start <= block.lines) & (block.lines < self.lines.stop)
            rows &= lines is None or np.isin(block.lines, lines)
            if len(columns) == 1:
                yield next(block.columns([columns[0].index], rows)), block.lines[rows]
                continue
            spare = {column.index for column in set(self.columns) - set(columns)}
            table = [  # empty cells that end a row are no gaps
                [c for j, c in enumerate(row[: header.used(row)]) if j not in spare]
                for _, row in compress(unpack([block]), rows)
            ]
            yield list(chain(*table)), block.lines[rows].repeat(list(map(len, table)))

    def require_even_rows(self) -> None:
        """Refuse a row whose cells may have slipped out of their columns."""
        width = len(self.columns)
        uneven = (block for block in self.blocks if (block.widths != width).any())
        for line, row in (pair for pair in unpack(uneven) if pair[0] in self.lines):
            for cell in filter(None, row[width:] if self.delimiter else ()):
                problem = f"{quoted(cell)} lies beyond the table's last column."
                advice = "Quote a cell that holds the delimiter, or give --delimiter."
                raise Problem(f"{problem} {advice}", line)
            if len(row) < width and self.delimiter == SPACE:
                problem = f"this row has fewer than {width} cells. Fill gaps with NA."
                raise Problem(problem, line)


def find_layout(
    blocks: list[Block],
    comments: list[Row],
    delimiter: str | None,
    reading: Reading,
    notes: list[str],
) -> Layout:
    """Tell titles, the header and closing totals from the data."""
    given, rows, size = reading.get("header"), [], 0
    for row in (r for r in unpack(blocks, MAX_COLUMNS + 1) if r[0] >= (given or 0)):
        rows.append(row)
        size += len(row[1])
        if len(rows) >= _PROBE_ROWS or (size >= _PROBE_CELLS and len(rows) >= 20):
            break
    heads = [row for row in rows if row[0] == given]
    start = len(heads) if given else header.first_data_row(rows)
    if start == len(rows):
        raise Problem("the file holds no numbers.")
    last = deque(unpack(blocks[-2:], MAX_COLUMNS + 1), 12)
    stop = end_of_data(rows[start:], [r for r in last if r[0] >= rows[start][0]], notes)
    body = [row for row in rows[start:] if row[0] < stop]
    width, first = header.usual_width(body), body[0][0]
    if given is None:
        if start > 1 and (delimiter != SPACE or width == len(rows[start - 1][1]) < 3):
            header.refuse_bad_first_value(rows[:start], body[0][1])
        if not (heads := header.header_rows(rows[:start], body, delimiter)):
            header.refuse_labelled_settings(body)
    if titles := rows[: start - len(heads)]:
        skipped = f"Skipped {counted(len(titles), 'line')} above the data, from line"
        notes.append(f"{skipped} {rows[0][0]}: {quoted(' '.join(rows[0][1]).strip())}.")
    names = [header.aligned(row, body, delimiter) for _, row in heads]
    remark = dict(comments).get(given or first - 1, [""])[0].strip()
    if not names and given != 0 and delimiter and remark.startswith("#"):
        # NumPy's savetxt. But any remark has as many words as some grid has columns.
        words = [name.strip() for name in split(remark[1:].strip(" "), delimiter)]
        doubtful = delimiter == NONE or (delimiter == SPACE and width > 2)
        if len(words) == width and (not doubtful or "column" in reading or given):
            names = [words]
    if names and delimiter != SPACE:
        width = max(map(len, names))
    elif delimiter != ",":  # where one cell too many may be a broken number
        width = max(header.used(row) for _, row in body)
    columns = []
    for j in range(max(width, 1)):
        texts = [row[j] if j < len(row) else "" for _, row in body]
        heading = tuple(row[j] for row in names if j < len(row) and row[j])
        columns.append(Column(j, heading, texts, Counter(texts)))
    if 1 < width < 1000:
        _tally(blocks, range(body[-1][0] + 1, stop), columns)
    if among := [line for line, _ in comments if line > first]:
        count = counted(len(among), "comment")
        notes.append(f"Skipped {count} among the data, on {on_lines(among)}.")
    return Layout(blocks, delimiter, columns, range(first, stop), body, notes)


def _tally(blocks: list[Block], lines: range, columns: list[Column]) -> None:
    """Marks may come in any row. Of a column with many values, keep only the words."""
    for block in blocks:
        rows = (lines.start <= block.lines) & (block.lines < lines.stop)
        for column, texts in zip(columns, block.columns(range(len(columns)), rows)):
            if len(column.seen) > _PROBE_ROWS / 2:
                texts = [] if column.numeric else _WORDS.findall("\n".join(texts))
            column.seen.update(map(str.strip, texts))
