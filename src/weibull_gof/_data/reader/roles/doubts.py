"""The one rule for a column that the lives are not read from.

It is passed over in silence only if it is plainly harmless, or --ignore names it. If it
probably changes the answer, the reading stops. If it only might, there is a warning.
"""

from dataclasses import replace

from .. import headings
from ..columns import Column
from ..problems import Problem, some
from . import suspects
from .assign import find_entry
from .suspects import Doubt
from .table import END_DATE, GROUP, TIME, Table, Unsure

_MOST_EXPLAINED = 3


def account_for_columns(table: Table, unsure: Unsure | None) -> None:
    """Give the columns that are left their roles, or stop at one that matters."""
    times = table.holding(TIME)
    if len(times) == 1:
        find_entry(table, times[0])
    doubts = _find_doubts(table) if len(times) <= 1 else []
    probable = [doubt for doubt in doubts if doubt.probable]
    table.could_be |= {doubt.column: doubt.role for doubt in doubts}
    if probable or unsure:
        raise _stop(table, probable, unsure)
    for doubt in doubts:
        table.layout.warn(f"{_sentence(doubt.problem)} {doubt.advice}")
    others = [column for column in table.free() if column not in table.could_be]
    unknown = [column for column in others if not _is_harmless(column, table)]
    if unknown:
        _warn_of_unused(table, unknown)
    for column in table.layout.columns:
        if column not in table.roles:
            table.roles[column] = table.passive_role(column)


def _find_doubts(table: Table) -> list[Doubt]:
    """The gravest doubt about each column."""
    found = [doubt for check in suspects.TABLE_CHECKS for doubt in check(table)]
    if time := table.column(TIME) or table.column(END_DATE):
        found += [doubt for check in suspects.CHECKS for doubt in check(table, time)]
    gravest: dict[Column, Doubt] = {}
    for doubt in sorted(found, key=lambda doubt: not doubt.probable):
        first = gravest.setdefault(doubt.column, doubt)
        if not first.probable and doubt.role != first.role:  # a warning offers both
            role = f"{first.role} or {doubt.role}"
            advice = f"{first.advice} {doubt.advice}"
            gravest[doubt.column] = replace(first, role=role, advice=advice)
    return list(gravest.values())


def _is_harmless(column: Column, table: Table) -> bool:
    """Names, dates, an index and a constant are. Groups get a note of their own."""
    if not column.filled:  # a column that was meant to hold something
        return not (column.is_named(headings.COUNT) or column.says(headings.ENTRY))
    if column.dated:
        return not table.holding(END_DATE)
    if not column.numeric or (len(column.marks) == 1 and not column.gaps):
        return True
    if column.counts_rows and not column.says(headings.MEASUREMENT):
        return True
    if any(column.cells == other.cells for other in table.roles):
        return True
    return table.echoes_status(column) or table.passive_role(column) == GROUP


def _warn_of_unused(table: Table, columns: list[Column]) -> None:
    keys = " ".join(f"--ignore {column.key}" for column in columns[:8])
    if len(columns) == 1:
        problem = f"Column {columns[0]} is not used. If it does"
    else:
        problem = f"Columns {some(columns)} are not used. If they do"
    table.layout.warn(f"{problem} not matter, give {keys}.")


def _stop(table: Table, probable: list[Doubt], unsure: Unsure | None) -> Problem:
    if unsure and not probable:
        for column in unsure.candidates:
            other = table.could_be.get(column)
            if table.passive_role(column) == GROUP:
                other = other or GROUP
            if table.roles.get(column, TIME) == TIME:
                table.could_be[column] = f"{TIME} or {other}" if other else TIME
        return table.stop(unsure.problem, unsure.advice)
    # Where the table must be rewritten, a flag for one column would only mislead.
    rewrites = [doubt for doubt in probable if "--" not in doubt.advice]
    explained = rewrites[:1] or probable[:_MOST_EXPLAINED]
    first, *others = [doubt.problem for doubt in explained]
    problem = " ".join([first, *map(_sentence, others)])
    advice = " ".join(doubt.advice for doubt in explained)
    time = table.column(TIME) or table.column(END_DATE)
    if unsure and time and not rewrites and "--column" not in advice:
        advice = f"Name the values with --column {time.key}. {advice}"
    return table.stop(
        problem, f"{advice} A column that does not matter takes --ignore."
    )


def _sentence(text: str) -> str:
    return text[0].upper() + text[1:]
