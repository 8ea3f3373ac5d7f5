"""Choosing rows by --where, splitting them by --by, and saying what stays pooled."""

from collections.abc import Mapping, Sequence

import numpy as np

from .._types import Array
from . import cells, headings, roles
from .columns import Column, coded, find
from .layout import Layout
from .options import Reading
from .problems import Problem, quoted, some

_MOST_GROUPS = 1000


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
            listing = some([quoted(label(column, mark)) for mark in marks])
            raise Problem(
                f"no row is left with {quoted(value)} in column {column}, which holds "
                f"{listing}."
            )
        wanted = np.isin(codes, [marks.index(cells.mark(value)) for value in values])
        lines = np.concatenate([at for _, at in runs])[wanted]
    return lines


def label(column: Column, mark: str) -> str:
    """A mark as the file first spells it."""
    spelled = (cell for cell in column.seen if cells.mark(cell) == mark)
    return mark if column.numeric else next(spelled, mark)


def split(layout: Layout, by: Column, lines: Array) -> dict[str, Array]:
    """For each value of a column, a mask of the `lines` that hold it."""
    distinct, places = np.unique(lines, return_inverse=True)
    codes, marks = coded(layout.runs([by], distinct))
    if len(marks) > _MOST_GROUPS:
        raise Problem(
            f"--by takes at most {_MOST_GROUPS:,} groups; got {len(marks):,}."
        )
    return {label(by, mark): codes[places] == i for i, mark in enumerate(marks)}


def note_pooled(
    layout: Layout, table: roles.Roles, lines: Array | None, by: Sequence[Column]
) -> None:
    """Point out the groups that are still mixed, and truncation, which is ignored."""
    for column, role in table.of.items():
        spare = role in (roles.GROUP, roles.UNUSED) and column not in by
        if spare and column.numeric and column.says(headings.ENTRY):
            layout.notes.append(
                f"The truncation times in column {column} are ignored: each unit "
                "counts as observed from new. If it was not, lives come out too long."
            )
        if not spare or role != roles.GROUP or column.says(headings.ENTRY):
            continue
        marks = coded(layout.runs([column], lines))[1]
        if len(marks := [m for m in marks if not headings.SURVIVAL.match(m)]) < 2:
            continue
        advice = f"Give --by {column.key} or --where to keep them apart."
        if column.says(
            headings.MODE
        ):  # a unit that failed otherwise outlived this mode
            advice = (
                f"To fit one, give --status {column.key} and --failed with its mark."
            )
        elif (
            len(marks) == 2 and roles.STATUS not in table.closed and not column.numeric
        ):
            advice += " If the column marks censoring, name it with --status."
        names = some([quoted(label(column, mark)) for mark in marks], 4)
        layout.notes.append(
            f"Pooled the {len(marks)} groups of column {column}: {names}. {advice}"
        )
