"""Confidence intervals for the generalized Weibull law, from generalized pivots.

Each draw of standard exponentials is asked which law would have turned it into a
sample whose logarithms have the data's L-moments: one of them for each parameter that
is estimated. The intervals are the central ranges of those laws.
"""

import math
from collections.abc import Iterable
from functools import partial

import numpy as np

from .._intervals import ConfidenceIntervals, Interval, around, bisect
from .._numerics import centred, dot, log_ratio, mean, ranks
from .._types import Array
from .fitting import GeneralizedWeibullFit
from .law import standard_quantile
from .search import LARGEST_THETA1


@np.errstate(all="ignore")
def intervals(
    x: Array, fit: GeneralizedWeibullFit[float], level: float, draws: Iterable[Array]
) -> ConfidenceIntervals:
    """For sorted values."""
    free_b, search, free_c = (f"theta{i}" in fit.estimated for i in range(3))
    data = fit.theta0 * log_ratio(x, fit.theta2)
    linear = centred(ranks(x.size))
    square = centred(linear * linear)

    def telling(y: Array) -> Array:
        """It rises with θ₁, whatever the other free parameters are."""
        if free_b:
            return (dot(y, square) if free_c else mean(y)) / dot(y, linear)
        return dot(y, linear) if free_c else mean(y)

    def at(share: Array) -> Array:
        return LARGEST_THETA1 ** (2 * share - 1)

    def solve(e: Array) -> Array:
        theta1 = np.full(len(e), fit.theta1)
        if search:
            theta1 = at(
                bisect(
                    lambda s: telling(standard_quantile(e, at(s)[:, None])),
                    telling(data),
                    len(e),
                )
            )
        y = standard_quantile(e, theta1[:, None])
        b = dot(y, linear) / dot(data, linear) if free_b else np.ones(len(e))
        return np.stack([b, theta1, (mean(y) - b * mean(data)) * free_c])

    b, theta1, c = laws = np.hstack([solve(e) for e in draws])
    low, high = theta1 == at(np.zeros(1)), theta1 == at(np.ones(1))
    values = {
        "theta0": np.where(high & free_b, np.inf, fit.theta0 * b),
        "theta1": np.select([low, high], [0, np.inf], theta1),
        "theta2": np.where(low, np.inf, fit.theta2 * np.exp(-c / b / fit.theta0)),
    }
    parameters = {k: around(getattr(fit, k), values[k], level) for k in fit.estimated}
    note = "An edge of the family lies within the intervals. Rely on the quantiles."
    edge = any(i.low == 0 or math.isinf(i.high) for i in parameters.values())
    found = level, parameters, partial(_life, fit, level, laws), "generalized pivots"
    return ConfidenceIntervals(
        "generalized_weibull", x.size, fit, *found, (note,) * edge
    )


@np.errstate(all="ignore")
def _life(
    fit: GeneralizedWeibullFit[float], level: float, laws: Array, p: float
) -> Interval:
    b, theta1, c = laws
    y = (standard_quantile(-math.log1p(-p), theta1) - c) / b
    return around(float(fit.law.ppf(p)), fit.theta2 * np.exp(y / fit.theta0), level)
