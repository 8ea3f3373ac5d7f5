"""Where SciPy's arguments or results are not laid out as R's."""

import numpy as np
from numpy.typing import NDArray
from scipy import stats


def holm(p: NDArray) -> NDArray:
    """Holm's adjustment, which SciPy lacks. A missing p-value stays missing."""
    adjusted = np.full(len(p), np.nan)
    known = np.argsort(p)[: np.count_nonzero(~np.isnan(p))]
    steps = p[known] * np.arange(len(known), 0, -1)
    adjusted[known] = np.minimum(np.maximum.accumulate(steps), 1)
    return adjusted


def line(x: NDArray, y: NDArray) -> list[list[float]]:
    """The intercept and the slope, each with its standard error."""
    fit = stats.linregress(x, y)
    return [[fit.intercept, fit.intercept_stderr], [fit.slope, fit.stderr]]


def pweibull(q: NDArray, shape: float) -> NDArray:
    return stats.weibull_min.cdf(q, shape, scale=2)
