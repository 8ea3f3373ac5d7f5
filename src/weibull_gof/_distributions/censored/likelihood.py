"""The likelihood of rows of limits and counts, and its maximum.

With z = ln(t / origin) and y = shape · z − offset, the log likelihood is concave in
shape and offset under any censoring. So it has one maximum at most, and Newton's
steps, halved until they gain, reach it from any start.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..._data.lifetimes import Lifetimes
from ..._shared.errors import InputError
from ..._shared.numerics import dot, log_ratio, total
from ..._shared.types import Array

_MOST_STEPS = 500


class Surface(NamedTuple):
    """The log likelihood near a point, for each sample.

    Its slopes and bends (second derivatives, negated) are along the offset, and along
    the ridge where the offset moves by `centre` times the shape. Those two directions
    do not interact, so no determinant has to be formed.
    """

    height: Array
    centre: Array
    offset_slope: Array
    offset_bend: Array
    ridge_slope: Array
    ridge_bend: Array


@dataclass(frozen=True)
class Likelihood:
    """Samples that share their limits and differ in their counts, one to a row.

    A unit that outlived `lower` adds −H there. One that then failed by `upper` adds
    ln(1 − exp(−D)), where D is the rise of H; a known time is the limit of no width.
    """

    origin: float
    lower: Array  # z
    outlived: Array  # counts
    upper: Array  # z
    width: Array  # ln(upper / lower), which is infinite where lower is 0
    failed: Array  # counts

    @classmethod
    @np.errstate(all="ignore")
    def of(cls, lower: Array, upper: Array, counts: Array) -> "Likelihood":
        # Measuring from the largest lower limit keeps H finite in any unit.
        origin, counts = float(lower.max()), np.atleast_2d(counts).astype(float)
        lived, ended = lower > 0, np.isfinite(upper)
        start, end = lower[ended], upper[ended]
        width = np.where(start == end, 0, log_ratio(end, start))
        # Only the exponential distribution has failures at 0, and there z changes
        # nothing.
        z = log_ratio(lower[lived], origin), log_ratio(
            np.where(end, end, origin), origin
        )
        return cls(origin, z[0], counts[:, lived], z[1], width, counts[:, ended])

    @np.errstate(all="ignore")
    def at(self, shape: Array, offset: Array) -> Surface:
        b, a = shape[..., None], offset[..., None]
        hazard = np.exp(b * self.lower - a)
        hazard = np.where(self.outlived > 0, self.outlived * hazard, 0)
        log_rise = b * self.upper - a
        if exact := not self.width.any():
            term, first, second = log_rise + np.log(b), np.ones(1), np.zeros(1)
            lean, flex = 1 / b, 1 / b**2
        else:
            exact, width = self.width == 0, np.minimum(
                self.width, 1e300 / np.fmax(b, 1)
            )
            log_rise += np.log(np.where(exact, b, -np.expm1(-b * width)))
            # The first two derivatives of the term in ln D, and of ln D in the shape.
            rise = np.exp(np.clip(log_rise, -700, 7))
            term = np.where(exact | (log_rise < -40), log_rise, log_share(rise))
            first = np.where(exact, 1, rise / np.expm1(rise))
            second = np.where(exact, 0, first * np.maximum(rise + first - 1, 0))
            lean = np.where(exact, 1 / b, width / np.expm1(b * width))
            flex = lean * (lean + width)
        first, second = self.failed * first, self.failed * second
        pull, bend = self.upper + lean, total(hazard) + total(second)
        centre = (dot(hazard, self.lower) + dot(second, pull)) / bend
        lower, pull = self.lower - centre[:, None], pull - centre[:, None]
        return Surface(
            dot(self.failed, term) - total(hazard),
            centre,
            total(hazard) - total(first),
            bend,
            dot(first, pull) - dot(hazard, lower),
            dot(hazard, lower**2) + dot(second, pull**2) + total(first * flex),
        )

    def maximum(self, shape: Array, offset: Array, free: bool) -> tuple[Array, Array]:
        """Each sample's shape and offset, from a start. `free` lets the shape move."""
        best, rows = np.full((2, shape.size), np.nan), np.arange(shape.size)
        point, step = np.array([shape, offset]), np.zeros((2, shape.size))
        height, part = np.full(shape.size, -np.inf), self
        for _ in range(_MOST_STEPS if rows.size else 0):
            trial = point + step
            here = part.at(*trial)
            with np.errstate(all="ignore"):
                # Far from the top the bends mislead, so each step is kept moderate.
                turn = here.ridge_slope / here.ridge_bend / trial[0]
                turn = free * np.nan_to_num(turn).clip(-0.5, 4)
                rise = (here.offset_slope / here.offset_bend).clip(-4, 4)
                size = np.maximum(np.abs(turn), np.abs(rise))
                turn *= trial[0]
                newton = np.array([turn, rise + here.centre * turn])
            # Near the top, a gain is smaller than the rounding of the height.
            gained = (here.height >= height) | (size < 1e-4)
            gained &= np.isfinite(size)
            point, step = np.where(gained, trial, point), np.where(
                gained, newton, step / 2
            )
            height = np.where(gained, here.height, height)
            if (done := size < 1e-9).any():  # the error left is the square of this
                best[:, rows[done]] = (point + step)[:, done]
                if done.all():
                    break
                rows, height = rows[~done], height[~done]
                point, step = point[:, ~done], step[:, ~done]
                part = replace(
                    self, outlived=self.outlived[rows], failed=self.failed[rows]
                )
        return best[0], best[1]


