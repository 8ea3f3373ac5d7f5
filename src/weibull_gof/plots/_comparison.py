"""A sample beside its fitted law, with a simultaneous band from simulation."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .. import _pvalues, _rounding, _statistic
from .. import _validation as check
from .._catalogue import CATALOGUE
from .._configuration import parse_params
from .._errors import InputError
from .._estimators import plot_scores
from .._intervals import exponential_fit
from .._plan import _MAX_UNITS, Plan
from .._results import Fit
from .._samples import GIVEN, ExponentialSample, Sample
from .._types import Array, Seed

_MOST_POINTS = 600
_MAX_RESAMPLES = 10**5
_QUANTILES = (0.025, 0.5, 0.975)
_FAR = 8.0  # the normal score beyond which a probability rounds to 1


@dataclass(frozen=True)
class Comparison:
    """The points to draw, in order, with their median ranks.

    `band` has two rows: the limits of each point's residual, shape · ln(x/scale).
    `fit` is None under left censoring, unless the law is given.
    """

    plan: Plan
    x: Array
    positions: Array
    fit: Fit | None
    level: float | None = None
    band: Array | None = None

    def life(self, residual: Any) -> Array:
        """The fitted law's value at a residual."""
        assert self.fit is not None
        with np.errstate(over="ignore"):
            return self.fit.scale * np.exp(residual / self.fit.shape)

    def residual(self, life: Any) -> Array:
        assert self.fit is not None
        with np.errstate(divide="ignore"):
            return self.fit.shape * (np.log(life) - np.log(self.fit.scale))

    @property
    def outside(self) -> Array:
        """Which points leave the band."""
        if self.band is None:
            return np.zeros(self.x.size, bool)
        y = self.residual(self.x)
        return (y < self.band[0] - 1e-9) | (y > self.band[1] + 1e-9)


def compare(
    x: ArrayLike,
    *,
    distribution: str = "weibull",
    estimator: str | None = None,
    params: tuple[float, float] | None = None,
    left_censored: int = 0,
    right_censored: int = 0,
    resolution: float | None = None,
    level: float | None = 0.95,
    n_resamples: int = 1999,
    rng: Seed = None,
) -> Comparison:
    """Check a plot's options, fit the law and simulate the band."""
    values = check.numbers(x)
    check.require_one_sample(values, "A plot")
    check.require_size(values.size, 3, "a plot")
    plan = Plan(
        check.choice("distribution", distribution, CATALOGUE),
        values.size,
        (),
        check.integer("left_censored", left_censored),
        check.integer("right_censored", right_censored),
        None if params is None else parse_params(params),
    )
    if plan.units > 2 * _MAX_UNITS:
        raise InputError(f"At most {_MAX_UNITS:,} units may be censored.")
    fit = _fit(values, plan, estimator)
    shown = _shown(plan.n)
    positions = (left_censored + shown + 0.7) / (plan.units + 0.4)
    points = np.sort(values)[shown]
    if fit is None or level is None:
        return Comparison(plan, points, positions, fit)
    alpha = 1 - check.probability("level", level)
    fewest = max(99, _pvalues.resamples_needed(alpha, "upper"))
    if check.integer("n_resamples", n_resamples, fewest) > _MAX_RESAMPLES:
        raise InputError(f"A band takes n_resamples of at most {_MAX_RESAMPLES:,}.")
    draws = plan.draw(check.generator(rng), n_resamples)
    samples: Iterator[Sample] = map(plan.standard_sample, draws)
    if resolution is not None:
        samples = _rounding.rounded(draws, values, plan, resolution)
    with np.errstate(all="ignore"):
        null = np.concatenate([_residuals(s, plan, fit)[:, shown] for s in samples])
    band = _band(null, left_censored + shown + 1, plan.units, alpha)
    return Comparison(plan, points, positions, fit, level, band)


def _fit(values: Array, plan: Plan, estimator: str | None) -> Fit | None:
    if plan.distribution == "exponential":
        if estimator not in (None, "mle") or plan.params or plan.left_censored:
            raise InputError(
                "The exponential plots take no estimator, params or left_censored. "
                "A given exponential law is the Weibull law of shape 1."
            )
        return exponential_fit(values, plan.right_censored)
    check.require_positive(values, "A Weibull plot")
    check.require_spread(values)
    if plan.params and estimator:
        raise InputError("params replaces the estimator: give one or the other.")
    if plan.params:
        return Fit(*plan.params, GIVEN)
    if plan.left_censored:
        return None
    return _statistic.fit(values, estimator or "mle", plan.right_censored)


def _shown(n: int) -> Array:
    """Every rank or, in a long sample, the tails and a spread of the others."""
    if n <= _MOST_POINTS:
        return np.arange(n)
    ends = np.geomspace(1, n / 2, _MOST_POINTS // 3).astype(int)
    middle = np.linspace(0, n - 1, _MOST_POINTS // 3).astype(int)
    return np.unique(np.concatenate([ends - 1, middle, n - ends]))


def _residuals(sample: Sample, plan: Plan, fit: Fit) -> Array:
    if not isinstance(sample, ExponentialSample):
        return sample.residuals(fit.estimator).y
    mean = 1 + plan.right_censored * sample.y[:, -1:] / plan.n
    return np.log(sample.y / mean)


def _band(null: Array, ranks: Array, units: int, alpha: float) -> Array:
    """Limits on the residuals of these ranks, from rows of simulated ones.

    The extreme ranks are skewed. On the scale where each would be standard normal,
    had nothing been fitted, one stretch suits all ranks and both sides.
    """
    beta = ranks, units + 1 - ranks
    u = -np.expm1(-np.exp(np.minimum(null, 5)))
    scores = np.clip(special.ndtri(special.betainc(*beta, u)), -_FAR, _FAR)
    limits = _envelope(scores, alpha)
    with np.errstate(divide="ignore"):
        band = plot_scores(special.betaincinv(*beta, special.ndtr(limits)))
    return np.where(np.abs(limits) < _FAR - 1e-9, band, np.copysign(np.inf, limits))


def _envelope(null: Array, alpha: float) -> Array:
    """Limits that all but the share alpha of the rows keep within in every column.

    Each column's central range is stretched about its median, by one factor for all.
    """
    low, middle, high = np.quantile(null, _QUANTILES, axis=0)
    # With rounded data a quantile can equal the median.
    least = np.maximum(0.05 * (null.max(axis=0) - null.min(axis=0)), 1e-12)
    below, above = np.maximum(middle - low, least), np.maximum(high - middle, least)
    reach = np.maximum((middle - null) / below, (null - middle) / above).max(axis=1)
    stretch = _pvalues.critical_value(reach, alpha)
    return np.stack([middle - below * stretch, middle + above * stretch])
