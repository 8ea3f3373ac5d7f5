"""The lognormal and log-logistic fits, under any censoring and with entry ages.

In both, the residual y = (ln t − location)/spread has a symmetric distribution with a
log-concave density. Without entry ages the log likelihood is then concave in a stretch
and a shift of y, so Newton's steps, halved until they gain, reach its one maximum.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from ..._data.lifetimes import Lifetimes
from ..._shared.errors import InputError
from ..._shared.numerics import log_ratio
from ..._shared.types import Array
from .likelihood import held_rows, require_maximum

_MOST_STEPS = 400
# An interval of y this narrow is taken by its density: a difference would lose digits.
_NARROW = 1e-6
# Once every entry age has a residual above this, the fit is its limit, a Pareto tail.
_FAR_TAIL = 25.0


class Standard(NamedTuple):
    """A symmetric distribution of y."""

    log_cdf: Callable[[Array], Array]
    log_density: Callable[[Array], Array]
    slope: Callable[[Array], Array]  # of the log density
    curvature: Callable[[Array], Array]  # of the log density


NORMAL = Standard(
    special.log_ndtr,
    lambda y: -(y**2 + math.log(2 * math.pi)) / 2,
    lambda y: -y,
    lambda y: -np.ones_like(y),
)
LOGISTIC = Standard(
    special.log_expit,
    lambda y: special.log_expit(y) + special.log_expit(-y),
    lambda y: -np.tanh(y / 2),
    lambda y: -2 * special.expit(y) * special.expit(-y),
)


class SymmetricFit(NamedTuple):
    """The `location` and `spread` of ln t, and the maximum that they reach."""

    location: float
    spread: float
    log_likelihood: float


@np.errstate(all="ignore")
def fit_symmetric(data: Lifetimes, standard: Standard) -> SymmetricFit:
    """The maximum-likelihood fit of positive times."""
    lower, upper, counts, entry = held_rows(data)
    require_maximum(lower, upper, counts, entry, free=True)
    origin, late = float(upper.min()), entry > 0
    # Entering late divides a unit's chance by that of outliving the entry age.
    starts = np.append(lower, entry[late])
    ends = np.append(upper, np.full(late.sum(), np.inf))
    likelihood = _Likelihood(
        standard,
        low=log_ratio(starts, origin),
        high=log_ratio(ends, origin),
        width=log_ratio(ends, starts),
        weights=np.append(counts, -counts[late]).astype(float),
    )
    earliest = np.log(entry.min() / origin)
    climbs = (_climb(likelihood, *start, earliest) for start in _starts(likelihood))
    height, at_peak, rate, offset = max(climbs)
    if not at_peak:
        raise InputError(
            "These data have no finite fit: the likelihood keeps rising toward an edge "
            "of the family."
        )
    log_times = counts @ np.where(lower == upper, np.log(upper), 0)
    location = math.log(origin) + offset / rate
    return SymmetricFit(location, 1 / rate, height - float(log_times))


@dataclass(frozen=True)
class _Likelihood:
    """The weighted sum of the log chances of intervals of z = ln(t / origin)."""

    standard: Standard
    low: Array
    high: Array
    width: Array  # high − low, to full precision
    weights: Array

    def at(self, rate: float, offset: float) -> tuple[float, Array, Array]:
        """The sum where y = rate·z − offset, with its gradient and Hessian in (u, v),
        which move y to (1 + u)·y + v."""
        low, high = rate * self.low - offset, rate * self.high - offset
        narrow = rate * self.width < _NARROW
        middle, width = (low + high)[narrow] / 2, self.width[narrow]
        points = self._points(middle, rate * np.where(width, width, 1))
        intervals = self._intervals(low[~narrow], high[~narrow])
        height, gradient, hessian = (
            p @ self.weights[narrow] + i @ self.weights[~narrow]
            for p, i in zip(points, intervals)
        )
        return float(height), gradient, hessian

    def _points(self, y: Array, width: Array) -> tuple[Array, Array, Array]:
        """Each term and its derivatives, for chances of density times width."""
        moves = np.stack([y, np.ones_like(y)])
        gradient = self.standard.slope(y) * moves
        hessian = self.standard.curvature(y) * moves * moves[:, None]
        gradient[0] += 1  # the width stretches too
        hessian[0, 0] -= 1
        return self.standard.log_density(y) + np.log(width), gradient, hessian

    def _intervals(self, low: Array, high: Array) -> tuple[Array, Array, Array]:
        """The same, for chances of F(high) − F(low)."""
        # An interval in the upper tail keeps its digits as its mirror image.
        near = self.standard.log_cdf(np.where(low > 0, -low, high))
        far = self.standard.log_cdf(np.where(low > 0, -high, low))
        log_chance = near + np.log(-np.expm1(far - near))
        log_chance = np.where(np.isinf(far), near, log_chance)
        gradient, hessian = np.zeros((2, low.size)), np.zeros((2, 2, low.size))
        for sign, end in ((-1, low), (1, high)):
            density = np.exp(self.standard.log_density(end) - log_chance)
            y = np.where(np.isinf(end), 0, end)
            moves = np.stack([y, np.ones_like(y)])
            gradient += sign * density * moves
            hessian += sign * density * self.standard.slope(y) * moves * moves[:, None]
        return log_chance, gradient, hessian - gradient * gradient[:, None]


def _starts(likelihood: _Likelihood) -> Iterator[tuple[float, float]]:
    """Rates and offsets. Entry ages can make several peaks, and need several starts."""
    limits = np.append(likelihood.low, likelihood.high)
    limits = limits[np.isfinite(limits)]
    rate = 1 / float(np.ptp(limits))
    yield rate, 0.0
    if (likelihood.weights < 0).any():
        for median in np.quantile(limits, [0.1, 0.5, 0.9]):
            yield 20 * rate, 20 * rate * median


def _climb(
    likelihood: _Likelihood, rate: float, offset: float, earliest_entry: float
) -> tuple[float, bool, float, float]:
    """The height reached, whether that is a peak, and the rate and offset there."""
    height, step = -math.inf, np.zeros(2)
    for _ in range(_MOST_STEPS):
        trial = rate * (1 + step[0]), offset * (1 + step[0]) - step[1]
        reached, gradient, hessian = likelihood.at(*trial)
        # Near the top, a gain is smaller than the rounding of the height.
        gained = reached >= height or np.abs(step).max() < 1e-5
        if not (gained and np.isfinite(hessian).all()):
            step /= 2
            continue
        (rate, offset), height = trial, reached
        if rate * earliest_entry - offset > _FAR_TAIL:
            break
        if 0 < np.abs(step).max() < 1e-8 or not gradient.any():
            return height, True, float(rate), float(offset)
        # With entry ages a curvature can have the wrong sign; its size still serves.
        curvatures, axes = np.linalg.eigh(hessian)
        step = axes @ (gradient @ axes / np.maximum(np.abs(curvatures), 1e-300))
        step /= max(1, -2 * step[0], np.abs(step).max() / 4)
    return height, False, rate, offset
