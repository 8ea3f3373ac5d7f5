"""Samples, and the fixed ones that every run includes."""

import base64
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .paths import PUBLISHED

Array: TypeAlias = NDArray[Any]

GENERATED = ("generated", "extreme")
EXTREME_EVERY = 5  # one generated sample in five has an extreme shape, unit or both

# Real data that ship with R. Each help page (?rivers) credits its source.
R_DATA_SETS = (
    "boot::aircondit$hours",
    "boot::aircondit7$hours",
    "datasets::rivers",
    "datasets::precip",
    "datasets::islands",
    "datasets::lynx",
    "datasets::Nile",
    "datasets::trees$Volume",
    "MASS::galaxies",
    "survival::veteran$time",
)


@dataclass(frozen=True, eq=False)
class Sample:
    """Values in the order given. `kind` is "pinned", "real", "generated", "extreme",
    "stress", "invalid" or "data" (the user's own)."""

    name: str
    kind: str
    values: tuple[float, ...]
    memo: dict[Any, Any] = field(default_factory=dict, repr=False)  # for the model

    @classmethod
    def of(cls, name: str, kind: str, values: Any) -> "Sample":
        return cls(name, kind, tuple(np.asarray(values, float).ravel().tolist()))

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def array(self) -> Array:
        return np.array(self.values)

    @cached_property
    def packed(self) -> str:
        """The values as they cross to a child process."""
        return base64.b64encode(self.array.tobytes()).decode()

    @cached_property
    def distinct(self) -> int:
        return len(set(self.values))


@cache
def reference_sample() -> Sample:
    """The 50 values of the PySATL report."""
    values = np.loadtxt(PUBLISHED / "reference-sample.txt")
    return Sample.of("reference", "pinned", values)


@cache
def pinned() -> dict[str, Sample]:
    """The samples that show the conventions, by name."""
    reference = reference_sample().array
    values = {
        "reference": reference,
        "smallest-40": np.sort(reference)[:40],
        "wear-out": (3 - reference).round(4),
        "low-outlier": [1, *np.linspace(9, 11, 99).round(6)],
        "far-low-outlier": [1, *np.linspace(9, 11, 349).round(6)],
        "high-outlier": [*np.linspace(0.1, 1, 39).round(6), 50],
        "underflow-lse": [*np.linspace(9, 11, 49).round(6), 15],
        "underflow-me": [*np.linspace(9, 11, 39).round(6), 30],
        "late-cluster": [1, 5, 5.1, 5.2, 5.3, 5.4],
    }
    return {name: Sample.of(name, "pinned", x) for name, x in values.items()}


def stress() -> list[Sample]:
    """Samples that reach our own library's rarest branches. Other ports are spared."""
    return [
        Sample.of(
            "dominant value", "stress", [*np.linspace(0.1, 1, 499).round(6), 1e6]
        ),
        Sample.of("high shape", "stress", (100 + reference_sample().array).round(4)),
        Sample.of("mw at its edge", "stress", [1, 2, 3, 4, 5, 6, 9.96688599966]),
        Sample.of("widest", "stress", [1e-300, 3e-120, 0.5, 2, 7e9, 1e30]),
    ]


def invalid() -> list[Sample]:
    """Samples with no answer, which our own library must refuse."""
    return [
        Sample.of("constant", "invalid", [2.5] * 12),
        Sample.of("one value", "invalid", [2.5]),
    ]
