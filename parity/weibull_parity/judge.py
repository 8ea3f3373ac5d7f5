"""The verdict on one sample, from the port's, R's and the model's answers."""

import math
from dataclasses import dataclass, replace

from . import model
from .account import BOUNDED, EXACT, ROUNDING, Account, account, beyond_single_precision
from .case import COMBINED, EWGOF, Case
from .conventions import of_reference
from .model.view import search_for_shape
from .ports import Entry, Reply
from .reference import Answer
from .samples import Sample

MATCH, EXPLAINED, UNDEFINED = "match", "explained", "undefined"
MISMATCH, STALE, ERROR = "mismatch", "stale", "error"

# From best to worst. A case is `undefined` only when over half its samples are.
VERDICTS = (MATCH, EXPLAINED, UNDEFINED, STALE, MISMATCH, ERROR)
PASSING = (MATCH, EXPLAINED)

OUTSIDE = "outside the case's domain"
NOT_FINITE = "R gives no finite value"
DIVERGED = "R's fit does not converge: its powers of x leave the range of a double"
ROUNDED = "rounding alone moves the value past the tolerance"


@dataclass(frozen=True, eq=False)
class Outcome:
    """`ours` and `theirs` are the model's accounts of the port and of R.

    `departs` marks a match that is not the definition's value.
    """

    sample: Sample
    reply: Reply
    answer: Answer
    verdict: str = ""
    reason: str = ""
    ours: Account | None = None
    theirs: Account | None = None
    departs: bool = False

    def __call__(self, verdict: str, reason: str = "") -> "Outcome":
        return replace(self, verdict=verdict, reason=reason)

    @property
    def bounds(self) -> list[Account]:
        return [a for a in (self.ours, self.theirs) if a and a.how == BOUNDED]


def judge(
    entry: Entry, sample: Sample, reply: Reply, answer: Answer, strict: bool = False
) -> Outcome:
    case, outcome = entry.case, Outcome(sample, reply, answer)
    if answer.failure:
        return outcome(ERROR, answer.failure)
    if reply.failure:
        return outcome(MISMATCH, f"The port {reply.failure}")
    if beyond_single_precision(sample, entry.expected):
        return outcome(UNDEFINED, "the values are beyond the port's single precision")
    if not case.domain.holds(sample):
        return _outside(entry, outcome, strict)
    if not case.has_model:
        return _without_model(case, outcome, strict)
    try:
        if reply.refusal:
            return _refused(entry, outcome, strict)
        nudge = "x" if strict else "logs"
        ours = account(case, sample, entry.expected, reply.value, nudge)
    except model.NoDefinition as gap:
        if not strict and case.tolerance.agrees(reply.value, answer.value):
            return replace(outcome(MATCH), departs=True)
        if reply.refusal:
            return _against_r(case, outcome)
        return outcome(MISMATCH, f"The port answers where {gap}")
    if math.isnan(reply.value):
        return replace(outcome, ours=ours)(MISMATCH, "The port returned NaN")
    return _answered(entry, replace(outcome, ours=ours), ours, strict)


def _outside(entry: Entry, outcome: Outcome, strict: bool) -> Outcome:
    case, reply = entry.case, outcome.reply
    if reply.refusal or not (strict or case.has_model or math.isnan(reply.value)):
        return outcome(UNDEFINED, OUTSIDE)
    if not strict and case.has_model and min(outcome.sample.values) > 0:
        if account(case, outcome.sample, entry.expected, reply.value).how:
            return outcome(UNDEFINED, OUTSIDE)
    return outcome(MISMATCH, f"The port does not refuse a sample that is {OUTSIDE}")


def _without_model(case: Case, outcome: Outcome, strict: bool) -> Outcome:
    reply, answer = outcome.reply, outcome.answer
    if not reply.refusal and math.isnan(reply.value):
        return outcome(MISMATCH, "The port returned NaN")
    if strict and math.isnan(answer.value) and not reply.refusal:
        return outcome(MISMATCH, "The port answers where R finds that nothing can")
    if not math.isfinite(answer.value):
        return outcome(UNDEFINED, NOT_FINITE)
    if reply.refusal:
        return outcome(MISMATCH, f"On a valid sample, the port {reply.refusal}")
    if case.tolerance.agrees(reply.value, answer.value):
        return outcome(MATCH)
    return outcome(MISMATCH, "The port differs from R")


def _refused(entry: Entry, outcome: Outcome, strict: bool) -> Outcome:
    """A refusal passes only where there is no sound number to give."""
    case, sample = entry.case, outcome.sample
    ours = account(case, sample, entry.expected, math.nan)
    if not math.isfinite(ours.predicted) or _statistic_is_infinite(case, sample):
        return outcome(UNDEFINED, "the definition has no finite value")
    if not strict:
        if ours.bound > case.tolerance.allowance(ours.predicted):
            return outcome(UNDEFINED, ROUNDED)
        if _fit_breaks_down(case, sample):
            return outcome(UNDEFINED, DIVERGED)
        if (against := _against_r(case, outcome)).verdict == UNDEFINED:
            return against
    return outcome(MISMATCH, f"On a valid sample, the port {outcome.reply.refusal}")


def _statistic_is_infinite(case: Case, sample: Sample) -> bool:
    if case.kind != "pvalue" or case.test in COMBINED:
        return False
    return math.isinf(model.value(replace(case, kind="statistic"), sample))


def _answered(entry: Entry, outcome: Outcome, ours: Account, strict: bool) -> Outcome:
    case, value, r = entry.case, outcome.reply.value, outcome.answer.value
    if strict and not ours.how:
        return outcome(MISMATCH, "The port differs from the definition")
    if math.isfinite(r) and case.tolerance.agrees(value, r):
        departs = _departs(case, outcome) if entry.expected else not ours.how
        return replace(outcome(MATCH), departs=departs)
    outcome = _against_r(case, outcome)
    if ours.how == ROUNDING and outcome.verdict == EXPLAINED:
        return outcome(UNDEFINED, ROUNDED)
    if ours.how:
        return outcome
    # A port that follows R is as free as R where R has no sound value.
    if outcome.verdict == UNDEFINED:
        like_r = account(case, outcome.sample, of_reference(case), value)
        if like_r.how or case.tolerance.agrees(value, r):
            return outcome
    declared = "its declared conventions" if entry.expected else "the definition"
    return outcome(MISMATCH, f"The port differs from R and from {declared}")


def _departs(case: Case, outcome: Outcome) -> bool:
    try:
        return not account(case, outcome.sample, (), outcome.reply.value).how
    except model.NoDefinition:
        return True


def _against_r(case: Case, outcome: Outcome) -> Outcome:
    """The verdict if the port's side holds."""
    if not math.isfinite(outcome.answer.value):
        return outcome(UNDEFINED, NOT_FINITE)
    theirs = account(case, outcome.sample, of_reference(case), outcome.answer.value)
    outcome = replace(outcome, theirs=theirs)
    # A solver's tolerance bounds nothing once its objective has overflowed.
    if theirs.how != EXACT and _fit_breaks_down(case, outcome.sample):
        return outcome(UNDEFINED, DIVERGED)
    if theirs.reproduces:
        return outcome(EXPLAINED)
    if theirs.how == ROUNDING:
        return outcome(UNDEFINED, ROUNDED)
    return outcome(MISMATCH, "R's conventions do not reproduce R's number")


def _fit_breaks_down(case: Case, sample: Sample) -> bool:
    if case.reference != EWGOF or "shape-search" not in of_reference(case):
        return False
    return not search_for_shape(sample, case.right_censored * len(sample))[1]
