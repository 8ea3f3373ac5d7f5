"""The verdict on one comparison. docs/parity.md has the same rules as a table."""

from typing import NamedTuple

from .facts import Facts

MATCH, EXPLAINED, UNDEFINED = "match", "explained", "undefined"
MISMATCH, STALE, ERROR = "mismatch", "stale", "error"

VERDICTS = (MATCH, EXPLAINED, UNDEFINED, STALE, MISMATCH, ERROR)  # best to worst
PASSING = (MATCH, EXPLAINED)

UNEXPLAINED_R = "R's conventions do not reproduce R's number: the gap is unexplained"


class Outcome(NamedTuple):
    facts: Facts
    verdict: str
    reason: str = ""


def judge(facts: Facts) -> Outcome:
    """The first rule that applies. A fact that gives the reason is "" when false."""
    if facts.left_out:
        return Outcome(facts, UNDEFINED, facts.left_out)
    if facts.r_crashed:
        return Outcome(facts, ERROR, facts.r_crashed)
    if facts.port_misbehaves:
        return Outcome(facts, MISMATCH, facts.port_misbehaves)
    if facts.strict and facts.port_departs_from_model:
        return Outcome(facts, MISMATCH, "The port differs from the definition")
    if facts.equal and facts.either_side_reproduced:
        return Outcome(facts, MATCH)
    if facts.port_unexplained:
        return Outcome(facts, MISMATCH, facts.port_unexplained)
    if facts.nothing_to_compare:
        return Outcome(facts, UNDEFINED, facts.nothing_to_compare)
    if facts.r_unexplained:
        return Outcome(facts, MISMATCH, UNEXPLAINED_R)
    return Outcome(facts, EXPLAINED)
