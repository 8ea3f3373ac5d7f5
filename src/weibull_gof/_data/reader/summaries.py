"""Rows that sum up a table, and must not pass for values."""

import re
from collections import Counter
from itertools import takewhile

from . import cells
from .problems import Problem, quoted
from .text.rows import Row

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
HIDE = "If it is a summary, start the line with # to leave it out"


def _label(row: list[str]) -> str:
    """A summary's label, or "". It comes before the values: after, "min" is a unit."""
    if len(row) < 2:
        return ""
    words = [c for c in takewhile(lambda cell: not cells.is_value(cell), row) if c]
    for text in (" ".join(words), *words):
        if _STATISTIC.fullmatch(text) or _DOUBTFUL.fullmatch(text):
            return text
    return ""


def end_of_data(first: list[Row], last: list[Row], notes: list[str]) -> int:
    """The line where the data stop, given the rows at the table's two ends."""
    rows = sorted(dict(first + last).items())
    lines = [line for line, _ in rows]
    labels = [_label(row) for _, row in rows]
    uses = Counter(labels)
    end = len(rows)
    while end and labels[end - 1] and uses[labels[end - 1]] == 1:
        end -= 1
    if 0 < end < len(rows) and labels[end].lower() == "n":
        # N is the unit after M, unless it is set apart or gives the number of rows.
        size = str(lines[end - 1] - lines[0] + 1)
        if lines[end] == lines[end - 1] + 1 and size not in rows[end][1]:
            end += 1
    _check_labels_among_data(lines[:end], labels[:end], uses, notes)
    _check_unnumbered_rows(first, rows[:end], notes)
    if not 0 < end < len(rows):
        return lines[-1] + 1
    for line, label in zip(lines[end:], labels[end:]):
        notes.append(f"Skipped line {line}, a summary row ({quoted(label)}).")
    return lines[end]


def _check_labels_among_data(
    lines: list[int], labels: list[str], uses: Counter[str], notes: list[str]
) -> None:
    """A summary above other rows is refused. A repeated label may name a group."""
    found = [pair for pair in zip(lines, labels) if _STATISTIC.fullmatch(pair[1])]
    for line, label in found:
        if uses[label] == 1 or label.lower().startswith("sub"):
            raise Problem(f"{quoted(label)} looks like a summary row. {HIDE}.", line)
    if 0 < len(found) < len(lines):
        line, label = found[0]
        notes.append(f"Line {line} ({quoted(label)}) counts as a value. {HIDE}.")


def _check_unnumbered_rows(first: list[Row], rows: list[Row], notes: list[str]) -> None:
    """Closing rows that hold numbers, but are not numbered like the others."""
    numbered = len(rows)
    while numbered and not cells.is_value(rows[numbered - 1][1][0]):
        numbered -= 1
    extra = [row for row in rows[numbered:] if any(map(cells.is_number, row[1]))]
    index = [row[0] for _, row in first[:numbered]]
    if 0 < len(extra) <= numbered and cells.counts_rows(index):
        line, row = extra[0]
        doubt = f"the rows above are numbered and this one is not. {HIDE}."
        if not row[0]:
            raise Problem(doubt, line)
        notes.append(f"Line {line}: {doubt}")
