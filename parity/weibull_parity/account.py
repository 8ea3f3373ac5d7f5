"""Does the model, under some conventions, account for a number?"""

import math
from collections.abc import Iterator, Sequence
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
        corners = product((-size, size), repeat=2)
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


def account(
    case: Case,
    sample: Sample,
    conventions: Sequence[str],
    number: float,
    nudge: str = "logs",
) -> Account:
    """Try the exact value first, then the solvers' bounds, then rounding."""
    predicted = model.value(case, sample, conventions)
    if case.tolerance.agrees(number, predicted):
        return Account(EXACT, predicted)
    error = abs(number - predicted)
    allowance = case.tolerance.allowance(predicted) if math.isfinite(predicted) else 0

    def reach(tweaks: Sequence[Tweak]) -> tuple[float, list[float]]:
        values = [model.value(case, sample, conventions, tweak) for tweak in tweaks]
        moves = [abs(value - predicted) for value in values]
        return max(filter(math.isfinite, moves), default=0.0), values

    def among(values: list[float]) -> bool:
        return any(case.tolerance.agrees(number, value) for value in values)

    bound = 0.0
    for basis, tweaks in _bounded_tweaks(conventions):
        moved, values = reach(tweaks)
        bound += moved
        if moved and error <= bound + allowance or among(values):
            return Account(BOUNDED, predicted, bound, basis)
    if "single-precision" in conventions:
        moved, _ = reach(_nudges("single"))
        in_tails, values = reach([Tweak("single", exp=end) for end in (-1, 1)])
        # Each of the n terms of a sum is rounded too.
        size = abs(predicted) if case.kind == "fit" else max(1, abs(predicted))
        bound += ROUNDING_STEPS * (
            moved + in_tails + len(sample) * SINGLE_EPSILON * size
        )
        if error <= bound < math.inf:
            return Account(BOUNDED, predicted, bound, "single-precision")
        if any(map(math.isinf, values)):  # u rounds to 0 or 1
            return Account(ROUNDING, predicted, math.inf)
    moved, values = reach(_nudges(nudge))
    if allowance / ROUNDING_STEPS**2 < moved <= allowance:
        # A near thing. Directions picked at random fall short of the worst ones,
        # which add up the effect of every value.
        if error <= bound + ROUNDING_STEPS**2 * moved:
            alone = [Tweak(nudge, -k, True) for k in range(1, sample.distinct + 1)]
            moved = max(moved, sum(reach([tweak])[0] for tweak in alone))
    within = error <= bound + allowance + ROUNDING_STEPS * moved
    if moved > allowance and within or among(values):
        return Account(ROUNDING, predicted, moved)
    return Account("", predicted, moved)
