"""From the columns' numbers and marks to what is known of each unit."""

import re
from typing import NamedTuple

import numpy as np

from ..._shared.types import Array
from . import cells, dates, headings
from .columns import Column, encode_marks
from .problems import Problem, counted, on_lines, quoted, some
from .roles import status
from .roles.status import FAILED, INTERVAL, LEFT, RIGHT
from .roles.table import (
    COUNT,
    END_DATE,
    ENTRY,
    START_DATE,
    STATUS,
    SUSPENDED,
    SUSPENSIONS,
    TIME,
    UPPER,
    Table,
)

_INFINITY = re.compile(r"(?i)\s*\+?(inf(inity)?|∞)\s*")
_NOUNS = ("failure", "censored unit", "left-censored unit", "interval-censored unit")


class Units(NamedTuple):
    """Rows of units. Each life lies between `lower` and `upper`."""

    lower: Array
    upper: Array
    counts: Array  # the units in each row
    entry: Array | None  # the age at which they came under observation
    lines: Array  # the line that each row came from

    def select(self, rows: Array) -> "Units":
        if rows.all():
            return self
        entry = None if self.entry is None else self.entry[rows]
        lower, upper, counts = self.lower[rows], self.upper[rows], self.counts[rows]
        return Units(lower, upper, counts, entry, self.lines[rows])

    def followed_by(self, others: "Units") -> "Units":
        entry = None
        if self.entry is not None and others.entry is not None:
            entry = np.concatenate([self.entry, others.entry])
        return Units(
            np.concatenate([self.lower, others.lower]),
            np.concatenate([self.upper, others.upper]),
            np.concatenate([self.counts, others.counts]),
            entry,
            np.concatenate([self.lines, others.lines]),
        )


def read_units(table: Table, chosen: Array | None) -> Units:
    """The units on the chosen lines, or on all."""
    if table.holding(END_DATE):
        time, later, lines = _lives_from_dates(table, chosen)
    else:
        time, lines = _read_numbers(table, TIME, chosen)
        later = _optional_numbers(table, SUSPENSIONS, chosen)
    end = _upper_limits(table, chosen)
    timed = ~np.isnan(time if end is None else np.fmin(time, end))
    counts = _checked_counts(_optional_numbers(table, COUNT, chosen), timed, lines)
    kinds = None if end is None else np.full(lines.size, INTERVAL)
    if column := table.column(STATUS):
        kinds = _read_kinds(table, column, chosen, time, timed, counts, lines, later)
    if later is None and not timed.all():
        _note_missing(table, lines[~timed], lines.size)
    lower, upper = (time, time) if kinds is None else _limits(time, end, kinds, lines)
    entry = _entry_ages(table, chosen)
    units = Units(lower, upper, counts, entry, lines).select(timed)
    if later is not None or table.holding(SUSPENDED):
        ages = time if later is None else later
        units = units.followed_by(_running_units(table, chosen, ages, entry, lines))
    if table.options.get("drop_zeros"):
        units = _without_zeros(units, table.layout.notes)
    if not units.lines.size:
        raise Problem("every value is missing or left out.")
    return units


def _running_units(
    table: Table, chosen: Array | None, ages: Array, entry: Array | None, lines: Array
) -> Units:
    """The suspensions that have a column of their own, of times or of counts."""
    counts, timed = _optional_numbers(table, SUSPENDED, chosen), ~np.isnan(ages)
    if counts is not None:
        problem = "the count of suspensions is missing. Enter 0 if there are none."
        problem += " A list of suspension times needs a count beside it."
        _refuse(timed & np.isnan(counts), lines, problem)
        _refuse(~timed & (counts > 0), lines, "these suspended units have no time.")
    elif table.holding(COUNT):
        problem = "failures and suspension times cannot share a column of counts."
        raise Problem(f"{problem} Give the suspensions their own, beside them.")
    counts = _checked_counts(counts, timed, lines)
    return Units(ages, np.full(lines.size, np.inf), counts, entry, lines).select(timed)


def _refuse(bad: Array, lines: Array, problem: str) -> None:
    if bad.any():
        raise Problem(problem, int(lines[bad.argmax()]))


def _read_numbers(table: Table, role: str, chosen: Array | None) -> tuple[Array, Array]:
    """Each cell's number, NaN if it is missing; and its line."""
    layout, columns = table.layout, table.holding(role)
    given = cells.DECIMAL_MARKS.get(table.options.get("decimal") or "")
    mark = given or cells.decimal_mark(
        layout.runs(columns, chosen), layout.delimiter, layout.notes
    )
    values, lines, grouped = [], [], False
    for texts, run_lines in layout.runs(columns, chosen):
        if role == UPPER:
            texts = ["" if _INFINITY.fullmatch(text) else text for text in texts]
        run_values, run_grouped = cells.parse(texts, run_lines, mark)
        values.append(run_values)
        lines.append(run_lines)
        grouped |= run_grouped
    if not given and (mark == "," or grouped):
        how = "comma" if mark == "," else "point"
        if grouped:
            how += " and grouped digits"
        layout.notes.append(f"Read the numbers with a decimal {how}.")
    return np.concatenate(values), np.concatenate(lines)


def _optional_numbers(table: Table, role: str, chosen: Array | None) -> Array | None:
    return _read_numbers(table, role, chosen)[0] if table.holding(role) else None


