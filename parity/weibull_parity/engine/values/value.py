"""The one value type. It follows R: names, dimensions, factors and data frames are
attributes of a vector or a list."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias, Union

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Value: TypeAlias = Union[None, "Vector", "List", "Opaque"]
Attributes: TypeAlias = Mapping[str, Value]

DOUBLE, INTEGER, LOGICAL, CHARACTER = "double", "integer", "logical", "character"
LONG_INTEGER = "long"  # 64 bits, which R lacks: R gets doubles, and Python integers

DTYPES: dict[str, Any] = {
    DOUBLE: np.float64,
    INTEGER: np.int64,
    LONG_INTEGER: np.int64,
    LOGICAL: np.bool_,
    CHARACTER: object,
}

ERROR_CLASS = "error"  # of an opaque value that stands for an output that raised


@dataclass(frozen=True, eq=False)
class Vector:
    type: str
    data: Array  # flat; a matrix runs column by column, as in R
    missing: Array | None = None  # true for each NA; None if there is none
    attributes: Attributes = field(default_factory=dict)
    scalar: bool = False  # Python gets the one element, and not an array

    def __len__(self) -> int:
        return len(self.data)

    @property
    def is_missing(self) -> Array:
        if self.missing is None:
            return np.zeros(len(self), bool)
        return self.missing

    @property
    def shape(self) -> tuple[int, ...]:
        if isinstance(dim := self.attributes.get("dim"), Vector):
            return tuple(map(int, dim.data))
        return (len(self),)

    @property
    def is_text(self) -> bool:
        """Whether it holds strings, or is a factor."""
        return self.type == CHARACTER or "levels" in self.attributes

    def floats(self) -> Array:
        """The numbers, with NaN for NA and for a string."""
        if self.type == CHARACTER:
            return np.full(len(self), np.nan)
        found = self.data.astype(float, copy=False)
        return found if self.missing is None else np.where(self.missing, np.nan, found)

    def texts(self) -> Array:
        """The strings, or a factor's labels, with None for NA."""
        known = ~self.is_missing
        found = np.full(len(self), None, object)
        if (levels := strings_of(self.attributes.get("levels"))) is not None:
            found[known] = np.array(levels, object)[self.data[known].astype(int) - 1]
        else:
            found[known] = self.data[known]
        return found

    def take(self, places: Array) -> "Vector":
        """These elements, with the attributes unchanged."""
        missing = None if self.missing is None else any_or_none(self.missing[places])
        return replace(self, data=self.data[places], missing=missing)


@dataclass(frozen=True, eq=False)
class List:
    items: tuple[Value, ...]
    attributes: Attributes = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.items)


@dataclass(frozen=True)
class Opaque:
    """What is not data, such as a function. A formula keeps its text."""

    kind: str
    text: str = ""


def any_or_none(missing: Array) -> Array | None:
    return missing if missing.any() else None


def number(value: float) -> Vector:
    return Vector(DOUBLE, np.array([value], float), scalar=True)


def integers(values: Any) -> Vector:
    return Vector(INTEGER, np.array(values, np.int64))


def strings(texts: Sequence[str]) -> Vector:
    return Vector(CHARACTER, np.array(list(texts), object))


def from_numbers(values: Array) -> Vector:
    """An array of floats or integers, in which NaN stands for NA."""
    attributes = {"dim": integers(values.shape)} if values.ndim > 1 else {}
    data, scalar = values.ravel("F"), values.ndim == 0
    if data.dtype.kind in "iu":
        return Vector(LONG_INTEGER, data.astype(np.int64), None, attributes, scalar)
    data = data.astype(float)
    return Vector(DOUBLE, data, any_or_none(np.isnan(data)), attributes, scalar)


def named_list(items: Mapping[str, Value]) -> List:
    return List(tuple(items.values()), {"names": strings(list(items))})


def data_frame(columns: Mapping[str, Value], rows: Sequence[str] | None = None) -> List:
    """Without `rows`, the rows are numbered."""
    attributes = {"names": strings(list(columns)), "class": strings(["data.frame"])}
    if rows is not None:
        attributes["row.names"] = strings(rows)
    return List(tuple(columns.values()), attributes)


def strings_of(value: Value) -> list[str] | None:
    if isinstance(value, Vector) and value.type == CHARACTER:
        return value.data.tolist()
    return None


def attribute(value: Value, name: str) -> Value:
    return value.attributes.get(name) if isinstance(value, (Vector, List)) else None


def names_of(value: Value) -> list[str] | None:
    return strings_of(attribute(value, "names"))


def axis_names(vector: Vector) -> list[list[str] | None]:
    """The names along each dimension, where it has any."""
    if isinstance(dimnames := vector.attributes.get("dimnames"), List):
        return [strings_of(item) for item in dimnames.items]
    if len(vector.shape) == 1:
        return [names_of(vector)]
    return [None] * len(vector.shape)


def inherits(value: Value, name: str) -> bool:
    return name in (strings_of(attribute(value, "class")) or ())


def row_count(value: Value) -> int | None:
    """Of a vector, a matrix or a data frame. Anything else has no rows."""
    if isinstance(value, Vector) and not value.scalar:
        return value.shape[0]
    if isinstance(value, List) and inherits(value, "data.frame") and value.items:
        return row_count(value.items[0])
    return None


def vectors_in(value: Value) -> Iterator[Vector]:
    """The vectors at the ends of a nested value, in order."""
    if isinstance(value, Vector):
        yield value
    elif isinstance(value, List):
        for item in value.items:
            yield from vectors_in(item)


def size_of(value: Value) -> int:
    return sum(map(len, vectors_in(value)))


def numbers_in(value: Value) -> Array:
    """Every element in one array, with NaN for NA and for text."""
    parts = [
        np.full(len(vector), np.nan) if vector.is_text else vector.floats()
        for vector in vectors_in(value)
    ]
    return np.concatenate(parts) if parts else np.empty(0)
