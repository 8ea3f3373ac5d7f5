"""Intervals that hold every value which a likelihood-ratio test would not reject."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from .._numerics import positive_root
from .._types import Array, Step
from .likelihood import Maximum, Surface

_FARTHEST = 1500.0  # in logarithms, the whole range of floating point
_FLAT = 1e-12  # a shape this far below the fitted one stands for zero


@dataclass(frozen=True)
class Profile:
    """The limits at `level` around a fit. One that the data do not set is 0 or ∞."""

    fit: Maximum
    level: float

    def shape(self) -> tuple[float, float]:
        fit, top = self.fit, self._top

        def height(log_factor: float) -> float:
            shape = fit.shape * np.exp([log_factor])
            offset = fit.offset + top.centre * (shape - fit.shape)
            start = np.maximum(offset, min(fit.offset, 0))
            return self._height(*fit.likelihood.maximum(shape, start, free=False))

        error = 1 / (fit.shape * math.sqrt(top.ridge_bend[0]))
        low, high = self._limits(height, error, -math.log(_FLAT))
        return fit.shape * math.exp(low), fit.shape * math.exp(high)

    def life(self, score: float) -> tuple[float, float]:
        """The limits of the time whose residual is `score`: 0 for the scale."""
        fit, top = self.fit, self._top
        estimate = (score + fit.offset) / fit.shape

        def height(move: float) -> float:
            z = estimate + move
            shape = self._best_shape(z, score) if fit.free else np.ones(1)
            return self._height(shape, shape * z - score)

        variance = 1 / top.offset_bend
        variance += fit.free * (estimate - top.centre) ** 2 / top.ridge_bend
        error = math.sqrt(variance[0]) / fit.shape
        low, high = self._limits(height, error, _FARTHEST + abs(estimate))
        return fit.life(estimate + low), fit.life(estimate + high)

    @cached_property
    def _top(self) -> Surface:
        fit = self.fit
        return fit.likelihood.at(np.array([fit.shape]), np.array([fit.offset]))

    def _height(self, shape: Array, offset: Array) -> float:
        return float(self.fit.likelihood.at(shape, offset).height[0])

    @np.errstate(all="ignore")
    def _best_shape(self, z: float, score: float) -> Array:
        """The likeliest shape among the laws that give the time z that residual."""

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
        self, height: Callable[[float], float], error: float, farthest: float
    ) -> list[float]:
        """The moves down and up that lower the profile by half the χ² point."""
        from scipy.optimize import brentq  # slow to import

        bound = -ndtri((1 - self.level) / 2)

        def excess(move: float) -> float:
            # The root of the deviance is nearly straight, which suits the solver.
            drop = np.clip(self._top.height[0] - height(move), 0, 1e6)
            return math.sqrt(2 * drop) - bound

        def limit(side: int) -> float:
            near, far = 0.0, min(bound * error, farthest / 8)
            while excess(side * far) < 0:
                if far == farthest:
                    return side * math.inf
                near, far = far, min(2 * far, farthest)
            return brentq(excess, side * near, side * far, xtol=1e-11 * far)

        return [limit(-1), limit(1)]
