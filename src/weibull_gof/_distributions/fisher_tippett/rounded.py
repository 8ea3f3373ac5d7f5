"""Rounded data in a test of a bounded distribution.

Ties at the extreme value leave the likelihood unbounded, but that of the counts in the
rounding steps has a maximum. That fit draws the resamples. It also spreads the values
that share a step over it, in the data and the resamples alike, and these untied values
are then fitted and tested as usual.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from ..._shared.errors import option, refusal
from ..._shared.types import Array
from ..rounding import grid_offset
from ..weibull.estimators import plot_scores
from .frame import SIDES, straighten

# The counts of fewer steps leave nothing to test once three parameters are fitted.
_FEWEST_STEPS = 4
_MOST_STEPS = 1e10  # beyond this, the chance of one step loses its digits


@dataclass(frozen=True)
class CountFit:
    """A distribution of positions, measured in steps. Step k runs from k − 1 to k.

    The data's step nearest the bound is step 0, and the bound may lie within it. A
    position's depth is its share of `width`.
    """

    width: float
    t: float
    rate: float
    location: float

    @classmethod
    @np.errstate(all="ignore")
    def of(cls, steps: Array) -> "CountFit":
        """The likeliest one for a sorted sample."""
        filled, counts = np.unique(steps, return_counts=True)
        width, n = filled[-1], steps.size

        def at(point: Array) -> CountFit:
            """With v = ln(1 + t), the residuals are b·ln(1 + td)/v + c."""
            v, b, c = abs(point[0]), np.exp(point[1]), point[2]
            rate = b * special.exprel(v)
            return cls(width, np.expm1(v), rate, -c / rate)

        def loss(point: Array) -> float:
            low, high = at(point).hazard(np.stack([filled - 1, filled]))
            value = counts @ (low - np.log(-np.expm1(low - high)))
            return value if np.isfinite(value) else np.inf

        # The starts pass through the two ends of the probability plot.
        first, last = plot_scores(np.array([counts[0], n]) / (n + 1))
        nearness = np.linspace(0.1, np.log1p(2 * width), 12)
        starts = [np.array([v, np.log(last - first), first]) for v in nearness]
        return at(_minimum(loss, min(starts, key=loss)))

    @np.errstate(all="ignore")
    def hazard(self, position: Array) -> Array:
        depth = position / self.width
        y = self.rate * (straighten(depth, np.array(self.t)) - self.location)
        return np.where(1 + self.t * depth > 0, np.exp(y), 0)

    def position(self, hazard: Array) -> Array:
        z = self.location + np.log(hazard) / self.rate
        return self.width * z * special.exprel(self.t * z)

    def draw(self, e: Array) -> Array:
        """The steps of samples, from rows of sorted standard exponentials."""
        return np.ceil(self.position(e))

    def spread(self, steps: Array) -> Array:
        """Positions for sorted rows: the k values of a step go to the middles of its
        k equally likely parts."""
        n = steps.shape[-1]
        place = np.arange(n)
        starts = np.where(np.diff(steps, prepend=-np.inf) > 0, place, 0)
        ends = np.where(np.diff(steps, append=np.inf) > 0, place, n)
        first = np.maximum.accumulate(starts, axis=-1)
        last = np.minimum.accumulate(ends[..., ::-1], axis=-1)[..., ::-1]
        share = (place - first + 0.5) / (last - first + 1)
        low, high = self.hazard(steps - 1), self.hazard(steps)
        return self.position(low - np.log1p(share * np.expm1(low - high)))


def _minimum(loss: Callable[[Array], float], start: Array) -> Array:
    """Nelder and Mead's search copes with the kink where the bound meets the edge of a
    step, but finds half the digits. Away from a kink, the slope's root has the rest."""
    simplex = start + 0.3 * np.eye(4, 3)
    options = {"initial_simplex": simplex, "xatol": 1e-5, "fatol": 1e-7}
    rough = optimize.minimize(loss, start, method="Nelder-Mead", options=options)

    def slope(point: Array) -> list[float]:
        """By differences of the fourth order, times a constant."""
        return [
            8 * (loss(point + h) - loss(point - h))
            - (loss(point + 2 * h) - loss(point - 2 * h))
            for h in 1e-3 * np.eye(3)
        ]

    fine = optimize.root(slope, rough.x, options={"xtol": 1e-11, "maxfev": 20}).x
    return fine if loss(fine) <= rough.fun else rough.x


def untied(x: Array, step: float, distribution: str) -> tuple[Array, CountFit]:
    """The spread values of a rounded sample, in its unit, and the fit of its counts."""
    offset, sign = grid_offset(x, step), SIDES[distribution].sign
    multiples = np.sort(np.rint(x / step - offset))[::sign]
    steps = sign * (multiples - multiples[0])
    if not testable(steps):
        raise refusal(
            "At {} the data take fewer than {} distinct values, which is too few to "
            "test a distribution with three parameters.",
            option("resolution", step),
            _FEWEST_STEPS,
        )
    if steps[-1] > _MOST_STEPS:
        text = "{} is too fine to matter for these data. Leave it out."
        raise refusal(text, option("resolution", step))
    fit = CountFit.of(steps)
    return step * (multiples[0] + offset + sign * (fit.spread(steps) + 0.5)), fit


def testable(steps: Array) -> Array:
    """Which sorted rows fill enough steps."""
    return 1 + np.count_nonzero(np.diff(steps), axis=-1) >= _FEWEST_STEPS
