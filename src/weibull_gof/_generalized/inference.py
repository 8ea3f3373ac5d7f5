"""Tests of the generalized Weibull law, with three sources for the p-value."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .. import _validation as check
from .._errors import InputError, unknown
from .._results import LEVELS, GoodnessOfFitResult, simulated_result
from .._rounding import warn_if_heavily_tied
from .._types import Array, Seed
from . import limits, published
from .fitting import PARAMETERS, GeneralizedWeibullFit, fit_with_residuals
from .statistics import TESTS, evaluate, simulate

METHODS = ("bootstrap", "table", "limit")
OPTIONS = (*PARAMETERS, "method", "table_theta1", "estimator")

_MAX_RESAMPLES = 10**9
_SMALL_SAMPLE = 100
_LOOSE_MODEL = 0.03


@dataclass(frozen=True, repr=False, eq=False)
class GeneralizedWeibullResult(GoodnessOfFitResult):
    """`failed_refits` counts the resamples whose likelihood had no interior maximum.
    They are not in `null_distribution`."""

    failed_refits: int = 0


def statistic(x: Array, test: str, distribution: str, **given: Any) -> float:
    """The statistic of one sample. A parameter in `given` is held fixed."""
    check.choice("generalized Weibull test", test, TESTS)
    for name in given:
        check.choice("option of the generalized Weibull statistics", name, PARAMETERS)
    fit, y = fit_with_residuals(x, *map(given.get, PARAMETERS))
    return evaluate([test], y, fit.theta1).item()


def goodness_of_fit(
    x: ArrayLike,
    test: str = "ad",
    distribution: str = "generalized_weibull",
    n_resamples: int = 9999,
    rng: Seed = None,
    **options: Any,
) -> GeneralizedWeibullResult:
    """Test whether a sample is generalized Weibull, by "ks", "cvm" or "ad".

    Options
    -------
    theta0, theta1, theta2
        A value holds that parameter fixed. The others are estimated by maximum
        likelihood; with all three given the hypothesis is simple.
    method
        "bootstrap", the default; "limit", the law as n grows; or "table", the
        points and models that Lemeshko and co-authors printed.
    table_theta1
        Which of the five printed tables to read, when θ₁ is estimated.
    """
    check.choice("generalized Weibull test", test, TESTS)
    options = {name: value for name, value in options.items() if value is not None}
    method = _checked_method(options)
    table = _table(options) if method == "table" else None
    count = check.integer("n_resamples", n_resamples, 1)
    if count > _MAX_RESAMPLES:
        raise InputError(f"n_resamples must be at most {_MAX_RESAMPLES:,}.")
    generator = check.generator(rng)
    values = check.numbers(x)
    check.require_one_sample(values, "A test")
    fit, y = fit_with_residuals(values, *map(options.get, PARAMETERS))
    warn_if_heavily_tied(values, stacklevel=3, remedy=False)
    observed = GeneralizedWeibullResult(
        name=f"{test}/{'mle' if fit.estimated else 'given'}",
        title=TESTS[test][0],
        distribution=distribution,
        n=values.size,
        statistic=evaluate([test], y, fit.theta1).item(),
        pvalue=np.nan,
        pvalue_error=0.0,
        fit=fit,
        null_distribution=None,
        critical_values={},
        method=method,
    )
    if method == "bootstrap":
        return _bootstrap(observed, test, generator, count)
    if values.size < _SMALL_SAMPLE:
        advice = "This p-value is for large samples; prefer the bootstrap for so few."
        observed = replace(observed, notes=(advice,))
    if table is not None:
        return _from_table(observed, (table, test, fit.estimated))
    return _from_limit(observed, test, generator, count)


def _checked_method(options: dict[str, Any]) -> str:
    for name in options:
        if name not in OPTIONS:
            raise unknown("option of the generalized Weibull tests", name, OPTIONS)
    estimator = options.get("estimator", "mle")
    if not isinstance(estimator, str) or estimator != "mle":
        raise InputError(
            "The generalized Weibull tests, and the published tables, hold for "
            f"maximum likelihood only; got estimator={estimator!r}."
        )
    method = check.choice("method", options.get("method", "bootstrap"), METHODS)
    if "table_theta1" in options and (method != "table" or "theta1" in options):
        raise InputError(
            "table_theta1 applies only to method='table' with theta1 estimated."
        )
    return method


def _table(options: dict[str, Any]) -> float:
    """The θ₁ of the printed table that the options ask for."""
    instead = "method='limit' or 'bootstrap'"
    tables = f"theta1 = {', '.join(f'{value:g}' for value in published.THETA1)}"
    if options.keys() >= set(PARAMETERS):
        raise InputError(
            f"The published tables are for estimated parameters. Use {instead}."
        )
    name = "theta1" if "theta1" in options else "table_theta1"
    if name not in options:
        raise InputError(
            f"The published tables are for {tables} only, and here theta1 is "
            f"estimated. Name a table with table_theta1=, or use {instead}."
        )
    theta1 = check.positive(name, options[name])
    if theta1 not in published.THETA1:
        raise InputError(
            f"The published tables are for {tables} only; got {name}={theta1!r}. "
            f"Use {instead}, which serve any theta1."
        )
    return theta1


def _against(
    observed: GeneralizedWeibullResult, null: Array
) -> GeneralizedWeibullResult:
    """`observed`, with the p-value and critical values from a simulated null."""
    kept = ("name", "title", "distribution", "n", "fit", "method", "notes")
    fields = {name: getattr(observed, name) for name in kept}
    result = simulated_result(observed.statistic, null, **fields)
    return GeneralizedWeibullResult(**vars(result))


def _bootstrap(
    observed: GeneralizedWeibullResult, test: str, rng: np.random.Generator, count: int
) -> GeneralizedWeibullResult:
    fit: GeneralizedWeibullFit = observed.fit
    null = simulate([test], observed.n, fit.theta1, fit.estimated, rng, count)[0]
    # The data had an interior maximum, so they are compared with samples that do.
    null = null[~np.isnan(null)]
    failed = count - null.size
    if not null.size:
        raise InputError(
            f"None of the {count:,} resamples had an interior maximum of the "
            "likelihood. Raise n_resamples, or hold theta1 fixed."
        )
    note = (
        f"{failed:,} of {count:,} refits failed, for want of an interior maximum. "
        "The p-value rests on the others."
    )
    notes = (note,) if failed else ()
    return replace(_against(observed, null), failed_refits=failed, notes=notes)


def _from_limit(
    observed: GeneralizedWeibullResult, test: str, rng: np.random.Generator, count: int
) -> GeneralizedWeibullResult:
    theta1, estimated = observed.fit.theta1, observed.fit.estimated
    if test != "ks":
        law = limits.quadratic_law(test, theta1, estimated)
        bounds = {level: law.isf(level) for level in LEVELS}
        pvalue = law.sf(observed.statistic)
    elif estimated:
        null = limits.simulate_supremum(theta1, estimated, rng, count)
        return _against(observed, null)
    else:
        bounds = {level: float(special.kolmogi(level)) for level in LEVELS}
        pvalue = float(special.kolmogorov(observed.statistic))
    return replace(observed, pvalue=pvalue, critical_values=bounds)


def _from_table(
    observed: GeneralizedWeibullResult, key: published.Key
) -> GeneralizedWeibullResult:
    """The printed points as critical values, and the printed model's p-value."""
    row, (theta1, test, estimated) = published.rows()[key], key
    notes, method = list(observed.notes), f"table, {row.model} model"
    if "theta1" in estimated:
        notes.append(
            f"The table is for theta1 = {theta1:g}; "
            f"the estimate is {observed.fit.theta1:.3g}."
        )
    if theta1 == 0.5 and {"theta1", "theta2"} <= set(estimated):
        notes.append("This row is printed up to 3.5% too high; prefer method='limit'.")
    if key in published.MISPLACED:
        method = "table, with the limit law"
        pvalue = limits.quadratic_law(test, theta1, estimated).sf(observed.statistic)
        notes.append(
            "The model printed in this row belongs to another, so the p-value is "
            "the limit law's. The critical values are as printed."
        )
    else:
        # A model's range is bounded, and beyond it the p-value would be zero.
        pvalue = max(row.model_sf(observed.statistic), 1 / published.SAMPLES)
        miss = np.abs(row.model_points / row.points - 1).max()
        if miss > _LOOSE_MODEL:
            notes.append(f"This model misses its row's points by up to {miss:.0%}.")
        if pvalue < min(LEVELS):
            notes.append("Below 0.01 the model is unchecked: read this as p < 0.01.")
    return replace(
        observed,
        pvalue=pvalue,
        critical_values=dict(zip(LEVELS, row.points)),
        method=method,
        notes=tuple(notes),
    )
