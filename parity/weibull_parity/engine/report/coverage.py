"""What a run leaves out, in sentences."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from ..case import OWN_R
from ..gate import Gate
from ..recipes import LARGEST_N
from ..text import counted, some

_MOST_REASONS = 4


def undefined(cases: list[dict[str, Any]]) -> dict[str, int]:
    reasons: Counter[str] = Counter()
    for case in cases:
        reasons.update(case["undefined"])
    return dict(reasons.most_common())


def not_covered(gate: Gate, cases: list[dict[str, Any]]) -> Iterator[str]:
    reasons = list(undefined(cases).items())
    for reason, count in reasons[:_MOST_REASONS]:
        yield f"{count:,} undefined: {reason}."
    if rest := sum(count for _, count in reasons[_MOST_REASONS:]):
        yield f"{rest:,} undefined for other reasons, which each case lists."
    entries = [gate.port.entries[case["id"]] for case in cases]
    built_in = {entry.case.id for entry in entries} & gate.suite.cases.keys()
    if built_in and (left_out := len(gate.suite.cases) - len(built_in)):
        yield f"{left_out} of the {len(gate.suite.cases)} built-in cases were not run."
    if short := [case for case in cases if 0 < case["largest_n"] < LARGEST_N]:
        largest = max(case["largest_n"] for case in short)
        yield f"{counted(len(short), 'case')} compared no sample above n = {largest}."
    if own := sum(case["reference"].startswith(OWN_R) for case in cases):
        yield f"{counted(own, 'case')} with no R package to check, only {OWN_R}."
    if tame := [entry.id for entry in entries if not entry.extremes]:
        yield f"The port file leaves out the extremes for {some(tame)}."
    if limited := [entry.id for entry in entries if entry.limits]:
        yield f"The port file sets limits for {some(limited)}."
    if loose := [entry.id for entry in entries if entry.case.tolerance.is_loose]:
        yield f"On a declared tolerance, with no cause reproduced: {some(loose)}."
