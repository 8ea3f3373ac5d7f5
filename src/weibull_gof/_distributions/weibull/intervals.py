"""Confidence intervals from pivots.

`shapes` and `locations` are the shape and ln(scale) fitted to simulated samples of the
standard distribution, whose shape and scale are 1.
"""

import math
from functools import partial

import numpy as np
from scipy.special import gammaln

from ..._inference.intervals import Interval, Limits, around, central, certain
from ..._inference.results import Fit
from ..._shared.numerics import log_ratio
from ..._shared.types import Array


def pivotal_limits(
    fit: Fit, level: float, shapes: Array, locations: Array, method: str
) -> Limits:
    """A shape that is held fixed gets no interval."""
    pivots = fit, level, shapes, locations
    life, parameters = partial(_life, *pivots), {}
    low, high = central(shapes, level)
    if low < high:
        parameters["shape"] = Interval(fit.shape, fit.shape / high, fit.shape / low)
    parameters["scale"] = life(-math.expm1(-1))
    reliability, mean = partial(_reliability, *pivots), partial(_mean, *pivots)
    return Limits(parameters, life, method, (), reliability, mean)


def _life(
    fit: Fit, level: float, shapes: Array, locations: Array, p: float
) -> Interval:
    # The true life's residual under the fit, shape · ln(life/scale), is a pivot.
    score = math.log(-math.log1p(-p))
    residuals = np.array([score, *central(shapes * (score - locations), level)])
    with np.errstate(over="ignore"):
        return Interval(*(fit.scale * np.exp(residuals / fit.shape)).tolist())


@np.errstate(all="ignore")
def _reliability(
    fit: Fit, level: float, shapes: Array, locations: Array, age: float
) -> Interval:
    """The same pivot, solved for the share: so it is as exact as a life's interval."""
    if age <= 0:
        return certain(1.0)
    residual = fit.shape * log_ratio(np.array([age]), fit.scale)[0]
    low, high = central(locations + residual / shapes, level)
    return Interval(*np.exp(-np.exp([residual, high, low])).tolist())


@np.errstate(over="ignore")
def _mean(fit: Fit, level: float, shapes: Array, locations: Array) -> Interval:
    """Each simulated fit stands for the distribution that would have turned it into
    the data's fit. The interval is the central range of their means."""
    powers = shapes / fit.shape
    means = np.exp(math.log(fit.scale) - powers * locations + gammaln(1 + powers))
    estimate = np.exp(math.log(fit.scale) + gammaln(1 + 1 / fit.shape))
    return around(float(estimate), means, level)
