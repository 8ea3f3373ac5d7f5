"""A status column: knowing one, and what its marks mean."""

import re
import shlex

import numpy as np

from ...._shared.types import Array
from .. import cells, headings
from ..columns import Column
from ..headings import SURVIVAL
from ..problems import Problem, quoted, some
from .legend import read_legend
from .table import UPPER, Table

FAILED, RIGHT, LEFT, INTERVAL, UNKNOWN = range(5)

_MARKS = {
    FAILED: "f,fail,failed,failure,event,dead,died,death,broken,exact,observed,"
    "uncensored,complete,fracture,fractured,rupture,ruptured,broke,ausfall,"
    "ausgefallen,bruch",
    RIGHT: "s,c,r,+,cens,censor,right,right censored,r censored,alive,running,intact,"
    "pass,passed,ok,working,operating,removed,withdrawn",
    LEFT: "l,left,left censored,l censored",
    INTERVAL: "i,interval,interval censored",
}
_KINDS = {word: kind for kind, words in _MARKS.items() for word in words.split(",")}
_YES = ("1", "true", "t", "yes", "y", "ja", "j", "oui")
_NO = ("0", "false", "no", "n", "nein", "non")
_NO_MODE = ("none", "no", "nil", "0")  # as a mode of failure
_TICKS = {"x", "*", "✓", "✔"}
# For these sets of marks, custom tells which mean a failure.
_CUSTOMS: dict[tuple[str, ...], list[str]] = {("1", "2"): ["2"], ("", "*"): [""]}

# One such cell makes a status column, whatever the others hold. Not so "ok", "F" or
# "fracture", which may be a check, a sex or a mode of failure.
_TELLING = re.compile(r"fail(ed|ure)?|dead|died|broken|ausgefallen|.*censored.*")


def _kind(mark: str) -> int:
    """What a mark means under any heading."""
    return _KINDS.get(mark, RIGHT if SURVIVAL.match(mark) else UNKNOWN)


def _is_code(mark: str) -> bool:
    return _kind(mark) != UNKNOWN or mark in (*_YES, *_NO, "2", "-1")


def right_truncation(table: Table) -> list[Column]:
    """The columns that say that units were seen only if they failed in time."""
    found = [c for c in table.free() if c.says(headings.TRUNCATION)]
    return [c for c in found if "right" in c.heading or c.marks & {"right", "r"}]


def is_status(column: Column, table: Table) -> bool:
    """Whether a column tells failures from censored units."""
    marks, named = column.marks, table.layout.named
    if column.dated:
        return False
    if column.says(headings.STATUS):
        return not column.numeric or _has_few_codes(column)
    if not marks or column.says(headings.ENTRY):
        return False
    if column.says(headings.MODE) and not column.numeric:
        words = any(_kind(m) == RIGHT and len(m) > 1 or m in _NO_MODE for m in marks)
        return words or (column.gaps > 0 and column.heading != "mode")
    if column.says(headings.EVENT) or column.says(headings.CENSORED):
        if all(map(_is_code, marks)) or marks <= _TICKS:
            return True
    if column.is_named(headings.FAILED) and len(marks) <= 2 and not column.numeric:
        return True
    if SURVIVAL.search("\n".join(column.filled).casefold()):
        return not column.numeric or (named and not column.says(headings.TIME))
    if any(map(_TELLING.fullmatch, marks)):
        return True
    if has_status_marks(column):
        return not _is_other_code(column, table)
    return not named and column.binary


def _has_few_codes(column: Column) -> bool:
    """Whether numbers under "status" or "suspended" are codes, and not counts."""
    if column.says(headings.SUSPENSIONS):
        return column.marks <= {"-1", "0", "1", "2"}
    return all(len(mark) <= 2 for mark in column.marks)


def has_status_marks(column: Column) -> bool:
    """Whether all its marks are those of a status, and not just "ok" or "left"."""
    if column.marks == {cells.STAR}:
        return True
    if not column.marks <= _KINDS.keys():
        return False
    telling = {"+", "interval"}
    if column.gaps:
        telling |= {"s", "c", "removed", "withdrawn"}
    return bool(telling & column.marks) or FAILED in map(_kind, column.marks)


