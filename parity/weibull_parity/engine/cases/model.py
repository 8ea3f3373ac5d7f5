"""What the engine asks of a case's model: a literal statement of its definition, with
named switches called conventions. A convention is set by a word, such as "a=2"."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Protocol

from .sample import Sample

Conventions = tuple[str, ...]
Fit = tuple[float, ...]


class Evidence(IntEnum):
    """How well the model accounts for a number, from worst to best."""

    NO_DEFINITION = 0  # the definition gives these options no meaning
    NONE = 1
    UNSETTLED = 2  # within a bound that rounding or a solver makes too wide to test
    BOUNDED = 3
    EXACT = 4


@dataclass(frozen=True)
class Account:
    """What the model says of one number."""

    evidence: Evidence
    predicted: float = math.nan
    bound: float = 0.0  # how far from `predicted` an inexact computation can reach
    basis: str = ""  # what makes it inexact
    # What that computation gave, beside what it should have. Such errors must follow
    # no rule across the samples.
    solved: tuple[tuple[float, float], ...] = ()

    @property
    def holds(self) -> bool:
        return self.evidence >= Evidence.UNSETTLED

    @property
    def reproduces(self) -> bool:
        return self.evidence >= Evidence.BOUNDED


@dataclass(frozen=True)
class Meaning:
    """A convention in words."""

    says: str  # completes "The port ..." or "R ..."
    formula: str
    pinned: tuple[str, ...]  # the samples that should show it
    bounded: bool = False  # it gives a range, not a number
    numerical: bool = False  # it is a matter of arithmetic, not of definition
    inherited: bool = False  # it acts on a part that has a case of its own


Numbers = Mapping[Sample, float]
Ask = Callable[[Sequence[Sample]], list[float]]


class Model(Protocol):
    @property
    def of_r(self) -> Conventions:
        """The conventions that R follows."""

    def value(self, sample: Sample, words: Conventions = ()) -> float:
        """The number under these conventions; NaN where there is none."""

    def account(
        self,
        sample: Sample,
        words: Conventions,
        number: float,
        strict: bool = False,
        fit: Fit = (),
    ) -> Account:
        """How well the conventions give the number, at the port's `fit` if given.

        `strict` allows only for the rounding that the best code has.
        """

    def has_no_value(self, sample: Sample, words: Conventions) -> bool:
        """Whether the definition has no finite value, so that a port may refuse."""

    def r_trouble(self, sample: Sample) -> str:
        """Why R's arithmetic breaks down on this sample, if it does."""

    def beyond(self, sample: Sample, words: Conventions) -> str:
        """Why a port with these conventions cannot take the sample, if it cannot."""

    def measures(self, sample: Sample) -> Mapping[str, tuple[float, float]]:
        """The lowest and highest of each quantity that a port may set limits on."""

    @property
    def measured(self) -> Mapping[str, str]:
        """Those quantities, each as the subject of a sentence."""

    def meaning(self, word: str) -> Meaning:
        """The convention that a word sets."""

    def validate(self, words: Conventions, fit: bool) -> None:
        """Raise `UsageError` unless a port may declare these, and a fit if it does."""

    def diagnose(self, numbers: Numbers, ask: Ask) -> Conventions | None:
        """The fewest conventions that give a port's numbers on plain samples, and on
        as many others as can be. `ask` runs the port."""


def sentence(model: Model, words: Sequence[str]) -> str:
    """Such as "does not fit the parameters, and uses a window of 2"."""
    *first, last = [model.meaning(w).says for w in words] or ["follows the definition"]
    return f"{', '.join(first)}, and {last}" if first else last
