"""What separates the columns of a text file, judged from its first lines."""

import re

from .. import cells, dates
from ..options import ReadOptions
from ..problems import Problem, quoted
from .rows import COMMENT, NONE, SPACE, Line, split

_NAMES = {
    "comma": ",",
    "semicolon": ";",
    "tab": "\t",
    r"\t": "\t",
    "space": SPACE,
    "none": NONE,
}
_DECLARED = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)  # Excel's first line
# A line goes on inside a quoted cell.
_LINE = re.compile(r'(?:(?<![^\n,;\t|])"(?:[^"]|""){0,1000}"|[^\n]){1,65536}')


def find_delimiter(text: str, options: ReadOptions) -> tuple[str, str]:
    """The delimiter, and the text with any `sep=` line emptied."""
    if declared := _DECLARED.match(text):
        text = text[declared.end() - 1 :]
    given = options.get("delimiter") or (declared[1] if declared else None)
    if given is None:
        return _guess(_first_lines(text, options.get("header") or 0), options), text
    delimiter = _NAMES.get(given.lower(), given)
    if len(delimiter) != 1 or delimiter.isalnum() or delimiter in '".\r':
        names = "a punctuation mark, or comma, semicolon, tab, space or none"
        raise Problem(f"--delimiter takes {names}; got {quoted(given)}.")
    return delimiter, text


def _first_lines(text: str, header: int) -> list[Line]:
    """A few hundred lines at most, from the header on, without comments."""
    found = []
    number, position, size = 1, 0, 0
    for line in _LINE.finditer(text):
        number += text.count("\n", position, line.start())
        position = line.start()
        if number >= header and line[0].strip() and not COMMENT.match(line[0]):
            found.append((number, line[0].replace("\n", " ")))
            size += len(line[0]) + 200
            if size > 2**16:
                break
    return found


def _between_dates(lines: list[Line], marks: str) -> str | None:
    """The delimiter under which most lines hold a date, and some hold two."""
    for mark in marks:
        found = [sum(map(dates.is_date, split(text, mark))) for _, text in lines]
        if 2 * sum(map(bool, found)) > len(lines) and max(found) > 1:
            return mark
    return None


def _guess(lines: list[Line], options: ReadOptions) -> str:
    """The first delimiter, from the least doubtful, that sets the numbers apart."""
    if mark := _between_dates(lines, "\t;|,"):
        return mark
    data = [line for line in lines if line[0] != options.get("header")]
    # For each delimiter, the lines in which it finds a number.
    numeric = {
        mark: [(n, s) for n, s in data if any(map(cells.is_number, split(s, mark)))]
        for mark in (NONE, "\t", ";", "|", ",", SPACE)
    }
    most = max(map(len, numeric.values()))
    if not most:
        return _between_dates(lines, SPACE) or NONE
    lone_numbers = len(numeric[NONE]) > most / 2
    uses = {mark: sum(mark in text for _, text in numeric[mark]) for mark in numeric}
    # Among lone numbers, a delimiter must account for all the lines that hold more.
    enough = max(most, len(numeric[NONE]) + 1) if lone_numbers else most / 2
    possible = [m for m in "\t;|, " if uses[m] and len(numeric[m]) >= enough]
    if set(possible) - {",", SPACE}:
        return possible[0]
    # Commas and spaces may also stand inside a number.
    is_table = bool(possible) and not lone_numbers
    body = numeric[possible[0]] if is_table else numeric[NONE] or lines
    above = [s for n, s in lines if n < body[0][0] and not cells.is_missing(s)]
    heading = above[-1] if above else ""
    if is_table:
        if possible[0] == SPACE or uses[","] < most / 2:
            return possible[-1]
        return _comma_or_space(body, heading, options)
    if "\t" in heading.strip() and all("\t" in line for _, line in body):
        return "\t"  # the other columns are empty so far
    for separator in ", ":
        if _separates_numbers(body, heading, separator, options):
            return separator
    inside = any("," in line for _, line in body)
    return "," if "," in heading and "," in possible and not inside else NONE


def _comma_or_space(body: list[Line], heading: str, options: ReadOptions) -> str:
    """Space, for the likes of `0,22 0,44`, where each comma is inside a number."""
    rows = [[w for w in split(s, SPACE) if not cells.is_missing(w)] for _, s in body]
    with_commas = [[word for word in row if "," in word] for row in rows]
    with_commas = [words for words in with_commas if words]
    text, half = "\n".join(line.strip() for _, line in body), len(rows) / 2
    if "," not in heading and re.fullmatch(r"(\d+(, |,?\n))+\d+,?", text):
        return SPACE  # a list of whole numbers, which may be wrapped
    if 2 * sum(all(map(cells.is_number, r)) for r in with_commas) <= len(with_commas):
        return ","
    if sum(" " in s.strip() for _, s in body) < half or re.search('",|, ?"', text):
        return ","
    if sum(all(map(cells.is_number, row)) for row in rows) > half:
        return SPACE
    if "," in heading or len(with_commas) < half:
        return ","
    if "decimal" in options or len(split(heading, SPACE)) == len(rows[0]):
        return SPACE
    advice = "give --delimiter comma or --delimiter space"
    raise Problem(f"{quoted(body[0][1])} is ambiguous: {advice}.", body[0][0])


def _separates_numbers(
    body: list[Line], heading: str, separator: str, options: ReadOptions
) -> bool:
    """Whether lines such as `17,88` or `39 611` hold several numbers, and not one."""
    rows = [split(cells.tidy(s) if s.isascii() else s, separator) for _, s in body]
    width = max(map(len, rows))
    if width == 1 or not cells.is_number(body[0][1]):
        return width > 1
    # No number starts with a zero, but the digits after a mark may.
    padded = any(re.match(r"0\d", cell) for row in rows for cell in row[1:])
    named = len(split(heading, separator)) == width
    roles = ("column", "status", "count", "upper", "entry")
    flagged = any(str(options.get(role)) in ("2", "3") for role in roles)
    if len(rows) == 1 or options.get("grid") or flagged or (named and not padded):
        return True
    if "decimal" in options:
        return False
    firsts, rests = [row[0] for row in rows], {tuple(row[1:]) for row in rows}
    statuses = len(rows) > 3 and rests == {("0",), ("1",)} and "0" not in firsts
    like_decimals = len({len("".join(rest)) for rest in rests}) == 1
    index = len(rows) > (7 if like_decimals else 4) and cells.counts_rows(firsts)
    wide = width > 3 or (width > 2 and all(len(first) == 3 for first in firsts))
    if not padded and (statuses or index or wide):
        return True
    uneven = any(len(row) != width for row in rows[:-1])
    one_number = padded or uneven or "0" in firsts[1:] or heading
    if one_number and not (named and separator == ","):
        return False
    number, line = next(pair for pair, row in zip(body, rows) if len(row) == width)
    one = cells.decimal_advice(line) if separator == "," else "--delimiter none"
    name = "space" if separator == SPACE else "comma"
    advice = f"For one number give {one}; for columns, --delimiter {name}."
    raise Problem(f"{quoted(line.strip())} is ambiguous. {advice}", number)
