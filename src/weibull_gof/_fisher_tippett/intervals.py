"""Confidence intervals for a law with a bound, from generalized pivots.

Refitting resamples covers badly here: the estimate of a shift is not normal below
shape 2, and often does not exist. So each draw of standard exponentials is asked
instead which law would have turned it into a sample with the data's nearest value,
mean and unevenness. The intervals are the central ranges of those laws.
"""

import math
from collections.abc import Iterable
from functools import partial

import numpy as np

from .._intervals import ConfidenceIntervals, Interval, around, bisect
from .._numerics import mean
from .._types import Array
from .frame import SIDES, Frame
from .results import BoundedFit


@np.errstate(all="ignore")
def intervals(
    values: Array, fit: BoundedFit, level: float, draws: Iterable[Array]
) -> ConfidenceIntervals:
    """For values in order from the bound inward."""
    frame, side = Frame.of(values), SIDES[fit.distribution]
    depth = frame.depth(values)
    gap = -frame.depth(np.array(fit.shift)) / mean(depth)

    def unevenness(d: Array) -> Array:
        """It rises with 1/shape, and is close to the likelihood's score for that."""
        return -mean(np.log1p(d / (gap * mean(d))[..., None]))

    def solve(e: Array) -> Array:
        logs = np.log(e / e[:, :1])
        share = bisect(
            lambda s: unevenness(_power(logs, (s / (1 - s))[:, None])),
            unevenness(depth),
            len(e),
        )
        power = share / (1 - share)
        stretch = mean(depth) / mean(_power(logs, power[:, None]))
        return np.stack([power, stretch, np.log(e[:, 0])])

    power, stretch, first = laws = np.hstack([solve(e) for e in draws])
    scales = frame.width * stretch * np.exp(-power * first) / power
    parameters = {
        "shape": around(fit.shape, 1 / power, level),
        "scale": around(fit.scale, scales, level),
        "shift": around(fit.shift, frame.value(-stretch / power), level),
    }
    note = (
        f"The shift's interval holds only if the law does beyond the {side.extreme} "
        "value, which no data can show. It is no safe limit."
    )
    if math.isinf(parameters["shape"].high):
        note = (
            f"These data do not show that there is any {side.bound}: Gumbel's law, "
            "which has none, lies within the intervals. Rely on the quantiles."
        )
    life = partial(_life, fit, level, frame, laws)
    found = level, parameters, life, "generalized pivots", (note, *fit.notes)
    return ConfidenceIntervals(fit.distribution, values.size, fit, *found)


def _power(logs: Array, power: Array) -> Array:
    """(x^power − 1)/power, which is ln x at zero."""
    return np.where(power > 0, np.expm1(power * logs) / power, logs)


@np.errstate(all="ignore")
def _life(
    fit: BoundedFit, level: float, frame: Frame, laws: Array, p: float
) -> Interval:
    power, stretch, first = laws
    hazard = -math.log1p(-p) if frame.far > frame.near else -math.log(p)
    depths = stretch * _power(math.log(hazard) - first, power)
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
