"""Confidence intervals for a law with a bound."""

import math
from collections.abc import Iterable
from functools import partial

import numpy as np

from .. import _pivots
from .._intervals import ConfidenceIntervals, Interval, around
from .._types import Array
from .frame import SIDES, Frame
from .results import BoundedFit


@np.errstate(all="ignore")
def intervals(
    values: Array, fit: BoundedFit, level: float, draws: Iterable[Array]
) -> ConfidenceIntervals:
    """For values in order from the bound inward."""
    frame, side = Frame.of(values), SIDES[fit.distribution]
    free, fitted = (True, True, True), 1 / (1 + fit.shape)
    b, share, c, first = _pivots.laws(
        frame.depth(values), _standard, fitted, free, draws
    )
    power, first = share / (1 - share), np.log(first)
    laws = np.stack([power, b, c, first])
    bounds = np.minimum((-1 / power - c) / b, 0)
    scales = frame.width * np.exp(-power * first) / (b * power)
    parameters = {
        "shape": around(fit.shape, 1 / power, level),
        "scale": around(fit.scale, scales, level),
        "shift": around(fit.shift, frame.value(bounds), level),
    }
    note = (
        f"The shift's interval assumes that the law still holds {side.beyond} the "
        f"{side.extreme} value, which the data cannot show. It is no safe limit."
    )
    if math.isinf(parameters["shape"].high):
        note = (
            f"These data do not show that there is any {side.bound}: Gumbel's law, "
            "which has none, lies within the intervals. Rely on the quantiles."
        )
    life = partial(_life, fit, level, frame, laws)
    found = level, parameters, life, "generalized pivots", (note, *fit.notes)
    return ConfidenceIntervals(fit.distribution, values.size, fit, *found)


def _standard(e: Array, share: Array) -> Array:
    """For the shape 1/share − 1. From the nearest value, digits are kept."""
    return _power(np.log(e / e[:, :1]), share / (1 - share))


def _power(logs: Array, power: Array) -> Array:
    """(x^power − 1)/power, which is ln x at zero."""
    return np.where(power > 0, np.expm1(power * logs) / power, logs)


@np.errstate(all="ignore")
def _life(
    fit: BoundedFit, level: float, frame: Frame, laws: Array, p: float
) -> Interval:
    power, b, c, first = laws
    hazard = -math.log1p(-p) if frame.far > frame.near else -math.log(p)
    depths = (_power(math.log(hazard) - first, power) - c) / b
    return around(fit.quantile(p), frame.value(depths), level)


def mirrored(known: ConfidenceIntervals, fit: BoundedFit) -> ConfidenceIntervals:
    """With a given shift: from the Weibull intervals of the distances from it."""
    parameters = {
        name: around(getattr(fit, name), np.array(limits[1:]))
        for name, limits in known.parameters.items()
    }
    life = partial(_shifted_life, fit, known)
    return ConfidenceIntervals(
        fit.distribution, known.n, fit, known.level, parameters, life
    )


def _shifted_life(fit: BoundedFit, known: ConfidenceIntervals, p: float) -> Interval:
    sign = SIDES[fit.distribution].sign
    distances = np.array(known.quantile(p if sign > 0 else 1 - p)[1:])
    return around(fit.quantile(p), fit.shift + sign * distances)
