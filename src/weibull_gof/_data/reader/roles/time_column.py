"""Which column holds the time. Being the last one left is not enough."""

import re

import numpy as np

from .. import headings
from ..columns import Column
from ..problems import quoted, some
from . import date_columns, grid, patterns, status
from .table import (
    COUNT,
    IGNORED,
    INDEX,
    STATUS,
    TIME,
    UNUSED,
    UPPER,
    Table,
    Unsure,
)

_NAME_IT = "Name the values with --column"


def choose_time(table: Table) -> Unsure | None:
    """Give the role of the time. If that is a guess, or there is none, say why."""
    time = table.column(TIME)
    if time is not None:
        if time.dated:
            date_columns.use_dates(table, time)
        return None
    found = _candidates(table)
    if _is_grid(table, found):
        return None
    if not any(_may_be_time(c) for c in found) and date_columns.end_dates(table):
        return date_columns.choose_dates(table)
    _refuse_wordy_values(table, found)
    if not found:
        taken = some([f"column {c} is the {role}" for c, role in table.roles.items()])
        return Unsure(f"{taken or 'no column holds numbers'}.", f"{_NAME_IT}.", [])
    if time := _only_candidate(table, found):
        return _take_last_left(table, time)
    guess = _likeliest(table, found)
    problem = f"several columns hold numbers: {some(found)}."
    advice = _advice(table, found, guess)
    if guess:
        table.give(guess, TIME)
    return Unsure(problem, advice, [c for c in found if _may_be_time(c)])


def _is_measured(column: Column) -> bool:
    """Whether the heading is that of a quantity, and not of a row's number."""
    timed = column.says(headings.TIME) or column.heading == "t"
    return timed or column.says(headings.MEASUREMENT)


def _may_be_time(column: Column) -> bool:
    """False under a heading that names something else, such as a count or a cost."""
    if column.says(headings.MONEY):
        return False
    if column.says(headings.PROBABILITY) and _is_curve(column):
        return False
    if column.says(headings.TIME):
        return True
    counted = column.says(headings.HOW_MANY) or column.says(headings.CUMULATIVE)
    counted = counted or column.is_named(headings.AT_RISK)
    coded = column.says(headings.EVENT) and column.marks <= set("01234")
    return not (counted or coded or column.is_named(headings.COUNT))


def _is_curve(column: Column) -> bool:
    return (
        patterns.rises(column) or patterns.falls(column) or patterns.is_peaked(column)
    )


def _tabulates(column: Column, classes: Column) -> bool:
    """Whether a column may give a count or a probability for each of the classes."""
    if not patterns.is_evenly_spaced(classes) or patterns.is_evenly_spaced(column):
        return False
    if patterns.is_peaked(column):
        return patterns.is_histogram(column) or _is_measured(classes)
    if patterns.is_probability_curve(column):
        return patterns.is_survival_curve(column) or _is_measured(classes)
    return column.says(headings.PROBABILITY) and _is_curve(column)


def _is_index(column: Column, free: list[Column], table: Table) -> bool:
    """Whether a column only numbers the rows, though it may be 1, 2, 3 m/s."""
    if not column.counts_rows or column.says(headings.VALUE):
        return False
    if column.says(headings.MEASUREMENT):
        return False
    others = [c for c in free if not c.counts_rows]
    if table.holding(COUNT) and not any(map(_may_be_time, others)):
        return False  # classes, each with its count
    if len(others) != 1 or column.numbers[0] >= 1000:  # years are an index
        return True
    (other,) = others
    if other.says(headings.MEASUREMENT) and not other.says(headings.PROBABILITY):
        return True  # a series, such as each week's wind speed
    if other.whole and not other.says(headings.TIME):
        counts = (headings.LIKELY_COUNT, headings.POSSIBLE_COUNT)
        if _is_measured(column) or any(map(other.is_named, counts)):
            return False
    return other.index < column.index or not _tabulates(other, column)


