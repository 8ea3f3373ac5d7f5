"""Choosing rows by --where, splitting them by --by, and saying what stays pooled."""

from collections.abc import Mapping

import numpy as np

from ..._shared.types import Array
from . import cells, headings
from .columns import Column, encode_marks, find_column
from .layout import Layout
from .options import ReadOptions
from .problems import Problem, quoted, some
from .roles.table import GROUP, STATUS, Table

_MOST_GROUPS = 1000


def conditions(layout: Layout, options: ReadOptions) -> dict[Column, list[str]]:
    """The values that --where allows in each column that it names."""
    where = options.get("where") or ()
    if isinstance(where, Mapping):
        where = [f"{key}={value}" for key, value in where.items()]
    elif isinstance(where, str):
        where = [where]
    allowed: dict[Column, list[str]] = {}
    for condition in where:
        key, equals, value = condition.partition("=")
        if not equals:
            raise Problem(f"--where takes COLUMN=VALUE; got {quoted(condition)}.")
        column = find_column(layout.columns, key, "--where")
        allowed.setdefault(column, []).append(value)
    return allowed


def chosen_lines(layout: Layout, allowed: dict[Column, list[str]]) -> Array | None:
    """The lines that meet all the conditions, or None if there are no conditions."""
    chosen = None
    for column, values in allowed.items():
        runs = list(layout.runs([column], chosen))
        codes, marks = encode_marks(runs)
        for value in values:
            if cells.mark(value) not in marks:
                held = some([quoted(column.spelled(mark)) for mark in marks])
                raise Problem(f"no row has {quoted(value)} in {column}, only {held}.")
        wanted = np.isin(codes, [marks.index(cells.mark(value)) for value in values])
        chosen = np.concatenate([lines for _, lines in runs])[wanted]
    return chosen


def split(layout: Layout, by: Column, lines: Array) -> dict[str, Array]:
    """For each value of a column, a mask of the `lines` that hold it."""
    distinct, places = np.unique(lines, return_inverse=True)
    codes, marks = encode_marks(layout.runs([by], distinct))
    if len(marks) > _MOST_GROUPS:
        raise Problem(f"--by takes at most {_MOST_GROUPS:,} groups, and {by} has more.")
    return {by.spelled(mark): codes[places] == i for i, mark in enumerate(marks)}


def _has_no_status(table: Table, column: Column) -> bool:
    """Whether the table has no status, and no warning has offered this column."""
    return STATUS not in table.settled and column not in table.could_be


def note_pooled(table: Table, chosen: Array | None, by: Column | None) -> None:
    """Point out the groups that are still mixed."""
    for column in table.holding(GROUP):
        if column is by:
            continue
        marks = encode_marks(table.layout.runs([column], chosen))[1]
        marks = [mark for mark in marks if not headings.SURVIVAL.match(mark)]
        if len(marks) < 2:
            continue
        advice = f"Give --by {column.key} or --where to keep them apart."
        if column.says(headings.MODE):  # a unit that failed otherwise outlived it
            advice = f"To fit one, give --status {column.key} and --failed MARK."
        elif len(marks) == 2 and not column.numeric and _has_no_status(table, column):
            advice += " If the column marks censoring, name it with --status."
        names = some([quoted(column.spelled(mark)) for mark in marks])
        pooled = f"Pooled the {len(marks)} groups of column {column}: {names}."
        table.layout.notes.append(f"{pooled} {advice}")
