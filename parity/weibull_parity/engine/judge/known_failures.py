"""What a known failure excuses, and when it is no longer needed."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ..cases.port import KnownFailure, PortCase
from ..text import relative
from ..values.tolerance import gap
from .comparison import Comparison
from .rules import MISMATCH, Outcome, by_output, having

NOW_PASSES = "The case passes, but is listed as a known_failure: remove that line"

_MANY = 10  # different answers of R


def excused(port_case: PortCase, outcomes: Sequence[Outcome]) -> set[Outcome]:
    if not port_case.known_failures:
        return set()
    found: set[Outcome] = set()
    for output, some in by_output(outcomes).items():
        if known := port_case.known_failure_of(output):
            if ignores_its_input(some):
                known = _without_its_gap(known)
            failures = having(MISMATCH, some)
            found.update(o for o in failures if _excuses(known, o.comparison))
    return found


def ignores_its_input(outcomes: Sequence[Outcome]) -> bool:
    """Whether the port gives one number for an output, where R gives many. Zero is
    never further than 100% from R, so a pinned gap alone could not tell."""
    elements = [
        element
        for comparison, _, _ in outcomes
        for element in (comparison.difference.worst, comparison.difference.firmest)
        if element and math.isfinite(element.port - element.r)
    ]
    of_port, of_r = {e.port for e in elements}, {e.r for e in elements}
    return len(of_port) == 1 and len(of_r) >= _MANY


def _without_its_gap(known: KnownFailure) -> KnownFailure:
    return known if known.largest_gap is None else replace(known, largest_gap=0.0)


def _excuses(known: KnownFailure, comparison: Comparison) -> bool:
    port = comparison.from_port
    if port.unstarted:
        return False
    if port.crash:  # it ends the case, so no other output is checked
        return not known.is_pinned and "" in comparison.port_case.known_failures
    if not known.is_pinned:
        return True
    if port.error:
        return known.raises in port.raised
    return known.largest_gap is not None and gap_of(comparison) <= known.largest_gap


def gap_of(comparison: Comparison) -> float:
    """Infinite where the failure is no gap between two numbers. Where R departs from
    the definition, the nearer of the two counts, or R's error would hide the port's."""
    if comparison.port_misbehaves:
        return math.inf
    return min(gap(comparison.port, x) for x in (comparison.r, comparison.right))


def beyond(port_case: PortCase, failure: Outcome | None) -> str:
    """The end of the message of a failure that the port file does not excuse."""
    known = failure and port_case.known_failure_of(failure.comparison.output.name)
    if not (failure and known and known.is_pinned and failure.verdict == MISMATCH):
        return ""
    if gap_of(failure.comparison) <= (known.largest_gap or 0):
        return ". A known failure's gap does not excuse one answer for every sample"
    pins = [f"a {known.raises}"] if known.raises else []
    if known.largest_gap is not None:
        pins.append(f"a gap of {relative(known.largest_gap)}")
    return f". The known failure excuses only {' or '.join(pins)}"


def unused(
    port_case: PortCase, outcomes: Sequence[Outcome], excused: set[Outcome]
) -> tuple[str, tuple[str, ...]]:
    """The message for a known failure that excuses nothing; or else a note on it."""
    failing = {outcome.comparison.output.name for outcome in excused}
    for output, known in port_case.known_failures.items():
        if output in failing or not output and failing or known.is_shared:
            continue
        if output:
            return f"The output {output} passes, but has a known_failure: remove it", ()
        if not known.is_pinned and any(
            o.comparison.needs_a_newer_rule for o in outcomes
        ):
            return "", (
                "The case passes under rules that are newer than its known_failure. "
                "That line can go.",
            )
        return NOW_PASSES, ()
    return "", ()
