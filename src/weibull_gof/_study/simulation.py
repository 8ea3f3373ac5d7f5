# mypy: enable-incomplete-feature=Unpack
"""A study from end to end: simulate each null, then count rejections against it."""

import math
import secrets
from collections.abc import Iterable, Iterator, Mapping, Sequence
from numbers import Integral
from typing import Any, Unpack

import numpy as np

from .. import _validation as check
from .._plan import Plan
from .._types import Array, Progress, Seed, StatisticOptions, TestSpecs
from .backends import Task
from .checkpoint import FilePath, saved_settings
from .design import Design, make_design
from .regions import Regions, regions
from .results import OVERALL, CriticalValue, Rate, StudyResult, binomial_interval
from .runner import Run, stages

SIZES = (20, 50)


def study(
    tests: TestSpecs = None,
    sizes: Iterable[int] | int = SIZES,
    alternatives: Any = None,
    *,
    distribution: str = "weibull",
    alpha: Iterable[float] | float = 0.05,
    replications: int | None = None,
    n_resamples: int | None = None,
    rng: Seed = None,
    workers: int = 1,
    scheduler: str | None = None,
    checkpoint: FilePath | None = None,
    progress: Progress | None = None,
    **options: Unpack[StatisticOptions],
) -> StudyResult:
    """Size, power and critical values over tests, sample sizes and alternatives.

    Parameters
    ----------
    tests, distribution, **options
        As for `battery`. Several tests also get a row "overall", for the overall
        p-value of the battery that they make.
    sizes
        Numbers of observed values. Censored units come on top of them.
    alternatives
        The laws to draw from: names (a law under test, "lognormal",
        "gamma", "loglogistic", "uniform", "mixture", "bathtub"), names with
        parameters ("gamma:3"), SciPy distributions, or a dict from labels to any of
        these. None takes the null law and a spread of others; [] leaves only the
        critical values.
    alpha
        One level or several.
    replications, n_resamples
        The samples drawn from each alternative, and for each null distribution:
        10,000 and 99,999 by default. Where the null depends on the fit, each sample
        has a bootstrap of its own, and the defaults are 1,000 and 199.
    rng
        The seed. Without one, the study takes its checkpoint's or draws its own.
        `result.seed` repeats it.
    workers, scheduler
        The number of local processes, -1 for one per core; or the address of a
        Dask scheduler. The numbers are the same in every case.
    checkpoint
        A file for finished blocks. Repeat the call to resume from it.
    progress
        A function to call with (blocks done, blocks in all).

    Returns
    -------
    StudyResult
        The tables `rates` and `critical_values`.

    Notes
    -----
    For a given seed, a test's numbers do not depend on which other tests, sizes or
    alternatives are in the study. An interval covers the error of the replications,
    not that of the critical value: keep `n_resamples` well above `replications`.

    References
    ----------
    docs/studies.md defines the alternatives and the tables.

    Examples
    --------
    >>> result = study(["ad", "ks"], 50, "lognormal", replications=2000, rng=0)
    >>> result.rate("ad").rate > result.rate("ks").rate
    True
    """
    design = make_design(
        tests,
        sizes,
        alternatives,
        distribution,
        alpha,
        replications,
        n_resamples,
        options,
    )
    return run_design(design, rng, workers, scheduler, checkpoint, progress)


def run_design(
    design: Design,
    rng: Seed,
    workers: int,
    scheduler: str | None,
    checkpoint: FilePath | None,
    progress: Progress | None,
) -> StudyResult:
    """`study`, from checked settings."""
    seed = _seed(rng, checkpoint)
    settings = design.settings() | {"seed": seed}
    total = design.block_count()
    with stages(total, settings, workers, scheduler, checkpoint, progress) as run:
        found = _find_regions(design, seed, run)
        cells = {
            (plan.law.n, law.label): design.sample_tasks(
                seed, plan, law, found.get(plan.law.n)
            )
            for plan in design.plans
            for law in design.alternatives
        }
        counts = {cell: np.sum(parts, axis=0) for cell, parts in _groups(run, cells)}
    plan = design.plans[0]
    return StudyResult(
        distribution=plan.law.name,
        left_censored=plan.law.left_censored,
        right_censored=plan.law.right_censored,
        params=plan.law.params,
        n_resamples=design.n_resamples,
        seed=seed,
        given=tuple(design.given.items()),
        rates=tuple(_rates(design, counts)),
        critical_values=tuple(
            value
            for plan in design.plans
            if found
            for value in _critical_values(plan, design.levels, found[plan.law.n])
        ),
    )


def _seed(rng: Seed, checkpoint: FilePath | None) -> int:
    if rng is None:
        saved = saved_settings(checkpoint) if checkpoint is not None else None
        seed = (saved or {}).get("seed")
        return seed if isinstance(seed, int) else secrets.randbits(32)
    if isinstance(rng, Integral):
        return check.integer("The seed", rng)
    return int(check.generator(rng).integers(2**53))  # exact in any reader of JSON


def _groups(
    run: Run, groups: Mapping[Any, Mapping[str, Task]]
) -> Iterator[tuple[Any, list[Array]]]:
    """Run all the groups as one stage, so that no worker waits between them."""
    arrays = run({key: t for tasks in groups.values() for key, t in tasks.items()})
    for name, tasks in groups.items():
        yield name, [arrays.pop(key) for key in tasks]


def _find_regions(design: Design, seed: int, run: Run) -> dict[int, Regions]:
    battery = len(design.labels) > 1 and bool(design.alternatives)
    nulls = _groups(run, {p.law.n: design.null_tasks(seed, p) for p in design.plans})
    return {
        n: regions(plan, np.hstack(parts), design.levels, battery)
        for plan, (n, parts) in zip(design.plans, nulls)
        if parts
    }


def _rates(design: Design, counts: Mapping[tuple[int, str], Array]) -> Iterator[Rate]:
    total, first = design.replications, design.plans[0]
    for law in design.alternatives:
        kind = "size" if law.satisfies(first.law) else "power"
        for plan in design.plans:
            rows = counts[plan.law.n, law.label].tolist()
            for test, (*rejections, undefined) in zip((*design.labels, OVERALL), rows):
                for alpha, count in zip(design.levels, rejections):
                    cell = test, plan.law.n, law.label, alpha, kind
                    interval = binomial_interval(count, total)
                    yield Rate(*cell, count / total, *interval, count, total, undefined)


def _critical_values(
    plan: Plan, levels: Sequence[float], found: Regions
) -> Iterator[CriticalValue]:
    for test, bounds, errors in zip(plan.tests, found.alone, found.errors):
        for alpha, ends, spreads in zip(levels, bounds.tolist(), errors.tolist()):
            lower, upper = (end if math.isfinite(end) else None for end in ends)
            lower_error, upper_error = (
                error if math.isfinite(end) and math.isfinite(error) else None
                for end, error in zip(ends, spreads)
            )
            cell = test.label, plan.law.n, alpha
            yield CriticalValue(*cell, lower, upper, lower_error, upper_error)
