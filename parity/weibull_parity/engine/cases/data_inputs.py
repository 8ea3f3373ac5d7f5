"""Fits the user's own data to the inputs of a user-defined case."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..errors import UsageError
from ..generate.inputs import Inputs, VectorInput
from ..text import some
from ..values.reshape import as_matrix
from ..values.value import DOUBLE, INTEGER, Array, List, Value, Vector
from ..values.value import axis_names, data_frame, from_numbers, inherits, names_of
from ..values.value import row_count, strings, strings_of
from .sample import DATA, Sample

Columns = Mapping[str, Value]


def with_data(
    space: Inputs, first: Sample, source: str, table: List | None, vector: Array | None
) -> Sample:
    """The `first` sample, with the data in place of its inputs. Raises `UsageError`,
    with the reason, if the case cannot take them."""
    columns = _columns(table)
    wanted = [k for k, value in first.inputs.items() if row_count(value) is not None]
    fixed = [one.name for one in space.examples if not one.vary]
    wanted = [name for name in wanted if name not in fixed or name in columns] or wanted
    if not wanted:
        raise UsageError("the case takes no vector or table.")
    given = {
        name: _named_input(first.inputs[name], value, name, source)
        for name, value in columns.items()
        if name in wanted or name in first.inputs and _is_a_scalar(value)
        if _is_a_table(value) == _is_a_table(first.inputs[name])
    }
    unnamed = [name for name in wanted if name not in given]
    rest = {name: column for name, column in columns.items() if name not in given}
    if tables := [name for name in unnamed if _is_a_table(first.inputs[name])]:
        like = first.inputs[tables[0]]
        given[tables[0]] = _table_input(like, columns, rest, tables[0], source)
    elif unnamed == wanted:
        lone = list(rest.values())
        if vector is not None and (table is None or not space.examples):
            lone = [from_numbers(vector)]
        if len(lone) == 1:
            given[wanted[0]] = _column(first.inputs[wanted[0]], lone[0], wanted[0])
    _check_none_is_lacking(space, first, wanted, given, source)
    for one in space.vectors:
        given[one.name] = _as_generated(given[one.name], one)
    sample = Sample(Path(source).name, DATA, {**first.inputs, **given})
    for one in space.vectors:
        if not one.holds(sample, may_be_degenerate=True):
            raise UsageError(f"{source} is outside what the case allows ({one.key}).")
    return sample


def _columns(table: List | None) -> Columns:
    return dict(zip(names_of(table) or (), table.items)) if table else {}


def _is_a_scalar(value: Value) -> bool:
    return isinstance(value, Vector) and value.scalar


def _is_a_table(value: Value) -> bool:
    return isinstance(value, List) or isinstance(value, Vector) and len(value.shape) > 1


def _check_none_is_lacking(
    space: Inputs, first: Sample, wanted: list[str], given: Columns, source: str
) -> None:
    """An example that the data lack stays, unless its rows belong to one they have."""
    replaced = {row_count(first.inputs[name]) for name in wanted if name in given}
    examples = [one.name for one in space.examples]
    for name in wanted:
        is_apart = bool(replaced) and row_count(first.inputs[name]) not in replaced
        if name not in given and not (name in examples and is_apart):
            raise UsageError(
                f"{source} has no column {name!r}, for the input of that name."
            )


def _named_input(like: Value, value: Value, name: str, source: str) -> Value:
    if isinstance(value, List):
        return _table_input(like, _columns(value), _columns(value), name, source)
    return value if _is_a_table(value) else _column(like, value, name)


def _table_input(
    like: Value, columns: Columns, unclaimed: Columns, name: str, source: str
) -> Value:
    """`unclaimed` are the columns that no other input has taken."""
    if isinstance(like, List):
        wanted = names_of(like) or []
        if absent := [heading for heading in wanted if heading not in columns]:
            raise UsageError(f"{source} lacks the example's columns {some(absent)}.")
        pairs = zip(wanted, like.items)
        return data_frame({k: _column(example, columns[k], k) for k, example in pairs})
    assert isinstance(like, Vector)
    headings = axis_names(like)[1] or []
    if headings and all(heading in columns for heading in headings):
        unclaimed = {heading: columns[heading] for heading in headings}
    matrix = as_matrix(_with_row_names(unclaimed)) if len(like.shape) == 2 else None
    if matrix is None or matrix.is_text != like.is_text or matrix.shape[1] < 2:
        raise UsageError(f"the input {name} needs a table of numbers.")
    return matrix


def _with_row_names(columns: Columns) -> List:
    """A first column of distinct strings names the rows, as genes do in counts."""
    headings = list(columns)
    labels = strings_of(columns[headings[0]]) if headings else None
    if labels and len(set(labels)) == len(labels):
        return data_frame({k: columns[k] for k in headings[1:]}, labels)
    return data_frame(columns)


def _column(example: Value, column: Value, name: str) -> Value:
    """A column becomes a factor or a time series where the example is one."""
    if not (isinstance(example, Vector) and isinstance(column, Vector)):
        return column
    if column.is_text and not example.is_text:
        raise UsageError(f"the column {name!r} holds text, and the case takes numbers.")
    if "levels" in example.attributes and "levels" not in column.attributes:
        return _as_factor(column, example)
    if inherits(example, "ts") and isinstance(tsp := example.attributes["tsp"], Vector):
        start, _, frequency = tsp.data
        end = start + (len(column) - 1) / frequency
        period = Vector(DOUBLE, np.array([start, end, frequency]))
        return replace(column, attributes={"tsp": period, "class": strings(["ts"])})
    return column


def _as_factor(column: Vector, example: Vector) -> Vector:
    """The levels that the example has too come first, in its order."""
    known = strings_of(example.attributes["levels"]) or []
    labels = [str(x).removesuffix(".0") for x in column.data.tolist()]
    present = {label for label, gone in zip(labels, column.is_missing) if not gone}
    levels = [level for level in known if level in present] + sorted(present - {*known})
    code_of = {level: code for code, level in enumerate(levels, 1)}
    codes = np.array([code_of.get(label, 0) for label in labels], np.int64)
    attributes = {"levels": strings(levels), "class": example.attributes["class"]}
    return Vector(INTEGER, codes, column.missing, attributes)


def _as_generated(value: Value, one: VectorInput) -> Value:
    """R gets a generated vector as doubles. A shorter column of the file ends in empty
    cells, which are no missing values."""
    assert isinstance(value, Vector)
    if value.missing is not None and not one.missing:
        known = np.flatnonzero(~value.missing)
        value = value.take(np.arange(known.max(initial=-1) + 1))
    is_whole = value.missing is None and value.data.dtype.kind == "i"
    return from_numbers(value.data if is_whole else value.floats())
