"""A second time for each unit: an entry age, a limit, or a running time."""

from collections.abc import Iterator

import numpy as np

from ... import headings
from ...columns import Column
from .. import patterns, status
from ..table import COUNT, ENTRY, STATUS, SUSPENSIONS, TIME, UPPER, Table
from ..time_column import is_late_entry
from .doubt import OFTEN, Doubt, is_symbol, unclear


def truncation(table: Table, time: Column) -> Iterator[Doubt]:
    for column in status.right_truncation(table):
        problem = f"column {column} speaks of right truncation."
        yield Doubt(column, "right truncation", problem, "No fit here allows for that.")


def second_time(table: Table, time: Column) -> Iterator[Doubt]:
    """A column that is never below the time, or never above it."""
    if time.dated:
        return
    for column in table.free_numbers():
        headed_entry = column.says(headings.ENTRY)
        if column.binary and not (headed_entry and "1" in column.marks):
            continue
        if _are_dates(column, time):
            problem = f"columns {column} and {time} seem to hold dates, and not ages."
            advice = "Write them as YYYY-MM-DD, or fit a column with their difference."
            yield Doubt(column, "date", problem, advice)
        elif _is_never_above(column, time):
            yield from _earlier_time(table, column, time)
        elif patterns.may_be_limits(time, column) and UPPER not in table.settled:
            yield from _later_time(table, time, column)
        elif headed_entry and ENTRY not in table.settled:
            problem = f"column {column} may hold entry ages, but they exceed the times."
            advice = (
                "Late entry needs both as ages from new; then name it with --entry."
            )
            yield Doubt(
                column, ENTRY, problem, advice, column.says(headings.TRUNCATION)
            )


def _are_dates(column: Column, time: Column) -> bool:
    """Whether the two are the start and the end of a life, as dates in numbers."""
    for start, end in ((column, time), (time, column)):
        if patterns.is_start_date(start) and end.says(headings.END):
            return bool(np.mean(end.numbers >= start.numbers) >= 0.5)
    return False


def _is_never_above(column: Column, time: Column) -> bool:
    below = column.numbers < time.numbers
    outside = (column.numbers > patterns.limit_numbers(time)) | (column.numbers < 0)
    return bool(below.any() and not outside.any())


def _has_lives(table: Table, time: Column) -> bool:
    """Whether the table is plainly of lives, and not of winds or sizes."""
    counted = table.holding(STATUS) or table.holding(COUNT)
    return bool(counted) or time.says(headings.TIME)


def _are_linked(table: Table, time: Column, lower: Column, upper: Column) -> bool:
    """Whether the content alone shows that two columns are the ends of an interval."""
    if not patterns.may_be_limits(lower, upper):
        return False
    if patterns.is_chain(lower, upper):
        return True
    other = upper if lower is time else lower
    if other.says(headings.CONDITION) or other.says(headings.HOW_MANY):
        return False
    if len(other.marks) <= 3 and "0" not in other.marks:
        return False  # the codes of groups
    unlikely = patterns.is_order_unlikely(lower, upper)
    from_new = bool(np.mean(lower.numbers == 0) >= OFTEN)
    if is_symbol(other):
        distinct = np.mean(lower.numbers == upper.numbers) < 0.5
        ordered = unlikely or (from_new and bool(table.holding(STATUS)))
        return bool(ordered and distinct) or patterns.share_values(lower, upper)
    # Under other headings, order alone is common: a crack comes before a fracture.
    second_sign = from_new or patterns.share_values(lower, upper)
    return _has_lives(table, time) and unlikely and second_sign


def _earlier_time(table: Table, column: Column, time: Column) -> Iterator[Doubt]:
    """An entry age, or the lower limit of a life whose upper limit is the time."""
    headed = column.says(headings.START) or column.says(headings.ENTRY)
    headed = headed and not column.says(headings.CONDITION)
    overlap = patterns.may_be_limits(column, time)
    # A measurement at the start, such as "initial crack", is on another scale.
    one_scale = overlap or column.says(headings.TIME) or column.says(headings.ENTRY)
    one_scale = one_scale or column.heading.endswith("start")
    probable = (headed and one_scale) or _are_linked(table, time, column, time)
    if not (probable or overlap and patterns.is_order_unlikely(column, time)):
        return
    as_entry = "If it holds the age at which each unit came under observation,"
    as_entry += f" give --entry {column.key}."
    as_limit = f"If it starts the interval of each failure, give --column {column.key}"
    as_limit += f" --upper {time.key}."
    could_enter = ENTRY not in table.settled
    could_limit = UPPER not in table.settled and not column.says(headings.ENTRY)
    if is_late_entry(table, column, time):
        could_limit = False
    elif could_limit and _are_inspections(table, column, time):
        could_enter = False
    if could_enter and could_limit:
        role = f"{ENTRY} or lower limit"
        yield unclear(column, role, f"{as_entry} {as_limit}", probable)
    elif could_enter:
        yield unclear(column, ENTRY, as_entry, probable)
    elif could_limit:
        yield unclear(column, "lower limit", as_limit, probable)


def _are_inspections(table: Table, lower: Column, upper: Column) -> bool:
    """Whether two columns have the open ends or the counts of inspection data."""
    open_ended = np.isnan(patterns.limit_numbers(upper)).any()
    return bool(open_ended or table.holding(COUNT) or patterns.is_chain(lower, upper))


def _later_time(table: Table, time: Column, column: Column) -> Iterator[Doubt]:
    """An upper limit; or the true time, if what --column names is an entry age."""
    headed = time.says(headings.START) and column.says(headings.END)
    headed = headed or column.says(headings.UPPER)
    probable = headed or _are_linked(table, time, time, column)
    if not (probable or patterns.is_order_unlikely(time, column)):
        return
    if not is_late_entry(table, time, column):
        advice = f"If it ends the interval of each failure, give --upper {column.key}."
        yield unclear(column, UPPER, advice, probable)
    elif probable and ENTRY not in table.settled:
        advice = f"If units were observed from {time} to {column}, give --column"
        yield unclear(column, TIME, f"{advice} {column.key} --entry {time.key}.")


def running_times(table: Table, time: Column) -> Iterator[Doubt]:
    """A column that has a time where the time is missing: that of running units."""
    empty = ~time.present
    if not empty.any() or UPPER in table.settled or SUSPENSIONS in table.settled:
        return
    often = bool(empty.mean() >= OFTEN)
    for column in table.free():
        if not (column.dated if time.dated else column.numeric):
            continue
        if not column.present[empty].all():
            continue
        if time.dated or not column.present[~empty].any():
            advice = f"If it tells how long the units with no {time} ran, give"
            advice += f" --suspensions {column.key}."
            yield unclear(column, SUSPENSIONS, advice, often or time.dated)
        elif column.says(headings.TIME) and time.says(headings.EVENT):
            problem = f"rows with no {time} may be units that ran until {column}."
            advice = "Put every unit's time in one column, beside a status."
            yield Doubt(column, SUSPENSIONS, problem, advice, often)
