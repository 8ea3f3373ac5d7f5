"""The report's row for each case."""

import math
import re
import statistics
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from ..cases.model import Account, Conventions, Evidence
from ..cases.port import Port, PortCase
from ..cases.sample import DATA, EXTREME, GENERATED, INVALID, PINNED, Sample
from ..judge.case_verdict import CaseVerdict, Fix, case_verdict
from ..judge.causes import PORT, R
from ..judge.comparison import Comparison
from ..judge.rules import (
    ERROR,
    EXPLAINED,
    MATCH,
    MISMATCH,
    PASSING,
    UNDEFINED,
    VERDICTS,
)
from ..judge.rules import Outcome, by_output, having, plainest, samples_of
from ..judge.sensitivity import by_absolute_part, left_over, unexplained
from ..r.branches import Branches
from ..values.result import Result
from ..values.tolerance import Tolerance, gap
from . import declarations, offers
from .case_notes import hiding, notes
from .cause_order import by_effect
from .examples import example, lines_with, port_call, shown
from .types import Bound, BranchesRow, BranchRow, CaseRow, FailureKind, Frozen, Gaps
from .types import FixRow, Number, OutputRow, ToleranceRow

BOUNDED, FAILED = "bounded", "failed"
KINDS = (MATCH, EXPLAINED, BOUNDED, UNDEFINED, FAILED)  # of comparison

NOISE = "R's own rounding noise"

_DECADES = (-7, 12)  # errors are binned by the power of ten of error / tolerance
_POINTS = 60


def case_row(
    result: CaseVerdict, port: Port, branches: Branches | None = None
) -> CaseRow:
    port_case, case, diagnosis = (
        result.port_case,
        result.port_case.case,
        result.diagnosis,
    )
    outcomes = [o for o in result.outcomes if o.comparison.sample.kind != INVALID]
    compared = _compared(outcomes)
    paired = _paired(compared)
    residuals = list(map(unexplained, compared))
    samples, compared_samples = samples_of(outcomes), samples_of(compared)
    port_causes, r_causes, shared = causes_by_side(result)
    kinds = Counter(map(_kind, outcomes))
    failure = result.counterexample
    row: CaseRow = {
        "id": port_case.id,
        "title": case.title,
        "family": case.family,
        "verdict": result.verdict,
        "passed": result.passed,
        "message": result.message,
        "bounded": result.verdict in PASSING and _rests_on_a_bound(compared),
        "known_failure": _known_reasons(result) if result.is_known_failure else None,
        "hiding": hiding(result),
        "reference": case.reference,
        "r_call": str(case.call),
        "port_call": _port_call(port_case, outcomes),
        "user_defined": case.user_defined,
        "inputs": declarations.inputs(port_case),
        "asked": declarations.asked(port_case),
        "outputs": [_output_row(some, port) for some in by_output(outcomes).values()],
        "tolerance": _tolerance_row(case.tolerance),
        "samples": _digest(samples),
        "distinct_samples": len(compared_samples),
        "generated": sum(map(_is_generated, samples)),
        "extreme": sum(s.kind == EXTREME and _is_generated(s) for s in samples),
        "hypothesis": sum(sample.by_hypothesis for sample in samples),
        "largest_n": max(map(len, compared_samples), default=0),
        "branches": _branches_row(branches) if branches else None,
        "compared": len(compared),
        "numbers": sum(max(o.comparison.difference.size, 1) for o in compared),
        "compared_generated": sum(map(_is_generated, compared_samples)),
        "verdicts": dict(Counter(outcome.verdict for outcome in outcomes)),
        "comparisons": {kind: kinds[kind] for kind in KINDS},
        "undefined": dict(Counter(o.reason for o in having(UNDEFINED, outcomes))),
        "over_1_percent": sum(gap(c.port, c.r) >= 0.01 and not c.equal for c in paired),
        "absolute_only": sum(map(by_absolute_part, compared)),
        "modelled": sum(o.comparison.from_r.modelled for o in compared),
        "r_warnings": _r_warnings(outcomes),
        "reference_sample": [
            {"output": c.label, "port": c.port, "r": c.r}
            for c, _, _ in outcomes
            if c.sample.is_reference
        ],
        "gap": _gaps(paired),
        "unexplained": max(map(left_over, compared), default=0.0),
        "sensitivity": result.sensitivity,
        "max_abs_error": _largest_distance(paired),
        "worst_error_over_tolerance": max(residuals, default=0.0),
        "errors": {
            "against_r": _histogram(c.tolerance.ratio(c.port, c.r) for c in paired),
            "unexplained": _histogram(residuals),
        },
        "points": _points(paired),
        "bounds": _bounds(outcomes),
        "causes": list(dict.fromkeys(c.word for c in result.causes if c.witness)),
        "port_causes": by_effect(port_causes, (*port_causes, *shared), paired),
        "r_causes": by_effect(r_causes, (*r_causes, *shared), paired),
        "shared_causes": list(shared),
        "stale": [cause.word for cause in result.causes if not cause.witness],
        "declared": declarations.declared(port_case, outcomes),
        "notes": [*notes(result, shared), *declarations.notes(port_case)],
        "frozen": _frozen(result),
        "pinned": _on_pinned(outcomes),
        "leeway": declarations.leeway(port_case),
        "failures": _failures(result.outcomes),
        "diagnosis": list(diagnosis.conventions),
        "switches": [f"with {fix.change}" for fix in diagnosis.fixes if fix.is_whole],
        "fixes": list(map(fix_row, diagnosis.fixes)),
        "step": diagnosis.step or None,
        "explanation": diagnosis.sentence,
        "behaviour": list(diagnosis.patterns),
        "accept_with": offers.lines_for(port_case, diagnosis.offer),
        "pin_with": offers.pinning_lines(result),
        "counterexample": example(failure, port) if failure else None,
    }
    if failure:
        for fix, its_row in zip(diagnosis.fixes, row["fixes"]):
            its_row["lines"] = lines_with(fix.port_case, failure.comparison, port)
    if data := [o for o in outcomes if o.comparison.sample.kind == DATA]:
        row["data"] = example(max(data, key=lambda o: VERDICTS.index(o.verdict)), port)
    return row


