"""A sample: the inputs of one call."""

import json
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..values.codec import encode_each
from ..values.value import INTEGER, LONG_INTEGER, Array, Value, Vector
from ..values.value import from_numbers, row_count, size_of, vectors_in

# The kinds of sample.
PINNED = "pinned"  # the same in every run; the first is the reference sample
REAL = "real"  # a data set that ships with R
STRESS = "stress"  # reaches a rare branch of the suite's own port; others are spared
INVALID = "invalid"  # has no answer, so the suite's own port must refuse it
PLAIN, EXTREME, LONG = GENERATED = "generated", "extreme", "long"
EDGE = "edge"  # at an end of what a user-defined case allows
AIMED = "aimed"  # at a branch of R's code, or at a boundary in one of its conditions
DATA = "data"  # the user's own
FOUND = "found"  # by a search or by shrinking

ORDINARY = (REAL, PLAIN, LONG)

REFERENCE, EXAMPLE = "reference", "the example"  # names of the first sample of a case


@dataclass(frozen=True, eq=False)
class Sample:
    name: str
    kind: str
    inputs: Mapping[str, Value]
    by_hypothesis: bool = False  # so another version of Hypothesis may not draw it
    memo: dict[Any, Any] = field(default_factory=dict, repr=False)  # for a model

    @classmethod
    def of(cls, name: str, kind: str, x: Any) -> "Sample":
        """With the one input x. Only an array of integers stays one."""
        is_whole = isinstance(x, np.ndarray) and x.dtype.kind in "iu"
        array = np.array(x, np.int64 if is_whole else float).ravel()
        return cls.of_arrays(name, kind, {"x": array})

    @classmethod
    def of_arrays(cls, name: str, kind: str, arrays: Mapping[str, Any]) -> "Sample":
        """From numbers and arrays of them, in which NaN stands for NA."""
        inputs = {key: from_numbers(np.asarray(a)) for key, a in arrays.items()}
        return cls(name, kind, inputs)

    @cached_property
    def arrays(self) -> dict[str, Array]:
        """The inputs that are numbers, as `of_arrays` takes them."""
        return {
            name: _as_array(value)
            for name, value in self.inputs.items()
            if isinstance(value, Vector) and not value.is_text
        }

    @cached_property
    def vectors(self) -> list[Vector]:
        """Those among the inputs and their columns that hold several numbers."""
        found = (v for value in self.inputs.values() for v in vectors_in(value))
        return [vector for vector in found if not (vector.is_text or vector.scalar)]

    @cached_property
    def array(self) -> Array:
        """The first of those, as floats; or else the first number."""
        if self.vectors:
            return self.vectors[0].floats()
        numbers = [array.astype(float).ravel() for array in self.arrays.values()]
        return numbers[0] if numbers else np.empty(0)

    @cached_property
    def values(self) -> tuple[float, ...]:
        return tuple(self.array.tolist())

    @cached_property
    def _rows(self) -> int:
        counts = (row_count(value) for value in self.inputs.values())
        return next((count for count in counts if count is not None), len(self.array))

    def __len__(self) -> int:
        return self._rows

    def __bool__(self) -> bool:
        return True  # also with no rows

    @cached_property
    def distinct(self) -> int:
        return len(set(self.values))

    @property
    def has_ties(self) -> bool:
        return self.distinct < len(self.array)

    @property
    def is_reference(self) -> bool:
        return self.kind == PINNED and self.title in (REFERENCE, EXAMPLE)

    @property
    def title(self) -> str:
        """The name, without the note that a domain has cut the sample short."""
        return self.name.partition(" (first")[0]

    @property
    def has_integers(self) -> bool:
        return any(vector.type in (INTEGER, LONG_INTEGER) for vector in self.vectors)

    @property
    def has_missing(self) -> bool:
        return any(vector.missing is not None for vector in self.vectors)

    @cached_property
    def is_degenerate(self) -> bool:
        """Whether an input is empty, constant, all missing or all zero."""
        return any(map(_is_degenerate, self.inputs.values()))

    @cached_property
    def encoded(self) -> str:
        """The inputs as JSON. Equal samples have the same text."""
        return json.dumps(encode_each(self.inputs), separators=(",", ":"))

    @property
    def seed(self) -> int:
        """For the random numbers of a call on this sample."""
        return zlib.crc32(self.name.encode(errors="replace")) >> 2

    @property
    def size(self) -> int:
        return sum(map(size_of, self.inputs.values()))


def _as_array(vector: Vector) -> Array:
    data = vector.data if vector.missing is None else vector.floats()
    return data.reshape(() if vector.scalar else vector.shape, order="F")


def _is_degenerate(value: Value) -> bool:
    """A table is, if all its columns of numbers are."""
    if row_count(value) is None:
        return False
    columns = [vector for vector in vectors_in(value) if not vector.is_text]
    if not columns:
        return row_count(value) == 0
    known = (column.floats()[~np.isnan(column.floats())] for column in columns)
    return all(not len(x) or x.min() == x.max() for x in known)
