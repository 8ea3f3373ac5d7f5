"""Reads a table as people save one: from R, pandas, a spreadsheet or an editor."""

import csv
import io
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

from ..errors import UsageError
from ..text import counted
from ..values.reshape import as_matrix
from ..values.value import List, Value, Vector, data_frame, integers
from .csv_cells import Column, column_of, is_a_date, is_data
from .csv_rows import Row, check_has_no_total, is_a_comment, starts_with_headings
from .csv_rows import without_titles

_DELIMITERS = ("\t", ";", ",", "|", " ")  # of those that fit equally, the first wins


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
    matrix = as_matrix(table)
    assert matrix is not None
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
    text = re.sub(r"(?m)^( +|```\w*)(?=\r?$)", "", text)  # blank, or a Markdown fence
    if delimiter == " ":
        text = re.sub(r"(?m)^[ \t]+|[ \t]+(?=\r?$)", "", text)
    lines = io.StringIO(text, newline=None)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    return [row for row in rows if row[1] and not is_a_comment(row[1], delimiter)]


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
    """Decimal commas under a single heading are one column. So are words or dates
    with spaces."""
    first, body = rows[0][1], [cells for _, cells in rows[1:]]
    if delimiter == ",":
        numbers = (re.fullmatch(r"[-+−]?[\d.]+(,\d+)?", ",".join(c)) for c in body)
        return len(first) == 1 and not is_data(first[0]) and all(numbers)
    if delimiter == " ":
        are_dates = all(is_a_date(" ".join(cells)) for cells in body)
        return are_dates or not any(is_data(cell) for cells in body for cell in cells)
    return False


def _table(rows: list[Row], delimiter: str) -> tuple[List, bool]:
    filled = [row for row in rows if any(row[1])]
    if not filled:
        raise UsageError("the file is empty.")
    width = max(len(cells) for _, cells in filled)
    used = [k for k in range(width) if any(any(c[k : k + 1]) for _, c in filled)]
    filled = [(line, cells[used[0] : used[-1] + 1]) for line, cells in filled]
    width, _ = _usual_width(filled)
    body = without_titles(filled, width)
    has_headings = starts_with_headings(body)
    headings = body.pop(0)[1] if has_headings else [f"V{k + 1}" for k in range(width)]
    if not body:
        raise UsageError("the file has headings, and no rows under them.")
    if width == 1:  # pandas writes a missing value as ""
        gaps = [row for row in rows if row[1] == [""] and body[0] < row < body[-1]]
        body = sorted(body + gaps)
    if len(headings) == width - 1:  # R's write.table gives the row names no heading
        headings = ["", *headings]
    for line, cells in body:
        if len(cells) != len(headings):
            raise UsageError(
                f"line {line} has {counted(len(cells), 'cell')}, and the table has "
                f"{counted(len(headings), 'column')}."
            )
    check_has_no_total(body)
    lines = [line for line, _ in body]
    columns = [
        Column(heading, list(cells), lines, delimiter)
        for heading, cells in zip(headings, zip(*(cells for _, cells in body)))
    ]
    return _data_frame(columns), has_headings


def _data_frame(columns: list[Column]) -> List:
    row_names = None
    first = columns[0]
    are_distinct = len(set(first.cells)) == len(first.cells)
    if len(columns) > 1 and not first.heading and are_distinct:
        columns = columns[1:]
        counts = ([str(k + start) for k in range(len(first.cells))] for start in (0, 1))
        if first.cells not in counts:
            row_names = first.cells
    headings = [column.heading or f"V{k + 1}" for k, column in enumerate(columns)]
    if repeated := [h for h, count in Counter(headings).items() if count > 1]:
        raise UsageError(f"two columns have the heading {repeated[0]!r}.")
    return data_frame(dict(zip(headings, map(column_of, columns))), row_names)
