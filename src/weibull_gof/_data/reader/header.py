"""Where a table's header lies, judged from its first rows."""

import re
from collections import Counter

from . import cells
from .headings import CONDITION, VALUE
from .problems import Problem, quoted
from .rows import SPACE, Row

_UNIT = re.compile(
    r"\S?|[(\[].*|hrs?|min|[mk]?[smN]|[kMG]Pa|(hour|day|year|cycle|minute|second)s"
)


def used(row: list[str]) -> int:
    """A row's width without the empty cells at its end."""
    return next((j for j in range(len(row), 0, -1) if row[j - 1]), 0)


def usual_width(rows: list[Row]) -> int:
    """Of rows with numbers: the commonest width, and the greater of two as common."""
    counts = Counter(len(row) for _, row in rows if any(map(cells.is_value, row)))
    return max(counts, key=lambda width: (counts[width], width), default=1)


def first_data_row(rows: list[Row]) -> int:
    """The first row with values where most rows have them.

    A row that is only partly so counts too: taking it for a title would drop it.
    """
    values = [{j for j, c in enumerate(row) if cells.is_value(c)} for _, row in rows]
    hits = Counter(j for places in values for j in places)
    if not hits:
        return len(rows)
    most, width = max(hits.values()), usual_width(rows)
    numeric = {j for j, count in hits.items() if 2 * count >= most}
    filled = [{j for j, c in enumerate(r) if not cells.is_missing(c)} for _, r in rows]
    found = [len(places & numeric) for places in values]
    text = [len(places & numeric) - count for places, count in zip(filled, found)]
    start = min(range(len(rows)), key=lambda i: (not found[i], text[i] > 0))
    for i in reversed(range(start)):
        row = rows[i][1]
        # Words in the text columns only: a unit with no value, or at the top a title.
        unmeasured = not text[i] and (i or any(row[j] for j in numeric if j < len(row)))
        partial = 0 < text[i] <= found[i] or unmeasured
        if filled[i] and not (partial and len(row) >= width):
            break
        start = i
    if rows[start][1][:2] == ["", "0"] and rows[(start + 1) % len(rows)][1][0] == "0":
        return start + 1  # pandas heads unnamed columns 0, 1, ...
    if start and VALUE.search(" ".join(rows[start - 1][1][1:]).lower()):
        return start
    for i in range(start + 1, len(rows) - 1):  # past rows such as `Load,85`
        (line, row), (above, previous) = rows[i], rows[i - 1]
        if cells.is_value(previous[0]) or row in (r for _, r in rows[:start]):
            break
        if used(row) > 1 and len(filled[i]) == used(row) and not values[i]:
            apart = line > above + 1 or VALUE.search(" ".join(row).lower())
            few = used(previous) <= 2 and sum(map(bool, found[start:i])) <= 3
            if apart and values[i + 1] and (few or used(row) > used(previous)):
                return i + 1
    return start


def refuse_labelled_settings(body: list[Row]) -> None:
    """With no header, rows such as `Voltage,12` may stand above the units."""
    labels = [row[0].lower() for _, row in body if len(row) > 1]
    numbered = "".join("n" if re.search(r"\d", label) else "w" for label in labels)
    settings = "".join("w" if CONDITION.search(label) else "n" for label in labels)
    for kinds in (numbered, settings):  # a few words, and then the units' names
        if re.fullmatch("w+n+", kinds) and (count := kinds.count("w")) < len(kinds) / 2:
            advice = f"If the data start below, give --header {body[count - 1][0]}"
            problem = f"{quoted(body[0][1][0])} may label a setting. {advice}"
            raise Problem(f"{problem}; if here, --header 0.", body[0][0])


def refuse_bad_first_value(above: list[Row], first: list[str]) -> None:
    """Text in place of the first value would pass for the header, and be lost."""
    (before, names), (line, row) = above[-2:]
    if before + 1 < line or not used(names) >= used(row) >= used(first):
        return
    pairs = [(n, c) for n, c, value in zip(names, row, first) if cells.is_value(value)]
    if any(_UNIT.fullmatch(cell) or VALUE.search(cell.lower()) for _, cell in pairs):
        return
    for name, cell in pairs:
        # Above a lone column, a title and a header are the likelier reading.
        heading = " " not in name and (VALUE.search(name.lower()) or len(name) < 3)
        numeral = re.search(r"\d[.,]\d|^\S+ \d+$", cell)
        if heading or numeral or (len(first) > 1 and all(names[1:])):
            raise Problem(cells.why_not(cell, "."), line)


def header_rows(above: list[Row], body: list[Row], delimiter: str | None) -> list[Row]:
    """The header: a row that spans the table, with a row of units or without."""
    most, width = max(sum(map(bool, row)) for _, row in body), usual_width(body)

    def spans(row: list[str]) -> bool:
        names = aligned(row, body, delimiter)
        if delimiter == SPACE:
            return len(names) == width
        return sum(map(bool, row)) >= min(2, most) or (not names[0] and len(names) > 1)

    if not above or not spans(above[-1][1]):
        return []
    units = all(map(_UNIT.fullmatch, above[-1][1]))
    if len(above) > 1 and above[-2][0] + 1 == above[-1][0] and spans(above[-2][1]):
        if width > 1 and len(above[-2][1]) == len(above[-1][1]) or units:
            # The first of the two names a column in messages.
            upper = width > 1 or VALUE.search(above[-2][1][0].lower())
            return above[-2:] if units and upper else above[:-3:-1]
    return above[-1:]


def aligned(names: list[str], body: list[Row], delimiter: str | None) -> list[str]:
    """R's write.table gives the column of row names no heading at all."""
    first, short = [row[0] for _, row in body], len(names) == usual_width(body) - 1
    labels = not any(map(cells.is_value, first)) and delimiter in (SPACE, "\t")
    # With commas and two names or more, an unquoted decimal comma looks the same.
    broken = delimiter == "," and names[1:] and all(r[-1].isdecimal() for _, r in body)
    unheaded = short and not broken and (labels or cells.counts_rows(first))
    return ["", *names] if unheaded else names
