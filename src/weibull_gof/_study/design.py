"""A study's design: its checked settings, and the blocks that they divide into."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from .._data.lifetimes import no_data
from .._distributions.model import CENSORING, TEST
from .._inference import pvalues
from .._inference.plan import Plan, make_plan
from .._inference.testing import require_table, run
from .._shared import validation as check
from .._shared.errors import InputError
from .._shared.types import Array, TestSpecs
from .alternatives import Alternative, choose, listed
from .backends import Task
from .regions import Regions
from .results import distinct
from .runner import block_rng

Planner = Callable[..., Plan]  # for given data. It can be pickled, and a plan cannot
Stream = tuple[Any, ...]  # the seed and the names of a block

# Lifetimes in a block. With the names that seed the blocks, this fixes the numbers
# that a seed gives, so saved checkpoints depend on it.
BLOCK_VALUES = 2**19

# Replications and resamples, by default. A bootstrap resamples each replication.
_TABULATED, _BOOTSTRAPPED = (10_000, 99_999), (1000, 199)

_MAX_UNITS = 10**7
_MAX_NULL_VALUES = 2 * 10**8
_MAX_BLOCKS = 10**6


class Design:
    """The checked arguments of `study`: all but the seed that its numbers depend on."""

    def __init__(
        self,
        tests: TestSpecs,
        sizes: Iterable[int] | int,
        alternatives: Any,
        alpha: Iterable[float] | float,
        distribution: str,
        replications: int | None = None,
        n_resamples: int | None = None,
        **options: Any,
    ):
        if "resolution" in options:
            raise InputError(
                "A study does not take resolution: rounded data have a null of their "
                "own for each sample, so there is no one table to make."
            )
        if "seed" in options:
            raise InputError("Give the seed as rng=.")
        plain = isinstance(tests, str) or not isinstance(tests, Iterable)
        specs = tests if plain else listed(tests)  # an iterator would serve once
        self.planner = partial(make_plan, distribution, specs, options=options)
        ns = _distinct("sizes", sizes, lambda n: check.integer("A sample size", n, 1))
        self.plans = {n: self.planner(no_data(n)) for n in sorted(ns)}
        self.model = self.plans[min(ns)].model
        self.labels = [test.label for test in self.plans[min(ns)].tests]
        self.alternatives = choose(alternatives, self.model)
        self.levels = _distinct("alpha", alpha, partial(check.probability, "alpha"))
        usual = _TABULATED if self.model.pivotal else _BOOTSTRAPPED
        replications = usual[0] if replications is None else replications
        n_resamples = usual[1] if n_resamples is None else n_resamples
        self.replications = check.integer("replications", replications, 1)
        self.n_resamples = check.integer("n_resamples", n_resamples, 2)
        if not self.alternatives:
            require_table(self.model)
        _require_feasible(self)

    def shown(self) -> dict[str, Any]:
        """The settings that a result repeats."""
        held = {name: getattr(self.model, name) for name in (*CENSORING, "params")}
        return held | {"distribution": self.model.name, "n_resamples": self.n_resamples}

    def settings(self) -> dict[str, Any]:
        """The design as plain values, which tell its checkpoint from any other."""
        return {
            **self.shown(),
            **self.model.given,
            "tests": self.labels,
            "sizes": list(self.plans),
            "alternatives": [a.identity() for a in self.alternatives],
            "alpha": self.levels,
            "replications": self.replications,
            "block_values": BLOCK_VALUES,
        }

    def block_count(self) -> int:
        nulls = sum(len(self._null_starts(n)) for n in self.plans)
        samples = sum(len(self._sample_starts(n)) for n in self.plans)
        return nulls + len(self.alternatives) * samples

    def null_tasks(self, seed: int, n: int) -> dict[str, Task]:
        """Blocks that give the plan's columns on samples from the null distribution."""
        block = partial(_null_block, self.planner, n)
        return _tasks(block, self._null_starts(n), (seed, "null", n))

    def sample_tasks(
        self, seed: int, n: int, alternative: Alternative, regions: Regions | None
    ) -> dict[str, Task]:
        """Blocks that count rejections among samples from an alternative.

        With no `regions`, each sample is tested against a bootstrap of its own.
        """
        judge = regions or (self.levels, self.n_resamples)
        block = partial(_sample_block, self.planner, n, alternative, judge)
        stream = seed, "samples", n, alternative.label
        return _tasks(block, self._sample_starts(n), stream)

    # A block's length must not depend on the tests, or a cell's numbers would.
    def _null_starts(self, n: int) -> range:
        if not self.model.pivotal:  # each sample simulates its own null
            return range(0)
        rows = BLOCK_VALUES // (self.model.left_censored + n)
        return range(0, self.n_resamples, max(rows, 1))

    def _sample_starts(self, n: int) -> range:
        model = self.plans[n].model
        each = model.units * (1 if model.pivotal else 1 + self.n_resamples)
        return range(0, self.replications, max(BLOCK_VALUES // each, 1))


def _tasks(block: Callable[..., Array], starts: range, name: Stream) -> dict[str, Task]:
    """A block's key is its names, without the seed."""
    key, size, end = "/".join(map(str, name[1:])), starts.step, starts.stop
    return {
        f"{key}/{i}": partial(block, (*name, i), min(size, end - start))
        for i, start in enumerate(starts)
    }


def _null_block(planner: Planner, n: int, stream: Stream, count: int) -> Array:
    plan = planner(no_data(n))
    return plan.simulate(plan.model.draws(block_rng(*stream), count))[0]


def _sample_block(
    planner: Planner,
    n: int,
    alternative: Alternative,
    judge: Any,
    stream: Stream,
    count: int,
) -> Array:
    """As `Regions.count`. `judge` is the regions, or the levels and the resamples."""
    plan, rng = planner(no_data(n)), block_rng(*stream)
    first = plan.model.left_censored
    x = alternative.draw(rng, (count, plan.model.units))[:, first : first + n]
    if isinstance(judge, Regions):
        return judge.count(plan, plan.observe(x))
    # The very test that a user would run. A sample that is refused has no value.
    (levels, n_resamples), tests = judge, len(plan.tests)
    found = np.full((tests + 1, count), np.nan)
    for sample, column in zip(x, found.T):
        with suppress(InputError):
            result = run(planner(sample, work=TEST), n_resamples, rng)
            if len(result) == tests:
                column[:] = [test.pvalue for test in result] + [result.pvalue]
    flags = np.array([*(found <= alpha for alpha in levels), np.isnan(found)])
    counts = flags.sum(axis=-1, dtype=np.int64).T
    return counts if tests > 1 else counts[:1]  # one test has no overall p-value


def _distinct(name: str, given: Any, parse: Callable[[Any], Any]) -> list[Any]:
    if not (values := distinct(map(parse, listed(given)))):
        raise InputError(f"{name} must hold at least one value.")
    return values


def _require_feasible(design: Design) -> None:
    largest, alpha = design.plans[max(design.plans)], min(design.levels)
    needed = max(pvalues.resamples_needed(alpha, t.entry.tail) for t in largest.tests)
    if design.n_resamples < needed:
        raise InputError(
            f"alpha={alpha:g} needs at least {needed:,} resamples; "
            f"got {design.n_resamples:,}."
        )
    if largest.model.units > _MAX_UNITS:
        raise InputError(
            f"A study takes samples of at most {_MAX_UNITS:,} units; "
            f"got {largest.model.units:,}."
        )
    if design.n_resamples * len(largest.columns) * len(design.plans) > _MAX_NULL_VALUES:
        raise InputError(
            f"{design.n_resamples:,} resamples are too many: the null distributions "
            f"of all tests and sizes may hold {_MAX_NULL_VALUES:,} values. Split the "
            "study; with one seed, its numbers stay the same."
        )
    if design.replications > 10**12 or design.block_count() > _MAX_BLOCKS:
        raise InputError(
            f"The study is too large: it has over {_MAX_BLOCKS:,} blocks of "
            f"{BLOCK_VALUES:,} lifetimes. Split it, or use fewer replications."
        )
