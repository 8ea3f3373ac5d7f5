"""What a cell holds: a number under one of two decimal marks, a gap, or text."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np

from ..._shared.types import Array
from .headings import SURVIVAL
from .problems import Problem, quoted

MISSING = frozenset(
    ["", "-", "--", "–", "—", ".", "?", "na", "n/a", "n.a.", "#n/a", "<na>"]
    + ["nan", "-nan", "null", "none", "missing"]
)
STAR = "*"  # Minitab's missing number; but in a column of text it is a mark
DECIMAL_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}

# No-break and thin spaces, the typographer's minus and apostrophe, the wide point.
_TYPOGRAPHY = str.maketrans("\xa0\u2009\u202f\u2212\u2019\uff0e", "   -'.")
_REMARK = re.compile(r"\s#.*")


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    plain = rf"(?:\d++(?:[{mark}]\d*+)?|[{mark}]\d++)(?:[eE][+-]?\d++)?"
    groups = rf"[1-9]\d{{0,2}}(?P<by>[{other} '])\d{{3}}(?:(?P=by)\d{{3}})*+"
    return re.compile(rf"[+-]?(?:{plain}|{groups}(?:[{mark}]\d*+)?)")


_NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_TO_PYTHON = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}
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
    """A cell without its padding, typography and any `# remark` that may be lost."""
    if "#" in cell and not SURVIVAL.search(cell.casefold()):
        cell = _REMARK.sub("", cell.strip())
    return (cell if cell.isascii() else cell.translate(_TYPOGRAPHY)).strip()


def mark(cell: str) -> str:
    """A cell as a name or a code, so that 1.0 is 1 and Run-Out is run out."""
    text = tidy(_REMARK.sub("", cell)).casefold()
    if re.fullmatch(r"-?\d+([.,]\d*|e-\d+)", text):
        return f"{float(text.replace(',', '.')):.15g}"
    return re.sub(r"(?<=\w)[-_](?=\w)", " ", text)


def is_missing(cell: str) -> bool:
    return cell.strip().lower() in MISSING


def is_gap(cell: str) -> bool:
    """Whether a cell that should hold a number or a date has none."""
    return is_missing(cell) or cell.strip() == STAR


def decimal_marks(cell: str) -> list[str]:
    """The decimal marks under which a cell is a number."""
    text = tidy(cell)
    return [mark for mark, number in _NUMBER.items() if number.fullmatch(text)]


def is_number(cell: str) -> bool:
    return bool(decimal_marks(cell))


def is_value(cell: str) -> bool:
    """Whether a cell was meant as a number, and so must not pass for a heading."""
    text = tidy(_REMARK.sub("", cell))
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
        if doubtful is None and not re.search("[.,]", "".join(cells)):
            short = (c for c in cells if len(c) <= 3 and c.isdecimal())
            largest_whole = max(largest_whole, *map(float, set(short)), 0)
            continue
        for cell, line in zip(map(tidy, cells), lines.tolist()):
            possible = decimal_marks(cell)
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
    if customary not in cell or largest_whole > max(largest_marked, 99):
        advice = decimal_advice(cell)
        raise Problem(f"{quoted(cell)} is ambiguous. Give {advice}.", line)
    if largest_whole:
        other = "point" if customary == "," else "comma"
        advice = f"If it means {re.sub('[.,]', '', cell)}, give --decimal {other}."
        notes.append(f"Read {quoted(cell)} on line {line} as a decimal. {advice}")
    return customary


def decimal_advice(cell: str) -> str:
    names, text = {".": "point", ",": "comma"}, tidy(cell)
    return ", or ".join(
        f"--decimal {names[m]} if it means {text.translate(_TO_PYTHON[m])}"
        for m in decimal_marks(cell)
    )


def parse(cells: list[str], lines: Array, mark: str) -> tuple[Array, bool]:
    """The numbers, NaN where one is missing; and whether any had its digits grouped."""
    values, grouped, text = np.empty(0), False, "\n".join(cells)
    if _PLAIN[mark].fullmatch(text):  # `float` alone would take "1_0", "nan" and "inf"
        with suppress(ValueError):
            values = np.fromiter(map(float, text.replace(",", ".").split("\n")), float)
    if values.size != len(cells):
        values = np.full(len(cells), np.nan)
        for i, cell in enumerate(map(tidy, cells)):
            if number := _NUMBER[mark].fullmatch(cell):
                values[i] = float(cell.translate(_TO_PYTHON[mark]))
                grouped = grouped or bool(number["by"])
            elif not is_gap(cell):
                raise Problem(why_no_number(cell, mark), int(lines[i]))
    if np.isinf(values).any():
        i = int(np.isinf(values).argmax())
        raise Problem(f"{quoted(cells[i])} is too large a number.", int(lines[i]))
    return values, grouped


def why_no_number(cell: str, mark: str) -> str:
    advice = "Correct it, start the line with # to skip it, or name it as the --header."
    if is_number(cell):
        name = "point" if mark == "." else "comma"
        advice = f"The file has a decimal {name}: use one mark throughout."
    elif cell.startswith("="):
        advice = "It is a formula with no saved result: save it again in a spreadsheet."
    elif is_number(cell.strip("<>≤≥=+*")) or SURVIVAL.search(cell.casefold()):
        advice = "If it marks a censored unit, put the mark in a column of its own."
    return f"{quoted(cell)} is not a number. {advice}"
