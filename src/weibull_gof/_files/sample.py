"""`read_sample`, and what it returns."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from .._errors import InputError
from .._types import Array
from . import cells, decoding, problems, rows, status, workbook
from .columns import choose, require_one_unit
from .delimiters import find_delimiter
from .layout import Column, Layout, find_layout
from .options import Reading
from .problems import Problem, counted, on_lines, quoted
from .summaries import note_last_value

_SPARE_ROWS = 1000  # for titles, the header and missing values


@dataclass(frozen=True, eq=False)
class FileSample:
    """The observed values in the file's order, and the line that each came from.

    Censored units are counted, not listed. `notes` tell what was skipped or
    assumed, and should be shown to the user. `column` is the values' heading.
    """

    name: str
    values: Array
    lines: Array
    right_censored: int = 0
    left_censored: int = 0
    column: str | None = None
    notes: tuple[str, ...] = ()

    @contextmanager
    def naming_lines(self) -> Iterator[None]:
        """Within this, an `InputError` about one of `values` names its line."""
        try:
            yield
        except InputError as error:
            if error.position is None or len(error.position) != 1:
                raise
            message = re.sub(r"^x\[\d+\]", "the value", str(error))
            where = f"{self.name}, line {self.lines[error.position[0]]}"
            raise InputError(f"{where}: {message}") from None


def read_sample(path: str | os.PathLike[str], **options: Any) -> FileSample:
    """Read one sample from a text file or a workbook; "-" is standard input.

    The options are the fields of `Reading`. A file that is bad or ambiguous raises
    `InputError`, and one that cannot be opened `OSError`.
    """
    name = "standard input" if path == "-" else os.fspath(path)
    try:
        return _read(path, name, Reading(**options))
    except Problem as problem:
        line = f", line {problem.line}" if problem.line else ""
        raise InputError(f"{name}{line}: {problem}") from None


def _read(path: str | os.PathLike[str], name: str, reading: Reading) -> FileSample:
    if reading.grid and reading.column is not None:
        raise Problem("give --column or --grid, not both.")
    if reading.decimal is not None and reading.decimal not in cells.DECIMAL_MARKS:
        raise Problem(f"--decimal takes point or comma; got {quoted(reading.decimal)}.")
    notes: list[str] = []
    comments: list[rows.Row] = []
    blocks, delimiter, remarks = _blocks(path, reading, comments, notes)
    layout = find_layout(blocks, comments, delimiter, reading, notes)
    marks = status.find_status(layout, reading, notes)
    if marks is None and reading.status is None:
        status.refuse_remarks(remarks, layout)
    columns = choose(layout, marks, delimiter, reading, notes)
    if len(columns) > 1:
        runs = partial(_pooled, blocks, layout, columns)
        notes.append("Read the rows as a grid: all their values are one sample.")
    else:
        _require_even_rows(blocks, layout, delimiter)
        require_one_unit(layout, columns[0])
        runs = partial(rows.column, blocks, layout.lines, columns[0].index)
        if reading.column is None and sum(bool(c.filled) for c in layout.columns) > 1:
            notes.append(f"Read the values from column {columns[0]}.")
    values, lines = _numbers(runs, delimiter, reading, notes)
    keep = ~np.isnan(values)
    if not keep.all():
        absent = lines[~keep]
        notes.append(
            f"Left out {counted(absent.size, 'missing value')}, on {on_lines(absent)}."
        )
    if not keep.any():
        raise Problem("every value is missing.")
    right = left = 0
    if marks is not None:
        texts = rows.column(blocks, layout.lines, marks.index)
        kinds = status.read_status(texts, marks, reading.failed)
        status.require_type_ii(values, kinds, lines, marks)
        keep &= kinds == status.FAILED
        right, left = (int((kinds == k).sum()) for k in (status.RIGHT, status.LEFT))
        notes.append(
            f"Column {marks} marks {counted(int(keep.sum()), 'failure')} and "
            f"{counted(right + left, 'censored unit')}."
        )
    values, lines = values[keep], lines[keep]
    if values.size > problems.MAX_VALUES:
        raise problems.too_many()
    note_last_value(values, lines, notes)
    heading = columns[0].names[0] if len(columns) == 1 and columns[0].names else None
    return FileSample(name, values, lines, right, left, heading, tuple(notes))


def _blocks(
    path: str | os.PathLike[str],
    reading: Reading,
    comments: list[rows.Row],
    notes: list[str],
) -> tuple[list[rows.Block], str | None, list[status.Remark]]:
    """The rows, the delimiter (None for a workbook) and any remarks on censoring."""
    data = decoding.load(path)
    if data.startswith(workbook.SIGNATURE):
        blocks = workbook.sheet_blocks(data, reading.sheet)
        remarked = rows.unpack(block for block in blocks if "#" in block.text)
        remarks = [r for n, row in remarked for r in status.remarks(" ".join(row), n)]
        return blocks, None, remarks
    if reading.sheet is not None:
        raise Problem("--sheet is for workbooks, and this is a text file.")
    text = decoding.decode(data, reading, notes)
    del data
    # Counting is far quicker than cutting. Pairs of line feeds hide two empty lines
    # at the most, so this never overstates the rows.
    most = problems.MAX_VALUES + _SPARE_ROWS
    if (ends := text.count("\n")) > most and ends - 2 * text.count("\n\n") > most:
        raise problems.too_many()
    delimiter, text = find_delimiter(text, reading)
    blocks = list(rows.text_blocks(text, delimiter, comments))
    return blocks, delimiter, status.remarks(text)


def _pooled(
    blocks: list[rows.Block], layout: Layout, columns: list[Column]
) -> Iterator[cells.Run]:
    """A grid's cells. Empty ones that pad its last row or end a line are no gaps."""
    wanted = np.zeros(len(layout.columns) + 1, bool)
    wanted[[column.index for column in columns] + [-1]] = True
    if sum(int(b.widths.sum()) for b in blocks) > 2 * problems.MAX_VALUES:
        raise problems.too_many()
    width = max(column.index for column in columns if column.filled) + 1
    last = blocks[-1].lines[-1]
    for texts, lines in rows.select(blocks, layout.lines, wanted):
        if "" in texts:
            place = np.arange(lines.size) - np.searchsorted(lines, lines)
            keep = (place + columns[0].index < width) & (lines != last)
            keep |= np.array([bool(text) for text in texts])
            texts, lines = [t for t, k in zip(texts, keep) if k], lines[keep]
        yield texts, lines


