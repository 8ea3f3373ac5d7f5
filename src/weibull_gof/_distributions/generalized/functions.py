"""The distribution as a SciPy distribution.

With y = θ₀ ln(x/θ₂), the cumulative hazard is H = (1 + e^y)^(1/θ₁) − 1, which is a
standard exponential variable. Everything here goes through y and H, so neither
tail is ever the difference of two numbers near 1.
"""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special, stats

from ..._shared.types import Array

LINEAR = 40.0  # above this, ln(1 + e^y) rounds to y
_UNDERFLOW = -700.0


def softplus(y: Array) -> Array:
    """ln(1 + e^y); several times faster than `logaddexp`."""
    return np.maximum(np.log1p(np.exp(np.minimum(y, LINEAR))), y)


def log_cumulative_hazard(y: Array, theta1: Array | float) -> Array:
    """ln H at y, also where H itself underflows."""
    out = np.log(np.expm1(softplus(y) / theta1))
    if (tiny := y < _UNDERFLOW).any():
        log_q = y - np.log(theta1)
        out = np.where(tiny, log_q + np.log(special.exprel(np.exp(log_q))), out)
    return out


def standard_quantile(cumulative_hazard: Array | float, theta1: Array | float) -> Array:
    """The y at which H takes a given value."""
    s = theta1 * np.log1p(cumulative_hazard)
    return s + np.log(-np.expm1(-s))


@np.errstate(all="ignore")
def _cumulative_hazard(x: Array, theta0: Array, theta1: Array) -> Array:
    return np.expm1(softplus(theta0 * np.log(x)) / theta1)


@np.errstate(all="ignore")
def _log_hazard(x: Array, theta0: Array, theta1: Array) -> Array:
    # The hazard bends from one power of x to another at x = 1.
    power = np.where(x > 1, theta0 / theta1, theta0) - 1
    bend = (1 / theta1 - 1) * softplus(-np.abs(theta0 * np.log(x)))
    return np.log(theta0 / theta1) + special.xlogy(power, x) + bend


@np.errstate(all="ignore")
def _quantile(cumulative_hazard: Array, theta0: Array, theta1: Array) -> Array:
    return np.exp(standard_quantile(cumulative_hazard, theta1) / theta0)


class GeneralizedWeibull(stats.rv_continuous):
    """The generalized Weibull distribution: shapes `theta0`, `theta1` and `scale` θ₂.

    F(x) = 1 − exp(1 − (1 + (x/θ₂)^θ₀)^(1/θ₁)) for x > 0. θ₁ = 1 gives the Weibull
    distribution. Beside SciPy's methods it has `hazard`, frozen or not.

    The `fit` that it inherits is SciPy's general search, which returns numbers
    even where the likelihood has no maximum. Use `fit_generalized_weibull`.
    """

    def hazard(
        self,
        x: ArrayLike,
        theta0: ArrayLike,
        theta1: ArrayLike,
        loc: ArrayLike = 0.0,
        scale: ArrayLike = 1.0,
    ) -> Any:
        """The failure rate pdf / sf, also where both of those underflow.

        As in SciPy, parameters that are not positive give NaN.
        """
        x, theta0, theta1, loc, scale = (
            np.asarray(a, dtype=float) for a in (x, theta0, theta1, loc, scale)
        )
        with np.errstate(all="ignore"):
            log_rate = _log_hazard((x - loc) / scale, theta0, theta1) - np.log(scale)
            rate = np.where(x < loc, 0.0, np.exp(log_rate))
        return np.where((theta0 > 0) & (theta1 > 0) & (scale > 0), rate, np.nan)[()]

    def freeze(self, *args: Any, **kwds: Any) -> Any:
        """The distribution with its parameters set."""
        frozen = super().freeze(*args, **kwds)
        frozen.hazard = partial(_frozen_hazard, args, kwds)
        return frozen

    def _logpdf(self, x: Array, theta0: Array, theta1: Array) -> Array:
        spent = _cumulative_hazard(x, theta0, theta1)
        return np.where(np.isinf(spent), 0, _log_hazard(x, theta0, theta1)) - spent

    def _pdf(self, x: Array, theta0: Array, theta1: Array) -> Array:
        return np.exp(self._logpdf(x, theta0, theta1))

    def _cdf(self, x: Array, theta0: Array, theta1: Array) -> Array:
        return -np.expm1(-_cumulative_hazard(x, theta0, theta1))

    def _logcdf(self, x: Array, theta0: Array, theta1: Array) -> Array:
        spent = _cumulative_hazard(x, theta0, theta1)
        with np.errstate(all="ignore"):
            log_spent = log_cumulative_hazard(theta0 * np.log(x), theta1)
            lower = log_spent + np.log(special.exprel(-spent))
            return np.where(spent < 1, lower, np.log1p(-np.exp(-spent)))

    def _sf(self, x: Array, theta0: Array, theta1: Array) -> Array:
        return np.exp(-_cumulative_hazard(x, theta0, theta1))

    def _logsf(self, x: Array, theta0: Array, theta1: Array) -> Array:
        return -_cumulative_hazard(x, theta0, theta1)

    def _ppf(self, q: Array, theta0: Array, theta1: Array) -> Array:
        return _quantile(-np.log1p(-q), theta0, theta1)

    def _isf(self, q: Array, theta0: Array, theta1: Array) -> Array:
        return _quantile(-np.log(q), theta0, theta1)


def _frozen_hazard(args: tuple, kwds: dict[str, Any], x: ArrayLike) -> Any:
    return generalized_weibull.hazard(x, *args, **kwds)


generalized_weibull = GeneralizedWeibull(
    a=0.0, name="generalized_weibull", shapes="theta0, theta1"
)
