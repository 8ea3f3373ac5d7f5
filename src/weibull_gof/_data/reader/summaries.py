"""Rows that sum up a table, and must not pass for values."""

import re
from collections import Counter
from itertools import takewhile

import numpy as np

from ..._shared.types import Array
from . import cells
from .problems import Problem, quoted
from .rows import Row

_OF_WHAT = r"(( (of|life|time|hours|days|cycles|value|strength)| ?[(\[]).*)?\.? ?[:=]?"
_STATISTIC = re.compile(
    r"(?i)((grand|overall|sample|arithmetic) |sub-?)?(totals?|sum|mean|average|avg"
    r"|median|(std?\.?|standard) ?(dev(iation)?|err(or)?)|variance|mt[bt]f|summe|gesamt"
    r"|mittelwert|durchschnitt|standardabweichung|moyenne|[ée]cart[- ]type|promedio)"
    + _OF_WHAT
)
# These may also name a unit or a group, so they count only at the table's end.
_DOUBTFUL = re.compile(
    r"(?i)(st?d|min(imum)?|max(imum)?|range|count|anzahl|n|sample size)" + _OF_WHAT
)
_HIDE = "If it is a summary, start the line with # to leave it out"


def _label(row: list[str]) -> str:
    """A summary's label, or "". It comes before the values: after, "min" is a unit."""
    words = [c for c in takewhile(lambda cell: not cells.is_value(cell), row) if c]
    texts = [" ".join(words), *words] if len(row) > 1 else []
    known = (t for t in texts if _STATISTIC.fullmatch(t) or _DOUBTFUL.fullmatch(t))
    return next(known, "")


def end_of_data(first: list[Row], last: list[Row], notes: list[str]) -> int:
    """The line where the data stop, given the rows at the table's two ends."""
    lines, rows = zip(*sorted(dict(first + last).items()))
    labels = list(map(_label, rows))
    uses, end = Counter(labels), len(rows)
    while end and labels[end - 1] and uses[labels[end - 1]] == 1:
        end -= 1
    if 0 < end < len(rows) and labels[end].lower() == "n":  # or the unit after M
        count = str(lines[end - 1] - lines[0] + 1)
        end += lines[end] == lines[end - 1] + 1 and count not in rows[end]
    among = [pair for pair in zip(lines[:end], labels) if _STATISTIC.fullmatch(pair[1])]
    for line, label in among:  # a label that is repeated may be a group's name
        if uses[label] == 1 or label.lower().startswith("sub"):
            raise Problem(f"{quoted(label)} looks like a summary row. {_HIDE}.", line)
    for line, label in among[:1] if len(among) < end else ():
        notes.append(f"Line {line} ({quoted(label)}) counts as a value. {_HIDE}.")
    top = next((i for i in range(end, 0, -1) if cells.is_value(rows[i - 1][0])), 0)
    extra = [i for i in range(top, end) if any(map(cells.is_number, rows[i]))]
    if 0 < len(extra) <= top and cells.counts_rows([r[0] for _, r in first[:top]]):
        doubt = f"the rows above are numbered and this one is not. {_HIDE}."
        if not rows[extra[0]][0]:
            raise Problem(doubt, lines[extra[0]])
        notes.append(f"Line {lines[extra[0]]}: {doubt}")
    for line, label in zip(lines[end:], labels[end:]) if end else ():
        notes.append(f"Skipped line {line}, a summary row ({quoted(label)}).")
    return lines[end] if 0 < end < len(rows) else lines[-1] + 1


@np.errstate(all="ignore")
def note_last_value(values: Array, line: int, notes: list[str]) -> None:
    """Point out a last value, of four or more, that sums up the others."""
    others, last = values[:-1], values[-1]
    step = 10.0 ** -len(np.format_float_positional(last).partition(".")[2])
    exact, spread = 1e-9 * abs(last), others.std()
    # A mean is usually rounded. Allow for that where a chance match stays rare.
    slack = max(exact, step if step < spread / 50 else 0)
    total = values.size > 5 and abs(others.sum() - last) < exact
    if total or spread > exact and abs(others.mean() - last) < slack:
        what = "sum" if total else "mean"
        notes.append(f"Line {line} holds the {what} of the others. {_HIDE}.")