def causes_by_side(result: CaseVerdict) -> tuple[Conventions, Conventions, Conventions]:
    """The port's own causes, R's own, and those that both have."""
    witnessed = [cause for cause in result.causes if cause.witness]
    of_r = [cause.word for cause in witnessed if cause.side == R]
    of_port = list(result.diagnosis.conventions)
    of_port = of_port or [cause.word for cause in witnessed if cause.side == PORT]
    if result.verdict == MATCH:  # whatever R does, the port does too
        of_port += of_r
    shared = tuple(word for word in of_r if word in of_port)
    return (
        tuple(word for word in of_port if word not in shared),
        tuple(word for word in of_r if word not in shared),
        shared,
    )


def _branches_row(branches: Branches) -> BranchesRow:
    unreached: list[BranchRow] = []
    for place, hash, depends_on_data, code in branches.unreached:
        unreached.append(
            {"place": place, "hash": hash, "depends_on_data": depends_on_data}
        )
        if code:
            unreached[-1]["code"] = code
    return {
        "reached": branches.reached,
        "total": branches.total,
        "unreached": unreached,
        "compiled": list(branches.compiled),
    }


def fix_row(fix: Fix) -> FixRow:
    r, python = fix.port_case.case.call.code, fix.python
    return {"change": fix.change, "r": r, "python": python, "is_whole": fix.is_whole}


def _is_generated(sample: Sample) -> bool:
    return sample.kind in GENERATED and not sample.by_hypothesis


