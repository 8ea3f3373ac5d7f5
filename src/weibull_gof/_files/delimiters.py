"""What separates the columns of a text file, judged from its first lines."""

import re

from . import cells
from .options import Reading
from .problems import Problem, quoted
from .rows import NONE, SPACE, is_comment, split

_NAMES = {
    "comma": ",",
    "semicolon": ";",
    "tab": "\t",
    r"\t": "\t",
    "space": SPACE,
    "none": NONE,
}
_DECLARED = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)  # Excel's first line
_QUOTE_END = re.compile(r'(?:[^"]|""){1,1000}+"(?=[,;\t|\n]).{0,10000}')  # of a cell
_LIST_COMMA = re.compile(r",(?: +|$)", re.MULTILINE)
_HEAD = 2**16
_LINES = 300

Line = tuple[int, str]


def find_delimiter(text: str, reading: Reading) -> tuple[str, str]:
    """The delimiter, and the text with any `sep=` line emptied.

    In a list such as `1,200, 2,350`, tabs replace the commas between the numbers.
    """
    declared = _DECLARED.match(text)
    if declared:
        text = text[declared.end() - 1 :]
    given = reading.delimiter or (declared[1] if declared else None)
    if given is None:
        lines = _first_lines(text, reading.header or 0)
        if _lists_numbers_with_commas(lines, reading):
            return "\t", _LIST_COMMA.sub("\t", text).replace("\t\n", "\n")
        return _guess(lines, reading), text
    delimiter = _NAMES.get(given.lower(), given)
    if len(delimiter) != 1 or delimiter.isalnum() or delimiter in '".\r':
        raise Problem(
            "--delimiter takes a punctuation mark, or one of comma, semicolon, tab, "
            f"space and none; got {quoted(given)}."
        )
    return delimiter, text


def _first_lines(text: str, header: int) -> list[Line]:
    found: list[Line] = []
    start = number = size = 0
    while start < len(text) and len(found) < _LINES and size < _HEAD:
        end = text.find("\n", start)
        end = len(text) if end < 0 else end
        line = text[start : min(end, start + _HEAD)]
        number += 1
        if number >= header and line.strip() and not is_comment(line):
            if line.count('"') % 2 and (rest := _QUOTE_END.match(text, end)):
                line, end = line + rest[0], rest.end()
            found.append((number, line.replace("\n", " ")))
            size += len(line)
            number += line.count("\n")
        start = end + 1
    return found


def _lists_numbers_with_commas(lines: list[Line], reading: Reading) -> bool:
    """Whether commas stand inside numbers and, with a space, between them too."""
    body = [
        (number, [cell for cell in _LIST_COMMA.split(line.strip()) if cell])
        for number, line in lines
        if number != reading.header and any(map(cells.is_number, line.split(",")))
    ]
    listed = [(number, cell) for number, row in body for cell in row]
    inner = [(number, cell) for number, cell in listed if "," in cell]
    if not inner or len(listed) == len(body):
        return False
    if not all(cells.is_number(c) or cells.is_missing(c) for _, c in listed):
        return False
    if reading.decimal:
        return True
    number, cell = inner[0]
    raise Problem(
        f"{quoted(cell)} is ambiguous. Give {_decimal_advice(cell)}, or --delimiter "
        "comma if every comma separates values.",
        number,
    )


def _decimal_advice(cell: str) -> str:
    meanings = {
        ",": "--decimal comma if the comma is a decimal mark",
        ".": "--decimal point if the comma separates thousands",
    }
    return ", ".join(meanings[mark] for mark in cells.marks(cell))


