"""A table: its named columns, and the lines that hold its data."""

import re
from collections import Counter, deque
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import compress

import numpy as np

from ..._shared.types import Array
from . import cells, header
from .columns import Column
from .options import ReadOptions
from .problems import Problem, counted, on_lines, quoted
from .text.rows import NONE, SPACE, Block, Line, Row, split, unpack
from .summaries import end_of_data

MAX_COLUMNS = 16_384  # as in a spreadsheet
_PROBE_ROWS, _PROBE_CELLS = 1000, 50_000
_WORDS = re.compile(r"^[^\d\n]+$", re.MULTILINE)


@dataclass(frozen=True)
class Layout:
    """Where a file's data are, and what is to be said of reading them."""

    blocks: list[Block]  # all the file's rows
    delimiter: str | None  # a workbook has none
    columns: list[Column]
    lines: range  # the lines that hold the data
    rows: list[Row]  # the first rows of data
    remarks: list[Line]  # the titles and comments
    notes: list[str]  # what was skipped, assumed or pooled
    warnings: list[str] = field(default_factory=list)  # what might change the answer

    @property
    def named(self) -> bool:
        return any(column.names for column in self.columns)

    @property
    def size(self) -> int:
        """The number of rows of data."""
        return sum(int(_within(block, self.lines).sum()) for block in self.blocks)

    def warn(self, text: str) -> None:
        self.warnings.append(text)

    def runs(self, columns: list[Column], chosen: Array | None) -> Iterator[cells.Run]:
        """The cells of one column, or of a grid, on the chosen lines or on all."""
        left_out = {column.index for column in set(self.columns) - set(columns)}
        for block in self.blocks:
            rows = _within(block, self.lines)
            if chosen is not None:
                rows &= np.isin(block.lines, chosen)
            if len(columns) == 1:
                yield next(block.columns([columns[0].index], rows)), block.lines[rows]
                continue
            texts, widths = [], []
            for _, row in compress(unpack([block]), rows):
                row = row[
                    : header.used_width(row)
                ]  # empty cells at the end are no gaps
                kept = [cell for j, cell in enumerate(row) if j not in left_out]
                texts += kept
                widths.append(len(kept))
            yield texts, block.lines[rows].repeat(widths)

    def require_even_rows(self) -> None:
        """Refuse a row whose cells may have slipped out of their columns."""
        width = len(self.columns)
        uneven = (block for block in self.blocks if (block.widths != width).any())
        for line, row in unpack(uneven):
            if line not in self.lines:
                continue
            extra = [cell for cell in row[width:] if cell]
            if extra and self.delimiter:
                problem = f"{quoted(extra[0])} lies beyond the table's last column."
                advice = "Quote a cell that holds the delimiter, or give --delimiter."
                raise Problem(f"{problem} {advice}", line)
            if len(row) < width and self.delimiter == SPACE:
                problem = f"this row has fewer than {width} cells. Fill gaps with NA."
                raise Problem(problem, line)


def _within(block: Block, lines: range) -> Array:
    return (lines.start <= block.lines) & (block.lines < lines.stop)


def find_layout(
    blocks: list[Block],
    comments: list[Row],
    delimiter: str | None,
    options: ReadOptions,
    notes: list[str],
) -> Layout:
    """Tell titles, the header and closing totals from the data."""
    given = options.get("header")
    rows = _first_rows(blocks, given or 0)
    header_rows = [row for row in rows if row[0] == given]
    start = len(header_rows) if given else header.first_data_row(rows)
    if start == len(rows):
        raise Problem("the file holds no numbers.")
    first = rows[start][0]
    last_rows = deque(unpack(blocks[-2:], MAX_COLUMNS + 1), 12)
    stop = end_of_data(rows[start:], [r for r in last_rows if r[0] >= first], notes)
    body = [row for row in rows[start:] if row[0] < stop]
    if given is None:
        header_rows = header.find_header(rows[:start], body, delimiter)
    titles = [(n, " ".join(row).strip()) for n, row in rows[: start - len(header_rows)]]
    if titles:
        skipped = f"Skipped {counted(len(titles), 'line')} above the data, from line"
        notes.append(f"{skipped} {titles[0][0]}: {quoted(titles[0][1])}.")
    names = [header.aligned(row, body, delimiter) for _, row in header_rows]
    if not names and given != 0 and delimiter:
        names = _names_behind_hash(comments, body, delimiter, options)
    columns = _columns(names, body, delimiter)
    if 1 < len(columns) < 1000:
        _tally(blocks, range(body[-1][0] + 1, stop), columns)
    if among := [line for line, _ in comments if line > first]:
        count = counted(len(among), "comment")
        notes.append(f"Skipped {count} among the data, on {on_lines(among)}.")
    remarks = titles + [(line, row[0]) for line, row in comments]
    return Layout(blocks, delimiter, columns, range(first, stop), body, remarks, notes)


def _first_rows(blocks: list[Block], first_line: int) -> list[Row]:
    """Enough rows to judge the layout by."""
    rows: list[Row] = []
    size = 0
    for line, row in unpack(blocks, MAX_COLUMNS + 1):
        if line < first_line:
            continue
        rows.append((line, row))
        size += len(row)
        if len(rows) >= _PROBE_ROWS or (size >= _PROBE_CELLS and len(rows) >= 20):
            break
    return rows


def _names_behind_hash(
    comments: list[Row], body: list[Row], delimiter: str, options: ReadOptions
) -> list[list[str]]:
    """The header that NumPy's savetxt writes as a comment, if there is one."""
    given, width = options.get("header"), header.usual_width(body)
    remark = dict(comments).get(given or body[0][0] - 1, [""])[0].strip()
    if not remark.startswith("#"):
        return []
    words = [name.strip() for name in split(remark[1:].strip(" "), delimiter)]
    # Any remark has as many words as some grid has columns.
    doubtful = delimiter == NONE or (delimiter == SPACE and width > 2)
    if len(words) == width and (not doubtful or "column" in options or given):
        return [words]
    return []


def _columns(
    names: list[list[str]], body: list[Row], delimiter: str | None
) -> list[Column]:
    if names and delimiter != SPACE:
        width = max(map(len, names))
    elif delimiter == ",":  # one cell too many may be a broken number
        width = header.usual_width(body)
    else:
        width = max(header.used_width(row) for _, row in body)
    columns = []
    for j in range(max(width, 1)):
        texts = [row[j] if j < len(row) else "" for _, row in body]
        heading = tuple(row[j] for row in names if j < len(row) and row[j])
        columns.append(Column(j, heading, texts, Counter(texts)))
    return columns


def _tally(blocks: list[Block], lines: range, columns: list[Column]) -> None:
    """Marks and gaps may come in any row. Of many distinct values, keep only those."""
    # Judged on copies, since a column remembers its answers and the tally is not done.
    numeric = [replace(column).numeric for column in columns]
    for block in blocks:
        all_texts = block.columns(range(len(columns)), _within(block, lines))
        for column, texts in zip(columns, all_texts):
            if len(column.seen) > _PROBE_ROWS / 2:
                words = (
                    [] if numeric[column.index] else _WORDS.findall("\n".join(texts))
                )
                texts = words + [""] * texts.count("")
            column.seen.update(map(str.strip, texts))
