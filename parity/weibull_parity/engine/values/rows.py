"""Takes rows from vectors, matrices and data frames, keeping what describes them."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from .value import DOUBLE, Array, List, Value, Vector
from .value import inherits, integers, row_count, strings, strings_of

_CLASSES_WITH_ROWS = {
    *("factor", "ordered", "Date", "POSIXct", "POSIXt", "difftime", "AsIs"),
    *("ts", "mts", "matrix", "array", "table", "xtabs"),
}


def parts_of(value: Value) -> Iterator[Value]:
    """The value itself; or, for a list that is no data frame, its items' parts."""
    if isinstance(value, List) and not inherits(value, "data.frame"):
        for item in value.items:
            yield from parts_of(item)
    else:
        yield value


def map_parts(function: Callable[[Value], Value], value: Value) -> Value:
    if isinstance(value, List) and not inherits(value, "data.frame"):
        items = tuple(map_parts(function, item) for item in value.items)
        return replace(value, items=items)
    return function(value)


def map_vectors(function: Callable[[Vector], Vector], value: Value) -> Value:
    if isinstance(value, List):
        items = tuple(map_vectors(function, item) for item in value.items)
        return replace(value, items=items)
    return function(value) if isinstance(value, Vector) else value


def is_square(value: Value) -> bool:
    if not isinstance(value, Vector) or len(value.shape) != 2:
        return False
    return value.shape[0] == value.shape[1] > 1


def has_free_rows(value: Value) -> bool:
    """Many functions take only a 2 × 2 table, or one with two rows. Nor can rows be
    taken from what has a structure that is not known here."""
    if row_count(value) is None:
        return False
    if isinstance(value, List):
        return True
    assert isinstance(value, Vector)
    if value.shape == (2, 2) or inherits(value, "table") and value.shape[0] <= 2:
        return False
    classes = set(strings_of(value.attributes.get("class")) or ())
    return classes <= _CLASSES_WITH_ROWS


def take_rows(value: Value, rows: Array) -> Value:
    """A square matrix stays square."""
    if isinstance(value, List):
        items = tuple(take_rows(item, rows) for item in value.items)
        return List(items, _with_names(value.attributes, "row.names", rows))
    if not isinstance(value, Vector):
        return value
    places = np.arange(len(value)).reshape(value.shape, order="F")[rows]
    if is_square(value):
        places = places[:, rows]
    attributes = _with_names(value.attributes, "names", rows)
    if "dim" in attributes:
        attributes["dim"] = integers(places.shape)
    if isinstance(dimnames := attributes.get("dimnames"), List):
        axes = list(dimnames.items)
        for axis in range(2 if is_square(value) else 1):
            axes[axis] = _taken_names(axes[axis], rows)
        attributes["dimnames"] = replace(dimnames, items=tuple(axes))
    if isinstance(period := attributes.get("tsp"), Vector):
        start, _, frequency = period.data
        end = start + (len(rows) - 1) / frequency
        attributes["tsp"] = Vector(DOUBLE, np.array([start, end, frequency]))
    return replace(value.take(places.ravel("F")), attributes=attributes)


def _with_names(
    attributes: Mapping[str, Value], key: str, rows: Array
) -> dict[str, Value]:
    if key not in attributes:
        return dict(attributes)
    return {**attributes, key: _taken_names(attributes[key], rows)}


def _taken_names(names: Value, rows: Array) -> Value:
    """A row that is taken again gets a name of its own, as in R: "a", then "a.1"."""
    if (texts := strings_of(names)) is None:
        return None
    seen: Counter[int] = Counter()
    taken = []
    for row in rows.tolist():
        taken.append(f"{texts[row]}.{seen[row]}" if seen[row] else texts[row])
        seen[row] += 1
    return strings(taken)
