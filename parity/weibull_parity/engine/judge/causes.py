"""Which declared conventions the samples show, and which have gone stale."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..cases.model import Account, Conventions, Model
from ..cases.port import PortCase
from ..cases.sample import PINNED
from .comparison import Comparison
from .rules import Outcome

R, PORT = "R", "port"

# Some of R's conventions reach the tolerance only now and then: a likelihood ratio
# is flat where a search stops. On a pinned sample such a one is shown, not stale, if
# it moves the value by this share of the tolerance and R is ten times nearer with it.
FAINTEST_EFFECT = 1e-3


@dataclass(frozen=True)
class Cause:
    """A convention that is declared for one side."""

    word: str
    side: str
    witness: Outcome | None = None  # the outcome that shows it; a stale one has none
    with_it: float = math.nan  # the model's number there
    without_it: float = math.nan


def causes(port_case: PortCase, outcomes: Sequence[Outcome]) -> list[Cause]:
    if not (model := port_case.case.model):
        return []
    found = (
        _cause(port_case, model, word, side, outcomes)
        for side, declared in ((R, model.of_r), (PORT, port_case.expected))
        for word in declared
    )
    return [cause for cause in found if cause]


def _trials(
    outcomes: Sequence[Outcome], pinned: Sequence[str], side: str
) -> Iterator[Outcome]:
    def is_pinned(comparison: Comparison) -> bool:
        return comparison.sample.kind == PINNED and comparison.sample.title in pinned

    if side == R:
        yield from (o for o in outcomes if is_pinned(o.comparison))
        return
    # A port's solver or precision may happen to be good on the pinned samples.
    for outcome in sorted(outcomes, key=lambda o: not is_pinned(o.comparison)):
        if outcome.comparison.in_domain and not outcome.comparison.left_out:
            yield outcome


def _cause(
    port_case: PortCase, model: Model, word: str, side: str, outcomes: Sequence[Outcome]
) -> Cause | None:
    """Shown where the model accounts for a number better with it than without."""
    meaning = model.meaning(word)
    declared: Conventions = model.of_r if side == R else port_case.expected
    rest = tuple(other for other in declared if other != word)
    # A port's arithmetic may show only on a rare sample, which a run need not draw.
    may_hide = side == PORT and meaning.numerical and not meaning.bounded
    agrees_without = False
    for outcome in _trials(outcomes, meaning.pinned, side):
        comparison = outcome.comparison
        number = comparison.r if side == R else comparison.port
        if math.isnan(number):
            continue
        # At the port's own fit, what bounds that fit would make no difference.
        fit = comparison.from_port.fit if side == PORT and not meaning.bounded else ()
        with_it, without = (
            model.account(comparison.sample, words, number, fit=fit)
            for words in (declared, rest)
        )
        better = with_it.holds and with_it.evidence > without.evidence
        if better or side == R and _faintly_shown(port_case, number, with_it, without):
            return Cause(word, side, outcome, with_it.predicted, without.predicted)
        contradicted = without.evidence > with_it.evidence
        agrees_without |= without.reproduces and (contradicted or not may_hide)
    stale = agrees_without and not (side == R and meaning.inherited)
    return Cause(word, side) if stale else None


def _faintly_shown(
    port_case: PortCase, number: float, with_it: Account, without: Account
) -> bool:
    """Whether the number follows an effect that lies within the tolerance."""
    ratio = port_case.case.tolerance.ratio
    near, far = (ratio(number, account.predicted) for account in (with_it, without))
    return max(FAINTEST_EFFECT, 10 * near) < far <= 1
