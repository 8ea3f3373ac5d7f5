"""Does the model, under some conventions, account for a number?"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from ..engine.cases.model import Account, Evidence, Fit, Conventions
from ..engine.cases.sample import Sample
from ..engine.values.tolerance import RELATIVE_ONLY, gap
from . import model
from .case import Case
from .conventions import convention
from .model.switches import Tweak, switches
from .numbers import LOOSEST_SOLVER, ROUNDING_STEPS, SINGLE_EPSILON, WIDEST_BOUND
from .rounding import Rounding, farthest

ROUNDED = "rounding alone can move the value past the tolerance"
OWN_FIT = "fit"


def account(
    case: Case,
    sample: Sample,
    words: Conventions,
    number: float,
    strict: bool,
    fit: Fit,
) -> Account:
    """Try the exact value, then rounding, and only then the looser bounds."""
    key = case, words, strict
    try:
        trial = sample.memo.get(key) or _Trial(case, sample, words, strict)
    except model.NoDefinition:
        return Account(Evidence.NO_DEFINITION)
    if case.tolerance.agrees(number, trial.predicted):
        return Account(Evidence.EXACT, trial.predicted)
    if fit:
        return _at_own_fit(trial, number, fit)
    return sample.memo.setdefault(key, trial).account(number)


def _at_own_fit(trial: "_Trial", number: float, fit: Fit) -> Account:
    """The fit must be near the right one, and the number exact at that fit."""
    case, sample = trial.case, trial.sample
    right = model.fit(case, sample, trial.words)
    if case.estimator == "mle":
        allowed = float(switches(trial.words).get("inexact-solver", LOOSEST_SOLVER))
    else:  # a closed form has no solver
        allowed = RELATIVE_ONLY.relative
    if len(fit) == 2 and max(map(gap, fit, right)) <= allowed:
        exact = tuple(word for word in trial.words if not convention(word).bounded)
        held = (*exact, f"params={fit[0]!r},{fit[1]!r}")
        found = account(case, sample, held, number, False, ())
        if found.evidence == Evidence.EXACT:
            return replace(found, basis=OWN_FIT, solved=tuple(zip(fit, right)))
        if found.holds:
            return found
    return Account(Evidence.NONE, trial.predicted)


@dataclass
class _Trial:
    """The model's value, and how far from it each source of error can reach."""

    case: Case
    sample: Sample
    words: Conventions
    strict: bool

    def __post_init__(self) -> None:
        # The port and R often have the same conventions.
        memo, key = self.sample.memo, (self.case, self.words)
        if key not in memo:
            memo[key] = self._value(Tweak())
        self.predicted: float = memo[key]

    def _value(self, tweak: Tweak) -> float:
        return model.value(self.case, self.sample, self.words, tweak)

    def account(self, number: float) -> Account:
        predicted, tolerance = self.predicted, self.case.tolerance
        error = abs(number - predicted) - tolerance.allowance(predicted)
        needed = math.inf if math.isnan(error) else error
        rounding = self._rounding.reach(needed)
        if needed <= rounding:
            return Account(Evidence.UNSETTLED, predicted, rounding, ROUNDED)
        bound = 0.0
        for word, reach, ends in self._bounds(needed):
            bound += reach
            if needed <= bound or any(tolerance.agrees(number, end) for end in ends):
                return self._bounded(word, bound, number)
        if bound and needed <= bound + (
            rounding := self._rounding.reach(needed - bound)
        ):
            return Account(Evidence.UNSETTLED, predicted, bound + rounding, ROUNDED)
        return Account(Evidence.NONE, predicted)

    def _bounded(self, word: str, bound: float, number: float) -> Account:
        name = word.partition("=")[0]
        if not bound <= WIDEST_BOUND * abs(self.predicted) < math.inf:
            why = f"the bound of {name} is too wide to test anything"
            return Account(Evidence.UNSETTLED, self.predicted, bound, why)
        solved = ((number, self.predicted),) if convention(word).bounded else ()
        return Account(Evidence.BOUNDED, self.predicted, bound, name, solved)

    def _bounds(self, needed: float) -> Iterator[tuple[str, float, list[float]]]:
        """Each convention's reach, with its ends. The tightest kinds come first."""
        for word, ends in self._ends.items():
            finite = [end for end in ends if math.isfinite(end)]
            yield word, farthest(finite, self.predicted), ends
        if "single-precision" in self.words:
            rest = self._single_elsewhere
            yield "single-precision", rest + self._single.reach(needed - rest), []

    @cached_property
    def _ends(self) -> dict[str, list[float]]:
        found = {}
        for word in sorted(self.words, key=lambda w: convention(w).group == "solver"):
            if ends := convention(word).ends:
                found[word] = list(map(self._value, ends(word.partition("=")[2])))
        return found

    @cached_property
    def _rounding(self) -> Rounding:
        nudge = "x" if self.strict else "logs"
        return Rounding(self._value, self.predicted, nudge, self.sample.distinct)

    @cached_property
    def _single(self) -> Rounding:
        return Rounding(self._value, self.predicted, "single", self.sample.distinct)

    @cached_property
    def _single_elsewhere(self) -> float:
        """Single precision also rounds u, and each term of a sum."""
        tails = (self._value(Tweak("single", sign=0, exp=end)) for end in (-1, 1))
        size = max(abs(self.predicted), self.case.kind != "fit")
        sums = len(self.sample) * SINGLE_EPSILON * size
        return 2 * ROUNDING_STEPS * (farthest(tails, self.predicted) + sums)