def _candidates(table: Table) -> list[Column]:
    """The columns of numbers that are left, once any index has its role."""
    free = table.free_numbers()
    if len(table.layout.columns) > 1:
        for column in [c for c in free if _is_index(c, free, table)]:
            table.roles[column] = INDEX
    found = table.free_numbers()
    return [c for c in found if not c.says(headings.ENTRY)] or found


def _has_plain_roles(table: Table) -> bool:
    return set(table.roles.values()) <= {INDEX, UNUSED, IGNORED}


def _is_grid(table: Table, found: list[Column]) -> bool:
    """Whether the columns are one sample. If so, all become the time."""
    if len(found) < 2 or not _has_plain_roles(table):
        return False
    if not grid.is_grid(table.layout, found, table.options):
        return False
    # Only row labels are left out: any other text is a bad cell.
    for column in table.free():
        if column.index >= found[0].index:
            table.roles[column] = TIME
    return True


def _only_candidate(table: Table, found: list[Column]) -> Column | None:
    """The one candidate; or the one headed as a time, if the others tell nothing."""
    if len(found) == 1:
        return found[0]
    timed = [column for column in found if column.says(headings.TIME)]
    if len(timed) != 1:
        return None
    for column in found:
        if column in timed or len(column.marks) <= 1 or table.echoes_status(column):
            continue
        # Once groups are chosen, a further setting gets a note and no question.
        if not (table.group_columns and column.has_levels):
            return None
    return timed[0]


def _take_last_left(table: Table, column: Column) -> Unsure | None:
    if len(table.layout.columns) == 1:
        table.give(column, TIME)
        if not _may_be_time(column):
            problem = (
                f"The heading {column} does not suggest lives, but is the only one."
            )
            table.layout.warn(f"{problem} If it is right, give --column {column.key}.")
        return None
    # Beside months or dates, "failures" are counts. Beside serial numbers, times.
    periods = any(c.says(headings.TIME) or c.dated for c in table.free() if c != column)
    counts = column.whole and column.is_named(headings.LIKELY_COUNT) and periods
    if counts or not _may_be_time(column):
        problem = f"only column {column} is left for the time, but its heading"
        advice = "Add a column of times; or, if this is one, name it with --column."
        return Unsure(f"{problem} names something else.", advice, [])
    if not column.says(headings.TIME) and date_columns.dates_give_other_lives(
        table, column
    ):
        ends = date_columns.end_dates(table)
        problem = f"the lives may be in column {column}, or lie between two dates."
        advice = f"For the days between the dates, give --column {ends[0].key}."
        advice += " Otherwise name the values with --column."
        return Unsure(problem, advice, [column, *ends])
    table.give(column, TIME)
    for index in table.holding(INDEX):
        series = _is_measured(index) and not index.is_named(headings.LABEL)
        if series and index.numbers[0] < 1000 and not column.says(headings.TIME):
            doubt = f"Column {index} was taken to number the rows."
            advice = f"If it does, give --ignore {index.key}; if not, give --column."
            table.layout.warn(f"{doubt} {advice}")
    return None


def _likeliest(table: Table, found: list[Column]) -> Column | None:
    """The column that advice may name as the time, if one stands out."""
    if len(found) == 2 and _tabulates(found[1], found[0]):
        return found[0]
    found = [c for c in found if _may_be_time(c) and not c.binary]
    timed = [c for c in found if c.says(headings.TIME) or c.heading == "t"]
    timed = [c for c in timed if not c.says(headings.CALENDAR)]
    if upper := table.column(UPPER):
        found = [c for c in found if patterns.may_be_limits(c, upper)] or found
    elif pair := _limit_pair(timed if len(timed) == 2 else found):
        return pair[1] if is_late_entry(table, *pair) else pair[0]
    if len(found) == 1:
        return found[0]
    if timed:
        alone = len(timed) == 1 and not _may_be_no_life(table, timed[0], found)
        return timed[0] if alone else None
    if len(found) == 2 and found[0].index == 0 and may_count(found[1], found[0]):
        return found[0]
    varied = [c for c in found if not c.has_levels]
    varied = [c for c in varied if not c.is_named(headings.LIKELY_COUNT)] or varied
    return varied[0] if len(varied) == 1 else None


