"""What a port file declares for a case, and what that lets through."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from ..cases import limits
from ..cases.port import PortCase
from ..generate.inputs import Example, Input, Inputs, Scalar
from ..judge.comparison import Comparison
from ..judge.rules import EXPLAINED, MATCH, Outcome, having
from ..values.tolerance import STANDARD, Tolerance, gap
from .types import Declared, Number


def loose_tolerances(port_case: PortCase) -> dict[str, Tolerance]:
    """By output. That of "" is the case's."""
    case = port_case.case
    found = {
        output.name: output.tolerance for output in case.outputs if output.tolerance
    }
    if not all(output.tolerance for output in case.compared):
        found[""] = case.tolerance
    return {name: tolerance for name, tolerance in found.items() if tolerance.is_loose}


def needs_the_tolerance(comparison: Comparison) -> bool:
    """Of a match: whether the standard tolerance would not do."""
    if not comparison.tolerance.is_loose or math.isnan(comparison.r):
        return False
    return not STANDARD.agrees(comparison.port, comparison.r)


def declared(port_case: PortCase, outcomes: Sequence[Outcome]) -> list[Declared]:
    """Each with the largest gap that it let through: from the definition where there
    is a model, and else from R."""
    explained = [o.comparison for o in having(EXPLAINED, outcomes)]
    groups = dict.fromkeys(port_case.expected, explained)
    if port_case.fit:
        groups["fit"] = explained
    narrowing = [f"{key} = {limit:g}" for key, limit in port_case.limits.items()]
    if not port_case.extremes:
        narrowing.append("extremes = false")
    if narrowing:
        beyond = (
            o.comparison for o in outcomes if o.comparison.left_out == limits.BEYOND
        )
        groups[", ".join(narrowing)] = list(beyond)
    matches = [o.comparison for o in having(MATCH, outcomes)]
    for output, tolerance in loose_tolerances(port_case).items():
        what = (
            f"tolerance {tolerance.relative:g} + {tolerance.absolute:g}{_for(output)}"
        )
        groups[what] = [
            c for c in matches if c.tolerance is tolerance and needs_the_tolerance(c)
        ]
    gaps = {
        what: [_let_through(c, what) for c in some] for what, some in groups.items()
    }
    return [
        {"what": what, "samples": sum(map(bool, each)), "largest_gap": max([0, *each])}
        for what, each in gaps.items()
    ]


def _for(output: str) -> str:
    return f" for {output}" if output else ""


def _let_through(comparison: Comparison, what: str) -> float:
    port_case, right = comparison.port_case, comparison.r
    if model := port_case.case.model:
        rest = tuple(word for word in port_case.expected if word != what)
        right = model.value(comparison.sample, rest)
    if math.isnan(right) or STANDARD.agrees(comparison.port, right):
        return 0.0
    return gap(comparison.port, right)


def notes(port_case: PortCase) -> Iterator[str]:
    reasons = set()
    for output, tolerance in loose_tolerances(port_case).items():
        reasons.add(tolerance.reason)
        yield (
            f"Declared tolerance{_for(output)}, not a reproduced cause: "
            f"{tolerance.relative:g} relative + {tolerance.absolute:g} absolute. "
            f"Reason given: {tolerance.reason}"
        )
    for each in port_case.case.outputs:
        if each.up_to:
            yield f"Compared up to {each.up_to}{_for(each.name)}."
    if port_case.limits:
        yield f"Not checked where {limits.in_words(port_case.case, port_case.limits)}."
    if not port_case.extremes:
        yield "The extremes of shape and unit are left out."
    if isinstance(space := port_case.case.domain, Inputs) and not space.degenerate:
        yield "Empty and constant samples are left out."
    if port_case.reason and port_case.reason not in reasons:
        yield f"Reason given: {port_case.reason}"


def leeway(port_case: PortCase) -> dict[str, Number]:
    """Each way in which the port file loosens the check. Larger is looser."""
    case, found = port_case.case, dict[str, Number]()
    if not port_case.extremes:
        found["extremes = false"] = 1.0
    if isinstance(case.domain, Inputs) and not case.domain.degenerate:
        found["degenerate = false"] = 1.0
    if port_case.fit:
        found["fit"] = 1.0
    for key, limit in port_case.limits.items():
        found[key] = -limit if key.startswith("max") else limit
    for word in port_case.expected:
        if case.model and case.model.meaning(word).bounded:
            name, _, value = word.partition("=")
            found[name] = float(value or 1)
    for output in case.outputs:
        if output.up_to:
            found[f"up_to = {output.up_to}{_for(output.name)}"] = 1.0
        if (tolerance := output.tolerance) and tolerance.is_loose:
            found[f"a relative tolerance{_for(output.name)}"] = tolerance.relative
            found[f"an absolute tolerance{_for(output.name)}"] = tolerance.absolute
    return found


def asked(port_case: PortCase) -> dict[str, str]:
    """What a user-defined case asks beyond its call, and so must go on asking."""
    case = port_case.case
    if not case.user_defined:
        return {}
    found = {f"R's code{_for(o.name)}": o.code for o in case.outputs if o.code}
    for name, digest in case.call.hashes().items():
        found[f"the SHA-256 of {name}"] = digest[:12]
    if port_case.errors:
        found["errors"] = "true"
    if port_case.warnings:
        found["warnings"] = "true"
    return found


def inputs(port_case: PortCase) -> dict[str, dict[str, Any]]:
    """What each input of a user-defined case may be."""
    space = port_case.case.domain
    if not isinstance(space, Inputs):
        return {}
    return {one.name: _allowed(one) for one in space.inputs}


def _allowed(one: Input) -> dict[str, Any]:
    if isinstance(one, Scalar):
        return {"low": one.low, "high": one.high, "whole": one.whole}
    if isinstance(one, Example):
        sizes = {"min_n": one.min_n, "max_n": one.max_n}
        return {"example": one.source, "vary": one.vary, **sizes}
    keys = ("support", "min_n", "max_n", "ties", "extremes")
    found = {key: getattr(one.domain, key) for key in keys}
    return {**found, "like": one.like, "missing": one.missing}
