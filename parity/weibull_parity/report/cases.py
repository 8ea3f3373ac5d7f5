"""The report's record of each case."""

import json
import math
import shlex
from collections import Counter
from collections.abc import Iterable
from typing import Any

from ..account import EXACT
from ..case import NULL_SAMPLES
from ..causes import Cause
from ..check import CaseResult
from ..conventions import convention, of_reference
from ..judge import EXPLAINED, MATCH, MISMATCH, UNDEFINED, Outcome
from ..ports import Entry
from ..ports.runner import command_line
from ..samples import GENERATED
from .text import counted

# Errors are binned by the power of ten of error / tolerance, within these ends.
DECADES = (-7, 12)


def number(value: float) -> float | str:
    """Strict JSON has no NaN or Infinity, so those are strings."""
    return value if math.isfinite(value) else str(value)


def lines(entry: Entry, outcome: Outcome) -> dict[str, str]:
    """The Python (or shell) and R lines that give the two numbers."""
    case, sample = entry.case, outcome.sample
    values = ", ".join(map(repr, sample.values))
    if entry.command:
        python = f"echo {shlex.quote(command_line(entry, sample))} | {entry}"
    else:
        python = f"import numpy as np; x = np.array([{values}]); "
        if case.kind == "pvalue":
            count = NULL_SAMPLES * (
                case.left_censored + len(sample) + case.right_censored
            )
            python += (
                "from weibull_parity.draws import exponentials; null_samples = "
                f"exponentials({len(sample)}, {count}).reshape({NULL_SAMPLES}, -1); "
            )
        python += str(entry)
    return {
        "python": python,
        "r": f"options(digits = 17); x <- c({values}); {case.call}",
    }


def example(entry: Entry, outcome: Outcome) -> dict[str, Any]:
    return {
        "name": outcome.sample.name,
        "sample": list(outcome.sample.values),
        "verdict": outcome.verdict,
        "message": outcome.reason,
        "port": number(outcome.reply.value),
        "r": number(outcome.answer.value),
        "model": number(outcome.ours.predicted) if outcome.ours else None,
        "lines": lines(entry, outcome),
    }


def evidence(entry: Entry, cause: Cause) -> dict[str, Any]:
    assert cause.witness
    return {
        **example(entry, cause.witness),
        "case": entry.case.id,
        "side": cause.side,
        "model_with": number(cause.with_it),
        "model_without": number(cause.without_it),
    }


def _residual(entry: Entry, outcome: Outcome) -> float:
    """What is left unexplained, in units of the tolerance or of the stated bound."""
    tolerance = entry.case.tolerance
    value, r = outcome.reply.value, outcome.answer.value
    sides = [(a, x) for a, x in ((outcome.ours, value), (outcome.theirs, r)) if a]
    if outcome.verdict == MATCH or not sides:
        return tolerance.ratio(value, r)
    ratios = []
    for account, x in sides:
        ratio = tolerance.ratio(x, account.predicted)
        if account.reproduces and account.how != EXACT:
            allowed = account.bound + tolerance.allowance(account.predicted)
            ratio = abs(x - account.predicted) / allowed
        ratios.append(ratio if not math.isnan(ratio) else 0.0)
    return max(ratios, default=0.0)


def _histogram(ratios: Iterable[float]) -> list[list[int]]:
    """[k, count] for the ratios in (10^k, 10^(k+1)]."""
    low, high = DECADES
    clipped = (min(max(ratio, 10.0**low * 2), 10.0**high) for ratio in ratios)
    counts = Counter(math.ceil(math.log10(ratio)) - 1 for ratio in clipped)
    return [[decade, counts[decade]] for decade in sorted(counts)]


def _bounds(outcomes: list[Outcome]) -> list[dict[str, Any]]:
    found: dict[str, list[float]] = {}
    for outcome in outcomes:
        for account in outcome.bounds if outcome.verdict == EXPLAINED else ():
            found.setdefault(account.basis, []).append(account.bound)
    return [
        {"convention": basis, "samples": len(bounds), "largest": max(bounds)}
        for basis, bounds in found.items()
    ]


