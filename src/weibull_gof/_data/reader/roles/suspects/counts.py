"""Columns that may count units: failed, running or at risk."""

import re
from collections.abc import Iterator

import numpy as np

from ... import headings
from ...columns import Column
from .. import patterns
from ..table import COUNT, STATUS, SUSPENDED, SUSPENSIONS, Table
from ..time_column import may_count
from .doubt import AS_INTERVALS, Doubt, unclear
from .statuses import is_event_code


def _is_counted(column: Column, table: Table, time: Column) -> bool:
    """Whether a column of whole numbers probably counts units."""
    if column.binary and len(column.marks) > 1 and STATUS not in table.settled:
        return False
    if column.is_named(headings.AT_RISK) or column.says(headings.SUSPENSIONS):
        return True
    if column.says(headings.TIME) or column.says(headings.CONDITION):
        return False
    if column.is_named(headings.LIKELY_COUNT):
        return True
    if column.is_named(headings.COUNT) or column.is_named(headings.POSSIBLE_COUNT):
        return column.is_named(headings.COUNT) or not table.holding(COUNT)
    if column.counts_rows or not patterns.is_schedule(time):
        return False
    counting = (headings.HOW_MANY, headings.FAILURE_COUNT, headings.CUMULATIVE)
    return any(map(column.says, counting))


def other_counts(table: Table, time: Column) -> Iterator[Doubt]:
    """A count with no clear heading, a second count, or a number at risk."""
    count = table.column(COUNT)
    whole = [c for c in table.free_numbers() if c.whole]
    if count:
        whole = [c for c in whole if not _repeats_count(c, count)]
    opposites = _opposites(whole)
    found = [c for c in whole if c in opposites or _is_counted(c, table, time)]
    unheaded = [c for c in whole if c not in found and _could_be_tally(c, table, time)]
    if len(found) + len(unheaded) + len(table.holding(COUNT)) > 1:
        found += unheaded
    if not found and not count:
        yield from _unheaded_count(table, time)
    counts = table.holding(COUNT) + found
    at_risk = [c for c in counts if _is_at_risk(c, counts, table)]
    unlisted = [c for c in at_risk if not _all_units_are_listed(c, table)]
    if unlisted:
        problem = f"column {unlisted[0]} also counts units that did not fail."
        for column in counts:
            role = "number at risk" if column in at_risk else COUNT
            yield Doubt(column, role, problem, AS_INTERVALS)
    for column in found:
        if column in at_risk:
            continue
        if column.says(headings.CUMULATIVE):
            problem = f"column {column} seems to be a running total."
            yield Doubt(column, "cumulative count", problem, AS_INTERVALS)
        elif len(counts) > 1 and not at_risk:
            yield _second_count(table, column)
        elif column.says(headings.SUSPENSIONS):
            if SUSPENSIONS not in table.settled:
                problem = f"column {column} seems to count suspended units."
                advice = "Count the failed in a column 'Failures'."
                yield Doubt(column, SUSPENDED, problem, advice)
        elif COUNT not in table.settled:
            yield unclear(column, COUNT, _count_advice(column, time))


def _opposites(columns: list[Column]) -> set[Column]:
    """Pairs such as "leaking" and "not leaking", which share out each row's units."""
    by_heading = {c.heading: c for c in columns if not c.binary}
    found = set()
    for heading, column in by_heading.items():
        positive = re.sub(r"\b(not |non |un)", "", heading)
        if positive != heading and positive in by_heading:
            found |= {column, by_heading[positive]}
    return found


def _unheaded_count(table: Table, time: Column) -> Iterator[Doubt]:
    """The one column of numbers beside the time, if its content is that of counts."""
    others = [c for c in table.free_numbers() if not c.counts_rows]
    if COUNT in table.settled or len(others) != 1 or others[0].binary:
        return
    (column,) = others
    if may_count(column, time):
        histogram = patterns.is_peaked(column) and patterns.is_schedule(time)
        probable = time.index == 0 or histogram
        yield unclear(column, COUNT, _count_advice(column, time), probable)


def _count_advice(column: Column, time: Column) -> str:
    advice = f"If it holds the units in each row, give --count {column.key}"
    histogram = patterns.is_peaked(column) and time.says(headings.MEASUREMENT)
    if histogram or column.says(headings.FAILURE_COUNT):
        return f"{advice}."
    return f"{advice}; if not, --count none."


def _repeats_count(column: Column, count: Column) -> bool:
    """Whether a column is the count again, or its running total."""
    total = np.cumsum(count.numbers)
    return column.cells == count.cells or bool((column.numbers == total).all())


def _could_be_tally(column: Column, table: Table, time: Column) -> bool:
    """Whether a column with any heading fits a table with a row for each time."""
    if table.holding(STATUS) or not patterns.is_schedule(time) or column.gaps:
        return False
    if column.counts_rows or column.has_levels or len(column.marks) == 1:
        return False
    if is_event_code(column):
        return False
    other = (headings.TIME, headings.CONDITION, headings.MEASUREMENT, headings.MONEY)
    if any(map(column.says, (*other, headings.PROBABILITY, headings.END))):
        return False
    return bool((column.numbers < 100).any()) or patterns.falls(column)


def _is_at_risk(column: Column, counts: list[Column], table: Table) -> bool:
    headed = column.is_named(headings.AT_RISK)
    if len(counts) == 1:
        if column in table.roles:
            return False  # a flag or a clear heading says what it counts
        if column.says(headings.SURVIVORS) or (headed and table.holding(STATUS)):
            return patterns.falls(column)
    if headed:
        return True
    return any(patterns.is_at_risk(column, c) for c in counts if c is not column)


def _all_units_are_listed(at_risk: Column, table: Table) -> bool:
    """Whether the rows hold every unit at risk, so that the column adds nothing."""
    counts = table.holding(COUNT) + table.holding(SUSPENDED)
    if at_risk in counts or not patterns.falls(at_risk):
        return False
    units = sum(np.nansum(c.numbers) for c in counts) if counts else table.layout.size
    one_count = len(counts) == 1 and not table.holding(STATUS)
    return bool(at_risk.numbers[0] == units) and not one_count


def _second_count(table: Table, column: Column) -> Doubt:
    problem = f"each row seems to have two counts, and column {column} is one of them."
    if table.holding(STATUS):
        advice = "Name the number of units in each row with --count."
        return Doubt(column, COUNT, problem, advice)
    advice = (
        "If each row's units were inspected once, rewrite the table under the headings"
        " time, status and count, with the status left for those found failed and right"
        " for the others. If they failed or were taken off test at that time, head the"
        " two counts Failures and Suspensions."
    )
    return Doubt(column, COUNT, problem, advice)