def _require_even_rows(
    blocks: list[rows.Block], layout: Layout, delimiter: str | None
) -> None:
    """Refuse a row whose cells may have slipped out of their columns."""
    width = len(layout.columns)
    beyond = np.arange(width + 1) == width
    for texts, lines in rows.select(blocks, layout.lines, beyond):
        for text, line in zip(texts, lines):
            if text.strip() and delimiter is not None:
                raise Problem(
                    f"{quoted(text)} lies beyond the table's {counted(width, 'column')}"
                    ". Put quotes around a cell that holds the delimiter, or give "
                    "--delimiter, --header or --grid.",
                    int(line),
                )
    for block in blocks if delimiter == rows.SPACE else ():
        for line in block.lines[block.widths < width].tolist():
            if line in layout.lines:
                raise Problem(
                    f"this row has fewer than {width} cells, and spaces do not show "
                    "which is missing. Write NA there, or give --delimiter or --grid.",
                    line,
                )


def _numbers(
    runs: Callable[[], Iterator[cells.Run]],
    delimiter: str | None,
    reading: Reading,
    notes: list[str],
) -> tuple[Array, Array]:
    """Each cell's number, NaN if it is missing, and its line."""
    mark = cells.DECIMAL_MARKS.get(reading.decimal or "")
    mark = mark or cells.decimal_mark(runs(), delimiter, notes)
    parts, grouped = [], False
    for texts, lines in runs():
        values, has_groups = cells.parse(texts, lines, mark)
        parts.append((values, lines))
        grouped |= has_groups
    if not reading.decimal and (mark == "," or grouped):
        name = "comma" if mark == "," else "point"
        groups = " and thousands separators" if grouped else ""
        notes.append(f"Read the numbers with a decimal {name}{groups}.")
    return np.concatenate([v for v, _ in parts]), np.concatenate([n for _, n in parts])
