"""The likelihood of rows of limits and counts, and its maximum.

With z = ln(t / origin) and y = shape · z − offset, the log likelihood is concave in
shape and offset under any censoring. So it has one maximum at most, and Newton's
steps, halved until they gain, reach it from any start.

Entry ages spoil that concavity. With the best offset for each shape it returns, if
every failure has its time; with intervals there can be several peaks. And the top may
lie at shape 0, where there is no fit.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..._data.lifetimes import Lifetimes
from ..._shared.errors import InputError
from ..._shared.numerics import dot, log_ratio, total
from ..._shared.types import Array

_MOST_STEPS = 500
_FLAT = 1e-4  # a shape, times the range of z, that stands for zero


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
    A unit that entered late gets back the H of its entry age.
    """

    origin: float
    lower: Array  # z
    outlived: Array  # counts
    upper: Array  # z
    width: Array  # ln(upper / lower), which is infinite where lower is 0
    failed: Array  # counts
    watched: Array | None = None  # ln(lower / entry), if any unit entered late

    @classmethod
    @np.errstate(all="ignore")
    def of(
        cls, lower: Array, upper: Array, counts: Array, entry: Array | float = 0.0
    ) -> "Likelihood":
        lived, ended = lower > entry, np.isfinite(upper)
        watched = log_ratio(lower, entry)[lived] if np.any(entry) else None
        # Measuring from the largest lower limit keeps H finite in any unit.
        origin, counts = float(lower[lived].max()), np.atleast_2d(counts).astype(float)
        start, end = lower[ended], upper[ended]
        width = np.where(start == end, 0, log_ratio(end, start))
        # Only the exponential distribution has failures at 0, and there z changes
        # nothing.
        return cls(
            origin,
            log_ratio(lower[lived], origin),
            counts[:, lived],
            log_ratio(np.where(end, end, origin), origin),
            width,
            counts[:, ended],
            watched,
        )

    @np.errstate(all="ignore")
    def at(self, shape: Array, offset: Array) -> Surface:
        b, a = shape[..., None], offset[..., None]
        hazard = np.exp(b * self.lower - a)
        hazard = np.where(self.outlived > 0, self.outlived * hazard, 0)
        lower, entry_bend = self.lower, np.zeros(1)
        if self.watched is not None:
            share, lean, flex = _share_of_hazard(b, self.watched)
            hazard *= share
            lower, entry_bend = lower + lean, dot(hazard, flex)
        log_rise = b * self.upper - a
        if not self.width.any():
            term, first, second = log_rise + np.log(b), np.ones(1), np.zeros(1)
            lean, flex = 1 / b, 1 / b**2
        else:
            exact = self.width == 0
            share, lean, flex = _share_of_hazard(b, self.width)
            log_rise += np.log(share)
            # The term, and its first two derivatives in ln D.
            rise = np.exp(np.clip(log_rise, -700, 7))
            term = np.where(exact | (log_rise < -40), log_rise, log_share(rise))
            first = np.where(exact, 1, rise / np.expm1(rise))
            second = np.where(exact, 0, first * np.maximum(rise + first - 1, 0))
        first, second = self.failed * first, self.failed * second
        pull, bend = self.upper + lean, total(hazard) + total(second)
        centre = (dot(hazard, lower) + dot(second, pull)) / bend
        lower, pull = lower - centre[:, None], pull - centre[:, None]
        spread = dot(hazard, lower**2) + dot(second, pull**2)
        return Surface(
            dot(self.failed, term) - total(hazard),
            centre,
            total(hazard) - total(first),
            bend,
            dot(first, pull) - dot(hazard, lower),
            spread + total(first * flex) - entry_bend,
        )

    @property
    def has_one_peak(self) -> bool:
        return self.watched is None or not self.width.any()

    def span(self) -> float:
        """The range of z."""
        return float(np.ptp(np.append(self.lower, self.upper)))

    def rough_offset(self, shape: float) -> Array:
        """That of the exponential fit of t to this power, for the first sample."""
        exposure = self.outlived[0] @ np.exp(shape * self.lower)
        return np.log([exposure / self.failed[0].sum()])

    def ladder(self) -> Array:
        """Rows of widely spread shapes, the best offset for each, and its height."""
        rungs = []
        for shape in np.geomspace(0.01, 1000, 34) / self.span():
            best = self.maximum(np.array([shape]), self.rough_offset(shape), free=False)
            rungs.append([*best, self.at(*best).height])
        return np.hstack(rungs)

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
                turn = here.ridge_slope / np.abs(here.ridge_bend) / trial[0]
                turn = np.nan_to_num(turn).clip(-0.5, 4)
                if not free:
                    turn[:] = 0
                rise = (here.offset_slope / here.offset_bend).clip(-4, 4)
                size = np.maximum(np.abs(turn), np.abs(rise))
                turn *= trial[0]
                newton = np.array([turn, rise + here.centre * turn])
            # Near the top, a gain is smaller than the rounding of the height.
            gained = (here.height >= height) | (size < 1e-4)
            gained &= np.isfinite(size)
            point = np.where(gained, trial, point)
            step = np.where(gained, newton, step / 2)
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


