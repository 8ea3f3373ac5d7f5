"""A status column: knowing one, and what its marks mean."""

import re
import shlex

import numpy as np

from ..._shared.types import Array
from . import cells, headings
from .columns import Column
from .headings import SURVIVAL
from .problems import Problem, quoted, some

FAILED, RIGHT, LEFT, INTERVAL, UNKNOWN = range(5)

_MARKS = {
    FAILED: "f,fail,failed,failure,event,dead,died,death,broken,exact,observed,"
    "uncensored,complete,fracture,fractured,rupture,ruptured,broke,ausfall,"
    "ausgefallen,bruch",
    RIGHT: "s,c,r,+,cens,right,right censored,alive,running,intact,pass,passed,ok,"
    "working,operating,removed,withdrawn",
    LEFT: "l,left,left censored",
    INTERVAL: "i,interval,interval censored",
}
_WORDS = {word: kind for kind, words in _MARKS.items() for word in words.split(",")}
_YES = ("1", "true", "t", "yes", "y", "ja", "j", "oui")
_NO = ("0", "false", "no", "n", "nein", "non")
_NONE = ("none", "no", "nil", "0")  # as a mode of failure
_TICKS = {"x", "*", "✓", "✔"}
_CUSTOMS: dict[tuple[str, ...], list[str]] = {("1", "2"): ["2"], ("", "*"): [""]}

# One such cell makes a status column, whatever the others hold. Not so "ok", "F" or
# "fracture", which may be a check, a sex or a mode of failure.
_FAILURE = re.compile(r"fail(ed|ure)?|dead|died|broken|ausgefallen|.*censored.*")


def _word(mark: str) -> int:
    """What a mark means under any heading."""
    return _WORDS.get(mark, RIGHT if SURVIVAL.match(mark) else UNKNOWN)


def is_status(column: Column, named: bool) -> bool:
    """Whether a column tells failures from censored units. `named`: has a header."""
    seen = column.marks
    codes = all(_word(m) != UNKNOWN or m in (*_YES, *_NO, "2", "-1") for m in seen)
    if column.says(headings.STATUS):
        return not column.numeric or all(len(mark) <= 2 for mark in seen)
    if not seen or column.says(headings.ENTRY):
        return False
    gaps = len(column.filled) < len(column.seen)
    if column.says(headings.MODE) and not column.numeric:
        survivors = any(_word(m) == RIGHT and len(m) > 1 or m in _NONE for m in seen)
        return survivors or gaps and column.heading != "mode"
    headed = column.says(headings.EVENT) or column.says(headings.CENSORED)
    if headed and (codes or seen <= _TICKS):
        return True
    if column.is_named(headings.FAILED) and len(seen) <= 2 and not column.numeric:
        return True
    if SURVIVAL.search("\n".join(column.filled).casefold()):
        return not column.numeric or named and not column.says(headings.TIME)
    if seen == {"*"} or any(map(_FAILURE.fullmatch, seen)):
        return True
    if seen <= _WORDS.keys():
        plain = {"+", "interval", *("s", "c", "removed", "withdrawn") * gaps}
        return bool(plain & seen) or FAILED in map(_word, seen)
    return not named and column.flags


def meanings(column: Column, failed: str | None = None) -> dict[str, int]:
    """The kind of unit that each mark in the column stands for."""
    seen = column.marks
    gaps = set(map(cells.mark, column.seen)) - seen
    known = {mark: _word(mark) for mark in seen | gaps}
    mode = column.says(headings.MODE)
    if failed is not None:
        named = set(map(cells.mark, str(failed).split(",")))
        # Beside marks both of failure and of censoring, a gap is a third thing.
        rest = known if mode or seen <= named else seen
        sides = {m for m in seen if len(m) > 1 and known[m] in (LEFT, INTERVAL)}
        known |= {mark: RIGHT for mark in rest if mark not in sides}
        return known | dict.fromkeys(named, FAILED)
    if mode and not column.numeric:
        modes = {m for m in seen if known[m] == UNKNOWN or m in ("c", "i", "l", "r")}
        return known | dict.fromkeys(modes, FAILED) | dict.fromkeys(_NONE, RIGHT)
    censored = LEFT if "left" in column.heading else RIGHT
    turned = column.says(headings.CENSORED)
    yes, no = (censored, FAILED) if turned else (FAILED, RIGHT)
    if seen and all(m == "+" or SURVIVAL.match(m) for m in seen):
        known[""] = FAILED  # only the exceptions are marked
    if seen and seen <= _TICKS and (turned or column.is_named(headings.FAILED)):
        known |= dict.fromkeys(seen, yes) | {"": no}
    if "t" in seen:  # R's F for FALSE
        known["f"] = no
    return known | dict.fromkeys(_YES, yes) | dict.fromkeys(_NO, no)


def survivors(column: Column) -> tuple[bool, ...]:
    known = meanings(column)
    return tuple(known.get(cells.mark(cell)) == RIGHT for cell in column.cells)


def read_status(
    column: Column, failed: str | None, codes: Array, marks: list[str], lines: Array
) -> Array:
    """The kind of each row, where row i holds `marks[codes[i]]`."""
    known = meanings(column, failed)
    kinds = np.array([known.get(mark, UNKNOWN) for mark in marks])[codes]
    if not column.marks and failed is None:
        problem = f"no unit has a status: column {column} is empty."
        raise Problem(f"{problem} Enter F for a failure and S for a running unit.")
    for row in np.flatnonzero(kinds == UNKNOWN):
        mark = column.spelled(marks[codes[row]])
        fault = "is missing" if cells.is_missing(mark) else "is not understood"
        problem = f"the status {quoted(mark)} in column {column} {fault}."
        raise Problem(f"{problem} {_advice(marks, known, failed)}", int(lines[row]))
    if failed is not None and not set(marks) & set(
        map(cells.mark, str(failed).split(","))
    ):
        listing = some([quoted(mark) for mark in column.seen])
        raise Problem(f"--failed names no mark of column {column}: {listing}.")
    return kinds


def _advice(marks: list[str], known: dict[str, int], failed: str | None) -> str:
    kinds = {mark: known.get(mark, UNKNOWN) for mark in marks}
    failures = [m for m in marks if kinds[m] == FAILED]
    unknown = [m for m in marks if kinds[m] == UNKNOWN]
    censored = RIGHT in kinds.values()
    if failed is not None or (failures and censored and "" in unknown):
        return "Enter it, or start the line with # to leave the unit out."
    likely = failures + unknown if censored else failures
    likely = _CUSTOMS.get(tuple(sorted(marks)), likely)
    advice = "Name the marks of a failure with --failed, and the rest count as censored"
    if not 0 < len(likely) < 9 or not "".join(likely).isprintable():
        return f"{advice}."
    return f"{advice}: here perhaps --failed {shlex.quote(','.join(likely))}."