def _may_be_no_life(table: Table, timed: Column, found: list[Column]) -> bool:
    """Whether hours or days may only say when, or how long, another value held."""
    occasions = timed.counts_rows or timed.has_levels or timed.says(headings.OCCASION)
    measured = any(not c.whole and not c.has_levels for c in found if c is not timed)
    classes = any(c.counts_rows for c in found if c is not timed)
    return (classes or (occasions and measured)) and not table.holding(COUNT)


def _limit_pair(found: list[Column]) -> tuple[Column, Column] | None:
    """Two columns that look like the two ends of an interval."""
    neighbours = list(zip(found, found[1:]))
    backwards = [(b, a) for a, b in neighbours if b.says(headings.START)]
    for lower, upper in neighbours + backwards:
        if not patterns.may_be_limits(lower, upper):
            continue
        headed = lower.says(headings.START) or upper.says(headings.END)
        if headed or patterns.is_chain(lower, upper):
            return lower, upper
    return None


def is_late_entry(table: Table, lower: Column, upper: Column) -> bool:
    """Whether running units have two times, which the limits of a life would not."""
    marks = table.column(STATUS)
    if marks is None:
        return False
    running = np.array(status.survivors(marks))
    if not running.any():  # the marks may not be understood yet
        return marks.numeric and not (lower.gaps or upper.gaps)
    return bool((lower.numbers < upper.numbers)[running].any())


def may_count(column: Column, time: Column) -> bool:
    """Whole numbers that rise and fall, stand beside classes, or are few and small."""
    counts = column.numbers
    if not column.whole or column.counts_rows or counts.size < 3:
        return False
    if column.says(headings.MONEY):
        return False
    if _tabulates(column, time) and patterns.is_peaked(column):
        return True
    if column.says(headings.CONDITION):
        return False
    if column.says(headings.TIME):  # such as the hours of wind at each speed
        return time.says(headings.MEASUREMENT) and patterns.is_evenly_spaced(time)
    if patterns.is_histogram(column):
        return True
    mostly_ones = np.mean(counts == 1) >= 0.6
    if len(column.marks) == 1 or (column.has_levels and not mostly_ones):
        return False
    return patterns.is_evenly_spaced(time) or bool((counts < 10).any())


def _advice(table: Table, found: list[Column], guess: Column | None) -> str:
    """Only the readings that the content allows are offered."""
    advice = _NAME_IT
    # Even steps are no sample, unless another column counts the units at each.
    if guess and (table.holding(COUNT) or not guess.counts_rows):
        advice += f" {guess.key}"
    stems = {re.sub(r"\d+|\b\w$", "", column.heading) for column in found}
    if len(found) == 2 and patterns.may_be_limits(*found) and not guess:
        return f"{advice}. If they limit each life, name the second with --upper."
    if _has_plain_roles(table) and len(stems) == 1 and grid.alike(found):
        return f"{advice}; if all are one sample, give --grid."
    settings = [c for c in found if c.has_levels and not c.says(headings.TIME)]
    if not table.holding(STATUS):  # two codes may be one
        settings = [c for c in settings if not c.marks <= {"0", "1", "2"}]
    settings.sort(key=lambda column: not column.says(headings.CONDITION))
    if settings and settings[0] is not guess:
        return f"{advice}; add --by {settings[0].key} to keep its groups apart."
    return f"{advice}."


def _refuse_wordy_values(table: Table, found: list[Column]) -> None:
    """If the column headed `life` holds no numbers, another must not stand in."""
    if len(found) > 1 or any(c.says(headings.VALUE) for c in found):
        return
    measured = any(not cell.isdecimal() for c in found for cell in c.filled)
    for column in table.layout.columns:
        if column in table.roles or column.numeric or not column.says(headings.VALUE):
            continue
        if column.says(headings.OCCASION) or (measured and column.dated):
            continue
        held = (
            f"text such as {quoted(column.filled[0])}" if column.filled else "nothing"
        )
        table.could_be[column] = TIME
        problem = f"column {column} seems to be the values, but holds {held}."
        raise table.stop(problem, "Enter numbers, or name another as --column.")