def log_share(hazard: Array) -> Array:
    """ln(1 − exp(−H)), the logarithm of the share that has failed."""
    return np.where(hazard > 1, np.log1p(-np.exp(-hazard)), np.log(-np.expm1(-hazard)))


class Maximum(NamedTuple):
    """One sample's fit, with the likelihood that it maximizes."""

    likelihood: Likelihood
    shape: float
    offset: float
    free: bool  # whether the shape was fitted

    @property
    def scale(self) -> float:
        return self.life(self.offset / self.shape)

    @np.errstate(over="ignore")
    def life(self, z: float) -> float:
        half = np.exp(z / 2)  # e^z alone can leave the range of floating point
        return float(self.likelihood.origin * half * half)

    @np.errstate(all="ignore")
    def residuals(self, times: Array) -> Array:
        return self.shape * log_ratio(times, self.likelihood.origin) - self.offset


def maximize(data: Lifetimes, free: bool = True) -> Maximum:
    """The Weibull fit of times that are not negative; or the exponential one."""
    held = data.counts > 0
    lower, upper, counts = data.lower[held], data.upper[held], data.counts[held]
    _require_maximum(lower, upper, counts, free)
    likelihood = Likelihood.of(lower, upper, counts)
    # The start is the exponential fit of t to a power that evens out its range.
    z = np.concatenate([likelihood.lower, likelihood.upper])
    shape = 1 / np.ptp(z) if free else 1.0
    exposure = likelihood.outlived[0] @ np.exp(shape * likelihood.lower)
    offset = np.log(exposure / likelihood.failed.sum())
    shapes, offsets = likelihood.maximum(np.array([shape]), np.array([offset]), free)
    fit = Maximum(likelihood, float(shapes[0]), float(offsets[0]), free)
    if not 0 < fit.scale < np.inf:
        raise InputError("The fitted scale is beyond the range of floating point.")
    return fit


def _require_maximum(lower: Array, upper: Array, counts: Array, free: bool) -> None:
    """Name the edge toward which the likelihood rises, if there is one."""
    running, reason = np.isinf(upper), None
    if running.all():
        reason = "no unit has failed, so the longer the scale, the likelier the data"
    elif not lower.any():
        reason = (
            "no unit is known to have lived for any time, so the shorter the scale, "
            "the likelier the data"
        )
    elif free and lower.max() <= upper.min():
        reason = (
            f"every life could equal {upper.min():g}, so nothing bounds the shape. A "
            "fit needs a failure before some time that another unit is known to reach"
        )
    elif free and not lower[~running].any():
        seen = running & (lower > 0)
        failed = np.average(np.log(upper[~running]), weights=counts[~running])
        if failed <= np.average(np.log(lower[seen]), weights=counts[seen]) + 1e-12:
            reason = (
                "the units found failed were no older than those found running, so "
                "the smaller the shape, the likelier the data"
            )
    if reason:
        raise InputError(f"These data have no finite fit: {reason}.")
