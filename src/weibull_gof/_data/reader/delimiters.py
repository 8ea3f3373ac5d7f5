"""What separates the columns of a text file, judged from its first lines."""

import re

from . import cells
from .options import Reading
from .problems import Problem, quoted
from .rows import COMMENT, NONE, SPACE, Line, split

_NAMES = dict(comma=",", semicolon=";", tab="\t", space=SPACE, none=NONE) | {
    r"\t": "\t"
}
_DECLARED = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)  # Excel's first line
# A line goes on inside a quoted cell.
_LINE = re.compile(r'(?:(?<![^\n,;\t|])"(?:[^"]|""){0,1000}"|[^\n]){1,65536}')


def find_delimiter(text: str, reading: Reading) -> tuple[str, str]:
    """The delimiter, and the text with any `sep=` line emptied."""
    if declared := _DECLARED.match(text):
        text = text[declared.end() - 1 :]
    given = reading.get("delimiter") or (declared[1] if declared else None)
    if given is None:
        return _guess(_first_lines(text, reading.get("header") or 0), reading), text
    delimiter = _NAMES.get(given.lower(), given)
    if len(delimiter) != 1 or delimiter.isalnum() or delimiter in '".\r':
        names = "a punctuation mark, or comma, semicolon, tab, space or none"
        raise Problem(f"--delimiter takes {names}; got {quoted(given)}.")
    return delimiter, text


def _first_lines(text: str, header: int) -> list[Line]:
    found, number, done, size = [], 1, 0, 0
    for line in _LINE.finditer(text):
        number, done = number + text.count("\n", done, line.start()), line.start()
        if number >= header and line[0].strip() and not COMMENT.match(line[0]):
            found.append((number, line[0].replace("\n", " ")))
            if (size := size + len(line[0]) + 200) > 2**16:
                break
    return found


def _guess(lines: list[Line], reading: Reading) -> str:
    """The first delimiter, from the least doubtful, that lays the numbers bare."""
    data = [line for line in lines if line[0] != reading.get("header")]
    bared = {
        mark: [(n, s) for n, s in data if any(map(cells.is_number, split(s, mark)))]
        for mark in (NONE, "\t", ";", "|", ",", SPACE)
    }
    most = max(map(len, bared.values()))
    lone = len(bared[NONE]) > most / 2
    holding = {mark: sum(mark in s for _, s in bared[mark]) for mark in bared}
    # Among lone numbers, a delimiter must account for all the lines that hold more.
    enough = max(most, len(bared[NONE]) + 1) if lone else most / 2
    serving = [m for m in "\t;|, " if holding[m] and len(bared[m]) >= enough]
    if not most or set(serving) - {",", SPACE}:
        return serving[0] if most else NONE
    body = (bared[NONE] or lines) if lone or not serving else bared[serving[0]]
    above = [s for n, s in lines if n < body[0][0] and not cells.is_missing(s)]
    heading = above[-1] if above else ""
    if serving and not lone:
        if serving[0] == SPACE or holding[","] < most / 2:
            return serving[-1]
        return _comma_or_space(body, heading, reading)
    if "\t" in heading.strip() and all("\t" in line for _, line in body):
        return "\t"  # the other columns are empty so far
    for separator in ", ":
        if _splits(body, heading, separator, reading):
            return separator
    inside = any("," in line for _, line in body)
    return "," if "," in heading and "," in serving and not inside else NONE


def _comma_or_space(body: list[Line], heading: str, reading: Reading) -> str:
    """Space, for the likes of `0,22 0,44`, where each comma is inside a number."""
    rows = [[w for w in split(s, SPACE) if not cells.is_missing(w)] for _, s in body]
    inner = list(filter(None, ([w for w in row if "," in w] for row in rows)))
    text, half = "\n".join(line.strip() for _, line in body), len(rows) / 2
    if "," not in heading and re.fullmatch(r"(\d+(, |,?\n))+\d+,?", text):
        return SPACE  # a list of whole numbers, which may be wrapped
    if 2 * sum(all(map(cells.is_number, r)) for r in inner) <= len(inner):
        return ","
    if sum(" " in s.strip() for _, s in body) < half or re.search('",|, ?"', text):
        return ","
    if sum(all(map(cells.is_number, row)) for row in rows) > half:
        return SPACE
    if "," in heading or len(inner) < half:
        return ","
    if "decimal" in reading or len(split(heading, SPACE)) == len(rows[0]):
        return SPACE
    advice = "give --delimiter comma or --delimiter space"
    raise Problem(f"{quoted(body[0][1])} is ambiguous: {advice}.", body[0][0])


def _splits(body: list[Line], heading: str, separator: str, reading: Reading) -> bool:
    """Whether lines such as `17,88` or `39 611` hold several numbers, and not one."""
    rows = [split(cells.tidy(s) if s.isascii() else s, separator) for _, s in body]
    width = max(map(len, rows))
    if width == 1 or not cells.is_number(body[0][1]):
        return width > 1
    padded = any(re.match(r"0\d", cell) for row in rows for cell in row[1:])
    named = len(split(heading, separator)) == width
    second = {str(reading.get(key)) for key in ("column", "status", "count", "upper")}
    if len(rows) == 1 or reading.get("grid") or second & {"2", "3"} or named > padded:
        return True
    if "decimal" in reading:
        return False
    firsts, rests = [row[0] for row in rows], {tuple(row[1:]) for row in rows}
    flags = len(rows) > 3 and rests == {("0",), ("1",)} and "0" not in firsts
    fractions = len({len("".join(rest)) for rest in rests}) == 1
    index = len(rows) > (7 if fractions else 4) and cells.counts_rows(firsts)
    wide = width > 3 or (width > 2 and all(len(first) == 3 for first in firsts))
    if not padded and (flags or index or wide):
        return True
    uneven = any(len(row) != width for row in rows[:-1])
    if padded or uneven or "0" in firsts[1:] or heading:
        if not (named and separator == ","):
            return False
    number, line = next(pair for pair, row in zip(body, rows) if len(row) == width)
    one = cells.decimal_advice(line) if separator == "," else "--delimiter none"
    name = "space" if separator == SPACE else "comma"
    advice = f"For one number give {one}; for columns, --delimiter {name}."
    raise Problem(f"{quoted(line.strip())} is ambiguous. {advice}", number)
