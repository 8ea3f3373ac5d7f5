"""The verdict on a case, from those on its comparisons."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..cases.model import Conventions
from ..cases.port import PortCase
from ..cases.sample import INVALID
from ..diagnose import error_patterns
from ..generate.inputs import Inputs
from . import known_failures
from .causes import PORT, R, Cause, causes
from .comparison import R_ERROR
from .rules import ERROR, EXPLAINED, MATCH, MISMATCH, PASSING, STALE, UNDEFINED
from .rules import UNEXPLAINED_R, Outcome, by_output, having, plainest, samples_of
from .sensitivity import passes_twice_the_answer, sensitivity

_FEWEST_VARIANTS = 20  # of an example that R must accept, if it refuses over half


@dataclass(frozen=True)
class Fix:
    """A change to one of the two calls, which was run and made them agree."""

    port_case: PortCase  # with the change
    change: str  # such as "`ddof=1`"
    is_whole: bool  # it leaves no difference, beyond rounding or a solver's error
    agrees_on_first: bool  # on the plainest failing sample, or the user's own
    rest: str = ""  # what is left, as a sentence
    output: str = ""  # the code of the one output that has changed, if that is the fix

    @property
    def python(self) -> str:
        if self.output:
            return f"result = {self.port_case.python}; {self.output}"
        return self.port_case.python


@dataclass(frozen=True)
class Diagnosis:
    sentence: str = ""
    conventions: Conventions = ()  # that reproduce every number of the port
    fixes: tuple[Fix, ...] = ()
    step: str = ""  # the R statement at which the two sides part
    patterns: tuple[str, ...] = ()  # of the error, which are only observed
    offer: Mapping[str, Any] = field(default_factory=dict)  # keys with which it passes


@dataclass(frozen=True)
class CaseVerdict:
    port_case: PortCase
    verdict: str
    message: str
    outcomes: Sequence[Outcome]
    causes: Sequence[Cause]
    counterexample: Outcome | None = None
    sensitivity: float | None = None
    is_known_failure: bool = False  # it fails, and only as the port file says it does
    notes: tuple[str, ...] = ()
    diagnosis: Diagnosis = field(default_factory=Diagnosis)

    @property
    def passed(self) -> bool:
        return self.verdict in PASSING or self.is_known_failure


class Finding(NamedTuple):
    """Why a case fails."""

    verdict: str
    message: str
    example: Outcome | None = None


def case_verdict(port_case: PortCase, outcomes: Sequence[Outcome]) -> CaseVerdict:
    found = causes(port_case, outcomes)
    stale = [cause for cause in found if cause.witness is None]
    excused = known_failures.excused(port_case, outcomes)
    rest = [outcome for outcome in outcomes if outcome not in excused]
    finding, caught = _first_finding(port_case, outcomes, rest, stale)
    known = _mismatch(outcomes, stale) if excused else None

    def failed(why: Finding, is_known: bool = False) -> CaseVerdict:
        verdict, message, example = why
        given = outcomes, found, example, caught, is_known
        return CaseVerdict(port_case, verdict, message, *given)

    if finding and _is_plainly_known(port_case, finding, outcomes):
        return failed(known or finding, is_known=True)
    if finding:
        beyond = known_failures.beyond(port_case, finding.example)
        return failed(finding._replace(message=finding.message + beyond))
    unused, notes = known_failures.unused(port_case, outcomes, excused)
    if unused:
        return failed(Finding(STALE, unused))
    if known:
        return failed(known, is_known=True)
    passing = EXPLAINED if having(EXPLAINED, outcomes) else MATCH
    return CaseVerdict(
        port_case, passing, "", outcomes, found, None, caught, notes=notes
    )


def _is_plainly_known(
    port_case: PortCase, finding: Finding, outcomes: Sequence[Outcome]
) -> bool:
    """A plain reason on the whole case excuses any way of failing, apart from a crash
    of R and a port that never ran."""
    whole = port_case.known_failures.get("")
    if not whole or whole.is_pinned or finding.verdict == ERROR:
        return False
    return not any(o.comparison.from_port.unstarted for o in outcomes[:1])


def _first_finding(
    port_case: PortCase,
    outcomes: Sequence[Outcome],
    unexcused: Sequence[Outcome],
    stale: Sequence[Cause],
) -> tuple[Finding | None, float | None]:
    """The first of these settles it. With none, the case's sensitivity is known."""
    finding = (
        _crash(outcomes)
        or _mismatch(unexcused, stale, len(samples_of(outcomes)))
        or _stale(stale)
        or _rule_in_bounded_errors(outcomes)
        or _too_few_compared(port_case, outcomes)
    )
    if finding:
        return finding, None
    # Without the samples of Hypothesis, so that every run gives the same figure.
    frozen = [o for o in outcomes if not o.comparison.sample.by_hypothesis]
    caught = None
    for output, some in by_output(frozen).items():
        if having(MISMATCH, some) or (smallest := sensitivity(some)) is None:
            continue
        caught = max(caught or 0.0, smallest)
        if smallest == math.inf and passes_twice_the_answer(some):
            finding = Finding(UNDEFINED, _too_loose(some[0], output))
    if caught is None and not having(MISMATCH, outcomes):
        finding = _no_evidence(port_case, outcomes)
    return finding, caught


