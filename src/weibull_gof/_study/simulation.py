# mypy: enable-incomplete-feature=Unpack
"""A study from end to end: simulate each null, then count rejections against it."""

import math
import secrets
from collections.abc import Iterable, Iterator, Mapping
from numbers import Integral
from typing import Any, Unpack

import numpy as np

from .._shared import validation as check
from .._shared.types import Array, Progress, Seed, StatisticOptions, TestSpecs
from .backends import Task
from .checkpoint import FilePath, saved_settings
from .design import Design
from .regions import Regions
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
        The distributions to draw from: names (a distribution under test, "lognormal",
        "gamma", "loglogistic", "uniform", "mixture", "bathtub"), names with
        parameters ("gamma:3"), SciPy distributions, or a dict from labels to any of
        these. None takes the null distribution and a spread of others; [] leaves only
        the critical values.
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
    counts = replications, n_resamples
    design = Design(tests, sizes, alternatives, alpha, distribution, *counts, **options)
    running = {"workers": workers, "scheduler": scheduler, "progress": progress}
    return run_design(design, rng, checkpoint, **running)


def run_design(
    design: Design, rng: Seed, checkpoint: FilePath | None, **running: Any
) -> StudyResult:
    """`study`, from checked settings. `running` has the other options of `stages`."""
    seed, alternatives = _seed(rng, checkpoint), design.alternatives
    total, settings = design.block_count(), design.settings() | {"seed": seed}
    battery = len(design.labels) > 1 and bool(alternatives)
    with stages(total, settings, checkpoint=checkpoint, **running) as run:
        nulls = {n: design.null_tasks(seed, n) for n in design.plans}
        found = {
            n: Regions(design.plans[n], np.hstack(parts), design.levels, battery)
            for n, parts in _groups(run, nulls)
            if parts
        }
        cells = {
            (n, alternative.label): design.sample_tasks(
                seed, n, alternative, found.get(n)
            )
            for n in design.plans
            for alternative in alternatives
        }
        counts = {cell: np.sum(parts, axis=0) for cell, parts in _groups(run, cells)}
    return StudyResult(
        **design.shown(),
        seed=seed,
        given=tuple(design.model.given.items()),
        rates=tuple(_rates(design, counts)),
        critical_values=tuple(_critical_values(design, found)),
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


def _rates(design: Design, counts: Mapping[tuple[int, str], Array]) -> Iterator[Rate]:
    total = design.replications
    for alternative in design.alternatives:
        kind = "size" if alternative.satisfies(design.model) else "power"
        for n in design.plans:
            rows = counts[n, alternative.label].tolist()
            for test, (*rejections, undefined) in zip((*design.labels, OVERALL), rows):
                for alpha, count in zip(design.levels, rejections):
                    cell = test, n, alternative.label, alpha, kind
                    interval = binomial_interval(count, total)
                    yield Rate(*cell, count / total, *interval, count, total, undefined)


def _critical_values(
    design: Design, by_n: dict[int, Regions]
) -> Iterator[CriticalValue]:
    for n, found in by_n.items():
        errors = np.where(np.isfinite(found.alone), found.errors, np.nan)
        for test, rows in zip(design.labels, np.dstack([found.alone, errors]).tolist()):
            for alpha, row in zip(design.levels, rows):
                numbers = (value if math.isfinite(value) else None for value in row)
                yield CriticalValue(test, n, alpha, *numbers)
