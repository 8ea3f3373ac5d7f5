"""Which declared conventions the samples show, and which have gone stale."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from . import model
from .account import BOUNDED, EXACT, Account, account
from .case import Case
from .conventions import convention, of_reference
from .judge import Outcome
from .ports import Entry
from .tolerance import FAINTEST_EFFECT


@dataclass(frozen=True)
class Cause:
    """A declared convention. `side` is "R" or "port".

    `witness` is the outcome that shows it, where the model gives `with_it` and
    `without_it`; a stale convention has none.
    """

    word: str
    side: str
    witness: Outcome | None = None
    with_it: float = math.nan
    without_it: float = math.nan


def causes(entry: Entry, outcomes: Sequence[Outcome]) -> list[Cause]:
    found = [
        _cause(entry.case, word, side, declared, outcomes)
        for side, declared in (
            ("R", of_reference(entry.case)),
            ("port", entry.expected),
        )
        for word in declared
    ]
    return [cause for cause in found if cause]


def _cause(
    case: Case,
    word: str,
    side: str,
    declared: Sequence[str],
    outcomes: Sequence[Outcome],
) -> Cause | None:
    pinned = convention(word).pinned

    def is_pinned(outcome: Outcome) -> bool:
        return (
            outcome.sample.kind == "pinned" and outcome.sample.name.split()[0] in pinned
        )

    trials = list(filter(is_pinned, outcomes))
    if side == "port":
        # A port's solver or precision may happen to be good on the pinned samples.
        trials += [o for o in outcomes if o.ours and o.ours.how and not is_pinned(o)]
    rest = [other for other in declared if other != word]
    agrees_without = False
    for outcome in trials:
        number = outcome.answer.value if side == "R" else outcome.reply.value
        if math.isnan(number):
            continue
        with_it = account(case, outcome.sample, declared, number)
        try:
            without = account(case, outcome.sample, rest, number)
        except model.NoDefinition:
            return Cause(word, side, outcome, with_it.predicted)
        if side == "R" and _faintly_shown(case, number, with_it, without):
            return Cause(word, side, outcome, with_it.predicted, without.predicted)
        # Another convention's bound must not hide an exact effect of this one.
        if without.how == EXACT or without.how == BOUNDED and with_it.how != EXACT:
            agrees_without = True
        elif with_it.reproduces or with_it.how and not without.how:
            return Cause(word, side, outcome, with_it.predicted, without.predicted)
    # A small change to a statistic seldom moves a count. Its own case shows it.
    inherited = side == "R" and case.kind == "pvalue" and not convention(word).in_pvalue
    return Cause(word, side) if agrees_without and not inherited else None


def _faintly_shown(
    case: Case, number: float, with_it: Account, without: Account
) -> bool:
    """Whether the number follows an effect that lies within the tolerance."""
    near, far = (case.tolerance.ratio(number, a.predicted) for a in (with_it, without))
    return max(FAINTEST_EFFECT, 10 * near) < far <= 1
