# mypy: enable-incomplete-feature=Unpack
"""`read`, and what it returns."""

import os
import warnings
from typing import Any, Unpack, cast, overload

from ..._shared.errors import InputError, unknown
from ..._shared.types import Array
from ..lifetimes import Lifetimes
from . import cells, groups, headings, problems
from .columns import Column, find_column
from .layout import Layout, find_layout
from .options import Key, ReadOptions
from .problems import Problem
from .roles import Table, find_roles
from .roles.table import END_DATE, IGNORED, TIME, UNUSED
from .stray_numbers import check_lone_numbers, note_last_value
from .text import decoding, rows, workbook
from .text.delimiters import find_delimiter
from .units import Units, read_units

Path = str | os.PathLike[str]
Groups = dict[str, "FileLifetimes"]


class FileLifetimes(Lifetimes):
    """`Lifetimes` from the file `name`, whose times stand under the heading `column`.

    `lines` has each row's line, and `roles` each column's heading and role. `notes`
    tell what was skipped, assumed or pooled: show them to whoever gave the file.
    """

    name: str
    column: str | None
    lines: Array
    roles: tuple[tuple[str, str], ...]
    notes: tuple[str, ...]


@overload
def read(
    path: Path, *, by: None = None, **options: Unpack[ReadOptions]
) -> FileLifetimes:
    ...


@overload
def read(path: Path, *, by: Key, **options: Unpack[ReadOptions]) -> Groups:
    ...


def read(path: Path, *, by: Key | None = None, **options: Any) -> Any:
    """Read life data from a text file or a workbook, as the commands do.

    The options are named as the commands' flags; see docs/files.md. The path "-" is
    standard input. A file that is bad or ambiguous raises `InputError`. A column that
    might change the answer gives a `UserWarning`, unless `ignore` names it.

    Returns
    -------
    The `Lifetimes`, with the `roles` of the columns and the reader's `notes`. With
    `by`, a dict of them, by the values of that column.

    References
    ----------
    RFC 4180, Common Format and MIME Type for Comma-Separated Values (CSV) Files.
    """
    known = ReadOptions.__annotations__
    for option in options:
        if option not in known:
            raise unknown("option", option, ["by", *known])
    given = cast(ReadOptions, {k: v for k, v in options.items() if v is not None})
    name = "standard input" if path == "-" else os.fspath(path)
    try:
        _check_options(given)
        layout = _read_layout(path, given)
        found = _read_table(layout, name, given, by)
    except Problem as problem:
        line = f", line {problem.line}" if problem.line else ""
        raise InputError(f"{name}{line}: {problem}") from None
    for warning in layout.warnings:
        warnings.warn(warning, stacklevel=2)
    return found


def _check_options(options: ReadOptions) -> None:
    if options.get("grid") and "column" in options:
        raise Problem("give --column or --grid, not both.")
    if options.get("decimal", ".") not in cells.DECIMAL_MARKS:
        raise Problem(f"--decimal takes point or comma; got {options['decimal']!r}.")


def _read_layout(path: Path, options: ReadOptions) -> Layout:
    notes: list[str] = []
    comments: list[rows.Row] = []
    data = decoding.load(path)
    if data.startswith(workbook.SIGNATURE):
        blocks = workbook.sheet_blocks(data, options.get("sheet"))
        return find_layout(blocks, comments, None, options, notes)
    if "sheet" in options:
        raise Problem("--sheet is for workbooks, and this is a text file.")
    text = decoding.decode(data, options, notes)
    del data
    # Less any empty lines, and some for titles and gaps. Cutting is far slower.
    problems.require_few(text.count("\n") - 2 * text.count("\n\n") - 1000)
    delimiter, text = find_delimiter(text, options)
    blocks = list(rows.text_blocks(text, delimiter, comments))
    return find_layout(blocks, comments, delimiter, options, notes)


def _read_table(
    layout: Layout, name: str, options: ReadOptions, by: Key | None
) -> FileLifetimes | Groups:
    allowed = groups.conditions(layout, options)
    by_column = None if by is None else find_column(layout.columns, by, "--by")
    table = Table(layout, options, [*allowed, by_column] if by_column else [*allowed])
    find_roles(table)
    times = table.holding(TIME) + table.holding(END_DATE)
    if len(times) == len(layout.columns):
        check_lone_numbers(layout, options)
    if len(times) > 1:
        layout.notes.append("Read the rows as a grid: all their values are one sample.")
    else:
        layout.require_even_rows()
        _require_one_unit(layout, times[0])
    chosen = groups.chosen_lines(layout, allowed)
    units = read_units(table, chosen)
    problems.require_few(units.lines.size)
    groups.note_pooled(table, chosen, by_column)
    if units.lines.size > 3 and table.settled <= {TIME, IGNORED}:
        note_last_value(units.lower, units.lines[-1], layout.notes)
    if by_column is None:
        return _lifetimes(units, table, name)
    masks = groups.split(layout, by_column, units.lines)
    return {key: _lifetimes(units.select(masks[key]), table, name) for key in masks}


def _require_one_unit(layout: Layout, time: Column) -> None:
    """Refuse hours and minutes mixed in the column that follows the time."""
    if time is layout.columns[-1]:
        return
    column = layout.columns[time.index + 1]
    found = [headings.TIME_UNITS.fullmatch(mark) for mark in column.marks]
    if all(found) and len({unit.lastindex for unit in found if unit}) > 1:
        mixed = problems.some(sorted(column.marks))
        raise Problem(f"column {column} mixes units: {mixed}. Convert to one.")


def _lifetimes(units: Units, table: Table, name: str) -> FileLifetimes:
    data = FileLifetimes.__new__(FileLifetimes)
    try:
        data._hold(units.lower, units.upper, units.counts, units.entry)
    except InputError as error:
        if error.position is None:
            raise
        line = int(units.lines[error.position])
        raise Problem(f"the value {error.problem}", line) from None
    times, columns = table.holding(TIME), table.layout.columns
    shown = [c for c in columns if c.filled or table.roles[c] != UNUSED]
    data.name, data.lines = name, units.lines
    data.column = times[0].names[0] if len(times) == 1 and times[0].names else None
    data.roles = tuple(
        (c.names[0] if c.names else c.key, table.roles[c]) for c in shown
    )
    data.notes = tuple(dict.fromkeys(table.layout.notes + table.layout.warnings))
    return data
