"""The coordinates in which both distributions are fitted, whatever the unit and origin.

A value's *depth* d is its distance from the extreme next to the bound, as a share
of the range. The bound lies at depth −1/t, and t is its *nearness*. Up to a linear
map, the logarithm of the distance from the bound is z = ln(1 + td)/t, which tends
to d as the bound recedes: "no finite shift" is the ordinary point t = 0.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval

from ..._shared.errors import InputError
from ..._shared.types import Array

# The derivatives of z cancel for a small t. Below this one, they come from the
# series of ln(1 + u)/u, whose 16 terms then reach full precision.
_SERIES_BELOW = 0.05
_SERIES = (-1.0) ** np.arange(16) / np.arange(1, 17)
_FIRST, _SECOND = polyder(_SERIES), polyder(_SERIES, 2)


@dataclass(frozen=True)
class Side:
    """Where the bound is. `sign` is the direction from the bound to the data."""

    sign: int
    extreme: str
    beyond: str
    bound: str


SIDES = {
    "fisher_tippett": Side(-1, "largest", "above", "upper bound"),
    "weibull3": Side(1, "smallest", "below", "lower bound"),
}


@dataclass(frozen=True)
class Frame:
    """Depth 0 is at the value `near`, and depth 1 at `far`."""

    near: float
    far: float

    def __post_init__(self) -> None:
        if math.isinf(self.width):
            raise InputError(
                f"The range from {self.near:g} to {self.far:g} is too wide for "
                "floating point. Use a larger unit."
            )

    @classmethod
    def of(cls, ordered: Array) -> "Frame":
        return cls(float(ordered[0]), float(ordered[-1]))

    @property
    def width(self) -> float:
        return abs(self.far - self.near)

    def depth(self, x: Array) -> Array:
        return (x - self.near) / (self.far - self.near)

    def value(self, depth: Array) -> Array:
        return self.near + depth * (self.far - self.near)


def straighten(d: Array, t: Array) -> Array:
    """z for a column of t, and rows of depths or one row for all."""
    return np.where(t > 0, np.log1p(t * d) / np.where(t > 0, t, 1.0), d)


def derivatives(d: Array, t: Array, z: Array) -> tuple[Array, Array, Array]:
    """d/(1 + td), and the first two derivatives of z in t."""
    damped = d / (1 + t * d)
    inverse = 1 / np.maximum(t, _SERIES_BELOW)
    first = (damped - z) * inverse
    second = (damped * damped + 2 * first) * -inverse
    small = t[:, 0] < _SERIES_BELOW
    if small.any():
        d, t = np.broadcast_to(d, z.shape)[small], t[small]
        terms = None if t.any() else 1
        first[small] = d * d * polyval(t * d, _FIRST[:terms])
        second[small] = d * d * d * polyval(t * d, _SECOND[:terms])
    return damped, first, second


class NoEstimate(InputError):
    """The input is sound, and this method has no estimate for it."""


def no_finite_shift(side: Side, evidence: str) -> NoEstimate:
    """The error for data that are fitted best with the bound at infinity."""
    return NoEstimate(
        f"There is no finite shift: {evidence}. By this method the data show no "
        f"{side.bound}, as under the Gumbel distribution."
    )
