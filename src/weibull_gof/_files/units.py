"""From the columns' numbers and marks to what is known of each unit."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from .._types import Array
from . import cells, headings, roles, status
from .columns import Column, coded
from .layout import Layout
from .options import Reading
from .problems import Problem, counted, on_lines, quoted, some
from .status import FAILED, INTERVAL, LEFT, RIGHT

_ENDLESS = re.compile(r"(?i)\s*\+?(inf(inity)?|∞)\s*")


class Units(NamedTuple):
    """Rows of limits and counts, each with the line that it came from."""

    lower: Array
    upper: Array
    counts: Array
    lines: Array

    def at(self, rows: Array) -> "Units":
        return self if rows.all() else Units(*(array[rows] for array in self))


def read_units(layout: Layout, table: roles.Roles, lines: Array | None) -> Units:
    """The units on the given lines, or on all."""
    reading, times = table.reading, table.holding(roles.TIME)

    def numbers(role: str) -> Array | None:
        found = table.holding(role)
        if not found:
            return None
        return _numbers(lambda: layout.runs(found, lines), layout, reading, role)[0]

    lower, at = _numbers(lambda: layout.runs(times, lines), layout, reading, roles.TIME)
    upper, counts = numbers(roles.UPPER), numbers(roles.COUNT)
    later, suspended = numbers(roles.SUSPENSIONS), numbers(roles.SUSPENDED)
    there = ~np.isnan(lower if upper is None else np.fmin(lower, upper))
    kinds = None
    for column in table.holding(roles.STATUS):
        codes, marks = coded(layout.runs([column], lines))
        kinds = np.full(at.size, FAILED)
        said = there | ~np.array([cells.is_missing(mark) for mark in marks])[codes]
        failed = reading.get("failed")
        kinds[said] = status.read_status(column, failed, codes[said], marks, at[said])
        if failed is None and column.says(headings.TWO_WAY):
            _require_plain_coding(column, lower, kinds)
        tallies = np.ones(at.size) if counts is None else np.nan_to_num(counts)
        layout.notes.append(
            _coding(column, marks, codes[there], kinds[there], tallies[there])
        )
        _refuse(~there & (kinds != FAILED), at, "this censored unit has no time.")
    if later is None and not there.all():
        absent = at[~there]
        layout.notes.append(
            f"Left out {counted(absent.size, 'missing value')}, on {on_lines(absent)}."
        )
    counts = _checked(np.ones(at.size) if counts is None else counts, there, at)
    parts = [Units(*_limits(lower, upper, kinds, at), counts, at).at(there)]
    running = np.full(0 if later is None and suspended is None else at.size, np.inf)
    if later is not None:
        if table.holding(roles.COUNT):
            raise Problem("counts cannot be shared by failures and suspension times.")
        parts.append(Units(later, running, counts, at).at(~np.isnan(later)))
    if suspended is not None:
        parts.append(
            Units(lower, running, _checked(suspended, there, at), at).at(there)
        )
    units = Units(*map(np.concatenate, zip(*parts))) if parts[1:] else parts[0]
    if not units.lines.size:
        raise Problem("every value is missing.")
    return _without_zeros(units, layout.notes) if reading.get("drop_zeros") else units


def _numbers(
    runs: Callable[[], Iterator[cells.Run]], layout: Layout, reading: Reading, role: str
) -> tuple[Array, Array]:
    """Each cell's number, NaN if it is missing, and its line."""
    given = cells.DECIMAL_MARKS.get(reading.get("decimal") or "")
    whole = role in (roles.COUNT, roles.SUSPENDED)
    mark = given or cells.decimal_mark(runs(), layout.delimiter, layout.notes)
    parts, grouped = [], False
    for texts, lines in runs():
        if role == roles.UPPER:
            texts = ["" if _ENDLESS.fullmatch(text) else text for text in texts]
        values, has_groups = cells.parse(texts, lines, mark)
        parts.append((values, lines))
        grouped |= has_groups
    if not given and not whole and (mark == "," or grouped):
        name = "comma" if mark == "," else "point"
        groups = " and thousands separators" if grouped else ""
        layout.notes.append(f"Read the numbers with a decimal {name}{groups}.")
    return np.concatenate([v for v, _ in parts]), np.concatenate([n for _, n in parts])


def _refuse(bad: Array, lines: Array, problem: str) -> None:
    if bad.any():
        raise Problem(problem, int(lines[bad.argmax()]))


def _checked(counts: Array, there: Array, lines: Array) -> Array:
    _refuse(there & np.isnan(counts), lines, "the count is missing. Enter it, or 0.")
    _refuse(
        there & ((counts < 0) | (counts != np.floor(counts))),
        lines,
        "a count must be a whole number of units, zero or more. If this column does "
        "not count units, give --count none.",
    )
    return counts


def _limits(
    time: Array, end: Array | None, kinds: Array | None, lines: Array
) -> tuple[Array, Array]:
    """The limits of each life. A censored unit's one time may be in either column."""
    if end is None and kinds is None:
        return time, time
    kinds = np.full(time.size, INTERVAL) if kinds is None else kinds
    if end is None:
        problem = "this unit failed in an interval. Name its end's column with --upper."
        _refuse(kinds == INTERVAL, lines, problem)
        end = time
    _refuse(end < time, lines, "the upper limit is below the lower.")
    _refuse(
        (time > 0) & (end > time) & ((kinds == LEFT) | (kinds == RIGHT)),
        lines,
        "this unit is censored on one side, but has two limits. Clear one of them.",
    )
    one = np.fmax(time, end)
    lower = np.select([kinds == RIGHT, kinds == LEFT], [one, 0], np.nan_to_num(time))
    upper = np.where(
        (kinds == RIGHT) | (kinds == INTERVAL) & np.isnan(end), np.inf, one
    )
    _refuse((lower < upper) & (one < 0), lines, "a censored unit's time is negative.")
    return lower, upper


def _require_plain_coding(column: Column, times: Array, kinds: Array) -> None:
    """A 1 is taken as censored only if those units outlast all the others."""
    if column.marks == {"0", "1"} and RIGHT in kinds:
        if (times[kinds == RIGHT] < np.nanmax(times[kinds == FAILED], initial=0)).any():
            raise Problem(
                f"under a heading like {column}, programs differ on what 1 means. Give "
                "--failed 0 if it marks a censored unit, or --failed 1 if a failure."
            )


def _coding(
    column: Column, marks: list[str], codes: Array, kinds: Array, counts: Array
) -> str:
    """How the status was read, so that a wrong reading can be seen."""
    nouns = ("failure", "censored unit", "left-censored unit", "interval-censored unit")
    parts = [
        f"{counted(int(counts[kinds == kind].sum()), nouns[kind])} "
        f"({some([quoted(marks[i]) for i in np.unique(codes[kinds == kind])], 3)})"
        for kind in np.unique(kinds)
    ]
    return f"Column {column} marks {' and '.join(parts)}."


def _without_zeros(units: Units, notes: list[str]) -> Units:
    zero = (units.lower == 0) & ((units.upper == 0) | np.isinf(units.upper))
    dropped, share = units.counts[zero].sum(), np.average(
        zero, weights=units.counts + 0
    )
    if zero.all():
        raise Problem("every value is zero.")
    if dropped:
        notes.append(f"Left out {counted(int(dropped), 'zero')}, {share:.1%} of all.")
    return units.at(~zero)
