"""Choosing rows by --where, splitting them by --by, and saying what stays pooled."""

from collections.abc import Mapping

import numpy as np

from ..._shared.types import Array
from . import cells, headings, roles
from .columns import Column, coded, find
from .layout import Layout
from .options import Reading
from .problems import Problem, quoted, some


def conditions(layout: Layout, reading: Reading) -> dict[Column, list[str]]:
    """The values that --where allows in each column that it names."""
    where = reading.get("where") or ()
    if isinstance(where, Mapping):
        where = [f"{key}={value}" for key, value in where.items()]
    allowed: dict[Column, list[str]] = {}
    for condition in [where] if isinstance(where, str) else where:
        key, equals, value = condition.partition("=")
        if not equals:
            raise Problem(f"--where takes COLUMN=VALUE; got {quoted(condition)}.")
        allowed.setdefault(find(layout.columns, key, "--where"), []).append(value)
    return allowed


def chosen_lines(layout: Layout, allowed: dict[Column, list[str]]) -> Array | None:
    lines = None
    for column, values in allowed.items():
        runs = list(layout.runs([column], lines))
        codes, marks = coded(runs)
        for value in (v for v in values if cells.mark(v) not in marks):
            held = some([quoted(column.spelled(mark)) for mark in marks])
            raise Problem(f"no row has {quoted(value)} in {column}, only {held}.")
        wanted = np.isin(codes, [marks.index(cells.mark(value)) for value in values])
        lines = np.concatenate([at for _, at in runs])[wanted]
    return lines


def split(layout: Layout, by: Column, lines: Array) -> dict[str, Array]:
    """For each value of a column, a mask of the `lines` that hold it."""
    distinct, places = np.unique(lines, return_inverse=True)
    codes, marks = coded(layout.runs([by], distinct))
    if len(marks) > 1000:
        raise Problem(f"--by takes at most 1,000 groups, and {by} has more.")
    return {by.spelled(mark): codes[places] == i for i, mark in enumerate(marks)}


def note_pooled(table: roles.Roles, lines: Array | None, by: object) -> None:
    """Point out the groups that are still mixed, and truncation, which is ignored."""
    layout, marked = table.layout, table.holding(roles.STATUS)
    for column in table.holding(roles.GROUP) + table.holding(roles.UNUSED):
        if column.says(headings.ENTRY) and column.numeric:
            ignored = f"The truncation times in column {column} are ignored"
            layout.notes.append(f"{ignored}, so the fitted lives may be too long.")
        elif table.of[column] == roles.GROUP and column is not by:
            marks = coded(layout.runs([column], lines))[1]
            names = [column.spelled(m) for m in marks if not headings.SURVIVAL.match(m)]
            advice = f"Give --by {column.key} or --where to keep them apart."
            if column.says(headings.MODE):  # a unit that failed otherwise outlived it
                advice = f"To fit one, give --status {column.key} and --failed MARK."
            elif len(names) == 2 and not (column.numeric or marked):
                advice += " If the column marks censoring, name it with --status."
            pooled = f"Pooled the {len(names)} groups of column {column}"
            if len(names) > 1:
                layout.notes.append(
                    f"{pooled}: {some([*map(quoted, names)])}. {advice}"
                )
