"""How firm a pass is: what it leaves unexplained, and what it would have caught."""

import math
from collections.abc import Sequence

from .facts import Facts
from .judge import MISMATCH, PASSING, Outcome, judge
from .model import Evidence
from .tolerance import gap

_TRIED = 9  # evenly spaced comparisons; each costs the model several evaluations
_LEAST_SHARE = 0.25  # on fewer, catching twice the answer would be a matter of luck


def _usable(outcomes: Sequence[Outcome]) -> list[Facts]:
    """A relative error is none where the right answer is zero or infinite."""
    compared = (o.facts for o in outcomes if o.verdict in PASSING)
    return [f for f in compared if math.isfinite(f.port) and f.right != 0]


def _caught(facts: Facts, error: float) -> bool:
    return judge(facts.with_port(facts.port * (1 + error))).verdict == MISMATCH


def _caught_on(share: float, comparisons: Sequence[Facts], error: float) -> bool:
    needed, count = math.floor(share * len(comparisons)) + 1, 0
    # The shortest cost least, and often settle it.
    for place, facts in enumerate(sorted(comparisons, key=lambda f: len(f.sample)), 1):
        count += _caught(facts, error)
        if count >= needed or count + len(comparisons) - place < needed:
            break
    return count >= needed


def sensitivity(outcomes: Sequence[Outcome]) -> float | None:
    """The smallest power of ten that, as a relative error, fails most comparisons.

    Infinite if not even twice the answer does, and None if no answer can be tried.
    """
    if not (usable := _usable(outcomes)):
        return None
    case = usable[0].entry.case
    if case.model and len(usable) > _TRIED:
        usable = [usable[k * len(usable) // _TRIED] for k in range(_TRIED)]
    finest = math.floor(math.log10(max(case.tolerance.relative, 1e-16)) + 1e-9) + 1
    errors = (float(f"1e{power}") for power in range(min(finest, 0), 1))
    return next((e for e in errors if _caught_on(0.5, usable, e)), math.inf)


def passes_twice_the_answer(outcomes: Sequence[Outcome]) -> bool:
    return not _caught_on(_LEAST_SHARE, _usable(outcomes), 1.0)


def by_absolute_part(outcome: Outcome) -> bool:
    """Whether the comparison passes only because both numbers are tiny."""
    facts = outcome.facts
    exact = facts.of_port and facts.of_port.holds and not facts.of_port.bound
    expected = facts.of_port.predicted if facts.of_port and exact else facts.r
    tolerance = facts.entry.case.tolerance
    return (
        outcome.verdict in PASSING
        and tolerance.agrees(facts.port, expected)
        and abs(facts.port - expected) > tolerance.relative * abs(expected)
    )


def _held_against(outcome: Outcome) -> list[tuple[float, float, float]]:
    """Each number, what it should be, and the bound that it is allowed."""
    facts = outcome.facts
    if facts.band:
        return [(facts.port, facts.r, abs(facts.band[facts.port > facts.r] - facts.r))]
    if facts.equal or not facts.of_port:
        return [] if math.isnan(facts.r) else [(facts.port, facts.r, 0.0)]
    return [
        (number, account.predicted, account.bound)
        for account, number in ((facts.of_port, facts.port), (facts.of_r, facts.r))
        if account and account.evidence != Evidence.UNSETTLED and not math.isnan(number)
    ]


def unexplained(outcome: Outcome) -> float:
    """The error that no convention accounts for, as a share of what is allowed."""
    tolerance = outcome.facts.entry.case.tolerance
    ratios = (
        abs(x - right) / (bound + tolerance.allowance(right))
        if 0 < bound < math.inf
        else tolerance.ratio(x, right)
        for x, right, bound in _held_against(outcome)
    )
    return max(ratios, default=0.0)


def left_over(outcome: Outcome) -> float:
    """The same error as a relative gap, for numbers that are not tiny."""
    tolerance = outcome.facts.entry.case.tolerance
    floor = tolerance.absolute / (tolerance.relative or 1)
    gaps = (
        abs(x - right) / (max(abs(right), floor) or 1)
        if math.isfinite(x - right)
        else gap(x, right)
        for x, right, _ in _held_against(outcome)
    )
    return max(gaps, default=0.0)
