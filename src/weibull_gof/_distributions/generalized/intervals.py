"""Confidence intervals for the generalized Weibull distribution."""

import math
from collections.abc import Iterable
from functools import partial

import numpy as np

from ..._inference.intervals import Interval, Limits, around, certain
from ..._shared.numerics import blocks, log_ratio, total
from ..._shared.types import Array
from .. import pivots
from .fitting import PARAMETERS, GeneralizedWeibullFit
from .functions import log_cumulative_hazard, standard_quantile
from .search import LARGEST_THETA1

_EDGE = "An edge of the family lies within the intervals. Rely on the quantiles."
# Nodes of the trapezoid rule for a mean, in the logarithm of the cumulative hazard.
_LOG_HAZARDS, _SPACING = np.linspace(-25, 7, 257, retstep=True)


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
    at_edge = any(i.low == 0 or math.isinf(i.high) for i in parameters.values())
    return Limits(
        parameters,
        partial(_life, fit, level, solutions),
        "generalized pivots",
        (_EDGE,) if at_edge else (),
        partial(_reliability, fit, level, solutions),
        partial(_mean, fit, level, solutions),
    )


def _theta1(share: Array) -> Array:
    return LARGEST_THETA1 ** (2 * share - 1)


@np.errstate(all="ignore")
def _life(
    fit: GeneralizedWeibullFit[float], level: float, solutions: Array, p: float
) -> Interval:
    b, theta1, c = solutions
    y = (standard_quantile(-math.log1p(-p), theta1) - c) / b
    return around(float(fit.law.ppf(p)), fit.theta2 * np.exp(y / fit.theta0), level)


@np.errstate(all="ignore")
def _reliability(
    fit: GeneralizedWeibullFit[float], level: float, solutions: Array, age: float
) -> Interval:
    if age <= 0:
        return certain(1.0)
    b, theta1, c = solutions
    y = b * fit.theta0 * log_ratio(np.array([age]), fit.theta2) + c
    shares = np.exp(-np.exp(log_cumulative_hazard(y, theta1)))
    return around(float(fit.law.sf(age)), shares, level)


@np.errstate(all="ignore")
def _mean(
    fit: GeneralizedWeibullFit[float], level: float, solutions: Array
) -> Interval:
    hazards = np.exp(_LOG_HAZARDS)
    log_weights = _LOG_HAZARDS - hazards + math.log(_SPACING * fit.theta2)
    with_fit = np.column_stack([(1, fit.theta1, 0), solutions])
    means = np.empty(with_fit.shape[1])
    for block in blocks(means.size, hazards.size):
        b, theta1, c = with_fit[:, block, None]
        y = (standard_quantile(hazards, theta1) - c) / b
        means[block] = total(np.exp(y / fit.theta0 + log_weights))
    return around(float(means[0]), means[1:], level)
