# mypy: enable-incomplete-feature=Unpack
"""Tests with p-values: one inference, for every distribution."""

import warnings
from dataclasses import replace
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from .._data.lifetimes import Lifetimes, no_data
from .._distributions import rounding
from .._distributions.model import TEST, Model, Simulation
from .._shared import validation as check
from .._shared.errors import InputError, listing, message, option, refusal
from .._shared.types import Array, Progress, Seed, TestOptions, TestSpecs
from . import large_samples, pvalues
from .plan import Plan, make_plan
from .results import BatteryResult, GoodnessOfFitResult, Null

_MAX_SIMULATED_VALUES = 10**9
_OWN_FIT = message(
    "The distribution in {params=} is the fit of these same data. It is bound to look "
    "right, so the p-value is far too large. Leave {params=} out to test a fitted "
    "distribution."
)


def goodness_of_fit(
    x: ArrayLike | Lifetimes,
    test: str = "ad",
    distribution: str = "weibull",
    n_resamples: int = 9999,
    rng: Seed = None,
    null_samples: ArrayLike | None = None,
    *,
    progress: Progress | None = None,
    **options: Unpack[TestOptions],
) -> GoodnessOfFitResult:
    """Test whether a sample follows a distribution, with a simulated p-value.

    Parameters
    ----------
    x
        One sample of lifetimes.
    test, **options
        As for `statistic`, and also "t1", "t2" and "g". For rounded data,
        `resolution=` gives the rounding step; the null is then drawn from the
        fitted distribution and rounded alike. `method=` names the source of the
        p-value. Above 5,000 values, most tests take their null from a limit
        distribution; with `method="simulation"` it is simulated at the full size.
    distribution
        "weibull", "exponential", "generalized_weibull", "fisher_tippett" or
        "weibull3".
    n_resamples, rng
        The size of the simulation, and its seed or generator.
    null_samples
        Rows of standard exponentials to use in place of simulated ones. A row is a
        whole sample, so it has a value for each censored unit too.
    progress
        A function to call with (resamples done, resamples in all).

    Returns
    -------
    GoodnessOfFitResult
        The statistic, the p-value with its error, the fit and the critical values.

    Notes
    -----
    A large p-value is a lack of evidence, not proof of the distribution. To try several
    tests, use `battery`: the smallest of several p-values is not a p-value.

    References
    ----------
    D'Agostino and Stephens (1986), Goodness-of-Fit Techniques. docs/statistics.md
    gives the source of each test.
    """
    plan = make_plan(distribution, [test], x, options, TEST)
    return run(plan, n_resamples, rng, null_samples, progress)[0]


