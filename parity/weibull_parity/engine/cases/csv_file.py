"""Reads a table as people save one: from R, pandas, a spreadsheet or an editor."""

import csv
import io
import re

from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..errors import UsageError
from ..values.reshape import as_vector
from ..values.value import INTEGER, List, Value, Vector, data_frame, integers
from .csv_cells import Column, column_of, is_data

_DELIMITERS = ("\t", ";", ",", "|", " ")  # of those that fit equally, the first wins

Row = tuple[int, list[str]]  # the line's number, and its cells


def read_csv(path: Path) -> Value:
    """One column gives a vector, numbers with no headings a matrix, and anything else
    a data frame."""
    table, has_headings = _read(path)
    columns = table.items
    if len(columns) == 1 and isinstance(only := columns[0], Vector):
        named = dict(only.attributes)
        if rows := table.attributes.get("row.names"):
            named["names"] = rows
        return replace(only, attributes=named)
    if has_headings or any(isinstance(c, Vector) and c.is_text for c in columns):
        return table
    matrix = as_vector(table)
    assert matrix is not None
    if all(isinstance(c, Vector) and c.type == INTEGER for c in columns):
        whole = np.nan_to_num(matrix.data).astype(np.int64)
        matrix = replace(matrix, type=INTEGER, data=whole)
    return replace(matrix, attributes={"dim": integers(matrix.shape)})


def read_table(path: Path) -> List:
    """Always a data frame. Columns with no heading are V1, V2 and so on, as in R."""
    return _read(path)[0]


def _read(path: Path) -> tuple[List, bool]:
    try:
        text = _decoded(path.read_bytes())
        return _table(*_rows(text))
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror}.") from None
    except (UsageError, csv.Error) as error:
        raise UsageError(f"{path}: {error}") from None


def _decoded(data: bytes) -> str:
    if data[:4] in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"):
        raise UsageError("this is a workbook. Save its sheet as CSV.")
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return data.decode("utf-16", errors="replace")
    if b"\0" in data:
        raise UsageError("this is not text. Save it as CSV, in UTF-8.")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")  # as Excel saves on Windows


def _split(text: str, delimiter: str) -> list[Row]:
    if delimiter == " ":
        text = re.sub(r"(?m)^[ \t]+|[ \t]+$", "", text)
    lines = io.StringIO(text, newline=None)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    return [row for row in rows if row[1] and not row[1][0].startswith("#")]


def _usual_width(rows: list[Row]) -> tuple[int, float]:
    """The commonest number of cells, and the share of the rows that have it."""
    widths = Counter(len(cells) for _, cells in reversed(rows) if any(cells))
    if not widths:
        return 0, 0.0
    ((width, count),) = widths.most_common(1)
    return width, count / widths.total()


def _rows(text: str) -> tuple[list[Row], str]:
    """The rows, and the delimiter that parts them."""
    text = text.rstrip("\x1a")
    if declared := re.match(r'"?sep=(.)"?\s*?\n', text):
        return _split("\n" + text[declared.end() :], declared[1]), declared[1]
    splits = {delimiter: _split(text, delimiter) for delimiter in _DELIMITERS}
    for delimiter, rows in splits.items():
        width, share = _usual_width(rows)
        if width > 1 and share >= 0.5 and not _is_one_column(rows, delimiter):
            return rows, delimiter
    return _split(text, "\t"), "\t"


def _is_one_column(rows: list[Row], delimiter: str) -> bool:
    """Decimal commas under a single heading, or words with spaces, are one column."""
    first, body = rows[0][1], [cells for _, cells in rows[1:]]
    if delimiter == ",":
        numbers = (re.fullmatch(r"[-+−]?[\d.]+(,\d+)?", ",".join(c)) for c in body)
        return len(first) == 1 and not is_data(first[0]) and all(numbers)
    if delimiter == " ":
        return not any(is_data(cell) for cells in body for cell in cells)
    return False


def _table(rows: list[Row], delimiter: str) -> tuple[List, bool]:
    rows = [row for row in rows if any(row[1])]
    if not rows:
        raise UsageError("the file is empty.")
    width = max(len(cells) for _, cells in rows)
    used = [k for k in range(width) if any(any(cells[k : k + 1]) for _, cells in rows)]
    rows = [(line, cells[used[0] : used[-1] + 1]) for line, cells in rows]
    width, _ = _usual_width(rows)
    rows = _without_titles(rows, width)
    has_headings = not all(map(is_data, filter(None, rows[0][1])))
    headings = rows.pop(0)[1] if has_headings else [f"V{k + 1}" for k in range(width)]
    if not rows:
        raise UsageError("the file has headings, and no rows under them.")
    if len(headings) == width - 1:  # R's write.table gives the row names no heading
        headings = ["", *headings]
    for line, cells in rows:
        if len(cells) != len(headings):
            raise UsageError(
                f"line {line} has {len(cells)} cells, and the table has "
                f"{len(headings)} columns."
            )
    lines = [line for line, _ in rows]
    columns = [
        Column(heading, list(cells), lines, delimiter)
        for heading, cells in zip(headings, zip(*(cells for _, cells in rows)))
    ]
    return _data_frame(columns), has_headings


def _without_titles(rows: list[Row], width: int) -> list[Row]:
    """A title is a line of words above the headings that fills few of the columns."""
    while len(rows) > 2:
        filled = [cell for cell in rows[0][1] if cell]
        if any(map(is_data, filled)) or len(filled) >= width > 1:
            break
        next_has_data = any(map(is_data, filter(None, rows[1][1])))
        if next_has_data or width == 1 and not any(is_data(c[0]) for _, c in rows):
            break
        if len(filled) > 1 and len(filled) >= width - 1:
            break
        rows = rows[1:]
    return rows


def _data_frame(columns: list[Column]) -> List:
    row_names = None
    first = columns[0]
    if (
        len(columns) > 1
        and not first.heading
        and len({*first.cells}) == len(first.cells)
    ):
        columns = columns[1:]
        counts = ([str(k + start) for k in range(len(first.cells))] for start in (0, 1))
        if first.cells not in counts:
            row_names = first.cells
    headings = [column.heading or f"V{k + 1}" for k, column in enumerate(columns)]
    if repeated := [h for h, count in Counter(headings).items() if count > 1]:
        raise UsageError(f"two columns have the heading {repeated[0]!r}.")
    return data_frame(dict(zip(headings, map(column_of, columns))), row_names)
