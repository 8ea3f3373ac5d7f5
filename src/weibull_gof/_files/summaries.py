"""Rows that sum up a table, and must not pass for values."""

import re
from collections import Counter
from itertools import takewhile

import numpy as np

from .._types import Array
from . import cells
from .problems import Problem, quoted
from .rows import Row

_END = 2**31 - 1
_OF_WHAT = r"(( (of|life|time|hours|days|cycles|value|strength)| ?[(\[]).*)?\.? ?[:=]?"
_STATISTIC = re.compile(
    r"((grand|overall|sample|arithmetic) |sub-?)?(totals?|sum|mean|average|avg|median"
    r"|(std?\.?|standard) ?(dev(iation)?|err(or)?)|variance|mt[bt]f|summe|gesamt"
    r"|mittelwert|durchschnitt|standardabweichung|moyenne|[ée]cart[- ]type|promedio)"
    + _OF_WHAT,
    re.IGNORECASE,
)
# These may also name a unit or a group, so they count only at the table's end.
_DOUBTFUL = re.compile(
    r"(st?d|min(imum)?|max(imum)?|range|count|anzahl|n|sample size)" + _OF_WHAT,
    re.IGNORECASE,
)


def _label(row: list[str]) -> str:
    """A summary's label, or "". It comes before the values: after, "min" is a unit."""
    words = [c for c in takewhile(lambda cell: not cells.is_value(cell), row) if c]
    for text in [" ".join(words), *words] if len(row) > 1 else []:
        if _STATISTIC.fullmatch(text) or _DOUBTFUL.fullmatch(text):
            return text
    return ""


def end_of_data(first: list[Row], last: list[Row], notes: list[str]) -> int:
    """The line of the closing rows labelled Total, Mean and so on, if there are any.

    `first` and `last` are the rows at the table's two ends, and may overlap.
    """
    rows = sorted(dict(first + last).items())
    labels = [_label(row) for _, row in rows]
    uses = Counter(labels)
    end = len(rows)
    while end and labels[end - 1] and uses[labels[end - 1]] == 1:
        end -= 1
    if not end:
        return _END
    if end < len(rows) and labels[end].lower() == "n" and not _is_count(rows, end):
        end += 1
    _check_labels(rows[:end], labels, notes)
    _check_numbering(rows[:end], len(first), notes)
    for (line, _), label in zip(rows[end:], labels[end:]):
        notes.append(f"Skipped line {line}, a summary row ({quoted(label)}).")
    return rows[end][0] if end < len(rows) else _END


def _is_count(rows: list[Row], i: int) -> bool:
    """Whether a row labelled N counts the others, and is not the unit after M."""
    (line, row), before = rows[i], rows[i - 1][0]
    return line > before + 1 or str(before - rows[0][0] + 1) in row


def _check_labels(rows: list[Row], labels: list[str], notes: list[str]) -> None:
    """A statistic among the data. A label that is repeated may be a group's name."""
    found = [
        (line, label)
        for (line, _), label in zip(rows, labels)
        if _STATISTIC.fullmatch(label)
    ]
    uses = Counter(label for _, label in found)
    for line, label in found:
        if uses[label] == 1 or label.lower().startswith("sub"):
            raise Problem(
                f"{quoted(label)} looks like a summary row, but other rows follow it. "
                "Start each summary's line with # to leave it out, or rename the unit.",
                line,
            )
    if found and len(found) < len(rows):
        notes.append(
            f"Rows labelled {quoted(found[0][1])}, from line {found[0][0]}, count as "
            "values. If they are summaries, start their lines with #."
        )


def _check_numbering(rows: list[Row], unbroken: int, notes: list[str]) -> None:
    """A few closing rows that stand outside an index 1, 2, 3, ..."""
    end = len(rows)
    while end and not cells.is_value(rows[end - 1][1][0]):
        end -= 1
    extra = [(n, row) for n, row in rows[end:] if any(map(cells.is_number, row))]
    index = [row[0] for _, row in rows[: min(end, unbroken)]]
    if not extra or len(extra) > end or not cells.counts_rows(index):
        return
    line, row = extra[0]
    if not row[0]:
        raise Problem(
            "the rows above are numbered and this one is not. If it is a summary, "
            "start the line with # to leave it out; if not, give it a number.",
            line,
        )
    notes.append(
        f"Line {line} ({quoted(row[0])}) is not numbered like the rows above. If it "
        "is a summary, remove it."
    )


def note_last_value(values: Array, lines: Array, notes: list[str]) -> None:
    """Point out a last value that is the sum or the mean of the others."""
    if values.size < 4:
        return
    others, last = values[:-1], values[-1]
    places = len(np.format_float_positional(last).partition(".")[2])
    with np.errstate(all="ignore"):
        exact, spread, step = 1e-9 * abs(last), others.std(), 10.0**-places
        # A mean is usually rounded. Allow for that where a chance match stays rare.
        slack = max(exact, step if step < spread / 50 else 0)
        if values.size > 5 and abs(others.sum() - last) < exact:
            what = "sum"
        elif spread > exact and abs(others.mean() - last) < slack:
            what = "mean"
        else:
            return
    notes.append(
        f"The value on line {lines[-1]} equals the {what} of the others. If it is a "
        "summary, remove it."
    )
