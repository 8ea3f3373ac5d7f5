"""Blocks of sorted samples, and what is derived from them.

Every derived array is computed when first asked for and then kept, so the tests
of a battery share one fit and one set of residuals.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, wraps
from typing import Any, TypeVar, cast

import numpy as np

from ..._shared.numerics import log_ratio, mean, ranks
from ..._shared.types import Array
from .estimators import ESTIMATORS, maximum_likelihood

T = TypeVar("T")
Method = TypeVar("Method", bound=Callable[[Any, Any], Any])

GIVEN = "given"  # stands for the estimator when the distribution is fully specified


def once(method: Method) -> Method:
    """As `cached_property`, for a method of one argument."""

    @wraps(method)
    def kept(self: Any, argument: Any) -> Any:
        found = vars(self).setdefault("_kept", {})
        if (key := (method, argument)) not in found:
            found[key] = method(self, argument)
        return found[key]

    return cast(Method, kept)


class Residuals:
    """Rows on the standard scale: y = ln t, t = (x/η)^β, u = 1 − e^−t."""

    def __init__(self, y: Array, estimator: str = "mle", right_censored: int = 0):
        self.y = y
        self.n = y.shape[-1]
        self.estimator = estimator
        self.right_censored = right_censored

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
        """The larger distance from u to the empirical CDF on either side of it."""
        units = self.n + self.right_censored
        return np.abs(self.u - (ranks(self.n) - 0.5) / units) + 0.5 / units

    @once
    def shared(self, derive: Callable[["Residuals"], T]) -> T:
        """`derive(self)`, computed once for all the tests that ask for it."""
        return derive(self)


@dataclass
class Refitted:
    """Rows whose residuals y come from `fit(estimator)`; NaN where that fails."""

    fit: Callable[[str], Array]

    @once
    def residuals(self, estimator: str) -> Residuals:
        return Residuals(self.fit(estimator), estimator)


@dataclass
class Sample:
    """Rows of sorted x with their censoring, and `params` if the distribution is given.

    `standard` rows are simulated at shape and scale 1.
    """

    x: Array
    left_censored: int = 0
    right_censored: int = 0
    params: tuple[float, float] | None = None
    standard: bool = False

    @property
    def n(self) -> int:
        return self.x.shape[-1]


class WeibullSample(Sample):
    """It works with z = ln(x / origin), so that the unit costs no digits."""

    @cached_property
    def z(self) -> Array:
        return np.log(self.x) if self.standard else log_ratio(self.x, self.x[:, -1:])

    @property
    def _origin(self) -> Array | float:
        return 1.0 if self.standard else self.x[:, -1]

    @once
    def _fit(self, estimator: str) -> tuple[Array, Array]:
        if estimator == "mle":
            return maximum_likelihood(self.z, self.right_censored)
        if estimator != GIVEN:
            return ESTIMATORS[estimator](self.z)
        assert self.params is not None
        params = (1.0, 1.0) if self.standard else self.params
        shape, scale = (np.full(len(self.x), p) for p in params)
        return shape, log_ratio(scale, self._origin)

    def parameters(self, estimator: str) -> tuple[Array, Array]:
        """Each row's shape and scale, in the unit of x."""
        shape, location = self._fit(estimator)
        half = np.exp(location / 2)  # e^location alone can leave the float range
        return shape, self._origin * half * half

    @once
    def residuals(self, estimator: str) -> Residuals:
        shape, location = self._fit(estimator)
        y = self.z - location[:, None]
        y *= shape[:, None]
        return Residuals(y, estimator, self.right_censored)

    def reshaped(self, estimator: str, shape: float) -> Array:
        """Standard rows, changed so that each has a fit of this shape and scale 1."""
        if estimator == GIVEN:
            return np.exp(self.z / shape)
        # They are fitted again once rounded, so here one pass is near enough.
        own, location = maximum_likelihood(self.z, self.right_censored, last_step=0.3)
        y = self.z - location[:, None]
        y *= own[:, None] / shape
        return np.exp(y, out=y)


class ExponentialSample(Sample):
    """It works with y = x / mean x."""

    def __init__(self, *fields: Any):
        super().__init__(*fields)
        largest = self.x[:, -1:]
        with np.errstate(under="ignore"):
            relative = self.x / largest  # the sum of x itself can overflow
            share = mean(relative)[:, None]
            self.mean, self.y = largest * share, relative / share

    def parameters(self, estimator: str) -> tuple[Array, Array]:
        """Shape 1, and as scale the total time on test over the number of failures."""
        scale = self.mean[:, 0]
        if self.right_censored:
            scale = scale * (1 + self.right_censored * self.y[:, -1] / self.n)
        return np.ones(len(scale)), scale

    @once
    def residuals(self, estimator: str) -> Residuals:
        scale = self.parameters(estimator)[1][:, None]
        return Residuals(log_ratio(self.x, scale), estimator, self.right_censored)

    def reshaped(self, estimator: str, shape: float) -> Array:
        return self.x / self.parameters(estimator)[1][:, None]

    @cached_property
    def spacings(self) -> Array:
        """The normalized spacings, which are exponential under the null."""
        return np.diff(self.x, prepend=0) / self.mean * ranks(self.n)[::-1]

    @cached_property
    def weibull(self) -> WeibullSample:
        return WeibullSample(self.x)
