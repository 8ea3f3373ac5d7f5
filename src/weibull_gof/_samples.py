"""Blocks of sorted samples, and what is derived from them.

Every derived array is computed when first asked for and then kept, so the tests
of a battery share one fit and one set of residuals.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from ._estimators import ESTIMATORS, maximum_likelihood
from ._numerics import log_ratio, mean, ranks
from ._types import Array

T = TypeVar("T")

GIVEN = "given"  # stands for the estimator when the law is fully specified


class Residuals:
    """Rows on the standard law's scale: y = ln t, t = (x/η)^β, u = 1 − e^−t."""

    def __init__(self, y: Array, estimator: str = "mle", right_censored: int = 0):
        self.y = y
        self.n = y.shape[-1]
        self.estimator = estimator
        self.right_censored = right_censored
        self._shared: dict[Any, Any] = {}

    @cached_property
    def t(self) -> Array:
        return np.exp(self.y)

    @cached_property
    def u(self) -> Array:
        return -np.expm1(-self.t)

    @cached_property
    def log_u(self) -> Array:
        out = np.log(self.u)
        if self.y[:, 0].min() < -700:  # t underflows there, and ln u is y
            out = np.where(self.y < -700, self.y, out)
        return out

    @cached_property
    def gap(self) -> Array:
        """The larger distance from u to the empirical law on either side of it."""
        units = self.n + self.right_censored
        return np.abs(self.u - (ranks(self.n) - 0.5) / units) + 0.5 / units

    def shared(self, derive: Callable[["Residuals"], T]) -> T:
        """`derive(self)`, computed once for all the tests that ask for it."""
        if derive not in self._shared:
            self._shared[derive] = derive(self)
        return self._shared[derive]


class WeibullSample:
    """Rows of sorted z = ln(x / origin), with their censoring."""

    def __init__(
        self,
        z: Array,
        left_censored: int = 0,
        right_censored: int = 0,
        origin: Array | float = 1.0,
        params: tuple[float, float] | None = None,
    ):
        self.z = z
        self.n = z.shape[-1]
        self.left_censored = left_censored
        self.right_censored = right_censored
        self._origin = origin
        self._params = params
        self._fits: dict[str, tuple[Array, Array]] = {}
        self._residuals: dict[str, Residuals] = {}

    @classmethod
    def of(
        cls,
        x: Array,
        left_censored: int = 0,
        right_censored: int = 0,
        params: tuple[float, float] | None = None,
    ) -> "WeibullSample":
        """From sorted rows. Logarithms of ratios make the unit cost no digits."""
        z = log_ratio(x, x[:, -1:])
        return cls(z, left_censored, right_censored, x[:, -1], params)

    def _fit(self, estimator: str) -> tuple[Array, Array]:
        if estimator not in self._fits:
            if estimator == "mle":
                fit = maximum_likelihood(self.z, self.right_censored)
            elif estimator == GIVEN:
                assert self._params is not None
                shape, scale = (np.full(len(self.z), p) for p in self._params)
                fit = shape, log_ratio(scale, self._origin)
            else:
                fit = ESTIMATORS[estimator](self.z)
            self._fits[estimator] = fit
        return self._fits[estimator]

    def parameters(self, estimator: str) -> tuple[Array, Array]:
        """Each row's shape and scale, in the unit of x."""
        shape, location = self._fit(estimator)
        half = np.exp(location / 2)  # e^location alone can leave the float range
        return shape, self._origin * half * half

    def residuals(self, estimator: str) -> Residuals:
        if estimator not in self._residuals:
            shape, location = self._fit(estimator)
            y = self.z - location[:, None]
            y *= shape[:, None]
            self._residuals[estimator] = Residuals(y, estimator, self.right_censored)
        return self._residuals[estimator]


class ExponentialSample:
    """Rows of sorted x, and y = x / mean x."""

    def __init__(self, x: Array):
        self.x = x
        self.n = x.shape[-1]
        largest = x[:, -1:]
        relative = x / largest  # the sum of x itself can overflow
        share = mean(relative)[:, None]
        self.mean = largest * share
        self.y = relative / share

    @cached_property
    def residuals(self) -> Residuals:
        """The residuals of the Weibull law with shape 1 and the mean as scale."""
        return Residuals(log_ratio(self.x, self.mean))

    @cached_property
    def spacings(self) -> Array:
        """The normalized spacings, which are exponential under the null."""
        return np.diff(self.x, prepend=0) / self.mean * ranks(self.n)[::-1]

    @cached_property
    def weibull(self) -> WeibullSample:
        return WeibullSample.of(self.x)


Sample = WeibullSample | ExponentialSample
