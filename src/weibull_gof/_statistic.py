"""Fits, statistics and transforms of one sample or a batch of rows."""

import importlib
import re
import warnings
from functools import partial
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _validation as check
from ._configuration import Configuration, require_censored_fit
from ._errors import InputError, TiesWarning
from ._estimators import ESTIMATORS
from ._plan import Plan, censored_count, make_plan
from ._results import LAW_NAMES, Fit
from ._samples import WeibullSample
from ._statistics import laplace, spacings
from ._types import Array

# Laws whose statistics are not pivots bring their own statistics and tests.
_OTHER_LAWS = {
    "generalized_weibull": "._generalized.inference",
    "fisher_tippett": "._fisher_tippett.inference",
    "weibull3": "._fisher_tippett.inference",
}


def fit(x: ArrayLike, estimator: str = "mle", right_censored: int = 0) -> Fit:
    """Fit the two-parameter Weibull law to a sample, or to each row of a batch.

    Parameters
    ----------
    x
        Positive lifetimes, in any order and unit. Samples lie along the last axis.
    estimator
        "mle" (maximum likelihood), "lse" (least squares on the probability plot),
        "me" (moments of the logarithms) or "blom" (Blom's linear estimator).
    right_censored
        How many more units were still running at the last failure (type II
        censoring). They are counted here, not listed in `x`. For "mle" only.

    Examples
    --------
    >>> print(fit([17.9, 33.0, 45.6, 54.1, 68.6, 93.1, 128.0]))
    shape 1.91863, scale 71.2021 (mle)
    """
    check.choice("estimator", estimator, ESTIMATORS)
    right_censored = censored_count("right_censored", right_censored)
    require_censored_fit(estimator, right_censored)
    values = check.numbers(x)
    check.require_size(values.shape[-1], 2, "a Weibull fit")
    check.require_positive(values, "A Weibull fit")
    check.require_spread(values)
    with np.errstate(all="ignore"):
        sample = WeibullSample.of(_sorted_rows(values), 0, right_censored)
        shape, scale = sample.parameters(estimator)
    if not np.isfinite(scale).all():
        raise InputError("The fitted scale is beyond the range of floating point.")
    return Fit(_per_sample(shape, values), _per_sample(scale, values), estimator)


def statistic(
    x: ArrayLike, test: str = "ad", distribution: str = "weibull", **options: Any
) -> Any:
    """A test statistic: a float for one sample, an array for a batch of rows.

    Parameters
    ----------
    x
        Lifetimes, in any order and unit. Samples lie along the last axis.
    test
        A name from docs/statistics.md, or a label with its options: "ad/lse".
    distribution
        "weibull" or "exponential"; or a three-parameter law of `goodness_of_fit`.
    **options
        The statistic's own options; `estimator`, or `params=(shape, scale)` for a
        fully specified law; `left_censored` and `right_censored`.

    Notes
    -----
    Where ties make the statistic infinite, it is `inf`, with a `TiesWarning`.

    Do not pass parameters fitted to the same data as `params`: that is another
    hypothesis, with far larger critical values.

    Examples
    --------
    >>> round(statistic([17.9, 33.0, 45.6, 54.1, 68.6, 93.1, 128.0], "ad"), 4)
    0.1474
    """
    if module := other_law(distribution):
        one = partial(
            module.statistic,
            test=plain_name(test),
            distribution=distribution,
            **options,
        )
        values = check.numbers(x)
        each = [one(values[row]) for row in np.ndindex(values.shape[:-1])]
        return _per_sample(np.array(each), values)
    values, plan = prepare(x, [test], distribution, options)
    (configuration,) = plan.tests
    if configuration.entry.parts:
        raise InputError(
            f"{configuration.label} is standardized by a simulation, so it has no "
            f"value of its own. Use goodness_of_fit(x, {configuration.label!r})."
        )
    if not values.size:
        return np.empty(values.shape[:-1])
    result = plan.observe(values.reshape(-1, plan.n))[0]
    if np.isnan(result).any():
        raise InputError(_in_row(np.isnan(result), values) + no_value(configuration))
    if configuration.entry.infinite_with_ties and np.isinf(result).any():
        rows = values.reshape(-1, plan.n)
        tied = np.isinf(result) & (np.diff(np.sort(rows)) <= 1e-12 * rows.max()).any(1)
        if tied.any():
            message = _in_row(tied, values) + infinite_by_ties(configuration)
            warnings.warn(message, TiesWarning, stacklevel=2)
    return _per_sample(result, values)


