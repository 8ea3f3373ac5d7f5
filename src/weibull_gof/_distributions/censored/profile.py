"""Intervals that hold every value which a likelihood-ratio test would not reject."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy.special import digamma, gammaln, ndtri, polygamma

from ..._inference.intervals import Interval, certain
from ..._shared.numerics import log_ratio, positive_root
from ..._shared.types import Array, Step
from .likelihood import Maximum, Surface, peaks

_FARTHEST = 1500.0  # in logarithms, the whole range of floating point
_FLAT = 1e-12  # a shape this far below the fitted one stands for zero

# A path holds one quantity fixed. For each shape it gives the offset, and the first two
# derivatives of that in the shape.
PathPoint = tuple[Array, Array | float, Array | float]
Path = Callable[[Array], PathPoint]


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
            np.log(self._likely[0] / estimate),
        )
        return Interval(estimate, estimate * math.exp(low), estimate * math.exp(high))

    def quantile(self, p: float) -> Interval:
        return self.life(math.log(-math.log1p(-p)))

    def life(self, score: float) -> Interval:
        """The time whose residual is `score`: 0 for the scale."""
        fit = self.fit
        estimate = (score + fit.offset) / fit.shape
        shapes, offsets = self._likely
        low, high = self._limits(
            lambda move: self.life_deviance(estimate + move, score),
            self._residual_error(estimate) / fit.shape,
            _FARTHEST + abs(estimate),
            (score + offsets) / shapes - estimate,
        )
        return Interval(*(fit.life(estimate + move) for move in (0, low, high)))

    @np.errstate(all="ignore")
    def reliability(self, age: float) -> Interval:
        if age <= 0:
            return certain(1.0)
        z = float(log_ratio(np.array([age]), self.fit.likelihood.origin)[0])
        score = self.fit.shape * z - self.fit.offset
        shapes, offsets = self._likely
        low, high = self._limits(
            lambda move: self.life_deviance(z, score + move),
            self._residual_error(z),
            _FARTHEST + abs(score),
            shapes * z - offsets - score,
        )
        return Interval(*np.exp(-np.exp(score + np.array([0, high, low]))).tolist())

    def mean(self) -> Interval:
        fit = self.fit
        estimate = fit.offset / fit.shape + gammaln(1 + 1 / fit.shape)
        shapes, offsets = self._likely
        low, high = self._limits(
            lambda move: self.mean_deviance(estimate + move),
            self._residual_error(estimate) / fit.shape,
            _FARTHEST + abs(estimate),
            offsets / shapes + gammaln(1 + 1 / shapes) - estimate,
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

        def path(shape: Array) -> PathPoint:
            return shape * z - score, z, 0.0

        if self.fit.free and np.isinf(self.fit.likelihood.width).all():
            # Only where every failure is left-censored can a shape of zero be best.
            flat = np.array([_FLAT * self.fit.shape])
            if self._improve(path, flat)[0] <= 0:
                return self._deviance(flat, path(flat)[0])
        return self._least_deviance(path, concave=self.fit.likelihood.watched is None)

    def mean_deviance(self, z: float) -> float:
        """The same, to the best distribution whose mean life is the time z."""

        def path(shape: Array) -> PathPoint:
            power = 1 / shape
            log_scale = z - gammaln(1 + power)
            slope = log_scale + power * digamma(1 + power)
            return shape * log_scale, slope, -polygamma(1, 1 + power) * power**3

        return self._least_deviance(path, concave=False)

    @np.errstate(all="ignore")
    def _least_deviance(self, path: Path, concave: bool) -> float:
        """Along a path. Unless the likelihood is `concave` there, it may have several
        peaks, so each that a ladder of shapes shows is climbed."""
        starts = np.array([self.fit.shape])
        if not self.fit.free:
            return self._deviance(starts, path(starts)[0])
        if not concave and (ladder := self._ladder).size:
            heights = self.fit.likelihood.at(ladder, path(ladder)[0]).height
            if (highest := peaks(heights)).any():
                starts = ladder[highest]
        improve = partial(self._improve, path)
        tops = (positive_root(improve, start, ()) for start in starts[:, None])
        return min(self._deviance(shape, path(shape)[0]) for shape in tops)

    @cached_property
    def _likely(self) -> Array:
        """Rows of shapes and offsets that lie within the limits, though a valley may
        part them from the fit."""
        if not self.fit.free or self.fit.likelihood.has_one_peak:
            return np.empty((2, 0))
        *points, heights = self.fit.likelihood.ladder()
        return np.array(points)[:, 2 * (self._top.height - heights) < self._bound**2]

    @property
    def _bound(self) -> float:
        """The root of the deviance at a limit."""
        return -ndtri((1 - self.level) / 2)

    @cached_property
    def _ladder(self) -> Array:
        """Shapes across their interval; none if that is too short for a second peak."""
        estimate, low, high = self.shape()
        low, high = max(low, _FLAT * estimate), min(high, estimate / _FLAT)
        if high < 2 * low:
            return np.empty(0)
        return np.geomspace(low, high, 8 + int(3 * math.log(high / low)))

    @np.errstate(all="ignore")
    def _improve(self, path: Path, shape: Array) -> Step:
        """The slope of the log likelihood along a path, and Newton's next shape."""
        offset, offset_slope, offset_curvature = path(shape)
        here = self.fit.likelihood.at(shape, offset)
        lever = offset_slope - here.centre
        slope = here.ridge_slope + lever * here.offset_slope
        bend = here.ridge_bend + lever**2 * here.offset_bend
        return slope, shape + slope / (bend - here.offset_slope * offset_curvature)

    def _residual_error(self, z: float) -> float:
        """The standard error of the residual of the time z."""
        variance = 1 / self._top.offset_bend
        if self.fit.free:
            variance += (z - self._top.centre) ** 2 / self._top.ridge_bend
        return math.sqrt(variance[0])

    @cached_property
    def _top(self) -> Surface:
        fit = self.fit
        return fit.likelihood.at(np.array([fit.shape]), np.array([fit.offset]))

    def _deviance(self, shape: Array, offset: Array) -> float:
        fall = self._top.height - self.fit.likelihood.at(shape, offset).height
        return 2 * float(np.fmin(fall[0], 1e6).clip(0))

    def _limits(
        self,
        deviance: Callable[[float], float],
        error: float,
        farthest: float,
        inside: Array,
    ) -> list[float]:
        """The moves down and up at which the deviance reaches the χ² point, beyond
        the moves that are known to lie `inside`."""
        from scipy.optimize import brentq  # slow to import

        def excess(move: float) -> float:
            # The root of the deviance is nearly straight, which suits the solver.
            return math.sqrt(deviance(move)) - self._bound

        def limit(side: int) -> float:
            near = float(np.max(side * inside, initial=0))
            if near >= farthest:
                return side * math.inf
            if near and excess(side * near) >= 0:  # it lay on the very edge
                near = 0.0
            far = near + min(self._bound * error, (farthest - near) / 8)
            while excess(side * far) < 0:
                if far == farthest:
                    return side * math.inf
                near, far = far, min(2 * far, farthest)
            return brentq(excess, side * near, side * far, xtol=1e-11 * far)

        return [limit(-1), limit(1)]
