"""How firm a pass is: what it leaves unexplained, and what it would have caught."""

import math
from collections.abc import Sequence

from ..cases.model import Evidence
from ..values.tolerance import error_ratio, gap
from .comparison import Comparison
from .rules import MISMATCH, PASSING, Outcome, judge

_TRIED = 9  # evenly spaced comparisons; each costs the model several evaluations
_LEAST_SHARE = 0.25  # on fewer, catching twice the answer would be a matter of luck


def _usable(outcomes: Sequence[Outcome]) -> list[Comparison]:
    """A relative error is none where the right answer is zero or infinite."""
    usable = []
    for comparison, verdict, _ in outcomes:
        element = comparison.difference.firmest
        if verdict in PASSING and element and math.isfinite(element.port):
            right = comparison.right if comparison.port_account else element.r
            if right != 0:
                usable.append(comparison)
    return usable


def _caught(comparison: Comparison, error: float) -> bool:
    return judge(comparison.scaled(1 + error)).verdict == MISMATCH


def _caught_on(share: float, comparisons: Sequence[Comparison], error: float) -> bool:
    needed, count = math.floor(share * len(comparisons)) + 1, 0
    # The shortest cost least, and often settle it.
    for place, comparison in enumerate(
        sorted(comparisons, key=lambda c: len(c.sample)), 1
    ):
        count += _caught(comparison, error)
        if count >= needed or count + len(comparisons) - place < needed:
            break
    return count >= needed


def sensitivity(outcomes: Sequence[Outcome]) -> float | None:
    """The smallest power of ten that, as a relative error, fails most comparisons.

    Infinite if not even twice the answer does, and None if no answer can be tried.
    """
    if not (usable := _usable(outcomes)):
        return None
    if tests := [c.distributions for c in usable if c.distributions]:
        return min(test.sensitivity for test in tests)
    relative = usable[0].tolerance.relative
    if usable[0].port_case.case.model and len(usable) > _TRIED:
        usable = [usable[k * len(usable) // _TRIED] for k in range(_TRIED)]
    finest = math.floor(math.log10(max(relative, 1e-16)) + 1e-9) + 1
    errors = (float(f"1e{power}") for power in range(min(finest, 0), 1))
    return next((e for e in errors if _caught_on(0.5, usable, e)), math.inf)


def passes_twice_the_answer(outcomes: Sequence[Outcome]) -> bool:
    if any(outcome.comparison.distributions for outcome in outcomes):
        return False  # a mean near zero hides a factor, and the spread is still tested
    return not _caught_on(_LEAST_SHARE, _usable(outcomes), 1.0)


def by_absolute_part(outcome: Outcome) -> bool:
    """Whether the comparison passes only because both numbers are tiny."""
    comparison = outcome.comparison
    exact = (
        comparison.port_account
        and comparison.port_account.holds
        and not comparison.port_account.bound
    )
    expected = (
        comparison.port_account.predicted
        if comparison.port_account and exact
        else comparison.r
    )
    tolerance = comparison.tolerance
    return (
        outcome.verdict in PASSING
        and not (comparison.difference.rests_on_noise or comparison.is_random)
        and tolerance.agrees(comparison.port, expected)
        and abs(comparison.port - expected) > tolerance.relative * abs(expected)
    )


def _held_against(outcome: Outcome) -> list[tuple[float, float, float]]:
    """Each number, what it should be, and the bound that it is allowed."""
    comparison = outcome.comparison
    port, r, worst = comparison.port, comparison.r, comparison.difference.worst
    if comparison.distributions or math.isnan(r) and not comparison.port_account:
        return []
    if worst.band:
        return [(port, r, abs(worst.band[port > r] - r))]
    if comparison.equal or not comparison.port_account:
        return [] if math.isnan(r) else [(port, r, worst.noise)]
    return [
        (number, account.predicted, account.bound)
        for account, number in (
            (comparison.port_account, comparison.port),
            (comparison.r_account, comparison.r),
        )
        if account and account.evidence != Evidence.UNSETTLED and not math.isnan(number)
    ]


def unexplained(outcome: Outcome) -> float:
    """The error that no convention accounts for, as a share of what is allowed."""
    tolerance = outcome.comparison.tolerance
    ratios = (
        error_ratio(x, right, bound + tolerance.allowance(right))
        if 0 < bound < math.inf
        else tolerance.ratio(x, right)
        for x, right, bound in _held_against(outcome)
    )
    return max(ratios, default=0.0)


def left_over(outcome: Outcome) -> float:
    """The same error as a relative gap, for numbers that are not tiny."""
    tolerance = outcome.comparison.tolerance
    floor = tolerance.absolute / (tolerance.relative or 1)
    gaps = (
        abs(x - right) / (max(abs(right), floor) or 1)
        if math.isfinite(x - right)
        else gap(x, right)
        for x, right, _ in _held_against(outcome)
    )
    return max(gaps, default=0.0)
