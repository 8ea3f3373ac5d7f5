"""Tables that are no list of lives: warranty charts, classes and curves."""

import re
from collections.abc import Iterator

import numpy as np

from ... import cells, headings
from ...columns import Column
from ...problems import quoted
from .. import patterns
from ..table import COUNT, STATUS, TIME, Table
from .doubt import AS_INTERVALS, Doubt, is_symbol, unclear

_LIMIT = r"(\d+(?:[.,]\d+)?)"
_RANGE = re.compile(
    rf"\D{{0,6}}{_LIMIT}\D{{0,6}}(?:-|–|—|to|\.\.|, |;|,(?=.*[)\]]$))[ <]*{_LIMIT}\D*"
)


def warranty_chart(table: Table) -> Iterator[Doubt]:
    """A column of shipments, and to its right a triangle of their returns."""
    numbers = table.holding(TIME) + table.holding(COUNT) + table.free_numbers()
    columns = sorted((c for c in numbers if c.numeric), key=lambda c: c.index)
    # The first column of numbers may be the month.
    for place, shipped in enumerate(columns[:2]):
        returns = columns[place + 1 :]
        if _are_returns(returns, shipped):
            problem = (
                f"this is a warranty chart: column {shipped} counts the units shipped,"
                " and the next columns their returns in each period."
            )
            yield Doubt(shipped, "units shipped", problem, AS_INTERVALS)
            for column in returns:
                yield Doubt(column, "returns", problem, AS_INTERVALS)
            return


def _are_returns(returns: list[Column], shipped: Column) -> bool:
    if len(returns) < 2 or len(shipped.cells) < 2:
        return False
    counts = np.column_stack([column.numbers for column in returns])
    fractions = np.nansum(counts % 1) > 0
    if fractions or not (np.nansum(counts, axis=1) <= shipped.numbers).all():
        return False
    # Each later shipment has had one period less in which to come back.
    if (np.diff((~np.isnan(counts)).sum(axis=1)) == -1).all():
        return True
    if len(returns) == 2:
        return False
    periods = (counts > 0).sum(axis=1)  # the empty corner may be filled with zeros
    if shipped.is_named(headings.AT_RISK):
        return bool(periods[0] > periods[-1] + 1)
    return bool((np.diff(periods) == -1).all())


def class_labels(table: Table) -> Iterator[Doubt]:
    """Text such as `0-2 m/s` in each row, in rising order."""
    for column in table.holding(TIME) + table.free():
        if column.dated or (column.has_levels and column not in table.roles):
            continue
        texts = (cell for cell in column.filled if not cells.is_number(cell))
        ranges = [found for cell in texts if (found := _RANGE.fullmatch(cell))]
        if len(ranges) < max(2, len(column.filled) / 2):
            continue
        limits = [[limit.replace(",", ".") for limit in r.groups()] for r in ranges]
        lower, upper = np.array(limits, float).T
        if (lower < upper).all() and (lower[1:] >= upper[:-1]).mean() > 0.5:
            problem = f"column {column} holds classes, such as {quoted(ranges[0][0])}."
            advice = "Put their limits in columns headed from and to, beside a count."
            yield Doubt(column, "limits", problem, advice)


def curve(table: Table, time: Column) -> Iterator[Doubt]:
    """Probabilities or shares for a list of times, with no units to count."""
    if table.holding(STATUS) or table.holding(COUNT) or time.dated:
        return
    advice = "A fit needs each unit's value, or the number of units at each value."
    problem = "column {} gives a probability or a share for each value of {}."
    free, even = table.free_numbers(), patterns.is_evenly_spaced(time)
    headed = time.says(headings.PROBABILITY) and _is_probability(time)
    if headed or patterns.is_survival_curve(time):
        for column in filter(patterns.is_evenly_spaced, free):
            yield Doubt(column, TIME, problem.format(time, column), advice)
        return
    ranks = any(patterns.is_evenly_spaced(c, 0.25) and not c.whole for c in free)
    if ranks and not even:
        return  # even steps beside uneven times are the plotting positions of lives
    for column in free:
        if _is_probability(column) and patterns.is_schedule(time):
            survival = is_symbol(column) and patterns.is_survival_curve(column)
            if even or survival or column.says(headings.PROBABILITY):
                yield Doubt(column, "probability", problem.format(column, time), advice)
        elif even and patterns.is_peaked(column) and not column.whole:
            yield Doubt(column, "share", problem.format(column, time), advice)


def _is_probability(column: Column) -> bool:
    if patterns.is_probability_curve(column):
        return True
    if not column.says(headings.PROBABILITY) or (column.numbers > 100).any():
        return False
    one_way = patterns.rises(column) or patterns.falls(column)
    return one_way or patterns.is_peaked(column)


def classes_of_counts(table: Table, time: Column) -> Iterator[Doubt]:
    """The "time" is itself a histogram's counts, and another column its classes."""
    if COUNT in table.settled or not time.whole or not patterns.is_peaked(time):
        return
    for column in table.free_numbers():
        if column.says(headings.MEASUREMENT) and patterns.is_evenly_spaced(column):
            advice = f"If {time} counts the units of each class, give --column"
            yield unclear(column, TIME, f"{advice} {column.key} --count {time.key}.")
