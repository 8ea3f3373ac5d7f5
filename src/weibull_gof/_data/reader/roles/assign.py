"""The roles that a flag, a clear heading or clear marks settle."""

from collections.abc import Sequence

import numpy as np

from .. import headings
from ..columns import Column, find_column
from ..options import Key
from ..problems import Problem, some
from . import patterns, status
from .table import (
    COUNT,
    ENTRY,
    FLAGS,
    GROUP,
    IGNORED,
    INDEX,
    STATUS,
    SUSPENDED,
    SUSPENSIONS,
    TIME,
    UNUSED,
    UPPER,
    Table,
)


def assign_roles(table: Table) -> None:
    """A column that is not clear gets no role here, and is judged later."""
    _follow_flags(table)
    layout = table.layout
    if len(layout.columns) > 1 and (len(layout.rows) > 1 or layout.named):
        _find_labels(table)
        _find_limits(table)
        _find_counted_lists(table)
        _find_count(table)
        _find_suspensions(table)
        _find_status(table)
    if "failed" in table.options and not table.holding(STATUS):
        raise Problem("--failed needs a status column. Name it with --status.")


def _follow_flags(table: Table) -> None:
    def give(asked: object, flag: str, role: str) -> None:
        column = find_column(table.layout.columns, asked, f"--{flag}")
        if table.roles.get(column, role) != role:
            raise Problem(f"column {column} is already the {table.roles[column]}.")
        table.give(column, role)

    for role, flag in FLAGS.items():
        asked = table.options.get(flag)
        if asked is None:
            continue
        if role != TIME and str(asked).lower() == "none":
            table.settled.add(role)
        else:
            give(asked, flag, role)
    for asked in _ignored_keys(table):
        give(asked, "ignore", IGNORED)


def _ignored_keys(table: Table) -> list[Key]:
    """What --ignore names. A comma makes a list, unless a heading holds it."""
    asked = table.options.get("ignore")
    if asked is None:
        return []
    names = {name.casefold() for c in table.layout.columns for name in c.names}
    keys: list[Key] = []
    for key in [asked] if isinstance(asked, str | int) else asked:
        if isinstance(key, str) and key.casefold() not in names:
            keys.extend(key.split(","))
        else:
            keys.append(key)
    return keys


def _give_to_one(table: Table, role: str, found: Sequence[Column]) -> None:
    """Give a role that is still open to the one column that claims it."""
    if not found or role in table.settled:
        return
    if len(found) > 1:
        table.could_be |= dict.fromkeys(found, role)
        problem = f"several columns may hold the {role}: {some(found)}."
        raise table.stop(problem, f"Choose one with --{FLAGS[role]}.")
    table.give(found[0], role)


def _find_labels(table: Table) -> None:
    """Columns whose headings say that they number or name the rows."""
    for column in table.free_numbers():
        if not column.whole or column.says(headings.VALUE):
            continue
        row_names = table.layout.named and column.index == 0 and not column.names
        label = row_names or column.is_named(headings.LABEL)
        ordinal = label or column.is_named(headings.ORDINAL)
        if ordinal and patterns.numbers_rows(column):
            table.roles[column] = INDEX
        elif label and not column.says(headings.EVENT):
            table.roles[column] = GROUP if column.has_levels else UNUSED


def _find_limits(table: Table) -> None:
    """A pair such as "from" and "to", where the second is the greater."""
    if UPPER in table.settled and not table.holding(UPPER):
        return
    columns = table.holding(TIME) + table.free_numbers()
    columns = [c for c in columns if not c.says(headings.TRUNCATION)]
    lower = [c for c in columns if c.says(headings.LOWER)]
    upper = table.holding(UPPER) or [c for c in columns if c.says(headings.UPPER)]
    if len(lower) != 1 or len(upper) != 1 or lower == upper:
        return
    if table.column(TIME) not in (None, *lower, *upper):
        return
    # A few rows may be out of order: they are refused later, by line.
    out_of_order = lower[0].numbers > patterns.limit_numbers(upper[0])
    if out_of_order.mean() < 0.2:
        table.give(lower[0], TIME)
        table.give(upper[0], UPPER)


def _counts_something(column: Column) -> bool:
    if not column.whole or column.says(headings.TIME):
        return False
    return column.says(headings.HOW_MANY) or column.heading in ("n", "number", "no")


def _find_counted_lists(table: Table) -> None:
    """Failure times and suspension times side by side, each with its counts."""
    free = table.free_numbers()
    counts = table.holding(COUNT) + [c for c in free if _counts_something(c)]
    lists = [c for c in free if c not in counts]
    later = table.holding(SUSPENSIONS)
    if SUSPENSIONS not in table.settled:
        later = [c for c in lists if c.says(headings.SUSPENSIONS)]
    if len(later) != 1:
        return
    (suspensions,) = later
    if table.holding(COUNT) and table.holding(SUSPENSIONS) and len(counts) == 1:
        # The flags name one count. The other needs no heading beside its times.
        counts += [c for c in lists if c.whole and c.index == suspensions.index + 1]
    lists = [c for c in lists if c is not suspensions and c not in counts]
    failures = table.holding(TIME) or [c for c in lists if not c.counts_rows]
    if len(counts) != 2 or len(failures) != 1:
        return
    # The counts stand in the order of their lists, unless a heading says otherwise.
    counts.sort(key=lambda c: c.index, reverse=suspensions.index < failures[0].index)
    counts.sort(key=lambda c: c.says(headings.SUSPENSIONS))
    if COUNT in table.settled and table.holding(COUNT) != counts[:1]:
        return
    if (counts[1].present == suspensions.present).all():
        table.give(failures[0], TIME)
        table.give(counts[0], COUNT)
        table.give(suspensions, SUSPENSIONS)
        table.give(counts[1], SUSPENDED)


