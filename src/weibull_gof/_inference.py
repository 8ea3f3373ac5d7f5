"""Tests with p-values, by simulation under the same estimator and censoring."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _pvalues, _rounding
from . import _validation as check
from ._configuration import entries
from ._errors import InputError
from ._numerics import blocks
from ._plan import Plan, TestSpec, make_plan
from ._results import BatteryResult, Fit, GoodnessOfFitResult
from ._results import simulated_result
from ._samples import GIVEN, ExponentialSample, Sample
from ._statistic import infinite_by_ties, no_value, other_law, plain_name, prepare
from ._types import Array, Seed

_MAX_SIMULATED_VALUES = 10**9


def goodness_of_fit(
    x: ArrayLike,
    test: str = "ad",
    distribution: str = "weibull",
    n_resamples: int = 9999,
    rng: Seed = None,
    null_samples: ArrayLike | None = None,
    **options: Any,
) -> GoodnessOfFitResult:
    """Test whether a sample follows a law, with a simulated p-value.

    Parameters
    ----------
    x
        One sample of lifetimes.
    test, **options
        As for `statistic`, and also "t1", "t2" and "g". For rounded data,
        `resolution=` gives the rounding step; the null is then drawn from the
        fitted law and rounded alike.
    distribution
        "weibull" or "exponential"; or "generalized_weibull", "fisher_tippett" or
        "weibull3", each with the tests and options on its page of the docs.
    n_resamples, rng
        The size of the simulation, and its seed or generator.
    null_samples
        Rows of standard exponentials to use in place of simulated ones. A row is a
        whole sample, so it has a value for each censored unit too.

    Notes
    -----
    A large p-value is a lack of evidence, not proof of the law. To try several
    tests, use `battery`: the smallest of several p-values is not a p-value.
    """
    if module := other_law(distribution):
        if null_samples is not None:
            raise InputError(f"null_samples does not apply to {distribution}.")
        return module.goodness_of_fit(
            x, plain_name(test), distribution, n_resamples, rng, **options
        )
    return _run(x, [test], distribution, n_resamples, rng, null_samples, options)[0]


def battery(
    x: ArrayLike,
    tests: Sequence[TestSpec] | str | None = None,
    distribution: str = "weibull",
    n_resamples: int = 9999,
    rng: Seed = None,
    **options: Any,
) -> BatteryResult:
    """Run several tests on one simulation, and give one overall p-value.

    The overall p-value is that of the smallest p-value, calibrated on the same
    draws, so it keeps its level however many tests there are.

    Parameters
    ----------
    tests
        None for the recommended tests; "all" for every test that suits the data;
        or a list of names ("ad"), labels ("mw/lse/wald") and (name, options) pairs.
    **options
        As for `goodness_of_fit`. An option goes to each test that takes it.

    Notes
    -----
    A test that has no answer on the data, as when ties make it infinite, is left
    out and listed in `skipped`.
    """
    null_samples = options.pop("null_samples", None)
    return _run(x, tests, distribution, n_resamples, rng, null_samples, options)


def critical_value(
    test: str,
    n: int,
    alpha: float = 0.05,
    distribution: str = "weibull",
    n_resamples: int = 9999,
    rng: Seed = None,
    **options: Any,
) -> float | tuple[float, float]:
    """The value beyond which a statistic of n observed values rejects at `alpha`.

    That is an upper bound, except for "rejg", where smaller values reject. A
    two-sided test gives the pair (low, high). The options are those of `statistic`.
    """
    plan = make_plan(distribution, [test], check.integer("n", n), options)
    alpha = check.probability("alpha", alpha)
    null = plan.simulate(check.generator(rng), _resamples(n_resamples, plan))
    simulated = plan.statistics(null, null)[0]
    return _pvalues.critical_value(simulated, alpha, plan.tests[0].entry.tail)


def _run(
    x: ArrayLike,
    tests: Sequence[TestSpec] | str | None,
    distribution: str,
    n_resamples: int,
    rng: Seed,
    null_samples: ArrayLike | None,
    options: dict[str, Any],
) -> BatteryResult:
    resolution = options.pop("resolution", None)
    values = check.numbers(x)
    check.require_one_sample(values, "A test")
    unsuited: dict[str, str] = {}
    if isinstance(tests, str) and tests == "all" and distribution == "exponential":
        unsuited = _unsuited(values)
        tests = [name for name in entries(distribution) if name not in unsuited]
    values, plan = prepare(values, tests, distribution, options)
    if null_samples is None:
        draws = plan.draw(check.generator(rng), _resamples(n_resamples, plan))
    else:
        draws = iter(_given_draws(null_samples, plan))
    with np.errstate(all="ignore"):
        sample = plan.sample(np.sort(values)[None])
    plan, skipped = _answerable(plan, sample, rounded=resolution is not None)
    law = _fitted(plan, sample, GIVEN if plan.params else "mle")
    if resolution is None:
        _rounding.warn_if_heavily_tied(values, stacklevel=3)
        null = plan.evaluate(map(plan.standard_sample, draws))
    else:
        null = plan.evaluate(_rounding.rounded(draws, values, plan, resolution))
    if np.isnan(null).any():
        failed = plan.columns[check.first(np.isnan(null))[0]]
        raise InputError(f"On a simulated sample, {no_value(failed)}")
    observed = plan.statistics(plan.evaluate([sample]), null)[:, 0]
    simulated = plan.statistics(null, null)
    results = tuple(
        simulated_result(
            value,
            row,
            test.entry.tail,
            name=test.label,
            title=test.entry.title,
            distribution=distribution,
            n=plan.n,
            fit=_fitted(plan, sample, test.estimator or "mle"),
        )
        for test, value, row in zip(plan.tests, observed, simulated)
    )
    overall, error = results[0].pvalue, results[0].pvalue_error
    if len(results) > 1:
        overall = _pvalues.overall_pvalue(
            observed, simulated, [r.tail for r in results]
        )
        error = _pvalues.pvalue_error(overall, null.shape[1])
    return BatteryResult(
        distribution, plan.n, results, overall, error, law, unsuited | skipped
    )


def _unsuited(values: Array) -> dict[str, str]:
    """The exponential tests that "all" leaves out for these data, and why."""
    reasons = {}
    for name, entry in entries("exponential").items():
        if entry.max_n and values.size > entry.max_n:
            reasons[name] = f"It takes at most {entry.max_n:,} values."
        elif not (entry.zeros or values.all()):
            reasons[name] = "It takes logarithms, and the data hold a zero."
    return reasons


def _resamples(n_resamples: int, plan: Plan) -> int:
    count = check.integer("n_resamples", n_resamples, _fewest_resamples(plan))
    if count * len(plan.columns) > _MAX_SIMULATED_VALUES:
        raise InputError(
            f"n_resamples={count:,} is too many: the null distributions may hold "
            f"{_MAX_SIMULATED_VALUES:,} values in all."
        )
    return count


def _fewest_resamples(plan: Plan) -> int:
    # A combined test needs a standard deviation.
    return 2 if any(test.entry.parts for test in plan.tests) else 1


def _given_draws(null_samples: ArrayLike, plan: Plan) -> Iterable[Array]:
    rows = check.numbers(null_samples, "null_samples")
    fewest = _fewest_resamples(plan)
    if rows.ndim != 2 or rows.shape[1] != plan.units or len(rows) < fewest:
        raise InputError(
            f"null_samples must have {fewest} or more rows of {plan.units} values, "
            f"one for each observed or censored unit; got shape {rows.shape}."
        )
    check.require_positive(rows, "The null", name="null_samples")
    observed = np.sort(rows)[:, plan.left_censored :][:, : plan.n]
    if (constant := observed[:, 0] == observed[:, -1]).any():
        raise InputError(f"Row {check.first(constant)[0]} of null_samples is constant.")
    return [observed[block] for block in blocks(len(rows), plan.n)]


def _answerable(plan: Plan, sample: Sample, rounded: bool) -> tuple[Plan, dict]:
    """The plan without the tests that have no p-value on this sample, and why."""
    values = dict(zip(plan.columns, plan.evaluate([sample])[:, 0]))
    skipped = {}
    for test in plan.tests:
        if any(np.isnan(values[part]) for part in plan.parts[test]):
            skipped[test] = no_value(test)
        elif test.entry.infinite_with_ties and np.isinf(values[test]) and not rounded:
            advice = " Give resolution=, or use a test such as ad."
            skipped[test] = infinite_by_ties(test) + advice
    kept = tuple(test for test in plan.tests if test not in skipped)
    if not kept:
        raise InputError(" ".join(skipped.values()))
    return replace(plan, tests=kept), {t.label: why for t, why in skipped.items()}


def _fitted(plan: Plan, sample: Sample, estimator: str) -> Fit | None:
    if isinstance(sample, ExponentialSample):
        return Fit(1.0, float(sample.mean[0, 0]))
    if plan.params and estimator == GIVEN:
        return Fit(*plan.params, GIVEN)
    if plan.left_censored:
        return None
    with np.errstate(all="ignore"):
        shape, scale = sample.parameters(estimator)
    return Fit(float(shape[0]), float(scale[0]), estimator)
