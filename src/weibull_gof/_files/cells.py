"""What a cell holds: a number under one of two decimal marks, a gap, or text."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from .._types import Array
from .problems import Problem, quoted

MISSING = frozenset(
    ["", "-", "--", "–", "—", ".", "?", "na", "n/a", "n.a.", "#n/a", "<na>"]
    + ["nan", "-nan", "null", "none", "missing"]
)
DECIMAL_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}

# No-break and thin spaces, the typographer's minus and apostrophe, the wide point.
_TYPOGRAPHY = str.maketrans("\xa0\u2009\u202f\u2212\u2019\uff0e", "   -'.")
_REMARK = re.compile(r"\s#.*")


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    plain = rf"(?:\d++(?:[{mark}]\d*+)?|[{mark}]\d++)(?:[eE][+-]?\d++)?"
    groups = rf"[1-9]\d{{0,2}}(?P<by>[{other} '])\d{{3}}(?:(?P=by)\d{{3}})*+"
    return re.compile(rf"[+-]?(?:{plain}|{groups}(?:[{mark}]\d*+)?)")


_NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_TO_PYTHON = {
    ".": str.maketrans("", "", ", '"),
    ",": str.maketrans(",", ".", ". '"),
}
_PLAIN = {mark: re.compile(rf"[-+0-9eE{mark}\n]*+") for mark in _NUMBER}

# A number with a slip, a unit or a sign of censoring; but no date or time of day.
_DAMAGED = re.compile(
    r"(?!\[\d+\])[<>~≈≥≤=$€£(\['\"]{0,2} ?[+-]?[.,]?\d[\d.,]*+"
    r" ?[^\s\d/:-]{0,7}[\d.,]*+-?"
    r"|[lOo][\d.,]+|[+-]?inf(?:inity)?|#[A-Z/0]+[!?]",
    re.IGNORECASE,
)
_DATE = re.compile(r"\d{1,4}\.\d\d?\.\d{2,4}")


def tidy(cell: str) -> str:
    """A cell without its padding, typography and closing `# remark`."""
    if "#" in cell:
        cell = _REMARK.sub("", cell.strip())
    return (cell if cell.isascii() else cell.translate(_TYPOGRAPHY)).strip()


def is_missing(cell: str) -> bool:
    return cell.strip().lower() in MISSING


def marks(cell: str) -> list[str]:
    """The decimal marks under which a cell is a number."""
    text = tidy(cell)
    return [mark for mark, number in _NUMBER.items() if number.fullmatch(text)]


def is_number(cell: str) -> bool:
    return bool(marks(cell))


def is_value(cell: str) -> bool:
    """Whether a cell was meant as a number, and so must not pass for a heading."""
    text = tidy(cell)
    return is_number(text) or bool(_DAMAGED.fullmatch(text) and not _DATE.match(text))


def counts_rows(cells: Sequence[str]) -> bool:
    """Whether cells go 1, 2, 3, ..., for too long to be measurements."""
    if len(cells) < 3 or not all(re.fullmatch(r"\d{1,15}(\.0*)?", c) for c in cells):
        return False
    steps = np.diff([float(cell) for cell in cells])
    return bool((steps == 1).all()) and (float(cells[0]) <= 1 or len(cells) >= 5)


Run = tuple[list[str], Array]  # cells, and the line of each


def decimal_mark(runs: Iterable[Run], delimiter: str | None, notes: list[str]) -> str:
    """The decimal mark, from the first cell that can be read in one way only."""
    doubtful: tuple[str, int] | None = None
    largest_marked = largest_whole = 0.0
    for cells, lines in runs:
        joined = "".join(cells)
        if "." not in joined and "," not in joined and doubtful is None:
            short = (c for c in cells if len(c) <= 3 and c.isdecimal())
            largest_whole = max(largest_whole, *map(float, set(short)), 0)
            continue
        for cell, line in zip(map(tidy, cells), lines.tolist()):
            possible = marks(cell)
            if len(possible) == 1:
                return possible[0]
            if possible and ("." in cell or "," in cell):
                if doubtful is None or ("," in cell and "," not in doubtful[0]):
                    doubtful = cell, line
                largest_marked = max(largest_marked, float(cell.replace(",", ".")))
            elif cell.isdecimal() and len(cell) <= 3:
                largest_whole = max(largest_whole, float(cell))
    if doubtful is None:
        return "."
    # Every mark has three digits after it. Custom decides, unless whole numbers
    # such as 987 stand beside 1.234, as they do when it means a thousand and more.
    cell, line = doubtful
    customary = "," if delimiter == ";" else "."
    own, other = ("comma", "point") if "," in cell else ("point", "comma")
    if customary in cell and largest_whole <= max(largest_marked, 99):
        if largest_whole:
            notes.append(
                f"Read {quoted(cell)} on line {line} as {float(cell.replace(',', '.'))}"
                f". If it means {re.sub('[.,]', '', cell)}, give --decimal {other}."
            )
        return customary
    raise Problem(
        f"{quoted(cell)} is ambiguous. Give --decimal {own} if it means "
        f"{cell.replace(',', '.')}, or --decimal {other} if it means "
        f"{re.sub('[.,]', '', cell)}, with a thousands separator.",
        line,
    )


def parse(cells: list[str], lines: Array, mark: str) -> tuple[Array, bool]:
    """The numbers, NaN where one is missing; and whether any had its digits grouped."""
    values, grouped = _parse_plain(cells, mark), False
    if values is None:
        values = np.full(len(cells), np.nan)
        for i, cell in enumerate(map(tidy, cells)):
            if number := _NUMBER[mark].fullmatch(cell):
                values[i] = float(cell.translate(_TO_PYTHON[mark]))
                grouped = grouped or bool(number["by"])
            elif cell.lower() not in MISSING:
                raise Problem(why_not(cell, mark), int(lines[i]))
    if np.isinf(values).any():
        i = int(np.isinf(values).argmax())
        raise Problem(f"{quoted(cells[i])} is too large a number.", int(lines[i]))
    return values, grouped


def _parse_plain(cells: list[str], mark: str) -> Array | None:
    """The quick way. `float` alone would also take "1_0", "nan" and "inf"."""
    text = "\n".join(cells)
    if not _PLAIN[mark].fullmatch(text):
        return None
    if mark == "," and cells:
        cells = text.replace(",", ".").split("\n")
    try:
        return np.fromiter(map(float, cells), float, len(cells))
    except ValueError:
        return None


def why_not(cell: str, mark: str) -> str:
    if is_number(cell):
        name = "point" if mark == "." else "comma"
        return (
            f"{quoted(cell)} is not a number in a file with a decimal {name}. Use "
            "one decimal mark throughout; --decimal says which."
        )
    if cell.startswith("="):
        return (
            f"{quoted(cell)} is a formula with no saved result. Open the file in a "
            "spreadsheet program and save it again."
        )
    if is_number(cell.strip("<>≤≥=+*")):
        return (
            f"{quoted(cell)} is not a number. If it marks a censored unit, put the "
            "mark in a status column."
        )
    return (
        f"{quoted(cell)} is not a number. Correct it, or start the line with # to "
        "leave it out. If the line names the columns, give its number as --header."
    )
