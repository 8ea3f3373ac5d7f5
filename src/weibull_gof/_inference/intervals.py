"""A fit with its confidence intervals."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from .._shared import validation as check
from .._shared.errors import InputError
from .._shared.old_pickles import upgraded_intervals
from .._shared.types import Array
from . import pvalues
from .results import TITLES, AnyFit, Rows, _Readable, sized

_TOO_OLD = "These intervals were stored by an earlier release. Compute them again."


class Interval(NamedTuple):
    """An estimate and its confidence limits."""

    estimate: float
    low: float
    high: float


class Limits(NamedTuple):
    """A model's part of `ConfidenceIntervals`. It must be able to be pickled.

    Those that an earlier release pickled have no `reliability` and no `mean`.
    """

    parameters: Mapping[str, Interval]
    quantile: Callable[[float], Interval]
    method: str
    notes: tuple[str, ...] = ()
    reliability: Callable[[float], Interval] | None = None
    mean: Callable[[], Interval] | None = None


@dataclass(frozen=True, repr=False, eq=False)
class ConfidenceIntervals(_Readable):
    """A fit with equal-tailed intervals, each of which holds at `level` by itself.

    `parameters` has an `Interval` for each estimated parameter, by the name that it
    has in `fit`. `method` names where they came from, and `notes` hold any caution.
    `at` holds the ages whose reliability is printed with the rest.
    """

    distribution: str
    n: int
    fit: AnyFit
    level: float
    parameters: Mapping[str, Interval]
    _quantile: Callable[[float], Interval]
    method: str = "simulation"
    notes: tuple[str, ...] = ()
    units: int = 0
    at: tuple[float, ...] = ()
    _reliability: Callable[[float], Interval] | None = None
    _mean: Callable[[], Interval] | None = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(upgraded_intervals(state))

    @property
    def shape(self) -> Interval:
        """Of the exponential distribution, it is exactly 1."""
        return self._of("shape")

    @property
    def scale(self) -> Interval:
        """The life by which 63.2% have failed; with a shift, its distance from that."""
        return self.parameters["scale"]

    @property
    def shift(self) -> Interval:
        """The bound of a distribution that has one."""
        return self._of("shift")

    @property
    def b10(self) -> Interval:
        """The life by which 10% have failed."""
        return self.quantile(0.1)

    def quantile(self, p: float) -> Interval:
        """The life by which the share p has failed."""
        return self._quantile(check.probability("p", p))

    @cached_property
    def mean(self) -> Interval:
        """The mean life, or mean time to failure."""
        if self._mean is None:
            raise InputError(_TOO_OLD)
        return self._mean()

    def reliability(self, age: float) -> Interval:
        """The share of new units that outlive this age."""
        if self._reliability is None:
            raise InputError(_TOO_OLD)
        return self._reliability(check.real("age", age))

    def _of(self, name: str) -> Interval:
        return self.parameters.get(name) or certain(getattr(self.fit, name))

    def _summary(self) -> tuple[str, Rows, list[str]]:
        named = {**self.parameters, "B10 life": self.b10}
        if self._mean:
            named["mean life"] = self.mean
        rows = [("", "estimate", f"{100 * self.level:g}% interval")]
        for name, i in named.items():
            rows.append((name, f"{i.estimate:.6g}", f"{i.low:.6g} to {i.high:.6g}"))
        for age in self.at:
            estimate, low, high = map(share_text, self.reliability(age))
            rows.append((f"reliability at {age:.12g}", estimate, f"{low} to {high}"))
        model, how = TITLES[self.distribution], self.fit.estimator
        heading = f"The {model} fit of {sized(self.n, self.units)} ({how})"
        return heading, rows, [*self.notes]


def share_text(share: float) -> str:
    """Six digits, or as many as it takes to show three of the gap to 1."""
    digits = 2 - math.floor(math.log10(1 - share)) if share < 1 else 0
    return f"{share:.{max(digits, 6)}g}"


def central(values: Array, level: float) -> tuple[float, float]:
    """The limits between which one more such value falls with probability `level`."""
    limits = pvalues.critical_value(values, 1 - level, "both")
    assert isinstance(limits, tuple)
    return limits


def around(estimate: float, values: Array, level: float | None = None) -> Interval:
    """The central range of `values`, or all of it, stretched to hold the estimate."""
    ends = [estimate, *(central(values, level) if level else values.tolist())]
    return Interval(estimate, min(ends), max(ends))


def certain(value: float) -> Interval:
    """The interval of a value that does not depend on the fit."""
    return Interval(value, value, value)
