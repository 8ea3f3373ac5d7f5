# mypy: enable-incomplete-feature=Unpack
"""Statistics and transforms of one sample or a batch of rows."""

import warnings
from collections.abc import Sequence
from typing import Any, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike

from .._data.lifetimes import Lifetimes
from .._shared import validation as check
from .._shared.errors import InputError, TiesWarning
from .._shared.types import Array, Floats, StatisticOptions
from .._statistics import laplace, spacings
from .plan import make_plan
from .results import per_sample


@overload
def statistic(
    x: Sequence[float] | Lifetimes,
    test: str = ...,
    distribution: str = ...,
    **options: Unpack[StatisticOptions],
) -> float:
    ...


@overload
def statistic(
    x: ArrayLike,
    test: str = ...,
    distribution: str = ...,
    **options: Unpack[StatisticOptions],
) -> float | Floats:
    ...


def statistic(
    x: Any, test: str = "ad", distribution: str = "weibull", **options: Any
) -> Any:
    """A test statistic, without its p-value.

    Parameters
    ----------
    x
        Lifetimes, in any order and unit. Samples lie along the last axis.
    test
        A name from docs/statistics.md, or a label with its options: "ad/lse".
    distribution
        A distribution of `goodness_of_fit`.
    **options
        The statistic's own options; `estimator`, or `params=(shape, scale)` for a
        fully specified distribution; `left_censored` and `right_censored`.

    Returns
    -------
    float or array
        A float for one sample, an array for a batch of rows. Where ties make the
        statistic infinite, it is `inf`, with a `TiesWarning`.

    Notes
    -----
    Do not pass parameters fitted to the same data as `params`: that is another
    hypothesis, with far larger critical values.

    References
    ----------
    docs/statistics.md gives each formula and its source.

    Examples
    --------
    >>> round(statistic([17.9, 33.0, 45.6, 54.1, 68.6, 93.1, 128.0], "ad"), 4)
    0.1474
    """
    plan = make_plan(distribution, [test], x, options)
    (chosen,), values = plan.tests, plan.model.x
    if chosen.entry.parts:
        raise InputError(
            f"{chosen.label} is standardized by a simulation, so it has no value of "
            f"its own. Use goodness_of_fit(x, {chosen.label!r})."
        )
    rows = values.reshape(-1, plan.model.n)
    if values.ndim == 1:
        with np.errstate(all="ignore"):
            result = chosen.evaluate(plan.model.observed)
    else:
        together = rows.size and (plan.model.pivotal or chosen.estimator == "mle")
        result = plan.observe(rows)[0] if together else np.full(len(rows), np.nan)
        # Alone, a row chooses its estimator, allows for its ties, or says what fails.
        for k in np.flatnonzero(np.isnan(result) & (not plan.model.pivotal)):
            result[k] = statistic(rows[k], test, distribution, **options)
    if not np.isfinite(result).all():
        if np.isnan(result).any():
            raise InputError(_in_row(np.isnan(result), values) + chosen.no_value)
        tied = np.isinf(result) & (np.diff(np.sort(rows)) <= 1e-12 * rows.max()).any(1)
        if chosen.entry.infinite_with_ties and tied.any():
            message = _in_row(tied, values) + chosen.infinite_by_ties
            warnings.warn(message, TiesWarning, stacklevel=2)
    return per_sample(result, values)


def laplace_process(
    x: ArrayLike,
    points: ArrayLike,
    *,
    estimator: str | None = None,
    params: tuple[float, float] | None = None,
) -> Floats:
    """v(s) = √n (mean e^−sy − Γ(1 − s)) of the residuals y, at each of `points`.

    It stays near zero for Weibull data; the tests `lt`, `cq` and `cq_star` are
    quadratic forms in it. The estimator is "me" unless one, or `params`, is given.

    Returns
    -------
    array
        The points, which must be below 0.5, make its last axis.

    References
    ----------
    Cabaña and Quiroz (2005), and Krit (2014).
    """
    if estimator is None and params is None:
        estimator = "me"
    plan = make_plan("weibull", ["lt"], x, {"estimator": estimator, "params": params})
    grid = laplace.parse_points(points)
    with np.errstate(all="ignore"):
        y = plan.model.observed.residuals(plan.tests[0].estimator).y
        v = laplace.process(y, grid)
    return v.reshape(plan.model.x.shape[:-1] + np.shape(points))


def oreilly_stephens(
    x: ArrayLike, *, left_censored: int = 0, right_censored: int = 0
) -> Floats:
    """The O'Reilly-Stephens transform: partial sums of the normalized spacings of ln x.

    Returns
    -------
    array
        n − 2 rising values between 0 and 1. For Weibull data of any shape and scale
        they lie nearly like sorted uniform values.

    References
    ----------
    Lockhart, O'Reilly and Stephens (1986).
    """
    censoring = {"left_censored": left_censored, "right_censored": right_censored}
    model = make_plan("weibull", ["ts"], x, censoring).model
    with np.errstate(all="ignore"):
        sums = spacings.oreilly_stephens(model.observed)
    return sums.reshape(*model.x.shape[:-1], model.n - 2)


def _in_row(mask: Array, values: Array) -> str:
    if values.ndim == 1:
        return ""
    return f"Row {list(check.first(mask.reshape(values.shape[:-1])))}: "
