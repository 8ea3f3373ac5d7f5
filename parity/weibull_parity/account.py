"""Does the model, under some conventions, account for a number?"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from . import model
from .case import Case
from .model.switches import Tweak, switches
from .samples import Sample
from .tolerance import ROUNDING_STEPS, SINGLE_EPSILON

EXACT, BOUNDED, ROUNDING = "exact", "bounded", "rounding"

_SINGLE_RANGE = (1e-37, 1e37)


@dataclass(frozen=True)
class Account:
    """`how` is EXACT, BOUNDED by what `basis` names, within ROUNDING, or empty.

    `bound` is how far from `predicted` the solver or the rounding can reach.
    """

    how: str
    predicted: float
    bound: float = 0.0
    basis: str = ""

    @property
    def reproduces(self) -> bool:
        return self.how in (EXACT, BOUNDED)


def _bounded_tweaks(conventions: Sequence[str]) -> Iterator[tuple[str, list[Tweak]]]:
    """For each convention whose path may not be followed exactly, its worst ends."""
    on, ends = switches(conventions), (-1, 1)
    for name in ("rounded-tails", "rounded-survival"):
        if name in on:
            yield name, [Tweak(exp=end) for end in ends]
    if "third-parameter-search" in on:
        yield "third-parameter-search", [Tweak(theta=end) for end in ends]
    if "shape-search" in on:
        yield "shape-search", [Tweak(search=end) for end in ends]
    if "inexact-solver" in on:
        size = float(on["inexact-solver"])
        corners = product((-size, size), (-size, 0, size))
        yield "inexact-solver", [Tweak(shape=a, location=b) for a, b in corners]


def _nudges(nudge: str) -> list[Tweak]:
    held = [Tweak(nudge, pattern, hold_fit=True) for pattern in (0, 1)]
    return held + [Tweak(nudge, pattern) for pattern in (2, 3, 4, 5)]


def beyond_single_precision(sample: Sample, conventions: Sequence[str]) -> bool:
    """Whether a port that declares single precision cannot even hold the sample."""
    if not any(word.startswith("single-precision") for word in conventions):
        return False
    low, high = _SINGLE_RANGE
    return any(x and not low < abs(x) < high for x in sample.values)


@dataclass(frozen=True)
class _Trial:
    """A number that the model's exact value, `predicted`, does not give."""

    case: Case
    sample: Sample
    conventions: Sequence[str]
    number: float
    predicted: float

    @property
    def allowance(self) -> float:
        finite = math.isfinite(self.predicted)
        return self.case.tolerance.allowance(self.predicted) if finite else 0.0

    def within(self, bound: float) -> bool:
        return abs(self.number - self.predicted) <= bound + self.allowance < math.inf

    def values(self, tweaks: Iterable[Tweak]) -> list[float]:
        return [
            model.value(self.case, self.sample, self.conventions, t) for t in tweaks
        ]

    def reach(self, values: Iterable[float]) -> float:
        moves = (abs(value - self.predicted) for value in values)
        return max(filter(math.isfinite, moves), default=0.0)

    def among(self, values: Iterable[float]) -> bool:
        return any(self.case.tolerance.agrees(self.number, value) for value in values)


def account(
    case: Case,
    sample: Sample,
    conventions: Sequence[str],
    number: float,
    nudge: str = "logs",
) -> Account:
    """Try the exact value, then rounding, and only then the looser bounds."""
    predicted = model.value(case, sample, conventions)
    if case.tolerance.agrees(number, predicted):
        return Account(EXACT, predicted)
    trial = _Trial(case, sample, conventions, number, predicted)
    moved, nudged = _rounding(trial, nudge)
    rounding = ROUNDING_STEPS * moved if moved > trial.allowance else 0.0
    if rounding and trial.within(rounding):
        return Account(ROUNDING, predicted, moved)
    bound = 0.0
    for basis, tweaks in _bounded_tweaks(conventions):
        values = trial.values(tweaks)
        bound += trial.reach(values)
        if trial.within(bound) or trial.among(values):
            return Account(BOUNDED, predicted, bound, basis)
    if "single-precision" in conventions:
        bound += _single_precision_bound(trial)
        if trial.within(bound):
            return Account(BOUNDED, predicted, bound, "single-precision")
    unsettled = bound == math.inf or rounding and trial.within(bound + rounding)
    # A nudge can also make a value infinite, or finite.
    jumps = trial.among(nudged) and not math.isfinite(number - predicted)
    return Account(ROUNDING if unsettled or jumps else "", predicted, moved)


def _rounding(trial: _Trial, nudge: str) -> tuple[float, list[float]]:
    """How far one rounding step moves the value, and the values that it gave."""
    values = trial.values(_nudges(nudge))
    moved = trial.reach(values)
    if moved <= trial.allowance and trial.within(ROUNDING_STEPS**2 * moved):
        # A near thing. Directions picked at random fall short of the worst ones,
        # in which the effects of all the values add up.
        alone = (Tweak(nudge, -k, True) for k in range(1, trial.sample.distinct + 1))
        moved = max(moved, sum(trial.reach([value]) for value in trial.values(alone)))
    return moved, values


def _single_precision_bound(trial: _Trial) -> float:
    in_tails = trial.values(Tweak("single", exp=end) for end in (-1, 1))
    if any(map(math.isinf, in_tails)):  # u rounds to 0 or 1
        return math.inf
    size = max(abs(trial.predicted), trial.case.kind != "fit")
    in_sums = len(trial.sample) * SINGLE_EPSILON * size  # each term is rounded too
    in_input = trial.reach(trial.values(_nudges("single")))
    return ROUNDING_STEPS * (in_input + trial.reach(in_tails) + in_sums)
