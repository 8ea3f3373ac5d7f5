"""The catalogue: one entry for each statistic.

A family's file registers its statistics with `register`. Validation, the battery,
the command line and the tables in the docs are all derived from these entries.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from .._shared import validation as check
from .._shared.errors import InputError
from .._shared.types import Array, Tail

F = TypeVar("F", bound=Callable[..., Array])

ALL_ESTIMATORS = ("mle", "lse", "me")


@dataclass(frozen=True)
class Option:
    """An option's default, and `parse(value, n)`, which checks a given value."""

    default: Any
    parse: Callable[[Any, int], Any]
    variants: tuple[str, ...] = ()  # named values, each a test of its own


@dataclass(frozen=True, eq=False)
class Entry:
    """A statistic.

    With `estimators`, `function` takes the `Residuals` of a fit, and the options
    `estimator` and `params` apply; without, it takes the sample. With `parts`, it
    takes their values standardized by the simulated null, stacked on axis 0.
    """

    name: str
    title: str
    source: str
    function: Callable[..., Array]
    tail: Tail = "upper"
    estimators: tuple[str, ...] = ()
    options: Mapping[str, Option] = field(default_factory=dict)
    censoring: tuple[str, ...] = ()  # of "left_censored" and "right_censored"
    parts: tuple[str, ...] = ()
    max_n: int | None = None
    zeros: bool = False  # zero is a valid value
    infinite_with_ties: bool = False

    @property
    def option_names(self) -> tuple[str, ...]:
        return (*(["estimator"] if self.estimators else []), *self.options)


CATALOGUE: dict[str, dict[str, Entry]] = {"weibull": {}, "exponential": {}}


def register(
    distribution: str, name: str, title: str, source: str, **traits: Any
) -> Callable[[F], F]:
    """A decorator that enters a statistic in the catalogue."""

    def enter(function: F) -> F:
        CATALOGUE[distribution][name] = Entry(name, title, source, function, **traits)
        return function

    return enter


def unscaled(**traits: Any) -> dict[str, Entry]:
    """The three Weibull distances, for the residuals of another distribution."""
    traits = {"estimators": ("mle",), "options": {}, "censoring": ()} | traits
    return {k: replace(CATALOGUE["weibull"][k], **traits) for k in ("ks", "cvm", "ad")}


def weight_option(zero: bool = False) -> Mapping[str, Option]:
    """The option `a`: the rate at which an integral's weight decays."""

    def parse(value: Any, n: int) -> float:
        if zero and check.real("a", value) == 0:
            return 0.0
        if not 0.01 <= check.real("a", value) <= 100:
            extra = ", or be 0" if zero else ""
            raise InputError(f"a must lie between 0.01 and 100{extra}; got {value!r}.")
        return float(value)

    return {"a": Option(1.0, parse)}
