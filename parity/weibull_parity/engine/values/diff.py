"""Walks the port's value beside R's, and lines up their elements.

R's structure leads. The port's value is brought into the same shape and order, by name
where both sides have the same names, and otherwise by position.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..text import some
from .names import matching_order
from .reshape import as_list, as_vector, describe
from .value import List, Opaque, Value, Vector
from .value import attribute, axis_names, inherits, names_of, row_count, strings_of

Path = tuple[str | int, ...]  # names, or positions from 1

_SECONDS = {"secs": 1, "mins": 60, "hours": 3600, "days": 86400, "weeks": 604800}


class Misshapen(Exception):
    """The two values cannot be lined up. `port` and `r` say what each side has."""

    def __init__(self, path: Path, port: str, r: str):
        super().__init__(path, port, r)
        self.path, self.port, self.r = path, port, r


@dataclass(frozen=True)
class Leaf:
    """One of R's vectors, beside the port's elements in the same order."""

    path: Path
    port: Vector
    r: Vector
    rows: list[str] | None = None  # the row names of the data frame that it is in
    is_a_column: bool = False  # of a data frame
    reordered: bool = False  # names gave another order than positions would
    rows_by_name: bool = False  # both sides name the rows, and so they are paired

    def element(self, place: int) -> str:
        """Such as `[2, 1]` or `["woolB"]`, as in R. A lone number needs none."""
        if len(self.r) == 1:
            return ""
        index = np.unravel_index(place, self.r.shape, order="F")
        names = axis_names(self.r)
        if self.rows and len(index) == 1:
            names = [self.rows]
        words = [
            f'"{axis[k]}"' if axis and axis[k] else str(k + 1)
            for k, axis in zip(index, names)
        ]
        return f"[{', '.join(words)}]"


def spelled(output: str, path: Path) -> str:
    """Such as `fit$coefficients` or `pairs[[2]]`."""
    steps = (f"[[{step}]]" if isinstance(step, int) else f"${step}" for step in path)
    return (output + "".join(steps)).removeprefix("$")


def diff(port: Value, r: Value) -> list[Leaf]:
    """A leaf for each of R's vectors, in their order. Raises `Misshapen`."""
    return list(_walk(port, r, ()))


def _walk(port: Value, r: Value, path: Path) -> Iterator[Leaf]:
    if _is_empty(r) and _is_empty(port):
        return
    if isinstance(r, Vector) and (vector := as_vector(port)) is not None:
        yield _leaf(vector, r, path)
    elif isinstance(r, List) and (items := as_list(port, like=r)) is not None:
        yield from _items(items, r, path)
    elif not (isinstance(r, Opaque) and _is_the_same_text(port, r)):
        raise Misshapen(path, describe(port), describe(r))


def _is_empty(value: Value) -> bool:
    if row_count(value) == 0:
        return True
    return value is None or not isinstance(value, Opaque) and len(value) == 0


def _is_the_same_text(port: Value, r: Opaque) -> bool:
    """A formula is compared by its text."""
    texts = strings_of(port) or []
    return [text.replace(" ", "") for text in texts] == [r.text.replace(" ", "")]


def _items(port: List, r: List, path: Path) -> Iterator[Leaf]:
    names = names_of(r)
    if len(port) != len(r):
        raise Misshapen(path, _fields(port), _fields(r))
    order = matching_order(names_of(port), names) or list(range(len(r)))
    rows = strings_of(attribute(r, "row.names"))
    row_order = matching_order(strings_of(attribute(port, "row.names")), rows)
    for place, (index, expected) in enumerate(zip(order, r.items)):
        item = port.items[index]
        if row_order and isinstance(item, Vector) and len(item) == len(row_order):
            item = item.take(np.array(row_order))
        step: str | int = names[place] if names and names[place] else place + 1
        for leaf in _walk(item, expected, (*path, step)):
            if inherits(r, "data.frame"):
                leaf = replace(
                    leaf, rows=rows, is_a_column=True, rows_by_name=bool(row_order)
                )
            yield replace(leaf, reordered=leaf.reordered or index != place)


def _fields(items: List) -> str:
    names = names_of(items)
    return f"the fields {some(names, 12)}" if names and all(names) else describe(items)


def _leaf(port: Vector, r: Vector, path: Path) -> Leaf:
    """Dimensions of length 1 do not count, so a column equals a vector."""
    port_axes, r_axes = _long_axes(port), _long_axes(r)
    shape = [length for length, _ in r_axes]
    if [length for length, _ in port_axes] != shape:
        raise Misshapen(path, describe(port), describe(r))
    reordered = rows_by_name = False
    for axis, ((_, ours), (_, theirs)) in enumerate(zip(port_axes, r_axes)):
        order = matching_order(ours, theirs)
        if order and axis == 0 and r.shape[0] > 1:
            rows_by_name = True
        if order and order != sorted(order):
            places = np.arange(len(port)).reshape(shape, order="F")
            port, reordered = port.take(places.take(order, axis).ravel("F")), True
    port = _in_the_unit_of(r, port)
    return Leaf(path, port, r, reordered=reordered, rows_by_name=rows_by_name)


def _long_axes(vector: Vector) -> list[tuple[int, list[str] | None]]:
    axes = zip(vector.shape, axis_names(vector))
    return [(length, names) for length, names in axes if length != 1]


def _in_the_unit_of(r: Vector, port: Vector) -> Vector:
    """R counts a date in days and a time in seconds. A command writes either as text,
    and pandas keeps dates as times."""
    if inherits(r, "difftime") and inherits(port, "difftime"):
        (name,) = strings_of(r.attributes.get("units")) or ["secs"]
        return replace(port, data=port.data / _SECONDS[name])
    units = {"Date": "D", "POSIXct": "s"}
    unit = next((unit for name, unit in units.items() if inherits(r, name)), "")
    if not unit:
        return port
    if port.is_text:
        try:
            times = np.array(port.texts().tolist(), "datetime64[us]")
        except ValueError:
            return port
        seconds = (times - np.datetime64(0, "us")) / np.timedelta64(1, "s")
        counts = seconds / 86400 if unit == "D" else seconds
        return Vector("double", counts, port.missing)
    if unit == "D" and inherits(port, "POSIXct"):
        return replace(port, data=port.data / 86400)
    if unit == "s" and inherits(port, "Date"):
        return replace(port, data=port.data * 86400)
    return port
