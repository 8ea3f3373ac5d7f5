"""A status column: finding it, reading it, and checking for type II censoring."""

import re
from collections.abc import Iterable

import numpy as np

from .._types import Array
from . import cells
from .columns import find_column, holds_flags, plain_name
from .layout import Column, Layout
from .options import Reading
from .problems import Problem, quoted, some
from .rows import is_comment

FAILED, RIGHT, LEFT, INTERVAL, UNKNOWN = range(5)

_MARKS = {
    FAILED: "f,fail,failed,failure,event,dead,died,death,broken,exact,observed,"
    "uncensored,complete,fracture,fractured,rupture,ruptured,broke,ausfall,"
    "ausgefallen,bruch",
    RIGHT: "s,c,r,+,censored,cens,right,right censored,suspended,suspension,survived,"
    "survivor,alive,running,runout,run out,unfailed,unbroken,intact,still running,"
    "still working,in service,not failed,no failure,did not fail,pass,passed,ok,"
    "working,operating,removed,withdrawn,zensiert,durchläufer",
    LEFT: "l,left,left censored",
    INTERVAL: "i,interval,interval censored",
}
_WORDS = {word: kind for kind, words in _MARKS.items() for word in words.split(",")}
_YES = ("1", "true", "t", "yes", "y", "ja", "j", "oui")
_NO = ("0", "false", "no", "n", "nein", "non")
_TICKS = {"x", "*", "✓", "✔"}

# One such cell makes a status column, whatever the others hold. Not so "ok", "F" or
# "fracture", which may be a check, a sex or a mode of failure.
_FAILURE = re.compile(r"fail(ed|ure)?|dead|died|broken|ausgefallen|.*censored.*")
_SURVIVAL = re.compile(
    r"(?<!not )\b(censored|suspen[ds]|run[ -]?out|surviv|in service|un(failed|broken)"
    r"|still (run|work|in|alive|op|go)|(not?|never) (yet )?(fail|br[eo]|fract|rupt)"
    r"|zensiert|durchläufer)"
)
_REMARK = re.compile(r"[ \t]#.*")

Remark = tuple[int, str]

# Under these headings a 1 means censored; under the others, failed.
_CENSORED_NAME = re.compile(r"\b(cens|zensi|susp|run ?out|survived|alive|running)")
_STATUS_NAME = re.compile(r"\b(status|cens|zensi|suspen[ds]|uncensored)")
_EVENT_NAME = re.compile(r"\b(event|fail|dead|death|died|delta|observed|broke|state)")
# These headings ask a question, which a tick answers.
_FAILED_NAME = re.compile(
    r"((is|has) )?(failed|broken?|dead|died|fractured|ausfall|ausgefallen)( \w+ \w+)?"
)


def find_status(layout: Layout, reading: Reading, notes: list[str]) -> Column | None:
    """The column that tells failures from censored units, if there is one."""
    if reading.status is not None:
        if str(reading.status).lower() == "none":
            return None
        return find_column(layout, reading.status, "--status")
    others = layout.columns if len(layout.columns) > 1 and len(layout.rows) > 1 else []
    if reading.column is not None:
        values = find_column(layout, reading.column, "--column")
        others = [column for column in others if column is not values]
    found = [column for column in others if _is_status(column, layout)]
    if len(found) > 1:
        raise Problem(
            f"several columns may mark censoring: {some(found)}. Choose one with "
            "--status, or give --status none."
        )
    if not found and reading.failed is not None:
        raise Problem("--failed needs a status column. Name it with --status.")
    if not found and reading.column is not None:
        others = [c for c in others if holds_flags(c) or _two_words(c)]
    elif not found:
        others = [
            c for c in others if (holds_flags(c) or _two_words(c)) and not c.numeric
        ]
    for column in [] if found else others:
        notes.append(
            f"Every value counts as a failure. If column {column} marks censoring, "
            "name it with --status."
        )
    return found[0] if found else None


def _two_words(column: Column) -> bool:
    """Whether a column of text has two values, of which one may be the empty cell."""
    texts = column.cells + column.last
    seen = {"" if cells.is_missing(cell) else _mark(cell) for cell in texts}
    two = 2 in (len(seen), len(seen - {""}))
    return two and len(texts) > 2 and not column.numeric


def remarks(text: str, line: int = 1) -> list[Remark]:
    """The remarks such as `# suspended` that close a line, each with its number."""
    found, counted = [], 0
    for remark in _REMARK.finditer(text) if "#" in text else ():
        if _SURVIVAL.search(remark[0].casefold()):
            start = remark.start()
            line, counted = line + text.count("\n", counted, start), start
            before = text[text.rfind("\n", 0, start) + 1 : start]
            if before.strip() and not is_comment(before):
                found.append((line, remark[0].strip()))
    return found


def refuse_remarks(found: list[Remark], layout: Layout) -> None:
    """Dropping such a remark would turn a censored unit into a failure."""
    for line, remark in found:
        if line in layout.lines:
            raise Problem(
                f"the remark {quoted(remark)} seems to mark a censored unit. Put the "
                "marks in a status column (see --status and --failed), or give "
                "--status none to count every value as a failure.",
                line,
            )


