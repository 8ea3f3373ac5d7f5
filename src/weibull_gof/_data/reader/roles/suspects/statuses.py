"""Columns that may tell which units failed."""

from collections.abc import Iterator

import numpy as np

from ... import headings
from ...columns import Column
from .. import patterns, status
from ..table import STATUS, SUSPENDED, SUSPENSIONS, UPPER, Table
from .doubt import OFTEN, Doubt, unclear


def other_statuses(table: Table, time: Column) -> Iterator[Doubt]:
    """Columns that may tell which units failed, in a table with no status."""
    if STATUS in table.settled or _tells_censoring(table, time):
        return
    measured = [c for c in table.free_numbers() if not c.counts_rows]
    for column in table.free():
        other = (headings.CONDITION, headings.MODE, headings.MONEY)
        varies = len(column.marks) > 1 or (column.marks and column.gaps)
        if column.dated:
            yield from _failure_dates(table, column, time)
        elif varies and not any(map(column.says, other)):
            if _is_probable_status(column, table, few_others=len(measured) < 3):
                yield unclear(column, STATUS, _status_advice(column))
            elif _is_possible_status(column):
                advice = "If it marks censoring, name it with --status"
                yield unclear(
                    column, STATUS, f"{advice}; if not, give --status none.", False
                )


def _status_advice(column: Column) -> str:
    advice = f"If it tells which units failed, give --status {column.key}"
    if column.binary and status.meanings(column)["1"] == status.FAILED:
        advice = f"If its 1 marks a failure, give --status {column.key}"
        advice += "; if its 0 does, add --failed 0"
    return f"{advice}; if it is no status, give --status none."


def _tells_censoring(table: Table, time: Column) -> bool:
    """Whether other columns already tell the running units from the failed."""
    if upper := table.column(UPPER):
        # Equal limits are a failure, unless a status says that the unit still runs.
        open_ended = np.isnan(patterns.limit_numbers(upper)).any()
        return bool(open_ended or not (upper.numbers == time.numbers).any())
    return bool(table.holding(SUSPENSIONS) or table.holding(SUSPENDED))


def is_event_code(column: Column) -> bool:
    """Small numbers under a heading such as "event" or "state"."""
    headed = column.says(headings.EVENT) and not column.says(headings.FAILURE_COUNT)
    return headed and column.marks <= set("012345")


def _is_probable_status(column: Column, table: Table, few_others: bool) -> bool:
    if not column.numeric:  # such as a description of each failure
        return column.says(headings.FAILURE_COUNT) and _is_often_empty(column, table)
    if column.marks == {"0", "1"} and column.binary:
        return few_others or column.says(headings.OUTCOME)
    return is_event_code(column)


def _is_possible_status(column: Column) -> bool:
    if column.numeric:
        codes = "012345" if column.says(headings.OUTCOME) else "012"
        return column.marks <= set(codes)
    two_values = column.has_levels and len(column.marks) + bool(column.gaps) == 2
    return (
        two_values or column.says(headings.OUTCOME) or status.has_status_marks(column)
    )


def _is_often_empty(column: Column, table: Table) -> bool:
    return column.gaps >= OFTEN * table.layout.size


def _failure_dates(table: Table, column: Column, time: Column) -> Iterator[Doubt]:
    """A date of failure is empty for the units that are still running."""
    ending = column.says(headings.END_OF_LIFE) or column.says(headings.CENSORED)
    if time.dated or not column.gaps or (column.says(headings.START) and not ending):
        return
    problem = f"column {column} has a date for some units only."
    advice = f"If that tells which units failed, give --status {column.key}."
    probable = (ending or not column.names) and _is_often_empty(column, table)
    yield Doubt(column, STATUS, problem, advice, probable)