def _crash(outcomes: Sequence[Outcome]) -> Finding | None:
    return next((Finding(ERROR, o.reason, o) for o in having(ERROR, outcomes)), None)


def _mismatch(
    outcomes: Sequence[Outcome], stale: Sequence[Cause], total: int = 0
) -> Finding | None:
    failures = having(MISMATCH, outcomes)
    if all(_is_a_symptom(failure, stale) for failure in failures):
        return None
    shown = min(failures, key=plainest)
    comparison = shown.comparison
    message = (
        f"{shown.reason} in {comparison.place}" if comparison.place else shown.reason
    )
    if not comparison.from_port.crash:
        total = total or len(samples_of(outcomes))
        message += f" ({len(samples_of(failures))} of {total} samples fail)"
    return Finding(MISMATCH, message, shown)


def _is_a_symptom(failure: Outcome, stale: Sequence[Cause]) -> bool:
    """Whether it would pass without the conventions that its side has dropped."""
    comparison = failure.comparison
    model = comparison.port_case.case.model
    if comparison.port_misbehaves or not (model and stale):
        return False
    side = R if failure.reason == UNEXPLAINED_R else PORT
    dropped = {cause.word for cause in stale if cause.side == side}
    declared = model.of_r if side == R else comparison.port_case.expected
    rest = tuple(word for word in declared if word not in dropped)
    number = comparison.r if side == R else comparison.port
    return bool(dropped) and model.account(comparison.sample, rest, number).holds


def _stale(stale: Sequence[Cause]) -> Finding | None:
    message = "; ".join(
        f"{'R' if cause.side == R else 'The port'} agrees with the model without "
        f"{cause.word}, which is declared for it"
        for cause in stale
    )
    return Finding(STALE, message) if stale else None


def _rule_in_bounded_errors(outcomes: Sequence[Outcome]) -> Finding | None:
    """A bound is there for a solver or for rounding, whose errors follow no rule."""
    bounded = [
        (outcome, account)
        for outcome in outcomes
        if outcome.verdict in PASSING and (account := outcome.comparison.port_account)
        if account.solved
    ]
    for column in zip(*(account.solved for _, account in bounded)):
        pairs = [
            error_patterns.Pair(outcome.comparison.sample, got, right, True)
            for (outcome, _), (got, right) in zip(bounded, column)
        ]
        if rule := error_patterns.rule(pairs):
            message = (
                f"The port is within the bound of {bounded[0][1].basis}, but its error "
                f"follows a rule, as no solver's does. {rule[:-1]}"
            )
            return Finding(
                MISMATCH, message, min((o for o, _ in bounded), key=plainest)
            )
    return None


def _too_few_compared(
    port_case: PortCase, outcomes: Sequence[Outcome]
) -> Finding | None:
    valid = [o for o in outcomes if o.comparison.sample.kind != INVALID]
    kept = [o for o in valid if not o.comparison.left_out]
    if not kept:
        where = "within the port's limits" if valid else "in the case's domain"
        return Finding(UNDEFINED, f"No sample lies {where}")
    kept = [o for o in kept if not o.comparison.sample.is_degenerate] or kept
    undefined = having(UNDEFINED, kept)
    if 2 * len(undefined) <= len(kept):
        return None
    space = port_case.case.domain
    is_varied = isinstance(space, Inputs) and space.varies_an_example
    left = len(samples_of(kept)) - len(samples_of(undefined))
    if is_varied and left >= _FEWEST_VARIANTS:
        return None
    reason = Counter(o.reason for o in undefined).most_common(1)[0][0]
    first = next(o for o in undefined if o.reason == reason)
    count = f"{len(samples_of(undefined))} of {len(samples_of(kept))} samples"
    message = f"{count} are undefined: {reason}"
    if is_varied:
        message += (
            f". That leaves too few variants of the example ({left}). Keep the input "
            "that R refuses as it is, with vary = false"
        )
    return Finding(ERROR if reason.startswith(R_ERROR) else UNDEFINED, message, first)


def _no_evidence(port_case: PortCase, outcomes: Sequence[Outcome]) -> Finding | None:
    """No number of R's was finite and other than zero."""
    passing = (o.comparison for o in outcomes if o.verdict in PASSING)
    if not port_case.case.user_defined or any(c.difference.has_text for c in passing):
        return None
    return Finding(
        UNDEFINED,
        "Every answer of R is zero, infinite or missing, so the case would also pass "
        "twice the answer. Give it inputs on which R's answer varies",
    )


def _too_loose(outcome: Outcome, output: str) -> str:
    tolerance = outcome.comparison.tolerance
    if outcome.comparison.port_case.case.model:
        cure = "Declare a tighter bound, or give the port's fit"
    elif outcome.comparison.difference.worst.allowance >= tolerance.absolute > 0:
        cure = (
            f"The values are within the absolute tolerance, {tolerance.absolute:g}. "
            "Tighten it with tolerance = { absolute = 0 }, or compare their logarithms"
        )
    else:
        cure = "Tighten the tolerance, or compare a number that R has more digits of"
    answer = f"twice the answer for {output}" if output else "twice the answer"
    return f"The case would also pass {answer}, so that is not checked. {cure}"
