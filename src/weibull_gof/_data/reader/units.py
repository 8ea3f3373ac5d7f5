"""From the columns' numbers and marks to what is known of each unit."""

import re
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._shared.types import Array
from . import cells, headings, roles, status
from .columns import coded
from .problems import Problem, counted, on_lines, quoted, some
from .status import FAILED, INTERVAL, LEFT, RIGHT

_ENDLESS = re.compile(r"(?i)\s*\+?(inf(inity)?|∞)\s*")
_NOUNS = ("failure", "censored unit", "left-censored unit", "interval-censored unit")


class Units(NamedTuple):
    """Rows of limits and counts, each with the line that it came from."""

    lower: Array
    upper: Array
    counts: Array
    lines: Array

    def at(self, rows: Array) -> "Units":
        return self if rows.all() else Units(*(array[rows] for array in self))


def read_units(table: roles.Roles, lines: Array | None) -> Units:
    """The units on the given lines, or on all."""
    layout = table.layout
    time, at = _numbers(table, roles.TIME, lines)
    end, counts, later, suspended = (
        _numbers(table, role, lines)[0] if table.holding(role) else None
        for role in (roles.UPPER, roles.COUNT, roles.SUSPENSIONS, roles.SUSPENDED)
    )
    there = ~np.isnan(time if end is None else np.fmin(time, end))
    counts = np.ones(at.size) if counts is None else _checked(counts, there, at)
    kinds = None if end is None else np.full(at.size, INTERVAL)
    for column in table.holding(roles.STATUS):
        codes, marks = coded(layout.runs([column], lines))
        kinds, failed = np.full(at.size, FAILED), table.reading.get("failed")
        said = there | ~np.array([cells.is_missing(mark) for mark in marks])[codes]
        kinds[said] = status.read_status(column, failed, codes[said], marks, at[said])
        _refuse(~there & (kinds != FAILED), at, "this censored unit has no time.")
        if failed is None and column.says(headings.TWO_WAY) and column.marks == {*"01"}:
            if (
                time[kinds == RIGHT] < np.nanmax(time[kinds == FAILED], initial=0)
            ).any():
                advice = "Give --failed 0 if it means censored, --failed 1 if failed."
                raise Problem(f"programs differ on a 1 under {column}. {advice}")
        parts, spelled = [], np.array([quoted(column.spelled(m)) for m in marks])
        for kind in np.unique(kinds):
            size = counted(int(counts[kinds == kind].sum()), _NOUNS[kind])
            parts.append(f"{size} ({some(spelled[np.unique(codes[kinds == kind])])})")
        layout.notes.append(f"Column {column} marks {' and '.join(parts)}.")
    if later is None and (absent := at[~there]).size:
        missing = counted(absent.size, "missing value")
        layout.notes.append(f"Left out {missing}, on {on_lines(absent)}.")
    lower, upper = [time, time] if kinds is None else _limits(time, end, kinds, at)
    units = Units(lower, upper, counts, at).at(there)
    if later is not None and table.holding(roles.COUNT):
        raise Problem("failures and suspension times cannot share a column of counts.")
    if suspended is not None:
        later, counts = time, _checked(suspended, there, at)
    if later is not None:
        running = Units(later, np.full(at.size, np.inf), counts, at)
        units = Units(*map(np.concatenate, zip(units, running.at(~np.isnan(later)))))
    zero = (units.lower == 0) & ((units.upper == 0) | np.isinf(units.upper))
    if table.reading.get("drop_zeros") and (dropped := int(units.counts[zero].sum())):
        share = f"{dropped / units.counts.sum():.1%} of all"
        layout.notes.append(f"Left out {counted(dropped, 'zero')}, {share}.")
        units = units.at(~zero)
    if not units.lines.size:
        raise Problem("every value is missing or left out.")
    return units


def _numbers(table: roles.Roles, role: str, lines: Array | None) -> list[Array]:
    """Each cell's number, NaN if it is missing, and its line."""
    layout = table.layout
    runs = partial(layout.runs, table.holding(role), lines)
    given = cells.DECIMAL_MARKS.get(table.reading.get("decimal") or "")
    mark = given or cells.decimal_mark(runs(), layout.delimiter, layout.notes)
    parts, grouped = [], False
    for texts, at in runs():
        if role == roles.UPPER:
            texts = ["" if _ENDLESS.fullmatch(text) else text for text in texts]
        values, has_groups = cells.parse(texts, at, mark)
        parts.append((values, at))
        grouped |= has_groups
    if not given and (mark == "," or grouped):
        how = ("comma" if mark == "," else "point") + " and grouped digits" * grouped
        layout.notes.append(f"Read the numbers with a decimal {how}.")
    return [np.concatenate(part) for part in zip(*parts)]


def _refuse(bad: Array, lines: Array, problem: str) -> None:
    if bad.any():
        raise Problem(problem, int(lines[bad.argmax()]))


def _checked(counts: Array, there: Array, lines: Array) -> Array:
    bad = there & ((counts < 0) | (counts != np.floor(counts)))
    problem = "a count must be a whole number, zero or more."
    _refuse(
        bad, lines, f"{problem} If the column is something else, give --count none."
    )
    return np.where(there, counts, 0)


def _limits(time: Array, end: Array | None, kinds: Array, lines: Array) -> list[Array]:
    """The limits of each life. A censored unit's one time may be in either column."""
    if end is None:
        problem = "this unit failed in an interval. Name its end's column with --upper."
        _refuse(kinds == INTERVAL, lines, problem)
        end = time
    _refuse(end < time, lines, "the upper limit is below the lower.")
    both = (time > 0) & (end > time) & ((kinds == LEFT) | (kinds == RIGHT))
    _refuse(both, lines, "this unit is censored on one side, but has two limits.")
    one, running = np.fmax(time, end), (kinds == INTERVAL) & np.isnan(end)
    lower = np.select([kinds == RIGHT, kinds == LEFT], [one, 0], np.nan_to_num(time))
    bad = (np.fmin(time, end) < 0) & (kinds != FAILED) & (kinds != RIGHT)
    _refuse(bad, lines, "a limit is negative, and a life starts at zero.")
    return [lower, np.where(running | (kinds == RIGHT), np.inf, one)]