def _share_of_hazard(shape: Array, width: Array) -> tuple[Array, Array, Array]:
    """The share of H at a time that arose in the `width` of z before it.

    Also the slope and the bend of its logarithm, in the shape. With no width, it is
    the share for each unit of z.
    """
    exact, width = width == 0, np.minimum(width, 1e300 / np.fmax(shape, 1))
    lean = np.where(exact, 1 / shape, width / np.expm1(shape * width))
    share = np.where(exact, shape, -np.expm1(-shape * width))
    return share, lean, lean * (lean + width)


def peaks(heights: Array) -> Array:
    """Which heights are above their neighbours. NaN is below everything."""
    padded = np.pad(np.fmax(heights, -np.inf), 1, constant_values=-np.inf)
    return (padded[1:-1] > padded[:-2]) & (padded[1:-1] >= padded[2:])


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

    @property
    def log_likelihood(self) -> float:
        """With the density of a known time in the unit of the data."""
        of = self.likelihood
        height = of.at(np.array([self.shape]), np.array([self.offset])).height[0]
        log_times = np.where(of.width == 0, of.upper + np.log(of.origin), 0)
        return float(height - of.failed[0] @ log_times)

    @np.errstate(over="ignore")
    def life(self, z: float) -> float:
        half = np.exp(z / 2)  # e^z alone can leave the range of floating point
        return float(self.likelihood.origin * half * half)

    @np.errstate(all="ignore")
    def residuals(self, times: Array) -> Array:
        return self.shape * log_ratio(times, self.likelihood.origin) - self.offset


def maximize(data: Lifetimes, free: bool = True) -> Maximum:
    """The Weibull fit of times that are not negative; or the exponential one."""
    lower, upper, counts, entry = held_rows(data)
    require_maximum(lower, upper, counts, entry, free)
    likelihood = Likelihood.of(lower, upper, counts, entry)
    if not free or likelihood.has_one_peak:
        # The start is a power of t that evens out its range.
        fit = _climb(likelihood, 1 / likelihood.span() if free else 1.0, free)
    else:
        shapes, _, heights = likelihood.ladder()
        climbs = (_climb(likelihood, shape, free) for shape in shapes[peaks(heights)])
        fit = max(climbs, key=_height)
    if free and entry.any() and not fit.shape * likelihood.span() > _FLAT:
        raise InputError(
            "These data have no finite fit: after the entry ages the hazard falls as "
            "fast as 1/age or faster, so the smaller the shape, the likelier the data."
        )
    if not 0 < fit.scale < np.inf:
        raise InputError("The fitted scale is beyond the range of floating point.")
    return fit


def _climb(likelihood: Likelihood, start: float, free: bool) -> Maximum:
    shape, offset = likelihood.maximum(
        np.array([start]), likelihood.rough_offset(start), free
    )
    return Maximum(likelihood, float(shape[0]), float(offset[0]), free)


def _height(fit: Maximum) -> float:
    """A climb that never ends is one toward shape 0, and has the height there."""
    if np.isnan(fit.shape):
        fit = _climb(fit.likelihood, _FLAT / fit.likelihood.span(), free=False)
    return fit.log_likelihood


def held_rows(data: Lifetimes) -> tuple[Array, Array, Array, Array]:
    """The lower and upper limits, counts and entry ages of the rows that hold units."""
    held = data.counts > 0
    return data.lower[held], data.upper[held], data.counts[held], data.entry[held]


def require_maximum(
    lower: Array, upper: Array, counts: Array, entry: Array, free: bool
) -> None:
    """Name the edge toward which the likelihood rises, if there is one."""
    running, lived, reason = np.isinf(upper), lower > entry, None
    if running.all():
        reason = "no unit has failed, so the longer the scale, the likelier the data"
    elif not lived.any():
        reason = (
            "no unit is known to have lived for any time, so the shorter the scale, "
            "the likelier the data"
        )
    elif free and lower[lived].max() <= upper.min():
        reason = (
            f"every life could equal {upper.min():g}, so nothing bounds the shape. A "
            "fit needs a failure before some time that another unit is known to reach"
        )
    elif free and not lower[~running].any() and not entry.any():
        seen = running & lived
        failed = np.average(np.log(upper[~running]), weights=counts[~running])
        if failed <= np.average(np.log(lower[seen]), weights=counts[seen]) + 1e-12:
            reason = (
                "the units found failed were no older than those found running, so "
                "the smaller the shape, the likelier the data"
            )
    if reason:
        raise InputError(f"These data have no finite fit: {reason}.")
