"""A plan: tests that share one sample, one fit and one simulated null.

The observed sample and the simulated ones take the same route through it.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from . import _validation as check
from ._catalogue import ALL_ESTIMATORS, Entry
from ._configuration import (
    CENSORING,
    Configuration,
    configure,
    every_label,
    option_refused,
    parse_label,
    parse_params,
    require_censored_fit,
)
from ._errors import InputError
from ._numerics import blocks
from ._samples import GIVEN, ExponentialSample, Sample, WeibullSample
from ._types import Array

TestSpec = str | tuple[str, Mapping[str, Any]]

_MAX_UNITS = 10**8

# Chosen for power against a spread of alternatives; see docs/choosing-a-test.md.
RECOMMENDED = {
    "complete": ("ad", "ts", "ok", "pgw/lse/lr"),
    "right_censored": ("ad", "ts", "mo/mle/lr", "pgw/mle/wald"),
    "left_censored": ("ts", "los", "msf"),
    "params": ("ad", "watson", "mw/score", "pgw/lr"),
    "exponential": ("ad", "cox_oakes", "bhc"),
}


@dataclass(frozen=True)
class Plan:
    """Tests of one distribution on samples of n observed values."""

    distribution: str
    n: int
    tests: tuple[Configuration, ...]
    left_censored: int = 0
    right_censored: int = 0
    params: tuple[float, float] | None = None

    @property
    def units(self) -> int:
        """The size of the whole sample, observed or not."""
        return self.left_censored + self.n + self.right_censored

    @cached_property
    def parts(self) -> dict[Configuration, list[Configuration]]:
        def part(label: str) -> Configuration:
            entry, options = parse_label(self.distribution, label)
            options["right_censored"] = self.right_censored
            return configure(entry, self.n, options)

        return {t: [part(p) for p in t.entry.parts] or [t] for t in self.tests}

    @cached_property
    def columns(self) -> list[Configuration]:
        """What is computed on each sample: the tests, or a combined test's parts."""
        return list(dict.fromkeys(p for parts in self.parts.values() for p in parts))

    def check(self, x: Array) -> None:
        """Refuse data outside the tests' domain."""
        strict = [test.entry.name for test in self.tests if not test.entry.zeros]
        what = "A Weibull test" if self.distribution == "weibull" else None
        what = what or f"The exponential test {(strict or [self.tests[0].label])[0]}"
        check.require_positive(x, what, zeros=not strict)
        check.require_spread(x)

    def sample(self, x: Array) -> Sample:
        """From sorted rows of observed values."""
        if self.distribution == "exponential":
            return ExponentialSample(x)
        return WeibullSample.of(x, self.left_censored, self.right_censored, self.params)

    def standard_sample(self, e: Array) -> Sample:
        """From sorted rows of the observed part of standard exponential samples."""
        if self.distribution == "exponential":
            return ExponentialSample(e)
        censoring = self.left_censored, self.right_censored
        return WeibullSample(np.log(e), *censoring, params=(1.0, 1.0))

    def evaluate(self, samples: Iterable[Sample]) -> Array:
        """The values of `columns` (axis 0) for the rows of all samples (axis 1)."""
        with np.errstate(all="ignore"):
            parts = [[c.evaluate(sample) for c in self.columns] for sample in samples]
        return np.concatenate(parts, axis=1)

    def observe(self, x: Array) -> Array:
        """`evaluate` for rows of observed values in any order."""
        rows = (np.sort(x[block], axis=-1) for block in blocks(len(x), self.n))
        return self.evaluate(map(self.sample, rows))

    def draw(self, rng: np.random.Generator, count: int) -> Iterator[Array]:
        """Blocks of sorted standard exponential samples, censored like the data.

        The spacings of such a sample are independent, so none needs sorting. Rows
        take their numbers in turn from one stream, whatever the size of a block.
        """
        # glibc hands freed memory back to the system until it has seen a large block
        # freed, and each block of rows would then pay for fresh pages. This one is
        # never touched, so it costs nothing.
        np.empty(2**21)
        drawn = self.left_censored + self.n
        means = 1 / (self.units - np.arange(drawn))
        for block in blocks(count, drawn):
            e = rng.standard_exponential((block.stop - block.start, drawn))
            e *= means
            yield np.cumsum(e, axis=-1, out=e)[:, self.left_censored :]

    def simulate(self, rng: np.random.Generator, count: int) -> Array:
        """`evaluate` for `count` samples from the null law."""
        return self.evaluate(map(self.standard_sample, self.draw(rng, count)))

    def statistics(self, values: Array, null: Array) -> Array:
        """The tests' statistics from `values` of the columns, a row to a test.

        `null` holds simulated values of the columns, which standardize the parts
        of a combined test.
        """
        out = []
        for test in self.tests:
            rows = [self.columns.index(part) for part in self.parts[test]]
            if test.entry.parts:
                centre = null[rows].mean(axis=1, keepdims=True)
                spread = null[rows].std(axis=1, ddof=1, keepdims=True)
                # A part that never moved in the simulation is no distance away
                # from that value, and infinitely far from any other.
                distance = np.abs(values[rows] - centre)
                with np.errstate(all="ignore"):
                    distance = np.where(distance == 0, 0, distance / spread)
                out.append(test.entry.function(distance))
            else:
                out.append(values[rows[0]])
        return np.array(out)


