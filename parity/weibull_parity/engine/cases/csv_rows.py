"""Tells a CSV file's rows of data from its comments, titles, headings and totals."""

import re

from ..errors import UsageError
from .csv_cells import is_an_error, is_data

Row = tuple[int, list[str]]  # the line's number, and its cells

_TOTAL = re.compile(r"(grand )?totals?:?|sum:?", re.I)
_LONE_NUMBER = re.compile(r"(?<![\w(])\d")  # as in "about 1.5", and not in "x1"


def is_a_comment(cells: list[str], delimiter: str) -> bool:
    """A spreadsheet's #N/A is none, and nor is "#" or "#12" in a column of its own."""
    if not cells[0].startswith("#") or is_an_error(cells[0]):
        return False
    has_columns = len(cells) > 1 and delimiter != " "
    return not (has_columns and re.fullmatch(r"#\d*", cells[0]))


def without_titles(rows: list[Row], width: int) -> list[Row]:
    """A title is a line of words above the table that fills few of its columns."""
    while len(rows) > 2 and _is_a_title(rows, width):
        rows = rows[1:]
    return rows


def _is_a_title(rows: list[Row], width: int) -> bool:
    first, below = rows[0][1], rows[1][1]
    filled = [cell for cell in first if cell]
    if any(map(is_data, filled)):
        return False
    is_above_data = any(map(is_data, filter(None, below)))
    if width == 1:
        is_a_heading = not (is_above_data or is_an_error(below[0]))
        is_a_heading = is_a_heading and not _LONE_NUMBER.search(below[0])
        return is_a_heading and any(is_data(cells[0]) for _, cells in rows)
    if is_above_data:  # with two columns, R's write.table gives just one heading
        return filled == first[:1] and (width > 2 or len(first) == 2)
    return len(filled) < max(width - 1, 2)


def starts_with_headings(rows: list[Row]) -> bool:
    """Words are headings, and numbers are data. With both, the rows below decide."""
    (line, first), body = rows[0], [cells for _, cells in rows[1:]]
    if first[1:] and first == ["", *map(str, range(len(first) - 1))]:
        return True  # pandas numbers the columns that have no names
    words = [k for k, cell in enumerate(first) if cell and not is_data(cell)]
    numbers = [cell for cell in first if re.search(r"\d", cell) and is_data(cell)]
    if not (words and numbers) or any(len(cells) != len(first) for cells in body):
        return bool(words)
    above_numbers = [k for k in words if all(is_data(cells[k]) for cells in body)]
    if above_numbers:
        return len(above_numbers) >= len(numbers) or not body
    is_repeated = any(cells[k] == first[k] for k in words for cells in body)
    if is_repeated or not all(map(str.isdigit, numbers)):
        return False
    raise UsageError(
        f"line {line} may be the headings, or a row of data. Give the table headings "
        "that are not numbers."
    )


def check_has_no_total(rows: list[Row]) -> None:
    line, last = rows[-1]
    for place, cell in enumerate(last):
        is_alone = all(cells[place] != cell for _, cells in rows[:-1])
        if len(last) > 1 and _TOTAL.fullmatch(cell) and is_alone:
            raise UsageError(
                f"line {line} has {cell!r}, so it seems to sum up the others. Delete "
                "it; or, if it is data, give it another label."
            )
