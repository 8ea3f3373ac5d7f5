"""Numbers with no label that stand among the values, and may be none of them."""

import numpy as np

from ..._shared.types import Array
from . import cells, header, headings
from .layout import Layout
from .options import ReadOptions
from .problems import Problem, on_lines, quoted
from .summaries import HIDE
from .text.rows import Row


def check_lone_numbers(layout: Layout, options: ReadOptions) -> None:
    """In a list or a grid, a number that empty lines set apart may be a setting."""
    if options.get("header") == 0:
        return
    paragraphs = _paragraphs(layout)
    lone = [rows for rows in paragraphs if _is_lone(rows, rows is paragraphs[0])]
    longest = max(sum(len(row) for _, row in rows) for rows in paragraphs)
    if not lone or longest < 4 or 2 * len(lone) > len(paragraphs):
        _warn_of_leading_size(layout)
        return
    lines = [line for rows in lone for line, _ in rows]
    advice = f"start {on_lines(lines)} with #"
    # Under a heading such as "hours", an empty line is likelier a missing value.
    headed = layout.columns[0].says(headings.TIME)
    if headed or lone[0] is not paragraphs[0] or _blends_in(layout, len(lone[0])):
        doubt = f"Empty lines set {on_lines(lines)} apart from the other values."
        layout.warn(f"{doubt} To leave out what is no value, {advice}.")
        return
    if len(lone) == len(layout.columns) == 1:
        advice = f"give --header {lines[-1]}"
    problem = f"{quoted(lone[0][0][1][0])} stands apart, above an empty line."
    advice = f"If it is a setting, {advice}. If it is a value, delete the empty line."
    raise Problem(f"{problem} {advice}", lines[0])


def _paragraphs(layout: Layout) -> list[list[Row]]:
    """The first rows, split where there is an empty line."""
    remarks = {line for line, _ in layout.remarks}
    paragraphs = [[layout.rows[0]]]
    for (above, _), row in zip(layout.rows, layout.rows[1:]):
        if any(line not in remarks for line in range(above + 1, row[0])):
            paragraphs.append([])
        paragraphs[-1].append(row)
    return paragraphs


def _is_lone(rows: list[Row], is_first: bool) -> bool:
    """Whether a paragraph holds one number; or two, at the top of the file."""
    texts = [cell for _, row in rows for cell in row[: header.used_width(row)]]
    return len(texts) <= (2 if is_first else 1) and all(map(cells.is_number, texts))


@np.errstate(all="ignore")
def _blends_in(layout: Layout, lone_rows: int) -> bool:
    """Whether the first number is written like the others, and is of their size."""
    column = layout.columns[0]
    first, others = column.numbers[0], column.numbers[lone_rows:]
    whole = column.cells[0].isdecimal()
    if whole != all(cell.isdecimal() for cell in column.cells[lone_rows:]):
        return False
    low, high = others.min(), others.max()
    if whole:  # as settings mostly are; and in a sorted list, any place shows nothing
        return bool(low <= first <= high and (np.diff(others) < 0).any())
    far = first < low / 5 or first > 5 * high
    return not (far and low < high / 1.1 < 20 * low)


def _warn_of_leading_size(layout: Layout) -> None:
    """Some programs write the number of values above them."""
    (line, row), size = layout.rows[0], layout.size - 1
    if (
        len(layout.columns) == 1
        and not layout.named
        and size > 3
        and row == [str(size)]
    ):
        doubt = f"Line {line} holds the number of the values below it."
        layout.warn(f"{doubt} If it is no value itself, give --header {line}.")


@np.errstate(all="ignore")
def note_last_value(values: Array, line: int, notes: list[str]) -> None:
    """Point out a last value, of four or more, that sums up the others."""
    others, last = values[:-1], values[-1]
    step = 10.0 ** -len(np.format_float_positional(last).partition(".")[2])
    exact, spread = 1e-9 * abs(last), others.std()
    # A mean is usually rounded. Allow for that where a chance match stays rare.
    slack = max(exact, step if step < spread / 50 else 0)
    if values.size > 5 and abs(others.sum() - last) < exact:
        notes.append(f"Line {line} holds the sum of the others. {HIDE}.")
    elif spread > exact and abs(others.mean() - last) < slack:
        notes.append(f"Line {line} holds the mean of the others. {HIDE}.")
