"""A fit with its confidence intervals."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from .._shared import validation as check
from .._shared.types import Array
from . import pvalues
from .results import TITLES, AnyFit, Rows, _Readable, sized


class Interval(NamedTuple):
    """An estimate and its confidence limits."""

    estimate: float
    low: float
    high: float


class Limits(NamedTuple):
    """A model's part of `ConfidenceIntervals`. It must be able to be pickled."""

    parameters: Mapping[str, Interval]
    quantile: Callable[[float], Interval]
    method: str
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, repr=False, eq=False)
class ConfidenceIntervals(_Readable):
    """A fit with equal-tailed intervals, each of which holds at `level` by itself.

    `parameters` has an `Interval` for each estimated parameter, by the name that it
    has in `fit`. `method` names where they came from, and `notes` hold any caution.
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

    def _of(self, name: str) -> Interval:
        return self.parameters.get(name) or Interval(*[getattr(self.fit, name)] * 3)

    def _summary(self) -> tuple[str, Rows, list[str]]:
        rows = [("", "estimate", f"{100 * self.level:g}% interval")] + [
            (name, f"{i.estimate:.6g}", f"{i.low:.6g} to {i.high:.6g}")
            for name, i in {**self.parameters, "B10 life": self.b10}.items()
        ]
        model, how = TITLES[self.distribution], self.fit.estimator
        heading = f"The {model} fit of {sized(self.n, self.units)} ({how})"
        return heading, rows, [*self.notes]


def central(values: Array, level: float) -> tuple[float, float]:
    """The limits between which one more such value falls with probability `level`."""
    limits = pvalues.critical_value(values, 1 - level, "both")
    assert isinstance(limits, tuple)
    return limits


def around(estimate: float, values: Array, level: float | None = None) -> Interval:
    """The central range of `values`, or all of it, stretched to hold the estimate."""
    ends = [estimate, *(central(values, level) if level else values.tolist())]
    return Interval(estimate, min(ends), max(ends))
