"""The verdict on one comparison. docs/parity.md has the same rules as a table."""

from collections.abc import Iterable
from typing import NamedTuple

from ..cases.sample import EXTREME, INVALID, Sample
from .comparison import Comparison

MATCH, EXPLAINED, UNDEFINED = "match", "explained", "undefined"
MISMATCH, STALE, ERROR = "mismatch", "stale", "error"

VERDICTS = (MATCH, EXPLAINED, UNDEFINED, STALE, MISMATCH, ERROR)  # best to worst
PASSING = (MATCH, EXPLAINED)

UNEXPLAINED_R = "R's conventions do not reproduce R's number: the gap is unexplained"


class Outcome(NamedTuple):
    comparison: Comparison
    verdict: str
    reason: str = ""


def judge(comparison: Comparison) -> Outcome:
    """The first rule that applies."""
    if comparison.left_out:
        return Outcome(comparison, UNDEFINED, comparison.left_out)
    if comparison.r_crashed:
        return Outcome(comparison, ERROR, comparison.r_crashed)
    if comparison.degenerate_disagreement:
        return Outcome(comparison, UNDEFINED, comparison.degenerate_disagreement)
    if comparison.port_misbehaves:
        return Outcome(comparison, MISMATCH, comparison.port_misbehaves)
    if comparison.strict and comparison.port_departs_from_model:
        return Outcome(comparison, MISMATCH, "The port differs from the definition")
    if comparison.equal and comparison.either_side_reproduced:
        return Outcome(comparison, MATCH)
    if comparison.port_unexplained:
        return Outcome(comparison, MISMATCH, comparison.port_unexplained)
    if comparison.nothing_to_compare:
        return Outcome(comparison, UNDEFINED, comparison.nothing_to_compare)
    if comparison.r_unexplained:
        return Outcome(comparison, MISMATCH, UNEXPLAINED_R)
    return Outcome(comparison, EXPLAINED)


def having(verdict: str, outcomes: Iterable[Outcome]) -> list[Outcome]:
    return [outcome for outcome in outcomes if outcome.verdict == verdict]


def by_output(outcomes: Iterable[Outcome]) -> dict[str, list[Outcome]]:
    found: dict[str, list[Outcome]] = {}
    for outcome in outcomes:
        found.setdefault(outcome.comparison.output.name, []).append(outcome)
    return found


def samples_of(outcomes: Iterable[Outcome]) -> list[Sample]:
    return list(dict.fromkeys(outcome.comparison.sample for outcome in outcomes))


def plainest(outcome: Outcome) -> tuple[bool, bool, bool, int]:
    """Orders failures from the one to show: what stopped the case, the reference
    sample, or else a small and ordinary one."""
    sample = outcome.comparison.sample
    is_odd = sample.kind in (EXTREME, INVALID) or sample.is_degenerate
    went_on = not outcome.comparison.from_port.crash
    return went_on, not sample.is_reference, is_odd, len(sample)
