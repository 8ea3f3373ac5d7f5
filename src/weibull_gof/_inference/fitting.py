# mypy: enable-incomplete-feature=Unpack
"""Fits and their confidence intervals, for every distribution."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike

from .._data.lifetimes import Lifetimes
from .._distributions.model import FIT, Simulation, bind, named
from .._shared import validation as check
from .._shared.errors import option, refusal
from .._shared.types import FitOptions, Floats, Progress, Seed
from . import pvalues
from .intervals import ConfidenceIntervals
from .results import Fit

if TYPE_CHECKING:
    from .._distributions.fisher_tippett import BoundedFit
    from .._distributions.generalized import GeneralizedWeibullFit

_MAX_RESAMPLES = 10**8


@overload
def fit(
    x: Sequence[float] | Lifetimes,
    estimator: str = ...,
    right_censored: int = ...,
    *,
    distribution: Literal["weibull", "exponential"] = ...,
) -> Fit[float]:
    ...


@overload
def fit(
    x: ArrayLike,
    estimator: str = ...,
    right_censored: int = ...,
    *,
    distribution: Literal["weibull", "exponential"] = ...,
) -> Fit[float] | Fit[Floats]:
    ...


@overload
def fit(
    x: ArrayLike | Lifetimes,
    estimator: str = ...,
    right_censored: int = ...,
    *,
    distribution: str,
    **options: Unpack[FitOptions],
) -> "Fit[float] | Fit[Floats] | BoundedFit | GeneralizedWeibullFit[Any]":
    ...


def fit(
    x: Any,
    estimator: str = "mle",
    right_censored: int = 0,
    *,
    distribution: str = "weibull",
    **options: Any,
) -> Any:
    """Fit a distribution to a sample, or to each row of a batch.

    Parameters
    ----------
    x
        Lifetimes, in any order and unit. Samples lie along the last axis.
    estimator
        "mle" (maximum likelihood). The Weibull distribution also has "lse" (least
        squares on the probability plot), "me" (moments of the logarithms) and "blom"
        (Blom's linear estimator). The distributions with a bound also have "mps" (the
        maximum product of spacings).
    right_censored
        How many more units were still running at the last failure (type II
        censoring). They are counted here, not listed in `x`. For "mle" only.
    distribution, **options
        A distribution of `goodness_of_fit`, with the options of
        `fit_generalized_weibull`, `fit_fisher_tippett` or `fit_weibull3`.

    Returns
    -------
    Fit, GeneralizedWeibullFit or BoundedFit
        The estimates. Each has `law`, the frozen SciPy distribution.

    References
    ----------
    docs/statistics.md defines each estimator.

    Examples
    --------
    >>> print(fit([17.9, 33.0, 45.6, 54.1, 68.6, 93.1, 128.0]))
    shape 1.91863, scale 71.2021 (mle)
    """
    model, _ = bind(distribution, x, FIT, {"right_censored": right_censored, **options})
    return model.fit(estimator)


def confidence_intervals(
    x: ArrayLike | Lifetimes,
    *,
    level: float = 0.95,
    at: ArrayLike = (),
    estimator: str = "mle",
    right_censored: int = 0,
    distribution: str = "weibull",
    n_resamples: int = 9999,
    rng: Seed = None,
    progress: Progress | None = None,
    **options: Unpack[FitOptions],
) -> ConfidenceIntervals:
    """Fit a sample, with intervals for its parameters, lives and reliability.

    Parameters
    ----------
    x, estimator, right_censored, distribution, **options
        As for `fit`, with one sample.
    level
        Of each two-sided interval. One limit of a 90% interval is a 95% bound.
    at
        Ages at which to print the reliability. The result's `reliability(age)` gives
        it for these and for any other.
    n_resamples, rng, progress
        As for `goodness_of_fit`.

    Returns
    -------
    ConfidenceIntervals
        Those of the Weibull and exponential distributions come from simulated pivots,
        and keep their level at any n. `method` names the source of any others.

    Notes
    -----
    The intervals assume the distribution. Test it first: B10 leans on the lower tail.

    References
    ----------
    docs/intervals.md gives the methods and their measured coverage.
    """
    level = check.probability("level", level)
    ages = checked_ages(at, distribution)
    count = check.integer("n_resamples", n_resamples, 1)
    fewest = pvalues.resamples_needed(1 - level, "both")
    if not fewest <= count <= _MAX_RESAMPLES:
        text = "At {}, {n_resamples} must be at least {:,}, and at most {:,}; got {:,}."
        raise refusal(text, option("level", level), fewest, _MAX_RESAMPLES, count)
    model, _ = bind(distribution, x, FIT, {"right_censored": right_censored, **options})
    check.require_one_sample(model.x, "A confidence interval")
    fitted = model.fit(estimator)
    limits = model.intervals(fitted, level, Simulation(rng, count, progress))
    return ConfidenceIntervals(
        distribution=model.name,
        n=model.n,
        fit=fitted,
        level=level,
        parameters=limits.parameters,
        method=limits.method,
        notes=limits.notes,
        units=model.units,
        at=ages,
        _quantile=limits.quantile,
        _reliability=limits.reliability,
        _mean=limits.mean,
    )


def checked_ages(at: Any, distribution: str, name: str = "at") -> tuple[float, ...]:
    """The option `at`: one age or several."""
    listed = at if np.iterable(at) and not isinstance(at, str) else [at]
    ages = tuple(check.real(name, age) for age in listed)
    if named(distribution).positive and min(ages, default=0) < 0:
        raise check.invalid(name, "be an age, zero or more", min(ages))
    return ages
