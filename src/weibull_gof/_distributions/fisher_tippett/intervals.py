"""Confidence intervals for a distribution with a bound."""

import math
from collections.abc import Iterable
from functools import partial

import numpy as np
from scipy.special import gammaln

from ..._inference.intervals import Interval, Limits, around
from ..._shared.types import Array
from .. import pivots
from .fitting import Fitter
from .frame import SIDES, Frame
from .results import BoundedFit


@np.errstate(all="ignore")
def intervals(
    data: Fitter, fit: BoundedFit, level: float, draws: Iterable[Array]
) -> Limits:
    """With all three parameters estimated."""
    frame, side = data.frame, data.side
    free, fitted = (True, True, True), 1 / (1 + fit.shape)
    b, share, c, first = pivots.solutions(data.depth, _standard, fitted, free, draws)
    power, first = share / (1 - share), np.log(first)
    solutions = np.stack([power, b, c, first])
    bounds = np.minimum((-1 / power - c) / b, 0)
    scales = frame.width * np.exp(-power * first) / (b * power)
    parameters = {
        "shape": around(fit.shape, 1 / power, level),
        "scale": around(fit.scale, scales, level),
        "shift": around(fit.shift, frame.value(bounds), level),
    }
    note = (
        f"The shift's interval assumes that the distribution still holds {side.beyond} "
        f"the {side.extreme} value, which the data cannot show. It is no safe limit."
    )
    if math.isinf(parameters["shape"].high):
        note = (
            f"These data do not show that there is any {side.bound}: the Gumbel "
            "distribution, which has none, lies within the intervals. Rely on the "
            "quantiles."
        )
    pivoted = fit, level, frame, solutions
    return Limits(
        parameters,
        partial(_life, *pivoted),
        "generalized pivots",
        (note, *fit.notes),
        partial(_reliability, *pivoted),
        partial(_mean, *pivoted),
    )


def _standard(e: Array, share: Array) -> Array:
    """For the shape 1/share − 1. From the nearest value, digits are kept."""
    return _power(np.log(e / e[:, :1]), share / (1 - share))


def _power(logs: Array, power: Array) -> Array:
    """(x^power − 1)/power, which is ln x at zero."""
    return np.where(power > 0, np.expm1(power * logs) / power, logs)


@np.errstate(all="ignore")
def _life(
    fit: BoundedFit, level: float, frame: Frame, solutions: Array, p: float
) -> Interval:
    power, b, c, first = solutions
    hazard = -math.log1p(-p) if frame.far > frame.near else -math.log(p)
    depths = (_power(math.log(hazard) - first, power) - c) / b
    return around(fit.quantile(p), frame.value(depths), level)


@np.errstate(all="ignore")
def _reliability(
    fit: BoundedFit, level: float, frame: Frame, solutions: Array, age: float
) -> Interval:
    power, b, c, first = solutions
    y = b * frame.depth(np.array(age)) + c
    # Beyond a solution's bound the logarithm is −∞, and the hazard 0.
    logs = np.where(power > 0, np.log1p(np.maximum(power * y, -1)) / power, y)
    hazard = np.exp(first + logs)
    shares = np.exp(-hazard) if frame.far > frame.near else -np.expm1(-hazard)
    return around(float(fit.law.sf(age)), shares, level)


@np.errstate(all="ignore")
def _mean(fit: BoundedFit, level: float, frame: Frame, solutions: Array) -> Interval:
    power, b, c, first = solutions
    # The mean of E^power is Γ(1 + power), for a standard exponential E.
    log_mean = np.where(power > 0, gammaln(1 + power) / power, -np.euler_gamma)
    depths = (_power(log_mean - first, power) - c) / b
    return around(float(fit.law.mean()), frame.value(depths), level)


def mirrored(known: Limits, fit: BoundedFit) -> Limits:
    """With a given shift: from the Weibull intervals of the distances from it."""
    parameters = {
        name: around(getattr(fit, name), np.array(limits[1:]))
        for name, limits in known.parameters.items()
    }
    return Limits(
        parameters,
        partial(_shifted_life, fit, known),
        known.method,
        reliability=partial(_shifted_reliability, fit, known),
        mean=partial(_shifted_mean, fit, known),
    )


def _shifted_life(fit: BoundedFit, known: Limits, p: float) -> Interval:
    sign = SIDES[fit.distribution].sign
    distances = np.array(known.quantile(p if sign > 0 else 1 - p)[1:])
    return around(fit.quantile(p), fit.shift + sign * distances)


def _shifted_reliability(fit: BoundedFit, known: Limits, age: float) -> Interval:
    assert known.reliability
    sign = SIDES[fit.distribution].sign
    farther = np.array(known.reliability(sign * (age - fit.shift))[1:])
    return around(float(fit.law.sf(age)), farther if sign > 0 else 1 - farther)


def _shifted_mean(fit: BoundedFit, known: Limits) -> Interval:
    assert known.mean
    sign, distances = SIDES[fit.distribution].sign, np.array(known.mean()[1:])
    return around(float(fit.law.mean()), fit.shift + sign * distances)