def _mark(cell: str) -> str:
    text = cells.tidy(cell).casefold()
    return re.sub(r"(?<=\d)[.,]0+$", "", re.sub(r"(?<=\w)[-_](?=\w)", " ", text))


def _is_status(column: Column, layout: Layout) -> bool:
    seen = set(map(_mark, column.filled))
    name = " ".join(map(plain_name, column.names))
    codes = seen <= {*_WORDS, *_YES, *_NO, "2", "-1"}
    if _STATUS_NAME.search(name):
        return not column.numeric or all(len(mark) <= 2 for mark in seen)
    if not seen:
        return False
    if codes and (_EVENT_NAME.search(name) or _CENSORED_NAME.search(name)):
        return True
    if _FAILED_NAME.fullmatch(name) and (codes or _two_words(column)):
        return True
    if seen <= _TICKS and (_CENSORED_NAME.search(name) or _EVENT_NAME.search(name)):
        return True
    if seen == {"*"} or any(_SURVIVAL.search(m) or _FAILURE.fullmatch(m) for m in seen):
        return True
    if seen <= _WORDS.keys() and ("+" in seen or FAILED in map(_WORDS.get, seen)):
        return True
    return not layout.named and holds_flags(column)


def read_status(runs: Iterable[cells.Run], column: Column, failed: str | None) -> Array:
    """FAILED, RIGHT, LEFT or UNKNOWN (a missing status) for each row."""
    name = " ".join(map(plain_name, column.names))
    censored = LEFT if re.search(r"\bleft", name) else RIGHT
    yes, no = (censored, FAILED) if _CENSORED_NAME.search(name) else (FAILED, RIGHT)
    meanings = _WORDS | dict.fromkeys(_YES, yes) | dict.fromkeys(_NO, no)
    seen = set(map(_mark, column.filled))
    if "t" in seen:  # R's F for FALSE
        meanings["f"] = no
    if seen <= {"+"}:  # only the exceptions are marked
        meanings[""] = FAILED
    if seen <= _TICKS and (_FAILED_NAME.fullmatch(name) or _CENSORED_NAME.search(name)):
        meanings |= dict.fromkeys(seen, yes) | ({"": no} if seen else {})
    if failed is not None:
        meanings = dict.fromkeys(map(_mark, failed.split(",")), FAILED)

    def meaning(cell: str, line: int) -> int:
        default = UNKNOWN if cells.is_missing(cell) else None
        kind = meanings.get(_mark(cell), default)
        if kind is None and failed is None:
            raise Problem(
                f"the status {quoted(cell)} in column {column} is not understood. "
                + _SAY_WHICH,
                line,
            )
        if kind == INTERVAL:
            raise Problem(f"this is interval censoring. {_ONLY_TYPE_II}", line)
        return RIGHT if kind is None else kind

    kinds = []
    for texts, lines in runs:
        first = dict(zip(texts[::-1], lines[::-1].tolist()))
        known = {c: meaning(c, first[c]) for c in sorted(first, key=first.__getitem__)}
        kinds.append(np.fromiter(map(known.__getitem__, texts), np.int8, len(texts)))
    return np.concatenate(kinds)


_SAY_WHICH = (
    'Say which marks mean failure with --failed (--failed "" for an empty cell), or '
    "give --status none."
)
_ONLY_TYPE_II = (
    "The tests and intervals hold for type II censoring only, where observation "
    "stops at a failure."
)


def require_type_ii(values: Array, kinds: Array, lines: Array, column: Column) -> None:
    """Refuse censored units other than at the last failure, or before the first."""
    absent = np.isnan(values)
    for bad, problem in (
        (
            ~absent & (kinds == UNKNOWN),
            f"the status in column {column} is missing. {_SAY_WHICH}",
        ),
        (
            absent & ((kinds == RIGHT) | (kinds == LEFT)),
            "this censored unit has no time. Enter the time at which it was censored.",
        ),
    ):
        if bad.any():
            raise Problem(problem, int(lines[bad.argmax()]))
    failures = values[(kinds == FAILED) & ~absent]
    coding = f"If column {column} was misread, give --failed or --status none."
    if not failures.size:
        raise Problem(f"no unit is marked as a failure. {coding}")
    first, last = failures.min(), failures.max()
    right = kinds == RIGHT
    common = np.unique(values[right]).size == 1
    for bad, pattern, when in (
        (right & (values < last), "random or progressive", "before the last"),
        (right & (values > last), "type I" if common else "random", "after the last"),
        ((kinds == LEFT) & (values != first), "type I left", "not at the first"),
    ):
        if bad.any():
            failure = first if "left" in pattern else last
            raise Problem(
                f"this unit is censored at {values[bad.argmax()]:.12g}, {when} failure "
                f"({failure:.12g}), which is {pattern} censoring. {_ONLY_TYPE_II} "
                f"{coding}",
                int(lines[bad.argmax()]),
            )
