"""Patterns in a column's numbers that show what it is."""

import numpy as np

from ...._shared.types import Array
from .. import headings
from ..columns import Column


def numbers_rows(column: Column) -> bool:
    """Whether it counts the rows, perhaps in another order, or with a few cut out."""
    numbers, rows = column.numbers, len(column.cells)
    if (numbers - numbers[0] == np.arange(rows)).all():
        return bool(rows > 2 or numbers[0] <= 1)
    if rows < 5 or np.unique(numbers).size < rows:
        return False
    widest = 2 * rows if rows >= 10 else rows
    return bool(np.ptp(numbers) < widest)


def _steps(column: Column) -> Array:
    """The change from each row to the next. Two rows are too few to show a pattern."""
    if len(column.cells) < 3:
        return np.array([np.nan])
    return np.diff(column.numbers)


def is_evenly_spaced(column: Column, tolerance: float = 1e-6) -> bool:
    steps = _steps(column)
    return bool(steps[0] != 0 and np.allclose(steps, np.median(steps), tolerance, 0))


def rises(column: Column) -> bool:
    steps = _steps(column)
    return bool((steps >= 0).all() and steps.any())


def falls(column: Column) -> bool:
    steps = _steps(column)
    return bool((steps <= 0).all() and steps.any())


def is_schedule(column: Column) -> bool:
    """Whether each time has one row, in order. Each group may start again."""
    steps = _steps(column)
    return bool(steps.all() and np.mean(steps > 0) >= 0.8 or (steps < 0).all())


def is_peaked(column: Column) -> bool:
    """Whether the numbers rise once and fall once, like a histogram's."""
    numbers = column.numbers
    if numbers.size < 5 or not (numbers >= 0).all():
        return False
    ends, top = numbers[[0, -1]], numbers.max()
    up_and_down = 2 * top - ends.sum()
    smooth = up_and_down > 0.9 * np.abs(np.diff(numbers)).sum()
    return bool(smooth and ends.min() < top / 2 and ends.max() < top)


def is_histogram(column: Column) -> bool:
    """Whether the numbers are peaked beyond chance: many rows, and low at both ends."""
    numbers = column.numbers
    if numbers.size < 8 or not is_peaked(column):
        return False
    top = numbers.max()
    # One long life among short ones is a spike, and no hill.
    hill = np.unique(numbers[numbers > top / 4]).size >= 3
    inner_peak = column.whole or 1 < numbers.argmax() < numbers.size - 2
    return bool(hill and inner_peak and numbers[[0, -1]].max() < top / 2)


def is_probability_curve(column: Column) -> bool:
    """Whether the numbers run one way between 0 and 1."""
    inside = (column.numbers >= 0) & (column.numbers <= 1)
    return bool(inside.all()) and not column.whole and (rises(column) or falls(column))


def is_survival_curve(column: Column) -> bool:
    """Whether the numbers start near 1, and fall towards 0 in most rows."""
    if not is_probability_curve(column):
        return False
    return bool(column.numbers[0] >= 0.8 and np.mean(_steps(column) < 0) > 0.75)


def is_start_date(column: Column) -> bool:
    """Whether the numbers under a start's heading are years, or spreadsheet dates."""
    numbers = column.numbers[~np.isnan(column.numbers)]
    if not column.says(headings.START) or not numbers.size:
        return False
    if column.says(headings.TIME) and not column.says(headings.CALENDAR):
        return False  # such as the hours at installation
    if column.whole and 1900 <= numbers.min() and numbers.max() <= 2100:
        return True
    dated = column.says(headings.CALENDAR) or column.says(headings.START_OF_LIFE)
    return bool(dated and 10_000 < numbers.min() and numbers.max() < 70_000)


def limit_numbers(column: Column) -> Array:
    """A limit's numbers, with NaN where -1 leaves it open."""
    return np.where(column.numbers == -1, np.nan, column.numbers)


def may_be_limits(lower: Column, upper: Column) -> bool:
    """Whether two columns overlap, and the first is never above the second."""
    if lower.counts_rows and not upper.counts_rows:
        return False
    low, high = lower.numbers, limit_numbers(upper)
    if (low > high).any() or not (low < high).any():
        return False
    return bool(np.nanmax(low) >= np.nanmin(high))


def is_chain(lower: Column, upper: Column) -> bool:
    """Whether intervals mostly start where the one in the row above ended."""
    joined = lower.numbers[1:] == upper.numbers[:-1]
    return joined.size > 1 and joined.mean() >= 0.5


def share_values(lower: Column, upper: Column) -> bool:
    """Whether the limits come from one list of times, as those of inspections do."""
    shared = np.isin(lower.numbers, upper.numbers) & (lower.numbers != upper.numbers)
    return shared.size > 2 and shared.mean() >= 0.5


def is_order_unlikely(lower: Column, upper: Column) -> bool:
    """Whether unrelated columns would be in order in every row under once in 1000."""
    both = ~np.isnan(lower.numbers + limit_numbers(upper))
    low, high = np.sort(lower.numbers[both]), upper.numbers[both]
    chances = np.searchsorted(low, high, "right") / low.size
    return bool(np.log(chances).sum() < np.log(1e-3))


def is_at_risk(column: Column, failures: Column) -> bool:
    """Whether a column falls from row to row, mostly by just the failures."""
    if not falls(column):
        return False
    drops = -np.diff(column.numbers)
    # The units may be counted before each row's failures, or after them.
    for lost in (failures.numbers[:-1], failures.numbers[1:]):
        if (drops >= lost).all() and np.mean(drops == lost) >= 0.5:
            return True
    return False
