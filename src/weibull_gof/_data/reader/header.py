"""Where a table's header lies, judged from its first rows."""

import re
from collections import Counter
from collections.abc import Callable

from . import cells, dates
from .headings import CONDITION, VALUE
from .problems import Problem, quoted
from .text.rows import SPACE, Row

_UNIT = re.compile(
    r"\S?|[(\[].*|hrs?|min|[mk]?[smN]|[kMG]Pa|(hour|day|year|cycle|minute|second)s"
)


def used_width(row: list[str]) -> int:
    """A row's width without the empty cells at its end."""
    return next((j for j in range(len(row), 0, -1) if row[j - 1]), 0)


def _value_test(rows: list[Row]) -> Callable[[str], bool]:
    """What marks a row of data: a number or, in a table of dates alone, a date."""
    with_numbers = sum(any(map(cells.is_value, row)) for _, row in rows)
    if 2 * with_numbers >= len(rows):
        return cells.is_value
    with_dates = sum(any(map(dates.is_date, row)) for _, row in rows)
    with_two = any(sum(map(dates.is_date, row)) > 1 for _, row in rows)
    return (
        dates.is_date if with_two and with_dates > 2 * with_numbers else cells.is_value
    )


def usual_width(rows: list[Row]) -> int:
    """Of rows with values: the commonest width, and the greater of two as common."""
    is_value = _value_test(rows)
    counts = Counter(len(row) for _, row in rows if any(map(is_value, row)))
    return max(counts, key=lambda width: (counts[width], width), default=1)


def first_data_row(rows: list[Row]) -> int:
    """The first row with values where most rows have them.

    A row that is only partly so counts too: taking it for a title would drop it.
    """
    is_value = _value_test(rows)
    # For each row, the places of its values, and of all the cells that hold something.
    values = [{j for j, c in enumerate(row) if is_value(c)} for _, row in rows]
    filled = [{j for j, c in enumerate(row) if not cells.is_gap(c)} for _, row in rows]
    hits = Counter(j for places in values for j in places)
    if not hits:
        return len(rows)
    most, width = max(hits.values()), usual_width(rows)
    numeric = {j for j, count in hits.items() if 2 * count >= most}
    # For each row, how many of the numeric columns hold a number, and how many a word.
    numbers = [len(places & numeric) for places in values]
    words = [len(places & numeric) - count for places, count in zip(filled, numbers)]
    start = min(range(len(rows)), key=lambda i: (not numbers[i], words[i] > 0))
    for i in reversed(range(start)):
        row = rows[i][1]
        # Words in the text columns only: a unit with no value, or at the top a title.
        marked_missing = any(row[j] for j in numeric if j < len(row))
        unmeasured = not words[i] and (i > 0 or marked_missing)
        partly_data = 0 < words[i] <= numbers[i] or unmeasured
        if filled[i] and not (partly_data and len(row) >= width):
            break
        start = i
    if rows[start][1][:2] == ["", "0"] and rows[(start + 1) % len(rows)][1][0] == "0":
        return start + 1  # pandas heads unnamed columns 0, 1, ...
    if start and VALUE.search(" ".join(rows[start - 1][1][1:]).lower()):
        return start
    # Rows such as `Load,85` may be settings, with the true header below them.
    for i in range(start + 1, len(rows) - 1):
        (line, row), (above, previous) = rows[i], rows[i - 1]
        if is_value(previous[0]) or row in (title for _, title in rows[:start]):
            break
        all_words = 1 < used_width(row) == len(filled[i]) and not values[i]
        if all_words and values[i + 1]:
            set_apart = line > above + 1 or VALUE.search(" ".join(row).lower())
            few_above = (
                used_width(previous) <= 2 and sum(map(bool, numbers[start:i])) <= 3
            )
            if set_apart and (few_above or used_width(row) > used_width(previous)):
                return i + 1
    return start


def find_header(above: list[Row], body: list[Row], delimiter: str | None) -> list[Row]:
    """The rows that name the columns, from those above the data. There may be none."""
    if len(above) > 1:
        narrow = usual_width(body) == len(above[-1][1]) < 3
        if delimiter != SPACE or narrow:
            _refuse_bad_first_value(above, body[0][1])
    found = _header_rows(above, body, delimiter)
    if not found:
        _refuse_labelled_settings(body)
    return found


def _refuse_labelled_settings(body: list[Row]) -> None:
    """With no header, rows such as `Voltage,12` may stand above the units."""
    labels = [row[0].lower() for _, row in body if len(row) > 1]
    unnumbered = [not re.search(r"\d", label) for label in labels]
    conditions = [bool(CONDITION.search(label)) for label in labels]
    for is_setting in (unnumbered, conditions):
        count = sum(is_setting)
        if 0 < count < len(labels) / 2 and all(is_setting[:count]):
            advice = f"If the data start below, give --header {body[count - 1][0]}"
            problem = f"{quoted(body[0][1][0])} may label a setting. {advice}"
            raise Problem(f"{problem}; if here, --header 0.", body[0][0])


def _refuse_bad_first_value(above: list[Row], first: list[str]) -> None:
    """Text in place of the first value would pass for the header, and be lost."""
    (before, names), (line, row) = above[-2:]
    if before + 1 < line or not used_width(names) >= used_width(row) >= used_width(
        first
    ):
        return
    pairs = [(n, c) for n, c, value in zip(names, row, first) if cells.is_value(value)]
    if any(_UNIT.fullmatch(cell) or VALUE.search(cell.lower()) for _, cell in pairs):
        return
    for name, cell in pairs:
        # Above a lone column, a title and a header are the likelier reading.
        heading = " " not in name and (VALUE.search(name.lower()) or len(name) < 3)
        numeral = re.search(r"\d[.,]\d|^\S+ \d+$", cell)
        if heading or numeral or (len(first) > 1 and all(names[1:])):
            raise Problem(cells.why_no_number(cell, "."), line)


def _header_rows(above: list[Row], body: list[Row], delimiter: str | None) -> list[Row]:
    """A row that spans the table, with a row of units or without."""
    most, width = max(sum(map(bool, row)) for _, row in body), usual_width(body)

    def spans(row: list[str]) -> bool:
        names = aligned(row, body, delimiter)
        if delimiter == SPACE:
            return len(names) == width
        return sum(map(bool, row)) >= min(2, most) or (not names[0] and len(names) > 1)

    if not above or not spans(above[-1][1]):
        return []
    if len(above) == 1:
        return above
    top, bottom = above[-2:]
    if top[0] + 1 < bottom[0] or not spans(top[1]):
        return [bottom]
    units = all(map(_UNIT.fullmatch, bottom[1]))
    # The first row that is returned names a column in messages.
    if units and (width > 1 or VALUE.search(top[1][0].lower())):
        return [top, bottom]
    if units or (width > 1 and len(top[1]) == len(bottom[1])):
        return [bottom, top]
    return [bottom]


def aligned(names: list[str], body: list[Row], delimiter: str | None) -> list[str]:
    """The names, with an empty one for the row names of R's write.table."""
    if len(names) != usual_width(body) - 1:
        return names
    # With commas and two names or more, an unquoted decimal comma looks the same.
    if delimiter == "," and names[1:] and all(row[-1].isdecimal() for _, row in body):
        return names
    first = [row[0] for _, row in body]
    labels = not any(map(cells.is_value, first)) and delimiter in (SPACE, "\t")
    return ["", *names] if labels or cells.counts_rows(first) else names
