"""A sample: the inputs of one call."""

import base64
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

# The kinds of sample. The first three are the same in every run.
PINNED = "pinned"  # shows a convention; the first is the reference sample
REAL = "real"  # a data set that ships with R
STRESS = "stress"  # reaches a rare branch of the suite's own port; others are spared
INVALID = "invalid"  # has no answer, so the suite's own port must refuse it
PLAIN, EXTREME, LONG = GENERATED = "generated", "extreme", "long"
DATA = "data"  # the user's own
FOUND = "found"  # by a search or by shrinking

ORDINARY = (REAL, PLAIN, LONG)


@dataclass(frozen=True, eq=False)
class Sample:
    """Each input is a vector or a scalar, of floats or of integers. NaN is missing."""

    name: str
    kind: str
    inputs: Mapping[str, Array]
    memo: dict[Any, Any] = field(default_factory=dict, repr=False)  # for a model

    @classmethod
    def of(cls, name: str, kind: str, x: Any) -> "Sample":
        """With the one input x. Only an array of integers stays one."""
        whole = isinstance(x, np.ndarray) and x.dtype.kind in "iu"
        return cls(name, kind, {"x": np.array(x, np.int64 if whole else float).ravel()})

    @cached_property
    def array(self) -> Array:
        """The first vector among the inputs, as floats."""
        first = max(self.inputs.values(), key=np.ndim)
        return np.atleast_1d(first).astype(float)

    @cached_property
    def values(self) -> tuple[float, ...]:
        return tuple(self.array.tolist())

    def __len__(self) -> int:
        return len(self.array)

    @cached_property
    def distinct(self) -> int:
        return len(set(self.values))

    @property
    def is_reference(self) -> bool:
        return self.kind == PINNED and self.title == "reference"

    @property
    def title(self) -> str:
        """The name, without the note that a domain has cut the sample short."""
        return self.name.partition(" (first")[0]

    @property
    def has_integers(self) -> bool:
        return any(a.ndim and a.dtype.kind == "i" for a in self.inputs.values())

    @property
    def has_missing(self) -> bool:
        return any(np.isnan(values).any() for values in self.inputs.values())

    @cached_property
    def packed(self) -> list[Any]:
        return pack(self.inputs)

    def plain(self) -> dict[str, Any]:
        """The inputs for JSON, where integers stay integers and NaN is null."""
        return {name: listed(values) for name, values in self.inputs.items()}

    @classmethod
    def from_plain(cls, name: str, kind: str, inputs: Mapping[str, Any]) -> "Sample":
        def array(values: Any) -> Array:
            found = np.array(values)
            if found.ndim > 1 or not found.size:
                raise ValueError("an input is a number or a list of them")
            return found.astype(np.int64 if found.dtype.kind == "i" else float)

        return cls(name, kind, {key: array(values) for key, values in inputs.items()})


def listed(values: Array) -> Any:
    if values.dtype.kind == "f" and np.isnan(values).any():
        values = np.where(np.isnan(values), None, values)  # type: ignore[call-overload]
    return values.tolist()


def pack(inputs: Mapping[str, Array]) -> list[Any]:
    """Arrays as they cross to a child process, with every bit kept."""
    return [
        (name, a.dtype.str, a.shape, base64.b64encode(a.tobytes()).decode())
        for name, a in inputs.items()
    ]


def unpack(packed: list[Any]) -> dict[str, Array]:
    return {
        name: np.frombuffer(base64.b64decode(text), dtype).reshape(shape)
        for name, dtype, shape, text in packed
    }
