"""The three statistics, and their null distributions by simulation."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from .._numerics import blocks
from .._plan import Plan
from .._samples import Residuals
from .._statistics import edf
from .._types import Array
from .fitting import RUN_VALUES, maximize
from .law import log_cumulative_hazard, standard_quantile
from .search import Outcome

# Under the null the profile likelihood falls like a parabola. To come back from
# this far below its peak takes a likelihood ratio of thousands.
_NULL_DEPTH = 8.0


def bolshev(r: Residuals) -> Array:
    """Kolmogorov's D with Bolshev's correction: (6nD + 1)/(6√n)."""
    return (6 * r.n * edf.kolmogorov_smirnov(r) + 1) / (6 * math.sqrt(r.n))


TESTS: dict[str, tuple[str, Callable[..., Array]]] = {
    "ks": ("Kolmogorov (Bolshev)", bolshev),
    "cvm": ("Cramér-von Mises", edf.cramer_von_mises),
    "ad": ("Anderson-Darling", edf.anderson_darling),
}


@np.errstate(all="ignore")
def evaluate(tests: Sequence[str], y: Array, theta1: Array | float) -> Array:
    """The statistics (axis 0) of rows of sorted y = θ₀ ln(x/θ₂) (axis 1)."""
    residuals = Residuals(log_cumulative_hazard(y, theta1))
    return np.array([TESTS[test][1](residuals) for test in tests])


@np.errstate(all="ignore")
def simulate(
    tests: Sequence[str],
    n: int,
    theta1: float,
    estimated: tuple[str, ...],
    rng: np.random.Generator,
    count: int,
) -> Array:
    """The statistics of `count` samples of the law, each refitted; NaN for a sample
    whose likelihood has no interior maximum.

    θ₀ and θ₂ only stretch and shift ln x, so the samples are drawn with both at 1.
    """
    out = np.empty((len(tests), count))
    plan, step = Plan("exponential", n, ()), max(1, RUN_VALUES // n)
    for start in range(0, count, step):
        run = out[:, start : start + step]
        draws = plan.draw(rng, run.shape[1])
        d = np.concatenate([standard_quantile(e, theta1) for e in draws])
        if "theta2" in estimated:
            d -= d[:, :1].copy()
        b, c, shape, outcome = maximize(d, estimated, theta1, _NULL_DEPTH)
        for k in blocks(len(d), n):
            run[:, k] = evaluate(tests, b[k, None] * d[k] + c[k, None], shape[k, None])
        run[:, outcome != Outcome.INTERIOR] = np.nan
    return out