def _compared(outcomes: Iterable[Outcome]) -> list[Outcome]:
    return [o for o in outcomes if o.verdict in (*PASSING, MISMATCH)]


def _paired(compared: Iterable[Outcome]) -> list[Comparison]:
    """Those with a number on both sides."""
    return [c for c, _, _ in compared if not math.isnan(c.port) and math.isfinite(c.r)]


def _digest(samples: Sequence[Sample]) -> str:
    names = repr([sample.name for sample in samples])
    return f"{zlib.crc32(names.encode(errors='replace')):08x}"


def _gaps(paired: Sequence[Comparison]) -> Gaps:
    if not (gaps := [gap(c.port, c.r) for c in paired]):
        return {"median": None, "largest": None}
    return {"median": statistics.median(gaps), "largest": max(gaps)}


def _largest_distance(paired: Sequence[Comparison]) -> float:
    distances = (abs(c.port - c.r) for c in paired)
    return max(filter(math.isfinite, distances), default=0.0)


def _points(paired: Sequence[Comparison]) -> list[str]:
    finite = [c for c in paired if math.isfinite(c.port - c.r)]
    plotted = [c for c in finite if c.sample.kind != EXTREME] or finite
    return [f"{c.r:.5g} {c.port:.5g}" for c in plotted[:: 1 + len(plotted) // _POINTS]]


def _histogram(ratios: Iterable[float]) -> list[list[int]]:
    """[k, count] for the ratios in (10^k, 10^(k+1)]."""
    low, high = 10.0 ** _DECADES[0] * 2, 10.0 ** _DECADES[1]
    counts = Counter(math.ceil(math.log10(min(max(r, low), high))) - 1 for r in ratios)
    return [[decade, counts[decade]] for decade in sorted(counts)]


def _tolerance_row(tolerance: Tolerance) -> ToleranceRow:
    relative, absolute, reason = (
        tolerance.relative,
        tolerance.absolute,
        tolerance.reason,
    )
    return {"relative": relative, "absolute": absolute, "reason": reason}


def _output_row(outcomes: Sequence[Outcome], port: Port) -> OutputRow:
    first, compared = outcomes[0].comparison, _compared(outcomes)
    paired = _paired(compared)
    to_show = min(compared or outcomes, key=plainest)
    return {
        "name": first.output.name,
        "verdicts": dict(Counter(outcome.verdict for outcome in outcomes)),
        "bounded": _rests_on_a_bound(compared),
        "shown": shown(to_show.comparison, port),
        "gap": _gaps(paired),
        "unexplained": max(map(left_over, compared), default=0.0),
        "tolerance": _tolerance_row(first.tolerance),
        "up_to": first.output.up_to,
        "points": _points(paired) if first.output.name else [],
    }


def _inexact(comparison: Comparison) -> Iterator[Account]:
    """Of an explained comparison: the accounts that rest on a bound."""
    for account in (comparison.port_account, comparison.r_account):
        if account and (account.evidence == Evidence.BOUNDED or account.solved):
            yield account


def _kind(outcome: Outcome) -> str:
    comparison = outcome.comparison
    if outcome.verdict == MATCH:
        is_bounded = comparison.difference.rests_on_noise
        return (
            BOUNDED
            if is_bounded or declarations.needs_the_tolerance(comparison)
            else MATCH
        )
    if outcome.verdict == EXPLAINED:
        return (
            BOUNDED if comparison.is_random or any(_inexact(comparison)) else EXPLAINED
        )
    return UNDEFINED if outcome.verdict == UNDEFINED else FAILED


def _rests_on_a_bound(compared: Sequence[Outcome]) -> bool:
    if any(c.is_random or declarations.needs_the_tolerance(c) for c, _, _ in compared):
        return True
    return 2 * sum(_kind(outcome) == BOUNDED for outcome in compared) > len(compared)


def _bounds(outcomes: Sequence[Outcome]) -> list[Bound]:
    found: dict[str, list[float]] = {}
    for comparison, verdict, _ in outcomes:
        if verdict == MATCH and comparison.difference.rests_on_noise:
            found.setdefault(NOISE, []).append(comparison.difference.worst.noise)
        for account in _inexact(comparison) if verdict == EXPLAINED else ():
            moved = abs(comparison.port - account.predicted)
            found.setdefault(account.basis, []).append(account.bound or moved)
    return [
        {"convention": basis, "samples": len(bounds), "largest": max(bounds)}
        for basis, bounds in found.items()
    ]


def _r_warnings(outcomes: Sequence[Outcome]) -> dict[str, int]:
    said = {c.sample: c.from_r.warnings for c, _, _ in outcomes if c.from_r.warnings}
    return dict(Counter(w for each in said.values() for w in each).most_common(20))


def _known_reasons(result: CaseVerdict) -> str:
    failing = by_output(having(MISMATCH, result.outcomes))
    return " ".join(
        f"{output}: {known.reason}" if output else known.reason
        for output, known in result.port_case.known_failures.items()
        if not output or output in failing
    )


def _failures(outcomes: Sequence[Outcome]) -> list[FailureKind]:
    """Every kind of failure, the most frequent first."""
    kinds: dict[tuple[str, str, str], list[Outcome]] = {}
    for outcome in having(MISMATCH, outcomes):
        comparison = outcome.comparison
        words = re.sub(r"\d[\d.e+-]*", "", outcome.reason)
        output = comparison.output.name if comparison.place else ""
        kinds.setdefault((words, comparison.from_port.where, output), []).append(
            outcome
        )
    found: list[FailureKind] = []
    for (_, where, _), some in sorted(kinds.items(), key=lambda kind: -len(kind[1])):
        first = min(some, key=plainest)
        found.append(
            {
                "message": first.reason,
                "where": where,
                "output": first.comparison.place,
                "samples": len(samples_of(some)),
                "first": first.comparison.sample.name,
            }
        )
    return found


def _frozen(result: CaseVerdict) -> Frozen:
    outcomes = [o for o in result.outcomes if not o.comparison.sample.by_hypothesis]
    verdict, passed, sensitivity = result.verdict, result.passed, result.sensitivity
    if verdict == EXPLAINED and not having(EXPLAINED, outcomes):
        verdict = MATCH
    elif verdict in (MISMATCH, ERROR) and not having(verdict, outcomes):
        without = case_verdict(result.port_case, outcomes)
        verdict, passed, sensitivity = (
            without.verdict,
            without.passed,
            without.sensitivity,
        )
    outcomes = [o for o in outcomes if o.comparison.sample.kind != INVALID]
    compared = _compared(outcomes)
    return {
        "verdict": verdict,
        "passed": passed,
        "samples": _digest(samples_of(outcomes)),
        "compared": len(compared),
        "failed": len(having(MISMATCH, outcomes)),
        "gap": _gaps(_paired(compared)),
        "sensitivity": sensitivity,
    }


def _on_pinned(outcomes: Sequence[Outcome]) -> dict[str, tuple[bool, Number]]:
    """The worst verdict and gap on each sample that every run has."""
    found: dict[str, tuple[bool, float]] = {}
    for comparison, verdict, _ in outcomes:
        if comparison.sample.kind == PINNED and verdict != UNDEFINED:
            distance = 0.0 if verdict == MATCH else gap(comparison.port, comparison.r)
            worst, title = (
                verdict == MISMATCH,
                float(f"{distance:.4g}"),
            ), comparison.sample.title
            found[title] = max(found.get(title, worst), worst)
    return dict(found)


def _port_call(port_case: PortCase, outcomes: Sequence[Outcome]) -> str:
    if not outcomes:
        return port_call(port_case, ["x"], Result())
    first = outcomes[0].comparison
    return port_call(port_case, port_case.case.arguments(first.sample), first.from_port)
