"""Confidence intervals for the generalized Weibull distribution."""

import math
from collections.abc import Iterable
from functools import partial

import numpy as np

from ..._inference.intervals import Interval, Limits, around
from ..._shared.numerics import log_ratio
from ..._shared.types import Array
from .. import pivots
from .fitting import PARAMETERS, GeneralizedWeibullFit
from .functions import standard_quantile
from .search import LARGEST_THETA1


@np.errstate(all="ignore")
def intervals(
    x: Array, fit: GeneralizedWeibullFit[float], level: float, draws: Iterable[Array]
) -> Limits:
    """For sorted values."""
    free_b, search, free_c = (name in fit.estimated for name in PARAMETERS)
    b, share, c, _ = pivots.solutions(
        fit.theta0 * log_ratio(x, fit.theta2),
        lambda e, share: standard_quantile(e, _theta1(share)),
        (1 + math.log(fit.theta1, LARGEST_THETA1)) / 2,
        (free_b, search, free_c),
        draws,
    )
    theta1, low, high = _theta1(share), search & (share == 0), search & (share == 1)
    solutions = np.stack([b, theta1, c])
    values = {
        "theta0": np.where(high & free_b, np.inf, fit.theta0 * b),
        "theta1": np.select([low, high], [0, np.inf], theta1),
        "theta2": np.where(low, np.inf, fit.theta2 * np.exp(-c / b / fit.theta0)),
    }
    parameters = {k: around(getattr(fit, k), values[k], level) for k in fit.estimated}
    note = "An edge of the family lies within the intervals. Rely on the quantiles."
    edge = any(i.low == 0 or math.isinf(i.high) for i in parameters.values())
    life = partial(_life, fit, level, solutions)
    return Limits(parameters, life, "generalized pivots", (note,) * edge)


def _theta1(share: Array) -> Array:
    return LARGEST_THETA1 ** (2 * share - 1)


@np.errstate(all="ignore")
def _life(
    fit: GeneralizedWeibullFit[float], level: float, solutions: Array, p: float
) -> Interval:
    b, theta1, c = solutions
    y = (standard_quantile(-math.log1p(-p), theta1) - c) / b
    return around(float(fit.law.ppf(p)), fit.theta2 * np.exp(y / fit.theta0), level)
