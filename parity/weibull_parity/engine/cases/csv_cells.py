"""Turns a column of a CSV file into a vector, of the type that R would give it."""

import re
import unicodedata
from contextlib import suppress
from datetime import date, datetime
from typing import NamedTuple

import numpy as np

from ..errors import UsageError
from ..values.from_python import from_python
from ..values.value import Value

_MISSING = {"", "NA", "N/A", "n/a", "#N/A", "<NA>", "NULL", "null", "."}
_LOGICAL = {"true": True, "false": False}

_WHOLE = re.compile(r"[-+]?\d+")
_POINT = re.compile(r"[-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|inf(inity)?|nan)", re.I)
_COMMA = re.compile(r"[-+]?\d*,?\d+(e[-+]?\d+)?", re.I)
_GROUPED = {  # by the decimal mark
    ".": re.compile(r"[-+]?([1-9]\d{0,2}([, ']\d{3})+|\d+)(\.\d+)?"),
    ",": re.compile(r"[-+]?([1-9]\d{0,2}([. ']\d{3})+|\d+)(,\d+)?"),
}
_DATE = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?Z?)?")
_OTHER_DATE = re.compile(
    r"\d{1,4}([./-])\d\d?\1\d{1,4}|\d\d?[ -][A-Z][a-z]{2,8}[ -]\d{2,4}"
    r"|[A-Z][a-z]{2,8} \d\d?, \d{4}"
)
_DATE_FORMATS = (
    *("%Y %m %d", "%d %m %Y", "%m %d %Y"),
    *("%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y"),
)


class Column(NamedTuple):
    heading: str
    cells: list[str]
    lines: list[int]
    delimiter: str


def _in_ascii(cell: str) -> str:
    """With plain spaces and minus signs, and no full-width digits."""
    if not any(map(_is_raised, cell)):  # 10² is not 102
        cell = unicodedata.normalize("NFKC", cell)
    return cell.replace("−", "-").strip()


def _is_raised(character: str) -> bool:
    return unicodedata.category(character) == "No"


def _is_a_number(cell: str) -> bool:
    patterns = (_POINT, _COMMA, *_GROUPED.values())
    return any(pattern.fullmatch(_in_ascii(cell)) for pattern in patterns)


def is_data(cell: str) -> bool:
    """Whether it could not be a heading."""
    if cell in _MISSING or cell.lower() in _LOGICAL:
        return True
    return _is_a_number(cell) or is_a_date(cell)


def is_a_date(cell: str) -> bool:
    return bool(_DATE.fullmatch(cell) or _OTHER_DATE.fullmatch(cell))


def is_an_error(cell: str) -> bool:
    """Whether a spreadsheet has put it in place of a number."""
    return bool(re.fullmatch(r"#(N/A|[A-Z/0]+[!?]|#{3,})", cell))


def column_of(column: Column) -> Value:
    cells = [cell for cell in column.cells if cell not in _MISSING]
    converted = iter(_converted(cells, column))
    items = [None if cell in _MISSING else next(converted) for cell in column.cells]
    return from_python(np.array(items, object))


def _converted(cells: list[str], column: Column) -> list:
    if all(cell.lower() in _LOGICAL for cell in cells):
        return [_LOGICAL[cell.lower()] for cell in cells]
    if all(map(_DATE.fullmatch, cells)):
        try:
            return list(np.array([cell.rstrip("Z") for cell in cells], "datetime64"))
        except ValueError as error:
            raise UsageError(f"column {column.heading!r}: {error}.") from None
    if all(map(_OTHER_DATE.fullmatch, cells)):
        return _dates(cells, column)
    words = [cell for cell in cells if not _is_a_number(cell)]
    if not words:
        return _numbers([_in_ascii(cell) for cell in cells], column)
    if 4 * len(words) <= len(cells) or all(map(is_an_error, words)):
        _refuse(column, words[0], "the rest are numbers. Write a missing one as NA")
    return cells


def _dates(cells: list[str], column: Column) -> list[date]:
    """Each order of day and month that fits every cell is a reading, as for numbers."""
    bare = [re.sub(r"\W+", " ", cell) for cell in cells]
    readings = set()
    for format in _DATE_FORMATS:
        with suppress(ValueError):
            readings.add(tuple(datetime.strptime(c, format).date() for c in bare))
    if len(readings) != 1:
        _refuse(column, cells[0], "write dates as 2024-01-31, which has one reading")
    return list(readings.pop())


def _numbers(cells: list[str], column: Column) -> list:
    """Each decimal mark that fits every cell gives a reading. They must agree."""
    if all(map(_WHOLE.fullmatch, cells)):
        return [int(cell) for cell in cells]
    readings = {mark: _read_with(mark, cells) for mark in ".,"}
    point, comma = readings["."], readings[","]
    if point and comma and point != comma:
        has_commas = any("," in cell for cell in cells)
        if column.delimiter == "," or column.delimiter != ";" and not has_commas:
            return point
        unclear = next(c for c, a, b in zip(cells, point, comma) if a != b)
        _refuse(column, unclear, "it has two readings. Save it with no thousands marks")
    if not (point or comma):
        _refuse(column, cells[0], "the column mixes decimal points and commas")
    return point or comma


def _read_with(mark: str, cells: list[str]) -> list:
    """Empty unless every cell is a number with this decimal mark."""
    plain = _POINT if mark == "." else _COMMA
    if not all(plain.fullmatch(c) or _GROUPED[mark].fullmatch(c) for c in cells):
        return []
    thousands = "[, ']" if mark == "." else "[. ']"
    bare = [re.sub(thousands, "", cell).replace(",", ".") for cell in cells]
    return list(map(int if all(map(_WHOLE.fullmatch, bare)) else float, bare))


def _refuse(column: Column, cell: str, advice: str) -> None:
    spellings = [_in_ascii(each) for each in column.cells]
    line = column.lines[spellings.index(_in_ascii(cell))]
    raise UsageError(
        f"line {line} has {cell!r} in column {column.heading!r}: {advice}."
    )
