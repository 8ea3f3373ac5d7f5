# mypy: enable-incomplete-feature=Unpack
"""`read`, and what it returns."""

import os
from typing import Any, Unpack, cast, overload

from ..._shared.errors import InputError, unknown
from ..._shared.types import Array
from ..lifetimes import Lifetimes
from . import cells, decoding, groups, headings, problems, roles, rows, workbook
from .columns import find
from .delimiters import find_delimiter
from .layout import Layout, find_layout
from .options import Key, Reading
from .problems import Problem
from .summaries import note_last_value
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
def read(path: Path, *, by: None = None, **options: Unpack[Reading]) -> FileLifetimes:
    ...


@overload
def read(path: Path, *, by: Key, **options: Unpack[Reading]) -> Groups:
    ...


def read(path: Path, *, by: Key | None = None, **options: Any) -> Any:
    """Read life data from a text file or a workbook, as the commands do.

    The options are named as the commands' flags; see docs/files.md. The path "-" is
    standard input. A file that is bad or ambiguous raises `InputError`.

    Returns
    -------
    The `Lifetimes`, with the `roles` of the columns and the reader's `notes`. With
    `by`, a dict of them, by the values of that column.

    References
    ----------
    RFC 4180, Common Format and MIME Type for Comma-Separated Values (CSV) Files.
    """
    for option in options.keys() - Reading.__annotations__.keys():
        raise unknown("option", option, ["by", *Reading.__annotations__])
    reading = cast(Reading, {k: v for k, v in options.items() if v is not None})
    name = "standard input" if path == "-" else os.fspath(path)
    try:
        return _read(path, name, reading, by)
    except Problem as problem:
        line = f", line {problem.line}" if problem.line else ""
        raise InputError(f"{name}{line}: {problem}") from None


def _read(path: Path, name: str, reading: Reading, by: Key | None) -> Any:
    if reading.get("grid") and "column" in reading:
        raise Problem("give --column or --grid, not both.")
    if reading.get("decimal", ".") not in cells.DECIMAL_MARKS:
        raise Problem(f"--decimal takes point or comma; got {reading['decimal']!r}.")
    layout = _layout(path, reading)
    allowed = groups.conditions(layout, reading)
    keys = [] if by is None else [find(layout.columns, by, "--by")]
    table = roles.Roles(layout, reading, [*allowed, *keys])
    times = table.holding(roles.TIME)
    shown = [c for c in layout.columns if c.filled or table.of[c] != roles.UNUSED]
    if len(times) > 1:
        layout.notes.append("Read the rows as a grid: all their values are one sample.")
    else:
        layout.require_even_rows()
        for column in layout.columns[times[0].index + 1 :][:1]:
            found = [headings.UNITS.fullmatch(mark) for mark in column.marks]
            if all(found) and len({unit.lastindex for unit in found if unit}) > 1:
                mixed = problems.some(sorted(column.marks))
                raise Problem(f"column {column} mixes units: {mixed}. Convert to one.")
    lines = groups.chosen_lines(layout, allowed)
    units = read_units(table, lines)
    problems.require_few(units.lines.size)
    groups.note_pooled(table, lines, keys and keys[0])
    if units.lines.size > 3 and not table.closed - {roles.TIME}:
        note_last_value(units.lower, units.lines[-1], layout.notes)

    def lifetimes(part: Units) -> FileLifetimes:
        data = FileLifetimes.__new__(FileLifetimes)
        data._hold(part.lower, part.upper, part.counts)
        data.name, data.lines = name, part.lines
        data.column = times[0].names[0] if len(times) == 1 and times[0].names else None
        data.roles = tuple(((*c.names, c.key)[0], table.of[c]) for c in shown)
        data.notes = tuple(dict.fromkeys(layout.notes))
        return data

    masks = groups.split(layout, keys[0], units.lines) if keys else {}
    return {key: lifetimes(units.at(masks[key])) for key in masks} or lifetimes(units)


def _layout(path: Path, reading: Reading) -> Layout:
    notes: list[str] = []
    comments: list[rows.Row] = []
    data = decoding.load(path)
    if data.startswith(workbook.SIGNATURE):
        blocks = workbook.sheet_blocks(data, reading.get("sheet"))
        return find_layout(blocks, comments, None, reading, notes)
    if "sheet" in reading:
        raise Problem("--sheet is for workbooks, and this is a text file.")
    text = decoding.decode(data, reading, notes)
    del data
    # Less any empty lines, and some for titles and gaps. Cutting is far slower.
    problems.require_few(text.count("\n") - 2 * text.count("\n\n") - 1000)
    delimiter, text = find_delimiter(text, reading)
    blocks = list(rows.text_blocks(text, delimiter, comments))
    return find_layout(blocks, comments, delimiter, reading, notes)