def _lives_from_dates(
    table: Table, chosen: Array | None
) -> tuple[Array, Array | None, Array]:
    """The days to each end date; those to a suspension date, if any; and the lines."""
    (start,), (end,) = table.holding(START_DATE), table.holding(END_DATE)
    columns = [start, end, *table.holding(SUSPENSIONS)]
    runs = [run for c in columns for run in table.layout.runs([c], chosen)]
    texts = ["" if cells.is_gap(c) else c.strip() for run, _ in runs for c in run]
    all_lines = np.concatenate([lines for _, lines in runs])
    days = dates.to_days(texts, all_lines).reshape(len(columns), -1)
    lives, lines = days[1:] - days[0], all_lines[: days.shape[1]]
    problem = f"this unit has no date under {end}. If it is still running, enter the"
    problem += " date when it was last seen, and give each unit a status."
    _refuse(~np.isnan(days[0]) & np.isnan(lives).all(axis=0), lines, problem)
    _refuse((lives < 0).any(axis=0), lines, f"the life ends before its {start}.")
    table.layout.notes.append(f"Each life is the days from {start} to {end}.")
    if len(columns) == 2:
        return lives[0], None, lines
    return lives[0], np.where(np.isnan(lives[0]), lives[1], np.nan), lines


def _upper_limits(table: Table, chosen: Array | None) -> Array | None:
    """NaN where a limit is open: empty, infinite or, as WeibullR writes it, -1."""
    end = _optional_numbers(table, UPPER, chosen)
    if end is not None and (end == -1).any():
        end[end == -1] = np.nan
        table.layout.notes.append("An upper limit of -1 marks units still running.")
    return end


def _entry_ages(table: Table, chosen: Array | None) -> Array | None:
    entry = _optional_numbers(table, ENTRY, chosen)
    if entry is None:
        return None
    (column,) = table.holding(ENTRY)
    note = f"Column {column} gives the age at which observation began."
    if np.isnan(entry).any():
        note += " An empty cell is age 0."
    if "entry" not in table.options:
        note += " If it does not, name it with --ignore."
    table.layout.notes.append(note)
    return np.nan_to_num(entry)


def _checked_counts(counts: Array | None, timed: Array, lines: Array) -> Array:
    if counts is None:
        return np.ones(lines.size)
    problem = "a count must be a whole number, zero or more."
    advice = "If the column is something else, name it with --ignore."
    bad = (counts < 0) | (counts != np.floor(counts))
    _refuse(timed & bad, lines, f"{problem} {advice}")
    return np.where(timed, counts, 0)


def _read_kinds(
    table: Table,
    column: Column,
    chosen: Array | None,
    time: Array,
    timed: Array,
    counts: Array,
    lines: Array,
    later: Array | None,
) -> Array:
    """The kind of unit in each row, by its status. A note explains the marks."""
    codes, marks = encode_marks(table.layout.runs([column], chosen))
    # A row with neither a time nor a mark is only a missing value.
    read = timed | ~np.array([cells.is_missing(mark) for mark in marks])[codes]
    if later is not None:
        read &= timed | np.isnan(later)
    kinds = np.full(lines.size, FAILED)
    kinds[read] = status.read_status(table, column, codes[read], marks, lines[read])
    _refuse(~timed & (kinds != FAILED), lines, "this censored unit has no time.")
    status.require_clear_coding(table, column, kinds, time)
    parts = []
    for kind in np.unique(kinds):
        size = counted(int(counts[kinds == kind].sum()), _NOUNS[kind])
        used = [marks[code] for code in np.unique(codes[read & (kinds == kind)])]
        if column.dated and not all(map(cells.is_gap, used)):
            parts.append(f"{size} (a date)")
        else:
            parts.append(f"{size} ({some([quoted(column.spelled(m)) for m in used])})")
    table.layout.notes.append(f"Column {column} marks {' and '.join(parts)}.")
    return kinds


def _note_missing(table: Table, lines: Array, rows: int) -> None:
    missing = counted(lines.size, "missing value")
    table.layout.notes.append(f"Left out {missing}, on {on_lines(lines)}.")
    time = table.column(TIME)
    if time and time.says(headings.EVENT) and lines.size >= rows / 10:
        doubt = f"Units with no {time} may not have failed yet."
        table.layout.warn(f"{doubt} If so, list their times for --suspensions.")


def _limits(
    time: Array, end: Array | None, kinds: Array, lines: Array
) -> tuple[Array, Array]:
    """The limits of each life. A censored unit's one time may be in either column."""
    if end is None:
        problem = "this unit failed in an interval. Name its end's column with --upper."
        _refuse(kinds == INTERVAL, lines, problem)
        end = time
    left, right = kinds == LEFT, kinds == RIGHT
    _refuse(end < time, lines, "the upper limit is below the lower.")
    problem = "this unit is censored on one side, but has two limits."
    _refuse((time > 0) & (end > time) & (left | right), lines, problem)
    negative = (np.fmin(time, end) < 0) & (kinds != FAILED) & ~right
    _refuse(negative, lines, "a limit is negative, and a life starts at zero.")
    greater = np.fmax(time, end)
    running = right | ((kinds == INTERVAL) & np.isnan(end))
    lower = np.select([right, left], [greater, 0], np.nan_to_num(time))
    return lower, np.where(running, np.inf, greater)


def _without_zeros(units: Units, notes: list[str]) -> Units:
    zero = (units.lower == 0) & ((units.upper == 0) | np.isinf(units.upper))
    dropped = int(units.counts[zero].sum())
    if not dropped:
        return units
    share = dropped / units.counts.sum()
    notes.append(f"Left out {counted(dropped, 'zero')}, {share:.1%} of all.")
    return units.select(~zero)
