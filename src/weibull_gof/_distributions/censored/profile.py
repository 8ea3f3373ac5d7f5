"""Intervals that hold every value which a likelihood-ratio test would not reject."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from ..._inference.intervals import Interval
from ..._shared.numerics import positive_root
from ..._shared.types import Array, Step
from .likelihood import Maximum, Surface

_FARTHEST = 1500.0  # in logarithms, the whole range of floating point
_FLAT = 1e-12  # a shape this far below the fitted one stands for zero


@dataclass(frozen=True)
class Profile:
    """The limits at `level` around a fit. One that the data do not set is 0 or ∞."""

    fit: Maximum
    level: float

    def shape(self) -> Interval:
        estimate = self.fit.shape
        low, high = self._limits(
            lambda move: self.shape_deviance(estimate * math.exp(move)),
            1 / (estimate * math.sqrt(self._top.ridge_bend[0])),
            -math.log(_FLAT),
        )
        return Interval(estimate, estimate * math.exp(low), estimate * math.exp(high))

    def quantile(self, p: float) -> Interval:
        return self.life(math.log(-math.log1p(-p)))

    def life(self, score: float) -> Interval:
        """The time whose residual is `score`: 0 for the scale."""
        fit, top = self.fit, self._top
        estimate = (score + fit.offset) / fit.shape
        variance = 1 / top.offset_bend
        if fit.free:
            variance += (estimate - top.centre) ** 2 / top.ridge_bend
        low, high = self._limits(
            lambda move: self.life_deviance(estimate + move, score),
            math.sqrt(variance[0]) / fit.shape,
            _FARTHEST + abs(estimate),
        )
        return Interval(*(fit.life(estimate + move) for move in (0, low, high)))

    def shape_deviance(self, shape: float) -> float:
        """Twice the fall of the log likelihood, to the best fit with this shape."""
        fit = self.fit
        offset = fit.offset + self._top.centre * (shape - fit.shape)
        start = np.array([shape]), np.maximum(offset, min(fit.offset, 0))
        return self._deviance(*fit.likelihood.maximum(*start, free=False))

    def life_deviance(self, z: float, score: float) -> float:
        """The same, to the best distribution that gives the time z this residual."""
        shape = self._best_shape(z, score) if self.fit.free else np.ones(1)
        return self._deviance(shape, shape * z - score)

    @cached_property
    def _top(self) -> Surface:
        fit = self.fit
        return fit.likelihood.at(np.array([fit.shape]), np.array([fit.offset]))

    def _deviance(self, shape: Array, offset: Array) -> float:
        fall = self._top.height - self.fit.likelihood.at(shape, offset).height
        return 2 * float(fall[0].clip(0, 1e6))

    @np.errstate(all="ignore")
    def _best_shape(self, z: float, score: float) -> Array:
        def improve(shape: Array) -> Step:
            here = self.fit.likelihood.at(shape, shape * z - score)
            lever = z - here.centre
            slope = here.ridge_slope + lever * here.offset_slope
            return slope, shape + slope / (
                here.ridge_bend + lever**2 * here.offset_bend
            )

        start = np.array([self.fit.shape])
        if np.isinf(self.fit.likelihood.width).all():  # only then can zero be best
            if improve(flat := _FLAT * start)[0] <= 0:
                return flat
        return positive_root(improve, start, ())

    def _limits(
        self, deviance: Callable[[float], float], error: float, farthest: float
    ) -> list[float]:
        """The moves down and up at which the deviance reaches the χ² point."""
        from scipy.optimize import brentq  # slow to import

        bound = -ndtri((1 - self.level) / 2)

        def excess(move: float) -> float:
            # The root of the deviance is nearly straight, which suits the solver.
            return math.sqrt(deviance(move)) - bound

        def limit(side: int) -> float:
            near, far = 0.0, min(bound * error, farthest / 8)
            while excess(side * far) < 0:
                if far == farthest:
                    return side * math.inf
                near, far = far, min(2 * far, farthest)
            return brentq(excess, side * near, side * far, xtol=1e-11 * far)

        return [limit(-1), limit(1)]