def _is_other_code(column: Column, table: Table) -> bool:
    """Whether letters such as F are likelier a flag of quality than a status."""
    if any(len(mark) > 1 for mark in column.marks) or column.says(headings.OUTCOME):
        return False
    lives = any(c.numeric and c.says(headings.TIME) for c in table.layout.columns)
    if lives or not table.layout.named:
        return False
    return column.marks == {"f"} or column.says(headings.NO_STATUS)


def _yes_and_no(column: Column) -> tuple[int, int]:
    """The kinds of unit that "yes" and "no" stand for under this heading."""
    name = re.split(r"[(\[]", column.names[0])[0] if column.names else ""
    heading = headings.plain(name) if _legend(column) else column.heading
    if not (headings.CENSORED.search(heading) or headings.HEALTHY.fullmatch(heading)):
        return FAILED, RIGHT
    return (LEFT if "left" in heading else RIGHT), FAILED


def _legend(column: Column) -> dict[str, str]:
    return read_legend(" ".join(column.names), column.marks)


def _phrase_kind(phrase: str, yes: int = UNKNOWN, no: int = UNKNOWN) -> int:
    """What the words beside a mark in a legend say of the unit."""
    if phrase in _KINDS:
        return _KINDS[phrase]
    if phrase in (*_YES, *_NO, "none"):
        return yes if phrase in _YES else no
    if SURVIVAL.search(phrase) or re.match("susp|no event|good", phrase):
        return RIGHT
    kinds = {_kind(word.removesuffix("s")) for word in phrase.split() if len(word) > 1}
    kinds.discard(UNKNOWN)
    if len(kinds) != 1 or re.search(r"\b(not?|non)\b", phrase):
        return UNKNOWN
    return kinds.pop()


def _legend_kinds(column: Column) -> dict[str, int]:
    """What the heading says that each mark means, or nothing if it has no legend."""
    legend = _legend(column)
    kinds = dict.fromkeys(column.marks, UNKNOWN)
    for mark, phrase in legend.items():
        kinds[mark] = _phrase_kind(phrase, *_yes_and_no(column))
    stated = set(kinds.values()) - {UNKNOWN}
    if not stated and legend.keys() <= {"1"}:
        return {}  # "1=relapse" names the event, as a 1 does by custom
    if len(kinds) == 2 and stated in ({FAILED}, {RIGHT}):
        other = RIGHT if stated == {FAILED} else FAILED
        return {m: other if kind == UNKNOWN else kind for m, kind in kinds.items()}
    return kinds


def meanings(column: Column, failed: str | None = None) -> dict[str, int]:
    """The kind of unit that each mark in the column stands for."""
    marks = column.marks
    known = {mark: _kind(mark) for mark in map(cells.mark, column.seen)}
    is_mode = column.says(headings.MODE)
    if failed is not None:
        failures = _named_marks(failed)
        # Beside marks both of failure and of censoring, a gap is a third thing.
        others = set(known) if is_mode or marks <= failures else marks
        for mark in others:
            if len(mark) <= 1 or known[mark] not in (LEFT, INTERVAL):
                known[mark] = RIGHT
        return known | dict.fromkeys(failures, FAILED)
    if is_mode and not column.numeric:
        modes = {m for m in marks if known[m] == UNKNOWN or m in ("c", "i", "l", "r")}
        return known | dict.fromkeys(modes, FAILED) | dict.fromkeys(_NO_MODE, RIGHT)
    yes, no = _yes_and_no(column)
    if marks and all(mark == "+" or SURVIVAL.match(mark) for mark in marks):
        known[""] = FAILED  # only the exceptions are marked
    is_question = column.says(headings.CENSORED) or column.is_named(headings.FAILED)
    if marks and marks <= _TICKS and is_question:
        known |= dict.fromkeys(marks, yes) | {"": no}
    if "t" in marks:  # R's F for FALSE
        known["f"] = no
    known |= dict.fromkeys(_YES, yes) | dict.fromkeys(_NO, no)
    return known | _legend_kinds(column)


