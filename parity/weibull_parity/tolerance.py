"""Every tolerance and bound that the gate uses."""

import math
import sys
from dataclasses import dataclass

EPSILON = sys.float_info.epsilon
SINGLE_EPSILON = 2.0**-23

# A value passes through a few roundings on its way to a residual: the logarithm,
# the fitted location, their difference, and its product with the shape. Where one
# step of rounding moves a result past the tolerance, this many are allowed.
ROUNDING_STEPS = 4

# EWGoF's searches: the interval, and the tolerance given to R's `optimize`.
SHAPE_SEARCH = (1e-4, 50.0, 1e-4)
THIRD_PARAMETER_SEARCH = {
    "gg2": (1e-4, 4.0, 1e-5),
    "pgw": (1e-4, 10.0, 1e-5),
    "mo": (1e-6, 10.0, 1e-5),
    "mw": (1e-5, 10.0, 1e-5),
}

# The default of R's `integrate`, both relative and absolute.
QUADRATURE = EPSILON**0.25

# Some of R's conventions reach the tolerance only now and then: a likelihood ratio
# is flat where a search stops. On a pinned sample such a one is shown, not stale, if
# it moves the value by this share of the tolerance and R is ten times nearer with it.
FAINTEST_EFFECT = 1e-3

# The loosest solver that a port may declare. Past it, a bound says too little.
LOOSEST_SOLVER = 1e-2


def search_bound(x: float, search: tuple[float, float, float]) -> float:
    """How far apart two runs of Brent's search can stop: one on each side of the
    minimum, at the distance that `optimize` documents."""
    return 2 * (math.sqrt(EPSILON) * abs(x) + search[2])


@dataclass(frozen=True)
class Tolerance:
    """|a − b| ≤ absolute + relative·|b|. Only a port's own case has a `reason`."""

    relative: float = 1e-9
    absolute: float = 1e-10
    reason: str = ""

    def allowance(self, expected: float) -> float:
        return self.absolute + self.relative * abs(expected)

    def ratio(self, value: float, expected: float) -> float:
        """The error in units of the tolerance, so that 1 or less agrees."""
        if value == expected:
            return 0.0
        if not (math.isfinite(value) and math.isfinite(expected)):
            return math.inf
        return abs(value - expected) / (self.allowance(expected) or 5e-324)

    def agrees(self, value: float, expected: float) -> bool:
        return self.ratio(value, expected) <= 1


STANDARD = Tolerance()

# A scale has the unit of the data, so any absolute part would pass all small ones.
RELATIVE_ONLY = Tolerance(absolute=0.0)
