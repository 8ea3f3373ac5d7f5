"""The verdict on a case, from those on its comparisons."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from . import behaviour
from .causes import PORT, R, Cause, causes
from .facts import R_ERROR
from .judge import ERROR, EXPLAINED, MATCH, MISMATCH, PASSING, STALE, UNDEFINED
from .judge import UNEXPLAINED_R, Outcome
from .model import Words
from .ports import Entry
from .samples import EXTREME, INVALID
from .sensitivity import passes_twice_the_answer, sensitivity


@dataclass(frozen=True)
class Diagnosis:
    """`conventions` reproduce every number of the port, and `switches` make it agree
    with R; both are empty when none do. `behaviour` is only observed. `accepting` is
    the entry with which the case would pass."""

    sentence: str = ""
    conventions: Words = ()
    switches: tuple[str, ...] = ()
    behaviour: tuple[str, ...] = ()
    accepting: Entry | None = None


@dataclass(frozen=True)
class CaseResult:
    entry: Entry
    verdict: str
    message: str
    outcomes: Sequence[Outcome]
    causes: Sequence[Cause]
    counterexample: Outcome | None = None
    sensitivity: float | None = None
    diagnosis: Diagnosis = field(default_factory=Diagnosis)

    @property
    def is_known_failure(self) -> bool:
        """That excuses neither R's crash, nor a pass, nor a port that never ran."""
        if any(outcome.facts.reply.unstarted for outcome in self.outcomes[:1]):
            return False
        fails = self.verdict not in (*PASSING, ERROR) and self.message != _NOW_PASSES
        return bool(self.entry.known_failure) and fails

    @property
    def passed(self) -> bool:
        return self.verdict in PASSING or self.is_known_failure


_NOW_PASSES = "The case passes, but is listed as a known_failure: remove that line"

Finding = tuple[str, str, Outcome | None]  # the verdict, the message, and an example


def conclude(entry: Entry, outcomes: Sequence[Outcome]) -> CaseResult:
    """The first of these findings settles it. With none, the case passes."""
    found = causes(entry, outcomes)
    stale = [cause for cause in found if cause.witness is None]
    finding = (
        _crash(outcomes)
        or _mismatch(outcomes, stale)
        or _stale(stale)
        or _rule_in_bounded_errors(outcomes)
        or _too_few_compared(outcomes)
    )
    caught = None
    for output, some in by_output([] if finding else outcomes).items():
        if (smallest := sensitivity(some)) is not None:
            caught = max(caught or 0.0, smallest)
        if smallest == math.inf and passes_twice_the_answer(some):
            finding = UNDEFINED, _too_loose(entry, output), None
    if not finding and entry.known_failure:
        finding = STALE, _NOW_PASSES, None
    passing = EXPLAINED if having(EXPLAINED, outcomes) else MATCH
    verdict, message, example = finding or (passing, "", None)
    return CaseResult(entry, verdict, message, outcomes, found, example, caught)


def having(verdict: str, outcomes: Sequence[Outcome]) -> list[Outcome]:
    return [outcome for outcome in outcomes if outcome.verdict == verdict]


def by_output(outcomes: Sequence[Outcome]) -> dict[str, list[Outcome]]:
    found: dict[str, list[Outcome]] = {}
    for outcome in outcomes:
        found.setdefault(outcome.facts.output, []).append(outcome)
    return found


def _crash(outcomes: Sequence[Outcome]) -> Finding | None:
    return next(((ERROR, o.reason, o) for o in having(ERROR, outcomes)), None)


def _mismatch(outcomes: Sequence[Outcome], stale: Sequence[Cause]) -> Finding | None:
    failures = having(MISMATCH, outcomes)
    if all(_is_a_symptom(failure, stale) for failure in failures):
        return None
    shown = min(failures, key=plainest)
    failing, all_ = ({o.facts.sample for o in some} for some in (failures, outcomes))
    place = f" in {shown.facts.label}" if shown.facts.label else ""
    count = f" ({len(failing)} of {len(all_)} samples fail)"
    return MISMATCH, shown.reason + place + count * (not shown.facts.reply.fatal), shown