def laplace_process(
    x: ArrayLike,
    points: ArrayLike,
    *,
    estimator: str | None = None,
    params: tuple[float, float] | None = None,
) -> Array:
    """v(s) = √n (mean e^−sy − Γ(1 − s)) of the residuals y, at each of `points`.

    It stays near zero for Weibull data; the tests `lt`, `cq` and `cq_star` are
    quadratic forms in it. The estimator is "me" unless one, or `params`, is given.
    The points, which must be below 0.5, make the last axis of the result.
    """
    if estimator is None and params is None:
        estimator = "me"
    options = {"estimator": estimator, "params": params}
    values, plan = prepare(x, ["lt"], "weibull", options)
    grid = laplace.parse_points(points)
    with np.errstate(all="ignore"):
        sample = WeibullSample.of(_sorted_rows(values), params=plan.params)
        v = laplace.process(sample.residuals(str(plan.tests[0].estimator)).y, grid)
    return v.reshape(values.shape[:-1] + np.shape(points))


def oreilly_stephens(
    x: ArrayLike, *, left_censored: int = 0, right_censored: int = 0
) -> Array:
    """The O'Reilly-Stephens transform: n − 2 rising values between 0 and 1.

    They are the partial sums of the normalized spacings of ln x. For Weibull data
    of any shape and scale they lie nearly like sorted uniform values.
    """
    censoring = {"left_censored": left_censored, "right_censored": right_censored}
    values, plan = prepare(x, ["ts"], "weibull", censoring)
    with np.errstate(all="ignore"):
        rows = _sorted_rows(values)
        sample = WeibullSample.of(rows, plan.left_censored, plan.right_censored)
    return spacings.oreilly_stephens(sample).reshape(*values.shape[:-1], plan.n - 2)


def other_law(distribution: str) -> ModuleType | None:
    """The module that serves a law outside the catalogue."""
    name = _OTHER_LAWS.get(check.choice("distribution", distribution, LAW_NAMES))
    return importlib.import_module(name, __package__) if name else None


def plain_name(test: Any) -> Any:
    """Those laws have one estimator, so a result's label names the same test."""
    return re.sub("/(mle|given)$", "", test) if isinstance(test, str) else test


def prepare(
    x: ArrayLike, tests: Any, distribution: str, options: dict[str, Any]
) -> tuple[Array, Plan]:
    """Checked data, and the plan for it."""
    values = check.numbers(x)
    plan = make_plan(distribution, tests, values.shape[-1], options)
    plan.check(values)
    return values, plan


def no_value(test: Configuration) -> str:
    """Why a statistic came out as NaN."""
    return (
        f"{test.label} has no value: the data lie so far out in the tails of the "
        "law that its terms overflow."
    )


def infinite_by_ties(test: Configuration) -> str:
    """Why a statistic came out infinite."""
    return (
        f"Tied values make {test.label} infinite, since a spacing that it needs is "
        "zero."
    )


def _sorted_rows(values: Array) -> Array:
    return np.sort(values.reshape(-1, values.shape[-1]), axis=-1)


def _per_sample(result: Array, values: Array) -> Any:
    return float(result[0]) if values.ndim == 1 else result.reshape(values.shape[:-1])


def _in_row(mask: Array, values: Array) -> str:
    if values.ndim == 1:
        return ""
    return f"Row {list(check.first(mask.reshape(values.shape[:-1])))}: "
