"""Brings the port's value into the form of R's: a vector, or a list.

Python has one spelling for several of R's. A list of rows may be a matrix or a list of
vectors, and a dict may be a named vector or a list.
"""

from dataclasses import replace

import numpy as np

from ..text import counted
from .value import CHARACTER, DOUBLE, INTEGER, List, Opaque, Value, Vector
from .value import any_or_none, attribute, axis_names, inherits, integers, names_of
from .value import strings, vectors_in

_NA = Vector(DOUBLE, np.array([np.nan]), np.array([True]), scalar=True)


def describe(value: Value) -> str:
    if value is None:
        return "nothing"
    if isinstance(value, Opaque):
        return f"{value.text} ({value.kind})".strip()
    if isinstance(value, List):
        if inherits(value, "data.frame"):
            return f"a table of {counted(len(value), 'column')}"
        return f"a list of {len(value)}"
    if len(value.shape) > 1:
        noun = "matrix" if len(value.shape) == 2 else "array"
        return f"a {' × '.join(map(str, value.shape))} {noun}"
    noun = "string" if value.is_text else "number"
    return f"one {noun}" if len(value) == 1 else f"{len(value)} {noun}s"


def as_vector(value: Value) -> Vector | None:
    """A list's items become its rows, and a data frame's its columns."""
    if value is None:
        return _NA
    if isinstance(value, Opaque):
        return None
    if isinstance(value, Vector):
        return value
    parts = [part for part in map(as_vector, value.items) if part is not None]
    if len(parts) < len(value) or len({len(part) for part in parts}) != 1:
        return None
    if (joined := _joined(parts)) is None:
        return None
    names = attribute(value, "names")
    if inherits(value, "data.frame"):
        dimnames = List((attribute(value, "row.names"), names))
        dim = integers([len(parts[0]), len(parts)])
        return replace(joined, attributes={"dim": dim, "dimnames": dimnames})
    inner = [strings(axis) if axis else None for axis in axis_names(parts[0])]
    dim, dimnames = integers([len(parts), *parts[0].shape]), List((names, *inner))
    by_rows = np.arange(len(joined)).reshape(len(parts), -1).ravel("F")
    return replace(joined.take(by_rows), attributes={"dim": dim, "dimnames": dimnames})


def as_matrix(table: List) -> Vector | None:
    """A data frame's columns side by side. Integers stay integers."""
    matrix = as_vector(table)
    types = {column.type for column in vectors_in(table)}
    if matrix is None or matrix.is_text or types != {INTEGER}:
        return matrix
    whole = np.nan_to_num(matrix.data).astype(np.int64)
    return replace(matrix, type=INTEGER, data=whole)


def _joined(parts: list[Vector]) -> Vector | None:
    missing = any_or_none(np.concatenate([part.is_missing for part in parts]))
    if all(part.is_text for part in parts):
        return Vector(CHARACTER, np.concatenate([p.texts() for p in parts]), missing)
    if any(part.is_text for part in parts):
        return None
    return Vector(DOUBLE, np.concatenate([part.floats() for part in parts]), missing)


def as_list(value: Value, like: List) -> List | None:
    """A matrix is split into rows; beside a data frame, into columns."""
    if isinstance(value, List):
        if inherits(like, "data.frame") and _are_records(value):
            return _columns_of(value)
        return value
    if not isinstance(value, Vector):
        return None
    if len(like) == 1 and len(value.shape) == 1:
        return List((value,))
    places = np.arange(len(value)).reshape(value.shape, order="F")
    names = axis_names(value)
    if inherits(like, "data.frame") and places.ndim == 2:
        places, names = places.T, names[::-1]
    kept = {k: v for k, v in value.attributes.items() if k in ("levels", "class")}
    items = tuple(
        replace(
            value.take(np.ravel(part, "F")),
            attributes={**kept, "dim": integers(np.shape(part) or [1])},
        )
        for part in places
    )
    return List(items, {"names": strings(names[0])} if names[0] else {})


def _are_records(rows: List) -> bool:
    """Whether it is a list of dicts with the same keys, as JSON often holds a table."""
    if names_of(rows) or not all(isinstance(row, List) for row in rows.items):
        return False
    keys = {tuple(names_of(row) or ()) for row in rows.items}
    return len(keys) == 1 and keys != {()}


def _columns_of(records: List) -> List:
    rows = [row for row in records.items if isinstance(row, List)]
    columns = (as_vector(List(cells)) for cells in zip(*(row.items for row in rows)))
    return List(tuple(columns), rows[0].attributes)
