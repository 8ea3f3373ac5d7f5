"""A study's design: its checked settings, and the blocks that they divide into."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import astuple, dataclass
from functools import partial
from typing import Any, TypeVar

import numpy as np

from .. import _pvalues
from .. import _validation as check
from .._errors import InputError
from .._inference import require_table, run
from .._law import TEST
from .._plan import Plan, make_plan, no_data
from .._types import Array, TestSpecs
from .alternatives import Alternative, choose
from .backends import Task
from .regions import Regions
from .runner import block_rng

T = TypeVar("T")

# Lifetimes in a block. With the names that seed the blocks, this fixes the numbers
# that a seed gives, so saved checkpoints depend on it.
BLOCK_VALUES = 2**19

# Replications and resamples, by default. A bootstrap resamples each replication.
_TABULATED, _BOOTSTRAPPED = (10_000, 99_999), (1000, 199)

_MAX_UNITS = 10**7
_MAX_NULL_VALUES = 2 * 10**8
_MAX_BLOCKS = 10**6


@dataclass(frozen=True)
class Tests:
    """The arguments of a plan. Workers get these, since a plan holds closures."""

    distribution: str
    specs: TestSpecs
    options: Mapping[str, Any]

    def plan(self, n: int) -> Plan:
        return make_plan(self.distribution, self.specs, no_data(n), self.options)


@dataclass(frozen=True)
class Design:
    """Everything but the seed that a study's numbers depend on."""

    tests: Tests
    plans: tuple[Plan, ...]  # one for each sample size
    alternatives: tuple[Alternative, ...]
    levels: tuple[float, ...]
    replications: int
    n_resamples: int

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(test.label for test in self.plans[0].tests)

    @property
    def given(self) -> dict[str, float]:
        """The parameters that are held one by one."""
        return self.plans[0].law.given

    def settings(self) -> dict[str, Any]:
        """The design as plain values, which tell its checkpoint from any other."""
        plan = self.plans[0]
        return {
            "distribution": plan.law.name,
            "tests": self.labels,
            "sizes": [plan.law.n for plan in self.plans],
            "alternatives": [a.identity() for a in self.alternatives],
            "alpha": self.levels,
            "replications": self.replications,
            "n_resamples": self.n_resamples,
            "left_censored": plan.law.left_censored,
            "right_censored": plan.law.right_censored,
            "params": plan.law.params,
            "block_values": BLOCK_VALUES,
            **self.given,
        }

    def block_count(self) -> int:
        return sum(
            len(self._null_starts(plan))
            + len(self.alternatives) * len(self._sample_starts(plan))
            for plan in self.plans
        )

    def null_tasks(self, seed: int, plan: Plan) -> dict[str, Task]:
        """Blocks that give the plan's columns on samples from the null law."""
        block = partial(_null_block, self.tests, plan.law.n, seed)
        return _tasks(f"null/{plan.law.n}", self._null_starts(plan), block)

    def sample_tasks(
        self, seed: int, plan: Plan, alternative: Alternative, regions: Regions | None
    ) -> dict[str, Task]:
        """Blocks that count rejections among samples from the alternative.

        With no `regions`, each sample is tested against a bootstrap of its own.
        """
        judge = regions or _Bootstrap(self.tests, self.levels, self.n_resamples)
        block = partial(_sample_block, self.tests, plan.law.n, seed, alternative, judge)
        name = f"samples/{plan.law.n}/{alternative.label}"
        return _tasks(name, self._sample_starts(plan), block)

    # A block's length must not depend on the tests, or a cell's numbers would.
    def _null_starts(self, plan: Plan) -> range:
        rows = BLOCK_VALUES // (plan.law.left_censored + plan.law.n)
        return range(0, self.n_resamples * plan.law.pivotal, max(rows, 1))

    def _sample_starts(self, plan: Plan) -> range:
        each = plan.law.units * (1 if plan.law.pivotal else 1 + self.n_resamples)
        return range(0, self.replications, max(BLOCK_VALUES // each, 1))


@dataclass(frozen=True)
class _Bootstrap:
    """Runs the very test that a user would, where the null depends on the sample."""

    tests: Tests
    levels: tuple[float, ...]
    n_resamples: int

    def count(self, tests: int, x: Array, rng: np.random.Generator) -> Array:
        """As `Regions.count`. A sample that is refused has no value."""
        pvalues = np.full((tests + 1, len(x)), np.nan)
        law, specs, options = astuple(self.tests)
        for sample, column in zip(x, pvalues.T):
            with suppress(InputError):
                plan = make_plan(law, specs, sample, options, TEST)
                result = run(plan, self.n_resamples, rng)
                if len(result) == tests:
                    column[:] = [test.pvalue for test in result] + [result.pvalue]
        flags = [*(pvalues <= alpha for alpha in self.levels), np.isnan(pvalues)]
        counts: Any = np.sum(flags, axis=-1, dtype=np.int64)
        return counts.T[: tests + (tests > 1)]


def _tasks(
    name: str, starts: range, block: Callable[[int, int], Array]
) -> dict[str, Task]:
    return {
        f"{name}/{index}": partial(block, index, min(starts.step, starts.stop - start))
        for index, start in enumerate(starts)
    }


def _null_block(tests: Tests, n: int, seed: int, index: int, count: int) -> Array:
    plan = tests.plan(n)
    return plan.simulate(plan.law.draws(block_rng(seed, "null", n, index), count))[0]


def _sample_block(
    tests: Tests,
    n: int,
    seed: int,
    alternative: Alternative,
    judge: Regions | _Bootstrap,
    index: int,
    count: int,
) -> Array:
    plan = tests.plan(n)
    rng = block_rng(seed, "samples", n, alternative.label, index)
    whole = alternative.draw(rng, (count, plan.law.units))
    x = whole[:, plan.law.left_censored :][:, :n]
    if isinstance(judge, _Bootstrap):
        return judge.count(len(plan.tests), x, rng)
    return judge.count(plan, plan.observe(x))


def make_design(
    tests: TestSpecs,
    sizes: Iterable[int] | int,
    alternatives: Any,
    distribution: str,
    alpha: Iterable[float] | float,
    replications: int | None,
    n_resamples: int | None,
    options: Mapping[str, Any],
) -> Design:
    """Check the arguments of `study`."""
    if "resolution" in options:
        raise InputError(
            "A study does not take resolution: rounded data have a null of their own "
            "for each sample, so there is no one table to make."
        )
    if "seed" in options:
        raise InputError("Give the seed as rng=.")
    if isinstance(tests, Iterable) and not isinstance(tests, str):
        tests = list(tests)
    recipe = Tests(distribution, tests, dict(options))
    ns = _distinct("sizes", sizes, lambda n: check.integer("A sample size", n, 1))
    plans = tuple(recipe.plan(n) for n in sorted(ns))
    usual = _TABULATED if plans[0].law.pivotal else _BOOTSTRAPPED
    design = Design(
        recipe,
        plans,
        choose(alternatives, plans[0].law),
        _distinct("alpha", alpha, partial(check.probability, "alpha")),
        check.integer(
            "replications", usual[0] if replications is None else replications, 1
        ),
        check.integer(
            "n_resamples", usual[1] if n_resamples is None else n_resamples, 2
        ),
    )
    if not design.alternatives:
        require_table(plans[0].law)
    _require_feasible(design)
    return design


def _distinct(name: str, given: Any, parse: Callable[[Any], T]) -> tuple[T, ...]:
    several = isinstance(given, Iterable) and not isinstance(given, str)
    values = tuple(dict.fromkeys(map(parse, given if several else [given])))
    if not values:
        raise InputError(f"{name} must hold at least one value.")
    return values


def _require_feasible(design: Design) -> None:
    largest, alpha = design.plans[-1], min(design.levels)
    needed = max(_pvalues.resamples_needed(alpha, t.entry.tail) for t in largest.tests)
    if design.n_resamples < needed:
        raise InputError(
            f"alpha={alpha:g} needs at least {needed:,} resamples; "
            f"got {design.n_resamples:,}."
        )
    if largest.law.units > _MAX_UNITS:
        raise InputError(
            f"A study takes samples of at most {_MAX_UNITS:,} units; "
            f"got {largest.law.units:,}."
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
