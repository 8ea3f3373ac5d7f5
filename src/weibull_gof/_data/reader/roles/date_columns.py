"""The two columns of dates that a life runs between."""

from collections.abc import Sequence

import numpy as np

from ...._shared.types import Array
from .. import dates, headings
from ..columns import Column
from ..problems import some
from .table import END_DATE, START_DATE, Table, Unsure


def _days_between(start: Column, end: Column) -> list[Array]:
    """The first rows' lives, for each way of reading the dates that keeps the order."""
    found = []
    texts = {*start.cells, *end.cells}
    # A date that does not exist is refused later, by its line.
    readings = dates.readings(texts) or dates.readings(filter(dates.exists, texts))
    for days in readings:
        pairs = zip(start.cells, end.cells)
        lives = np.array([days.get(b, np.nan) - days.get(a, np.nan) for a, b in pairs])
        if np.sum(lives > 0) > 4 * np.sum(lives < 0):
            found.append(lives)
    return found


def _dates(table: Table) -> list[Column]:
    return [column for column in table.free() if column.dated]


def end_dates(table: Table) -> list[Column]:
    """The columns of dates that follow those of another column."""
    found = _dates(table)
    if not 2 <= len(found) <= 8:
        return []
    ends = [b for b in found if any(_days_between(a, b) for a in found if a is not b)]
    headed = [c for c in ends if c.says(headings.END) or c.says(headings.CENSORED)]
    # A failure date comes before the date when the others were last seen.
    return sorted(headed or ends, key=lambda c: not c.says(headings.FAILURE_COUNT))


def dates_give_other_lives(table: Table, column: Column) -> bool:
    """Whether a start and an end date give lives, and the column does not hold them."""
    for end in end_dates(table)[:1]:
        for start in _dates(table):
            if start is end or not (
                start.says(headings.START) or end.says(headings.END)
            ):
                continue
            for lives in _days_between(start, end):
                known = ~np.isnan(lives + column.numbers)
                if known.sum() < 2 or np.ptp(lives[known]) < 1e-6:
                    continue  # equal periods are those of a logger
                ratios = (column.numbers / np.maximum(lives, 1e-9))[known]
                return not np.allclose(ratios, np.median(ratios), 0.05)
    return False


def choose_dates(table: Table) -> Unsure | None:
    ends = end_dates(table)
    if len(ends) == 1:
        use_dates(table, ends[0])
        return None
    problem = f"several columns of dates may end the lives: {some(ends)}."
    if ends[0].says(headings.FAILURE_COUNT):
        use_dates(table, ends[0], ends[1:])
        return Unsure(problem, f"Name the end with --column {ends[0].key}.", ends)
    return Unsure(problem, "Name the end with --column.", ends)


def use_dates(table: Table, end: Column, other_ends: Sequence[Column] = ()) -> None:
    """Take each life to run from the only earlier column of dates to `end`."""
    table.give(end, END_DATE)
    starts = [c for c in _dates(table) if c not in other_ends and _days_between(c, end)]
    if len(starts) > 1:
        starts = [c for c in starts if not c.gaps or c.says(headings.START)] or starts
    if not starts:
        problem = f"column {end} holds dates, and no column holds earlier ones."
        advice = "Name the later of two dates with --column, or a column of numbers."
        raise table.stop(problem, advice)
    if len(starts) > 1:
        table.could_be |= dict.fromkeys(starts, START_DATE)
        problem = f"several columns of dates may start the lives: {some(starts)}."
        raise table.stop(problem, "Name all but the start with --ignore.")
    table.give(starts[0], START_DATE)