def _is_test_frequency(column: Column) -> bool:
    """A frequency with a few levels may be that of a fatigue test."""
    few_levels = 2 * len(column.marks) <= len(column.cells)
    return "freq" in column.heading and few_levels and "1" not in column.marks


def _is_likely_count(column: Column) -> bool:
    if not (column.whole and column.is_named(headings.LIKELY_COUNT)):
        return False
    if column.heading == "failed" and column.marks <= {"1", "2"}:
        return False  # these may be R's codes for a status
    return not (column.binary and column.says(headings.EVENT))


def _find_count(table: Table) -> None:
    free = table.free_numbers()
    has_time = TIME in table.settled
    if COUNT in table.settled or not (has_time or len(free) > 1):
        return
    found = [
        c for c in free if c.is_named(headings.COUNT) and not _is_test_frequency(c)
    ]
    if has_time or any(c.says(headings.TIME) for c in free):
        found += [c for c in free if _is_likely_count(c)]
    if len(found) > 1 and any(c.says(headings.SUSPENSIONS) for c in free):
        found = [c for c in found if c.says(headings.FAILURE_COUNT)]
    # Of several counts, none is clearly that of the units in the row.
    if len({tuple(column.cells) for column in found}) == 1:
        table.give(found[0], COUNT)


def _find_suspensions(table: Table) -> None:
    """A second list of times, or the second count of a life table."""
    free = table.free_numbers()
    others = table.holding(TIME) + [c for c in free if not c.says(headings.SUSPENSIONS)]
    found = [c for c in free if c.says(headings.SUSPENSIONS)]
    if SUSPENSIONS in table.settled or not others:
        return
    if all(map(patterns.is_start_date, others)):
        return  # beside "installed", "removed" is a date too
    count = table.column(COUNT)
    if count and count.says(headings.FAILURE_COUNT) and len(found) == 1:
        if _counts_suspensions(found[0], count):
            table.give(found[0], SUSPENDED)
            return
    lists = [c for c in found if _lists_suspensions(c, others)]
    _give_to_one(table, SUSPENSIONS, lists)


def _counts_suspensions(column: Column, failures: Column) -> bool:
    """Whether it counts the units that were taken off test at each time."""
    if column.says(headings.TIME) or patterns.is_at_risk(column, failures):
        return False
    # Survivors in nearly every row passed an inspection, and may be counted again.
    inspected = column.says(headings.SURVIVORS) and np.mean(column.numbers > 0) > 0.8
    return not inspected


def _lists_suspensions(column: Column, others: list[Column]) -> bool:
    """Whether it holds the times of suspensions, and not their count or a status."""
    if column.marks <= {"0", "1", "2"}:
        return False
    if column.says(headings.TIME) or not column.whole:
        return True
    if "0" in column.marks or column.says(headings.HOW_MANY):
        return False
    # In a table of counts, every row has a time and a count.
    tabulated = any(c.says(headings.TIME) and patterns.is_schedule(c) for c in others)
    headed_failures = any(c.says(headings.EVENT) and not c.whole for c in others)
    return bool(column.gaps) or headed_failures or not tabulated


def _find_status(table: Table) -> None:
    columns = [c for c in table.layout.columns if c not in table.roles]
    found = [c for c in columns if status.is_status(c, table)]
    found = [c for c in found if not c.says(headings.MODE)] or found
    # Columns that agree on who survived are one status; the headed one says most.
    found.sort(key=lambda column: not column.says(headings.STATUS))
    if len(set(map(status.survivors, found))) == 1:
        found = found[:1]
    _give_to_one(table, STATUS, found)


def find_entry(table: Table, time: Column) -> None:
    """A column headed `entry` or the like, whose ages are on the scale of the time."""
    found = [c for c in table.free_numbers() if c.says(headings.ENTRY)]
    if ENTRY in table.settled or len(found) != 1 or status.right_truncation(table):
        return
    (entry,) = found
    # "Age at entry" beside "days" is a patient's age, and not a number of days.
    units = {word[0] for word in headings.TIME.finditer(entry.heading)} - {"time"}
    same_units = all(unit in time.heading for unit in units)
    codes = entry.binary and len(entry.marks) > 1
    last_seen = np.fmax(time.numbers, (table.column(UPPER) or time).numbers)
    if same_units and not codes and np.mean(entry.numbers > last_seen) < 0.2:
        table.give(entry, ENTRY)