def _notes(result: CaseResult) -> list[str]:
    case, notes = result.entry.case, []
    if departures := result.passed * sum(o.departs for o in result.outcomes):
        causes = ", ".join(of_reference(case)) or "rounding"
        notes.append(
            f"The port matches R on {counted(departures, 'sample')} where R departs "
            f"from the definition ({causes})."
        )
    if case.tolerance.reason:
        notes.append(
            f"Declared tolerance, not a reproduced cause: {case.tolerance.relative:g} "
            f"relative + {case.tolerance.absolute:g} absolute. Reason given: "
            f"{case.tolerance.reason}"
        )
    if not result.entry.extremes:
        notes.append("The extremes of shape and unit are left out.")
    if result.entry.reason:
        notes.append(f"Reason given: {result.entry.reason}")
    return notes


def _accepting_lines(result: CaseResult) -> str:
    if not (found := result.diagnosis):
        return ""
    words = found.conventions or found.away_from_extremes
    keys = [f"expected = {json.dumps(list(words))}"] if words else []
    if found.away_from_extremes is not None or keys and not result.entry.extremes:
        keys.append("extremes = false")
    table = f"[cases.{json.dumps(result.entry.case.id)}]"
    reason = 'reason = "Say here why this difference is intended."'
    return "\n".join([table, *keys, reason]) if keys else ""


def record(result: CaseResult) -> dict[str, Any]:
    entry, case = result.entry, result.entry.case
    outcomes = [o for o in result.outcomes if o.sample.kind != "invalid"]
    compared = [o for o in outcomes if o.verdict in (MATCH, EXPLAINED, MISMATCH)]
    paired = [o for o in compared if not math.isnan(o.reply.value - o.answer.value)]
    gaps = [abs(o.reply.value - o.answer.value) for o in paired]
    residuals = [_residual(entry, o) for o in compared]
    diagnosis, failure = result.diagnosis, result.counterexample
    data = next((o for o in outcomes if o.sample.kind == "data"), None)
    return {
        "id": case.id,
        "verdict": result.verdict,
        "passed": result.passed,
        "message": result.message,
        "reference": case.reference,
        "r_call": str(case.call),
        "port_call": str(entry),
        "compared": len(compared),
        "compared_generated": sum(o.sample.kind in GENERATED for o in compared),
        "generated": sum(o.sample.kind in GENERATED for o in outcomes),
        "extreme": sum(o.sample.kind == "extreme" for o in outcomes),
        "largest_n": max((len(o.sample) for o in compared), default=0),
        "verdicts": dict(Counter(o.verdict for o in outcomes)),
        "undefined": dict(
            Counter(o.reason for o in outcomes if o.verdict == UNDEFINED)
        ),
        "tolerance": vars(case.tolerance),
        "max_abs_error": max(filter(math.isfinite, gaps), default=0.0),
        "worst_error_over_tolerance": number(max(residuals, default=0.0)),
        "errors": {
            "against_r": _histogram(
                case.tolerance.ratio(o.reply.value, o.answer.value) for o in paired
            ),
            "unexplained": _histogram(residuals),
        },
        "bounds": _bounds(outcomes),
        "causes": list(dict.fromkeys(c.word for c in result.causes if c.witness)),
        "stale": [cause.word for cause in result.causes if not cause.witness],
        "notes": _notes(result),
        "diagnosis": list(diagnosis.conventions) if diagnosis else [],
        "explanation": diagnosis.sentence if diagnosis else "",
        "behaviour": list(diagnosis.behaviour) if diagnosis else [],
        "accept_with": _accepting_lines(result),
        "counterexample": example(entry, failure) if failure else None,
        **({"data": example(entry, data)} if data else {}),
    }


def conventions(results: list[CaseResult]) -> list[dict[str, Any]]:
    """Each convention that was shown or diagnosed, with its plainest example."""
    shown: dict[str, list[tuple[tuple, str, Any]]] = {}
    for result in results:
        entry = result.entry
        for cause in result.causes:
            if cause.witness:
                rank = (
                    entry.case.kind == "pvalue",
                    len(result.causes),
                    len(cause.witness.sample),
                )
                use = rank, entry.case.id, evidence(entry, cause)
                shown.setdefault(cause.word, []).append(use)
        if result.diagnosis and result.counterexample:
            failing = {**example(entry, result.counterexample), "case": entry.case.id}
            for word in result.diagnosis.conventions:
                shown.setdefault(word, []).append(
                    ((True, 99, 0), entry.case.id, failing)
                )
    return [
        {
            "name": word,
            "says": convention(word).says.format(
                word.partition("=")[2], factor="small-sample factor"
            ),
            "formula": convention(word).formula,
            "cases": list(dict.fromkeys(id for _, id, _ in uses)),
            "example": min(uses, key=lambda use: use[0])[2],
        }
        for word, uses in sorted(shown.items())
    ]
