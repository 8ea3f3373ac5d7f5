"""Blocks of right-censored samples, and their refits."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..._shared.numerics import dot, positive_root, total
from ..._shared.types import Array, Step
from ..weibull.samples import GIVEN
from .likelihood import log_share


@dataclass(frozen=True)
class Censored:
    """Samples, one to a row, as residuals y of the failures and of the censored units.

    Rows differ in their number of failures, so `failed` marks the places in `y` that
    hold one, in rising order. `counts[i, k]` units are censored at `stops[i, k]`, and
    `passed` tells how many of the stops lie before each failure. `last` is the largest
    residual; the empty places of `y` and `stops` repeat it. A refit keeps `depths`,
    which are `y` and then `stops`, less `last`, without the rounding of that sum.
    """

    y: Array
    failed: Array
    stops: Array
    counts: Array
    passed: Array
    last: Array
    free: bool  # whether a fit moves the shape
    depths: Array | None = None

    @classmethod
    def of(cls, y: Array, stops: Array, counts: Array, free: bool) -> "Censored":
        """From sorted rows padded with ∞, and stops that all the rows share."""
        failed = y < np.inf
        last = np.maximum(
            y.max(axis=-1, where=failed, initial=-np.inf),
            np.where(counts > 0, stops, -np.inf).max(axis=-1, initial=-np.inf),
        )[:, None]
        passed = np.searchsorted(stops, y)  # at a tie the failure comes first
        y, stops = np.minimum(y, last), np.minimum(stops, last)
        return cls(y, failed, stops, counts, passed, last, free)

    @classmethod
    def of_type_ii(cls, y: Array, censored: int, free: bool) -> "Censored":
        """From sorted rows, each with that many more units censored at its last."""
        last, counts = y[:, -1:].copy(), np.full((len(y), 1), censored)
        failed, passed = np.ones(y.shape, bool), np.zeros(y.shape, int)
        return cls(y, failed, last, counts, passed, last, free)

    def __len__(self) -> int:
        return len(self.y)

    def residuals(self, estimator: str) -> "Censored":
        """Under each row's own fit; or as they are, where the distribution is given."""
        return self if estimator == GIVEN else self._refitted

    @cached_property
    def _refitted(self) -> "Censored":
        d = np.concatenate([self.y, self.stops], axis=-1) - self.last
        weights = np.concatenate([self.failed, self.counts], axis=-1, dtype=float)
        width = self.y.shape[-1]
        if self.free:
            centre = total(d[:, :width]) / self.failures
            start, data = np.ones(len(d)), (d, weights, centre)
            d *= positive_root(_improve, start, data, tolerance=1e-5)[:, None]
        last = np.log(self.failures / dot(weights, np.exp(d)))[:, None]
        y, stops = d[:, :width] + last, d[:, width:] + last
        return replace(self, y=y, stops=stops, last=last, depths=d)

    @cached_property
    def failures(self) -> Array:
        return self.failed.sum(axis=-1)

    @cached_property
    def units(self) -> Array:
        return self.failures + self.counts.sum(axis=-1)

    @cached_property
    def hazard(self) -> Array:
        """H at each failure, and 0 in the empty places."""
        return np.where(self.failed, np.exp(self.y), 0)

    @cached_property
    def censored_hazard(self) -> Array:
        """The sum of H over the units at each stop."""
        return np.exp(self.stops) * self.counts

    def before(self, at_stops: Array) -> Array:
        """For each failure, the sum of something over the stops before it."""
        sums = np.zeros((len(at_stops), at_stops.shape[-1] + 1))
        np.cumsum(at_stops, axis=-1, out=sums[:, 1:])
        return sums.take(self.passed + sums.shape[-1] * np.arange(len(sums))[:, None])

    @cached_property
    def at_risk(self) -> Array:
        """The units still on test just before each failure."""
        gone = np.arange(self.y.shape[-1]) + self.before(self.counts)
        return self.units[:, None] - gone

    @cached_property
    def empirical(self) -> Array:
        """The Kaplan-Meier share that has failed: 0, and then after each failure."""
        steps = np.log1p(-np.where(self.failed, 1 / self.at_risk, 0))
        return np.pad(-np.expm1(np.cumsum(steps, axis=-1)), [(0, 0), (1, 0)])

    @cached_property
    def ends(self) -> Array:
        """`y`, and then where the estimate ends: at ∞ if the last unit failed."""
        end = np.where(self.empirical[:, -1:] < 1, self.last, np.inf)
        return np.concatenate([self.y, end], axis=-1)


def log_u(y: Array) -> Array:
    """ln(1 − exp(−eʸ)). Below −40 that is y, where eʸ may underflow."""
    return np.where(y < -40, y, log_share(np.exp(y)))


def _improve(shape: Array, d: Array, weights: Array, centre: Array) -> Step:
    """Halley's step on the profile score, in units of 1/shape."""
    y = shape[..., None] * d
    term = np.exp(y)
    term *= weights
    mass = total(term)
    m1, m2, m3 = (total(np.multiply(term, y, out=term)) / mass for _ in range(3))
    k2 = m2 - m1 * m1
    k3 = m3 - m1 * (m2 + 2 * k2)
    score = 1 + shape * centre - m1
    newton = score / (1 + k2)
    return score, shape * (1 + newton / (1 + newton * (k3 - 2) / (1 + k2) / 2))
