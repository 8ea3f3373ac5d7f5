"""Confidence intervals from the simulated law of the pivots."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _pvalues, _statistic
from . import _validation as check
from ._catalogue import CATALOGUE
from ._errors import InputError
from ._estimators import ESTIMATORS, maximum_likelihood
from ._plan import _MAX_UNITS, Plan
from ._results import LAW_NAMES, Fit, Rows, _Readable
from ._types import Array, Seed

_MAX_RESAMPLES = 10**8


class Interval(NamedTuple):
    """An estimate and its confidence limits."""

    estimate: float
    low: float
    high: float


@dataclass(frozen=True, repr=False, eq=False)
class ConfidenceIntervals(_Readable):
    """A fit with equal-tailed intervals, each of which holds at `level` by itself.

    `shape`, `scale` and `b10` have `estimate`, `low` and `high`.
    """

    distribution: str
    n: int
    fit: Fit
    level: float
    # Estimates of the shape and of ln(scale) from samples of the standard law.
    _shapes: Array
    _locations: Array

    @property
    def shape(self) -> Interval:
        """The estimate over the true shape is a pivot."""
        low, high = self._limits(self._shapes)
        return Interval(self.fit.shape, self.fit.shape / high, self.fit.shape / low)

    @property
    def scale(self) -> Interval:
        """The life by which 63.2% have failed."""
        return self._life(0.0)

    @property
    def b10(self) -> Interval:
        """The life by which 10% have failed."""
        return self.quantile(0.1)

    def quantile(self, p: float) -> Interval:
        """The life by which the share p has failed."""
        return self._life(math.log(-math.log1p(-check.probability("p", p))))

    def _life(self, score: float) -> Interval:
        # The true life's residual under the fit, shape · ln(life/scale), is a pivot.
        limits = self._limits(self._shapes * (score - self._locations))
        with np.errstate(over="ignore"):
            lives = self.fit.scale * np.exp(np.array([score, *limits]) / self.fit.shape)
        return Interval(*lives.tolist())

    def _limits(self, pivot: Array) -> tuple[float, float]:
        limits = _pvalues.critical_value(pivot, 1 - self.level, "both")
        assert isinstance(limits, tuple)
        return limits

    def _summary(self) -> tuple[str, Rows, list[str]]:
        named = {"shape": self.shape, "scale": self.scale, "B10 life": self.b10}
        if self.distribution == "exponential":
            del named["shape"]
        rows = [("", "estimate", f"{100 * self.level:g}% interval")] + [
            (name, f"{i.estimate:.6g}", f"{i.low:.6g} to {i.high:.6g}")
            for name, i in named.items()
        ]
        law = LAW_NAMES[self.distribution]
        return f"The {law} fit of {self.n} values ({self.fit.estimator})", rows, []


def confidence_intervals(
    x: ArrayLike,
    *,
    level: float = 0.95,
    estimator: str = "mle",
    right_censored: int = 0,
    distribution: str = "weibull",
    n_resamples: int = 9999,
    rng: Seed = None,
) -> ConfidenceIntervals:
    """Fit a sample, with confidence intervals for shape, scale and B10 life.

    The estimators follow a change of unit or power of the data, so their errors,
    suitably scaled, have a law that depends only on n and the censoring. That law
    is simulated. The intervals thus keep their level at any n, unlike those from
    the normal approximation.

    Parameters
    ----------
    x, estimator, right_censored
        As for `fit`, with one sample.
    level
        Of each two-sided interval. One limit of a 90% interval is a 95% bound.
    distribution
        "weibull", or "exponential", whose shape is 1 and whose estimator is "mle".
    n_resamples, rng
        The size of the simulation, and its seed or generator.

    Notes
    -----
    The intervals assume the law. Test it first: B10 leans on the lower tail.
    """
    check.choice("distribution", distribution, CATALOGUE)
    level = check.probability("level", level)
    count = _resamples(n_resamples, level)
    if check.integer("right_censored", right_censored) > _MAX_UNITS:
        raise InputError(f"right_censored must be at most {_MAX_UNITS:,}.")
    values = check.numbers(x)
    check.require_one_sample(values, "A confidence interval")
    generator, n = check.generator(rng), values.size
    if distribution == "exponential":
        check.choice("estimator for the exponential law", estimator, ["mle"])
        fit = exponential_fit(values, right_censored)
        # The total time on test is a sum of n exponential spacings.
        pivots = np.ones(count), np.log(generator.standard_gamma(n, count) / n)
    else:
        fit = _statistic.fit(values, estimator, right_censored)
        plan = Plan("weibull", n, (), right_censored=right_censored)
        pivots = _standard_fits(plan, estimator, generator, count)
    return ConfidenceIntervals(distribution, n, fit, level, *pivots)


def exponential_fit(values: Array, right_censored: int = 0) -> Fit:
    """The mean life: the total time on test over the number of failures."""
    check.require_size(values.size, 2, "an exponential fit")
    check.require_positive(values, "An exponential fit", zeros=True)
    check.require_spread(values)
    last = float(values.max())  # the sum of the values themselves can overflow
    total = float((values / last).sum()) + right_censored
    if math.isinf(scale := total / values.size * last):
        raise InputError("The fitted scale is beyond the range of floating point.")
    return Fit(1.0, scale)


def _resamples(n_resamples: int, level: float) -> int:
    count = check.integer("n_resamples", n_resamples, 1)
    fewest = _pvalues.resamples_needed(1 - level, "both")
    if not fewest <= count <= _MAX_RESAMPLES:
        raise InputError(
            f"At level={level:g}, n_resamples must be at least {fewest:,}, and at most "
            f"{_MAX_RESAMPLES:,}; got {count:,}."
        )
    return count


def _standard_fits(
    plan: Plan, estimator: str, rng: np.random.Generator, count: int
) -> tuple[Array, Array]:
    def estimate(z: Array) -> tuple[Array, Array]:
        if plan.right_censored:
            return maximum_likelihood(z, plan.right_censored)
        return ESTIMATORS[estimator](z)

    with np.errstate(all="ignore"):
        fits = [estimate(np.log(e)) for e in plan.draw(rng, count)]
    shapes, locations = np.concatenate(fits, axis=1)
    return shapes, locations