def battery(
    x: ArrayLike | Lifetimes,
    tests: TestSpecs = None,
    distribution: str = "weibull",
    n_resamples: int = 9999,
    rng: Seed = None,
    *,
    null_samples: ArrayLike | None = None,
    progress: Progress | None = None,
    **options: Unpack[TestOptions],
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

    Returns
    -------
    BatteryResult
        The overall p-value and each test's result. A test that has no answer on the
        data, as when ties make it infinite, is left out and listed in `skipped`.

    References
    ----------
    docs/choosing-a-test.md has the measured power behind the recommended tests.
    """
    plan = make_plan(distribution, tests, x, options, TEST)
    return run(plan, n_resamples, rng, null_samples, progress)


def critical_value(
    test: str,
    n: int,
    alpha: float = 0.05,
    distribution: str = "weibull",
    n_resamples: int = 9999,
    rng: Seed = None,
    *,
    progress: Progress | None = None,
    **options: Unpack[TestOptions],
) -> float | tuple[float, float]:
    """The value beyond which a statistic of n observed values rejects at `alpha`.

    The other arguments are those of `goodness_of_fit`.

    Returns
    -------
    float or (float, float)
        An upper bound, except for "rejg", where smaller values reject. A two-sided
        test gives the pair (low, high).

    References
    ----------
    D'Agostino and Stephens (1986), Goodness-of-Fit Techniques, has printed tables.
    """
    data = no_data(check.integer("n", n))
    plan = make_plan(distribution, [test], data, options, TEST)
    require_table(plan.model)
    simulating = plan.model.methods[:1]
    check.choice("method for a critical value", plan.model.method, simulating)
    alpha = check.probability("alpha", alpha)
    values, _ = _simulate(plan, _simulation(plan, n_resamples, rng, None, progress))
    simulated = plan.statistics(values, values)[0]
    return pvalues.critical_value(simulated, alpha, plan.tests[0].entry.tail)


def require_table(model: Model) -> None:
    """Refuse to give critical values where each sample has its own."""
    if "resolution" in model.options or not model.pivotal:
        the = f"The {model.title}"
        if model.pivotal:
            the = message("With {resolution=}, the")
        raise refusal(
            "{} null distributions depend on the fitted parameters, so there is no "
            "table of critical values. The result of a test has those for its data.",
            the,
        )


def run(
    plan: Plan,
    n_resamples: int,
    rng: Seed,
    null_samples: ArrayLike | None = None,
    progress: Progress | None = None,
) -> BatteryResult:
    """Test the data of the plan's distribution."""
    model, method = plan.model, plan.model.method
    check.require_one_sample(model.x, "A test")
    simulation = _simulation(plan, n_resamples, rng, null_samples, progress)
    plan, values = _answerable(plan)
    rounding.warn_if_heavily_tied(model, stacklevel=3)
    tails = [test.entry.tail for test in plan.tests]
    if method == model.methods[0]:
        columns, source = _simulate(plan, simulation)
        observed = plan.statistics(values, columns)[:, 0]
        simulated = plan.statistics(columns, columns)
        nulls = [replace(source, simulated=row) for row in simulated]
    elif simulation.given is not None:
        raise refusal("null_samples does not apply to {}.", option("method", method))
    else:
        observed, simulated = values[:, 0], None
        pairs = zip(plan.tests, observed.tolist())
        nulls = [model.stated_null(t.entry.name, v, simulation) for t, v in pairs]
    subject, cautions = model.subject(plan.estimator), model.cautions(plan.estimator)
    if model.given_own_fit():
        warnings.warn(_OWN_FIT, stacklevel=3)
        cautions.insert(0, _OWN_FIT)
    used = [test.estimator or "mle" for test in plan.tests]
    fits = {name: model.fitted(name) for name in {*used, plan.estimator}}
    results = tuple(
        null.result(
            float(value),
            cautions,
            name=test.label,
            title=test.entry.title,
            tail=test.entry.tail,
            distribution=model.name,
            subject=subject,
            n=model.n,
            units=model.units,
            fit=fits[estimator],
        )
        for test, value, null, estimator in zip(plan.tests, observed, nulls, used)
    )
    least = min(results, key=lambda result: result.pvalue)
    overall, error, notes = least.pvalue, least.pvalue_error, _notes(results)
    if len(results) > 1 and simulated is not None:
        overall = pvalues.overall_pvalue(observed, simulated, tails)
        error = pvalues.pvalue_error(overall, simulated.shape[1])
    elif len(results) > 1:
        overall, error = min(len(results) * overall, 1.0), len(results) * error
        notes += ("With no joint simulation, the overall p-value is Bonferroni's.",)
    fields = overall, error, fits[plan.estimator], plan.skipped, notes, subject
    return BatteryResult(model.name, model.n, results, *fields, units=model.units)


def _simulate(plan: Plan, simulation: Simulation) -> tuple[Array, Null]:
    """Simulated values of the plan's columns, and what is to be said of them."""
    model, count = plan.model, simulation.count
    large = model.n > large_samples.CAP and simulation.given is None
    # An overall p-value needs all the tests at one size.
    if large and all(large_samples.has_limit(model, column) for column in plan.columns):
        small = type(model)(no_data(large_samples.CAP), model.work, model.options)
        rows, _ = _simulate(replace(plan, model=small), simulation)
        pairs = zip(rows, plan.columns)
        carried = [large_samples.carried(row, model, test) for row, test in pairs]
        return np.array(carried), Null(large_samples.METHOD)
    columns, tally = plan.simulate(simulation.draws(model))
    notes = tuple(
        f"{k:,} of {count:,} refits {what}." for what, k in tally.items() if k
    )
    failed = count - columns.shape[1]
    return columns, Null(model.methods[0], notes, failed_refits=failed)


def _simulation(
    plan: Plan,
    n_resamples: int,
    rng: Seed,
    null_samples: ArrayLike | None,
    progress: Progress | None,
) -> Simulation:
    # A combined test needs a standard deviation.
    fewest = 2 if any(test.entry.parts for test in plan.tests) else 1
    count = check.integer("n_resamples", n_resamples, fewest)
    if count > (most := _MAX_SIMULATED_VALUES // len(plan.columns)):
        why = "are too many for the null distributions to be held"
        raise refusal("{n_resamples} must be at most {:,}: {:,} {}.", most, count, why)
    if null_samples is None:
        return Simulation(rng, count, progress)
    rows, model = check.numbers(null_samples, "null_samples"), plan.model
    if not model.takes_null_samples:
        raise InputError("null_samples does not apply to data censored like these.")
    if rows.ndim != 2 or rows.shape[1] != model.units or len(rows) < fewest:
        raise InputError(
            f"null_samples must have {fewest} or more rows of {model.units} values, "
            f"one for each observed or censored unit; got shape {rows.shape}."
        )
    check.require_positive(rows, "The null", name="null_samples")
    observed = np.sort(rows)[:, model.left_censored :][:, : model.n]
    if (constant := observed[:, 0] == observed[:, -1]).any():
        raise InputError(f"Row {check.first(constant)[0]} of null_samples is constant.")
    return Simulation(rng, len(observed), progress, observed)


def _answerable(plan: Plan) -> tuple[Plan, Array]:
    """The plan without the tests that have no p-value here, and its columns' values."""
    values = plan.evaluate([plan.model.observed])
    if np.isfinite(values).all():
        return plan, values
    by_column = dict(zip(plan.columns, values))
    exact, skipped = "resolution" not in plan.model.options, {}
    for test in plan.tests:
        if any(np.isnan(by_column[part]) for part in plan.parts[test]):
            skipped[test.label] = test.no_value
        elif exact and test.entry.infinite_with_ties and np.isinf(by_column[test]):
            advice = rounding.advice(plan.model) or " Use a test such as ts."
            skipped[test.label] = listing("", (test.infinite_by_ties, advice))
    if not (kept := tuple(test for test in plan.tests if test.label not in skipped)):
        raise InputError(listing(" ", skipped.values()))
    plan = Plan(plan.model, kept, {**plan.skipped, **skipped})
    return plan, np.array([by_column[column] for column in plan.columns])


def _notes(results: tuple[GoodnessOfFitResult, ...]) -> tuple[str, ...]:
    """Each note once, after the names of its tests unless all have it."""
    owners: dict[str, list[str]] = {}
    for result in results:
        for note in result.notes:
            owners.setdefault(note, []).append(result.name)
    return tuple(
        note
        if len(names) == len(results)
        else message("{}: {}", ", ".join(names), note)
        for note, names in owners.items()
    )