def recommended(distribution: str, options: Mapping[str, Any]) -> tuple[str, ...]:
    """The default battery for data of this kind."""
    if distribution == "exponential":
        return RECOMMENDED["exponential"]
    if options.get("params") is not None and not options.get("left_censored"):
        watson = ("watson",) if options.get("right_censored") else ()
        return tuple(t for t in RECOMMENDED["params"] if t not in watson)
    return RECOMMENDED[next((s for s in CENSORING if options.get(s)), "complete")]


def censored_count(side: str, value: Any) -> int:
    """A number of censored units; None is none."""
    count = 0 if value is None else check.integer(side, value)
    if count > _MAX_UNITS:
        raise InputError(f"{side} must be at most {_MAX_UNITS:,}; got {count:,}.")
    return count


def make_plan(
    distribution: str,
    tests: Sequence[TestSpec] | str | None,
    n: int,
    options: Mapping[str, Any],
) -> Plan:
    """Check tests and options for samples of n values.

    `tests` is a list of labels or (label, options) pairs; None for the recommended
    ones; or "all" for each that suits the censoring and the parameters. With more
    than one, an option in `options` goes to those that take it and do not name
    their own. Censoring and `params` describe the data, so they are never a test's.
    """
    shared = dict(options)
    for side in CENSORING:
        shared[side] = censored_count(side, shared.get(side))
    if shared.get("estimator") not in (None, GIVEN):
        check.choice("estimator for a test", shared["estimator"], ALL_ESTIMATORS)
        require_censored_fit(shared["estimator"], shared["right_censored"])
    params = shared.pop("params", None)
    if params is not None:
        shared["params"] = params = parse_params(params)
    chosen = [
        _split(distribution, spec) for spec in _specs(distribution, tests, shared)
    ]
    configurations = []
    if len(chosen) == 1:
        entry, own = chosen[0]
        for name in own.keys() & shared.keys():
            if shared[name] is not None and not np.array_equal(own[name], shared[name]):
                raise InputError(f"The test's name and the option {name} disagree.")
        configurations.append(configure(entry, n, shared | own))
    else:
        names = {name for entry, _ in chosen for name in entry.option_names}
        for name in shared.keys() - names - set(CENSORING):
            raise option_refused(name, [entry for entry, _ in chosen])
        for entry, own in chosen:
            takes = (*entry.option_names, *CENSORING)
            taken = {name: value for name, value in shared.items() if name in takes}
            configurations.append(configure(entry, n, taken | own))
    unique = tuple(dict.fromkeys(configurations))
    left, right = (shared[side] for side in CENSORING)
    return Plan(distribution, n, unique, left, right, params)


def _specs(
    distribution: str,
    tests: Sequence[TestSpec] | str | None,
    shared: Mapping[str, Any],
) -> Sequence[TestSpec]:
    if tests is None:
        return recommended(distribution, shared)
    if isinstance(tests, str):
        return _all_that_suit(distribution, shared) if tests == "all" else [tests]
    if not isinstance(tests, Iterable) or not (specs := list(tests)):
        raise InputError(f"tests must name at least one test; got {tests!r}.")
    return specs


def _all_that_suit(distribution: str, shared: Mapping[str, Any]) -> list[TestSpec]:
    specs: list[TestSpec] = []
    for label in every_label(distribution):
        entry, own = parse_label(distribution, label)
        suits = all(side in entry.censoring for side in CENSORING if shared[side])
        if shared["right_censored"]:
            suits &= own.get("estimator", "mle") == "mle"
        if "params" in shared:
            suits &= own.pop("estimator", None) == "mle"
        elif "estimator" in own and shared.get("estimator"):
            suits &= own["estimator"] == shared["estimator"]
        if suits:
            specs.append((entry.name, own))
    if not specs:
        raise InputError(f"No {distribution} test takes this censoring and params.")
    return specs


def _split(distribution: str, spec: TestSpec) -> tuple[Entry, dict[str, Any]]:
    paired = isinstance(spec, (tuple, list)) and len(spec) == 2
    if not (paired and isinstance(spec[1], Mapping)):
        spec = (spec, {})  # type: ignore[assignment]
    entry, own = parse_label(distribution, spec[0])
    own.update(spec[1])  # type: ignore[arg-type]
    for name in own.keys() & {*CENSORING, "params"}:
        raise InputError(f"{name} describes the data: give it once, as a keyword.")
    return entry, own
