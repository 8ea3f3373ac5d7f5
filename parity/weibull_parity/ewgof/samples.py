"""The samples that every run includes."""

from functools import cache
from typing import Any

import numpy as np

from ..engine.cases.sample import INVALID, PINNED, STRESS, Sample
from ..paths import PUBLISHED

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

# Both sides of each step in the table of Kullback-Leibler windows, which is where
# EWGoF's table has its holes; and sizes at which a rule in n gives a whole number.
_STEPS = (6, 25, 40, 51, 70, 100, 120, 130, 160, 190, 201)
SIZES = (*_STEPS, *(n - 1 for n in _STEPS), 4, 32, 243)


@cache
def reference_sample() -> Sample:
    """The 50 values of the PySATL report."""
    values = np.loadtxt(PUBLISHED / "reference-sample.txt")
    return Sample.of("reference", PINNED, values)


@cache
def fixed() -> list[Sample]:
    reference = reference_sample().array
    kinds: dict[str, dict[str, Any]] = {
        PINNED: {
            "smallest-40": np.sort(reference)[:40],
            "wear-out": (3 - reference).round(4),
            "low-outlier": [1, *np.linspace(9, 11, 99).round(6)],
            "far-low-outlier": [1, *np.linspace(9, 11, 349).round(6)],
            "high-outlier": [*np.linspace(0.1, 1, 39).round(6), 50],
            "underflow-lse": [*np.linspace(9, 11, 49).round(6), 15],
            "underflow-me": [*np.linspace(9, 11, 39).round(6), 30],
            "late-cluster": [1, 5, 5.1, 5.2, 5.3, 5.4],
        },
        STRESS: {
            "dominant value": [*np.linspace(0.1, 1, 499).round(6), 1e6],
            "high shape": (100 + reference).round(4),
            "mw at its edge": [1, 2, 3, 4, 5, 6, 9.96688599966],
            "widest": [1e-300, 3e-120, 0.5, 2, 7e9, 1e30],
        },
        INVALID: {"constant": [2.5] * 12, "one value": [2.5]},
    }
    others = (
        Sample.of(name, kind, x) for kind in kinds for name, x in kinds[kind].items()
    )
    return [reference_sample(), *others]
