"""When two numbers agree, and how far apart they are."""

import math
from dataclasses import dataclass

import numpy as np

from .value import Array


@dataclass(frozen=True)
class Tolerance:
    """Two numbers agree when |a − b| ≤ absolute + relative·|b|."""

    relative: float = 1e-9
    absolute: float = 1e-10
    reason: str = ""  # why a user-defined case declares a looser one
    # Whether R's noise, where it was measured, takes the place of the absolute part.
    follows_noise: bool = False

    def allowance(self, expected: float) -> float:
        return self.absolute + self.relative * abs(expected)

    def ratio(self, value: float, expected: float) -> float:
        """The error in units of the tolerance, so that 1 or less agrees."""
        return error_ratio(value, expected, self.allowance(expected))

    def agrees(self, value: float, expected: float) -> bool:
        return self.ratio(value, expected) <= 1

    @property
    def is_loose(self) -> bool:
        """Whether it lets through anything that the standard tolerance would not."""
        return self.relative > STANDARD.relative or self.absolute > STANDARD.absolute


STANDARD = Tolerance()

# A scale has the unit of the data, so any absolute part would pass all small ones.
RELATIVE_ONLY = Tolerance(absolute=0.0)

_SMALLEST = 5e-324


def error_ratio(value: float, expected: float, allowance: float) -> float:
    if value == expected:
        return 0.0
    if not (math.isfinite(value) and math.isfinite(expected)):
        return math.inf
    return abs(value - expected) / (allowance or _SMALLEST)


def error_ratios(values: Array, expected: Array, allowances: Array) -> Array:
    """`error_ratio` for each element, where NaN beside NaN agrees."""
    with np.errstate(all="ignore"):
        ratios = np.abs(values - expected) / np.maximum(allowances, _SMALLEST)
    ratios[np.isnan(ratios)] = np.inf
    ratios[(values == expected) | (np.isnan(values) & np.isnan(expected))] = 0
    return ratios


def gap(value: float, expected: float) -> float:
    """The distance from `expected`, as a share of it; 1 where only it is zero."""
    if value == expected:
        return 0.0
    if not (math.isfinite(value) and math.isfinite(expected)):
        return math.inf
    return abs(value - expected) / abs(expected or value)