def _named_marks(failed: str) -> set[str]:
    return set(map(cells.mark, str(failed).split(",")))


def survivors(column: Column) -> tuple[bool, ...]:
    """Which of the first rows are marked as still running."""
    known = meanings(column)
    return tuple(known.get(cells.mark(cell)) == RIGHT for cell in column.cells)


def read_status(
    table: Table, column: Column, codes: Array, marks: list[str], lines: Array
) -> Array:
    """The kind of each row, where row i holds `marks[codes[i]]`."""
    failed = table.options.get("failed")
    if not column.marks and failed is None:
        problem = f"no unit has a status: column {column} is empty."
        raise Problem(f"{problem} Enter F for a failure and S for a running unit.")
    known = meanings(column, failed)
    if column.dated and failed is None:
        yes, no = _yes_and_no(column)
        known |= {mark: yes for mark in marks if re.search(r"\d", mark)}
        known |= {mark: no for mark in marks if cells.is_gap(mark)}
    kinds = np.array([known.get(mark, UNKNOWN) for mark in marks])[codes]
    if (kinds == UNKNOWN).any():
        row = np.argmax(kinds == UNKNOWN)
        mark = column.spelled(marks[codes[row]])
        fault = "is missing" if cells.is_missing(mark) else "is not understood"
        problem = f"the status {quoted(mark)} in column {column} {fault}."
        raise table.stop(problem, _advice(table, column, marks, known), int(lines[row]))
    if failed is not None and not _named_marks(failed).intersection(marks):
        listing = some([quoted(mark) for mark in column.seen])
        raise Problem(f"--failed names no mark of column {column}: {listing}.")
    return kinds


def require_clear_coding(
    table: Table, column: Column, kinds: Array, times: Array
) -> None:
    """Stop where 0 and 1 may have been read the wrong way round."""
    if "failed" in table.options or column.marks != {"0", "1"} or _legend_kinds(column):
        return
    known = meanings(column)
    for line, remark in table.layout.remarks:
        if not re.search(r"\b[01] ?[=:]|= ?[01]\b", remark):
            continue
        for mark, phrase in read_legend(remark, column.marks).items():
            if {_phrase_kind(phrase), known[mark]} == {FAILED, RIGHT}:
                failure = "0" if known["1"] == FAILED else "1"
                problem = f"this line gives the 0 and 1 of {column} unusual meanings."
                raise table.stop(
                    problem, f"To follow it, give --failed {failure}.", line
                )
    if column.says(headings.TWO_WAY):
        last_failure = np.nanmax(times[kinds == FAILED], initial=0)
        if (times[kinds == RIGHT] < last_failure).any():
            advice = "Give --failed 0 if it means censored, --failed 1 if failed."
            raise table.stop(f"programs differ on a 1 under {column}.", advice)


def _advice(
    table: Table, column: Column, marks: list[str], known: dict[str, int]
) -> str:
    kinds = {mark: known.get(mark, UNKNOWN) for mark in marks}
    failures = [mark for mark in marks if kinds[mark] == FAILED]
    unknown = [mark for mark in marks if kinds[mark] == UNKNOWN]
    has_censored = RIGHT in kinds.values()
    if "failed" in table.options or (failures and has_censored and "" in unknown):
        return "Enter it, or start the line with # to leave the unit out."
    if table.holding(UPPER) and column.numeric and "3" in column.marks:
        # Beside limits, programs number the kinds of censoring each in its own way.
        return "Write the marks as failed, right, left or interval."
    advice = "Name the marks of a failure with --failed, and the rest count as censored"
    headed = column.says(headings.STATUS) or column.says(headings.OUTCOME)
    if not headed and all(len(mark) == 1 for mark in column.marks):
        advice = f"If the column is no status, give --status none. {advice}"
    likely = failures + unknown if has_censored else failures
    if not _legend(column):
        likely = _CUSTOMS.get(tuple(sorted(marks)), likely)
    if not 0 < len(likely) < 9 or not "".join(likely).isprintable():
        return f"{advice}."
    return f"{advice}: here perhaps --failed {shlex.quote(','.join(likely))}."
