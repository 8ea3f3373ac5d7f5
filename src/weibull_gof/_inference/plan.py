"""A plan: tests that share one sample, one fit and one simulated null.

The observed sample and the simulated ones take the same route through it.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._distributions.model import CENSORING, STATISTIC, Model, bind
from .._distributions.weibull.samples import GIVEN
from .._shared import validation as check
from .._shared.errors import InputError, refusal
from .._shared.numerics import blocks
from .._shared.types import Array, TestSpecs
from .._statistics.catalogue import Entry
from .configuration import Configuration, configure, labels, parse_label, require_taken

Choice = tuple[Entry, dict[str, Any]]  # a statistic, and the options named with it


@dataclass(frozen=True)
class Plan:
    """Tests of one model. `skipped` maps those that were left out to the reason."""

    model: Model
    tests: tuple[Configuration, ...]
    skipped: Mapping[str, str]

    @property
    def estimator(self) -> str:
        """Of the fit that stands for all the tests, and that a bootstrap draws from."""
        first = None if self.model.pivotal else self.tests[0].estimator
        return first or self.model.estimator(None) or "mle"

    @cached_property
    def parts(self) -> dict[Configuration, list[Configuration]]:
        def part(label: str) -> Configuration:
            entry, options = parse_label(self.model, label)
            # A combined test is defined on fitted residuals, also beside `params`.
            fitted = options.pop("estimator", "mle")
            own = configure(self.model, entry, options).options
            return Configuration(entry, fitted, own)

        return {t: [part(p) for p in t.entry.parts] or [t] for t in self.tests}

    @cached_property
    def columns(self) -> list[Configuration]:
        """What is computed on each sample: the tests, or a combined test's parts."""
        return list(dict.fromkeys(p for parts in self.parts.values() for p in parts))

    def evaluate(self, samples: Iterable[Any]) -> Array:
        """The values of `columns` (axis 0) for the rows of all samples (axis 1)."""
        with np.errstate(all="ignore"):
            parts = [[c.evaluate(sample) for c in self.columns] for sample in samples]
        return np.concatenate(parts, axis=1)

    def observe(self, x: Array) -> Array:
        """`evaluate` for rows of observed values in any order."""
        rows = (np.sort(x[block], axis=-1) for block in blocks(len(x), self.model.n))
        return self.evaluate(map(self.model.sample, rows))

    def simulate(self, draws: Iterable[Array]) -> tuple[Array, Counter[str]]:
        """`evaluate` for the resamples that have a fit, and the tally of them."""
        tally: Counter[str] = Counter()
        null = self.evaluate(self.model.resamples(draws, self.estimator, tally))
        if (lost := np.isnan(null)).any():
            if not tally.total():
                failed = self.columns[check.first(lost)[0]]
                raise InputError(f"On a simulated sample, {failed.no_value}")
            null = null[:, ~lost.any(axis=0)]
        if not null.size:
            raise refusal(
                "None of the {:,} resamples had a fit like that of the data. Raise "
                "{n_resamples}.",
                lost.shape[1],
            )
        return null, tally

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


def make_plan(
    distribution: str,
    tests: TestSpecs,
    x: Any,
    options: Mapping[str, Any],
    work: str = STATISTIC,
) -> Plan:
    """Check data, tests and options.

    `tests` is a list of labels or (label, options) pairs; None for the recommended
    ones; or "all" for each that suits the data. With more than one, an option in
    `options` goes to those that take it and do not name their own.
    """
    model, shared = bind(distribution, x, work, options)
    if (estimator := shared.get("estimator")) not in (None, GIVEN):
        check.choice("estimator for a test", estimator, model.estimators)
        model.estimator(estimator)
    skipped: dict[str, str] = {}
    if isinstance(tests, str) and tests == "all":
        chosen = _all_that_suit(model, estimator, skipped)
    else:
        chosen = [_split(model, spec) for spec in _listed(model, tests)]
    entries = [entry for entry, _ in chosen]
    require_taken(model, entries, shared)
    if model.params and not any(entry.estimators for entry in entries):
        raise InputError(
            f"The option params does not apply to {entries[0].name}, which fits "
            "nothing. Use a test with an estimator, such as ad."
        )
    configurations = []
    for entry, own in chosen:
        taken = {k: v for k, v in shared.items() if k in entry.option_names}
        for name in own.keys() & taken.keys() if len(chosen) == 1 else ():
            if not np.array_equal(own[name], taken[name]):
                raise InputError(f"The test's name and the option {name} disagree.")
        require_taken(model, [entry], own)
        configurations.append(configure(model, entry, taken | own))
        if model.zeros and not entry.zeros:
            check.require_positive(model.listed, f"The {model.name} test {entry.name}")
    return Plan(model, tuple(dict.fromkeys(configurations)), skipped)


def _listed(model: Model, tests: TestSpecs) -> Sequence[Any]:
    if tests is None or isinstance(tests, str):
        return model.recommended if tests is None else [tests]
    if not isinstance(tests, Iterable) or not (specs := list(tests)):
        raise InputError(f"tests must name at least one test; got {tests!r}.")
    return specs


def _all_that_suit(
    model: Model, estimator: str | None, skipped: dict[str, str]
) -> list[Choice]:
    """Tests that only these values rule out go into `skipped`."""
    # Only the plain Weibull hypothesis leaves a choice of estimators.
    only = "mle" if model.params or model.right_censored else estimator
    chosen: list[Choice] = []
    for entry in model.tests.values():
        if entry.max_n and model.n > entry.max_n:
            skipped[entry.name] = f"It takes at most {entry.max_n:,} values."
        elif not (entry.zeros or model.x.all()):
            skipped[entry.name] = "It takes logarithms, and the data hold a zero."
        elif any(getattr(model, s) and s not in entry.censoring for s in CENSORING):
            continue
        elif not model.pivotal:  # a bootstrap draws from one fit
            chosen.append((entry, {}))
        elif entry.estimators or not model.params:
            for _, own in (parse_label(model, label) for label in labels(entry)):
                if not only or own.pop("estimator", only) == only:
                    chosen.append((entry, own))
    if not chosen:
        raise InputError(f"No {model.name} test takes this censoring and params.")
    return chosen


def _split(model: Model, spec: Any) -> Choice:
    paired = isinstance(spec, (tuple, list)) and len(spec) == 2
    label, options = spec if paired and isinstance(spec[1], Mapping) else (spec, {})
    entry, own = parse_label(model, label)
    own.update(options)
    for name in own.keys() & model.takes[model.work]:
        raise InputError(f"{name} describes the data: give it once, as a keyword.")
    return entry, own