def _guess(lines: list[Line], reading: Reading) -> str:
    """The first delimiter, from the least doubtful, that lays the numbers bare."""
    bared = {
        delimiter: [
            (number, line)
            for number, line in lines
            if number != reading.header
            and any(map(cells.is_number, split(line, delimiter)))
        ]
        for delimiter in (NONE, "\t", ";", "|", ",", SPACE)
    }
    most = max(map(len, bared.values()))

    def serves(delimiter: str) -> bool:
        holding = sum(delimiter in line for _, line in bared[delimiter])
        if len(bared[NONE]) > most / 2:  # lone numbers, and a few lines with more
            return len(bared[delimiter]) == most > len(bared[NONE]) and holding > 0
        return holding > 0 and len(bared[delimiter]) >= most / 2

    for delimiter in "\t;|":
        if serves(delimiter):
            return delimiter
    if not most:
        return NONE
    if len(bared[NONE]) > most / 2 or not (serves(",") or serves(SPACE)):
        body = bared[NONE] or lines
        heading = _above(lines, body)
        if "\t" in heading.strip() and all("\t" in line for _, line in body):
            return "\t"  # the other columns are empty so far
        for separator in ", ":
            if _splits(body, heading, separator, reading):
                return separator
        return "," if "," in heading and serves(",") and _no_commas(body) else NONE
    if not serves(",") or sum("," in line for _, line in bared[","]) < most / 2:
        return SPACE if serves(SPACE) else ","
    return _comma_or_space(bared[","], _above(lines, bared[","]), reading)


def _no_commas(body: list[Line]) -> bool:
    return not any("," in line for _, line in body)


def _above(lines: list[Line], body: list[Line]) -> str:
    """The line of text just above the numbers, if there is one."""
    before = [line for number, line in lines if number < body[0][0]]
    return next((line for line in before[::-1] if not cells.is_missing(line)), "")


def _comma_or_space(body: list[Line], heading: str, reading: Reading) -> str:
    """Space, for the likes of `0,22 0,44`, where each comma is inside a number."""
    rows = [
        [w for w in split(line, SPACE) if not cells.is_missing(w)] for _, line in body
    ]
    inside = [all(cells.is_number(w) for w in row if "," in w) for row in rows]
    if sum(inside) <= len(rows) / 2 or not any(" " in s.strip() for _, s in body):
        return ","
    if any('",' in line or ',"' in line for _, line in body):
        return ","
    if sum(all(map(cells.is_number, row)) for row in rows) > len(rows) / 2:
        return SPACE
    if "," in heading:
        return ","
    if reading.decimal or len(split(heading, SPACE)) == len(rows[0]):
        return SPACE
    raise Problem(
        f"{quoted(body[0][1])} is ambiguous: give --delimiter comma or --delimiter "
        "space to say what separates its columns.",
        body[0][0],
    )


def _splits(body: list[Line], heading: str, separator: str, reading: Reading) -> bool:
    """Whether lines such as `17,88` or `39 611` hold several numbers, and not one."""
    rows = [
        split(cells.tidy(line) if line.isascii() else line, separator)
        for _, line in body
    ]
    width = max(map(len, rows))
    if width == 1 or not all(cells.is_number(line) for _, line in body[:1]):
        return width > 1
    if len(rows) == 1 or reading.grid or str(reading.column) in ("2", "3"):
        return True
    padded = any(re.match(r"0\d", cell) for row in rows for cell in row[1:])
    named = len(split(heading, separator)) == width
    if named and not padded:
        return True
    if reading.decimal:
        return False
    if not padded:
        firsts, rests = [row[0] for row in rows], {tuple(row[1:]) for row in rows}
        flags = len(rows) > 3 and rests == {("0",), ("1",)} and "0" not in firsts
        fractions = len({len("".join(rest)) for rest in rests}) == 1
        index = len(rows) > (7 if fractions else 4) and cells.counts_rows(firsts)
        if flags or index or width > 3:
            return True
        if width > 2 and all(len(row[0]) == 3 for row in rows):
            return True
    uneven = any(len(row) != width for row in rows[:-1])
    below_one = any(row[0] == "0" for row in rows[1:])
    if (padded or uneven or below_one or heading) and not (named and separator == ","):
        return False
    number, line = next(pair for pair, row in zip(body, rows) if len(row) == width)
    if separator == SPACE:
        advice = "--delimiter none if the space separates thousands"
    else:
        advice = _decimal_advice(line)
    name = "space" if separator == SPACE else "comma"
    raise Problem(
        f"{quoted(line.strip())} is ambiguous. Give {advice}, or --delimiter {name} "
        "if it separates columns.",
        number,
    )
