"""The figures behind every bound that the suite uses."""

import math
import sys

EPSILON = sys.float_info.epsilon
SINGLE_EPSILON = 2.0**-23

# A value is rounded four times on its way to a residual: its logarithm, the fitted
# location, their difference, and its product with the shape. Each errs by at most
# half a step.
ROUNDING_STEPS = 2

# A bound of this share of the value would pass half of it, so it tests nothing.
WIDEST_BOUND = 0.5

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

# The loosest solver that a port may declare. Past it, a bound says too little.
LOOSEST_SOLVER = 1e-2


def search_bound(x: float, search: tuple[float, float, float]) -> float:
    """How far apart two runs of Brent's search can stop: one on each side of the
    minimum, at the distance that `optimize` documents."""
    return 2 * (math.sqrt(EPSILON) * abs(x) + search[2])