def _is_a_symptom(failure: Outcome, stale: Sequence[Cause]) -> bool:
    """Whether it would pass without the conventions that its side has dropped."""
    facts, model = failure.facts, failure.facts.entry.case.model
    if facts.port_misbehaves or not (model and stale):
        return False
    side = R if failure.reason == UNEXPLAINED_R else PORT
    dropped = {cause.word for cause in stale if cause.side == side}
    words = model.of_r if side == R else facts.entry.expected
    rest = tuple(word for word in words if word not in dropped)
    number = facts.r if side == R else facts.port
    return bool(dropped) and model.account(facts.sample, rest, number).holds


def plainest(outcome: Outcome) -> tuple[bool, bool, bool, int]:
    """The failure to show: what stopped the case, the reference sample, or else a
    small and ordinary one."""
    sample = outcome.facts.sample
    odd = sample.kind in (EXTREME, INVALID)
    return not outcome.facts.reply.fatal, not sample.is_reference, odd, len(sample)


def _stale(stale: Sequence[Cause]) -> Finding | None:
    words = "; ".join(
        f"{'R' if cause.side == R else 'The port'} agrees with the model without "
        f"{cause.word}, which is declared for it"
        for cause in stale
    )
    return (STALE, words, None) if stale else None


def _rule_in_bounded_errors(outcomes: Sequence[Outcome]) -> Finding | None:
    """A bound is there for a solver or for rounding, whose errors follow no rule."""
    bounded = [
        (outcome, account)
        for outcome in outcomes
        if outcome.verdict in PASSING and (account := outcome.facts.of_port)
        if account.solved
    ]
    for column in zip(*(account.solved for _, account in bounded)):
        pairs = [
            behaviour.Pair(outcome.facts.sample, got, right, True)
            for (outcome, _), (got, right) in zip(bounded, column)
        ]
        if rule := behaviour.rule(pairs):
            basis, shown = bounded[0][1].basis, min(
                (o for o, _ in bounded), key=plainest
            )
            words = f"The port is within the bound of {basis}, but its error follows a "
            return MISMATCH, f"{words}rule, as no solver's does. {rule[:-1]}", shown
    return None


def _too_few_compared(outcomes: Sequence[Outcome]) -> Finding | None:
    valid = [o for o in outcomes if o.facts.sample.kind != INVALID]
    if not (kept := [o for o in valid if not o.facts.left_out]):
        where = "within the port's limits" if valid else "in the case's domain"
        return UNDEFINED, f"No sample lies {where}", None
    undefined = having(UNDEFINED, kept)
    if 2 * len(undefined) <= len(kept):
        return None
    reason = Counter(o.reason for o in undefined).most_common(1)[0][0]
    first = next(o for o in undefined if o.reason == reason)
    said = f" ({first.facts.answer.message})" if first.facts.answer.message else ""
    count = f"{len(undefined)} of {len(kept)} comparisons are undefined"
    verdict = ERROR if reason.startswith(R_ERROR) else UNDEFINED
    return verdict, f"{count}: {reason}{said}", first


def _too_loose(entry: Entry, output: str) -> str:
    if entry.case.model:
        cure = "Declare a tighter bound, or give the port's fit"
    elif entry.case.tolerance.absolute:
        cure = (
            f"The values are within the absolute tolerance, "
            f"{entry.case.tolerance.absolute:g}. Tighten it with "
            "tolerance = { absolute = 0 }, or compare their logarithms"
        )
    else:
        cure = "Tighten the tolerance"
    answer = f"twice the answer for {output}" if output else "twice the answer"
    return f"The case would also pass {answer}, so that is not checked. {cure}"
