"""The report's record of each case."""

import json
import math
import re
import statistics
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from .. import limits
from ..causes import PORT, R
from ..conclude import CaseResult, having, plainest
from ..facts import Facts
from ..judge import EXPLAINED, MATCH, MISMATCH, PASSING, UNDEFINED, Outcome
from ..model import Account, Evidence, Words, sentence
from ..ports import Entry, Port
from ..ports.file import heading
from ..ports.tables import PLACEHOLDER
from ..samples import DATA, EXTREME, GENERATED, INVALID, PINNED
from ..sensitivity import by_absolute_part, left_over, unexplained
from ..text import counted
from ..tolerance import STANDARD, gap
from .examples import example

BOUNDED = "bounded"
KINDS = (MATCH, EXPLAINED, BOUNDED, UNDEFINED, "failed")  # of comparison

_DECADES = (-7, 12)  # errors are binned by the power of ten of error / tolerance
_POINTS = 60


def _inexact(facts: Facts) -> Iterator[Account]:
    """Of an explained comparison: the accounts that rest on a bound."""
    for account in (facts.of_port, facts.of_r):
        if account and (account.evidence == Evidence.BOUNDED or account.solved):
            yield account


def _kind(outcome: Outcome) -> str:
    facts = outcome.facts
    if outcome.verdict == MATCH:
        loose = facts.entry.case.tolerance.is_loose and not math.isnan(facts.r)
        return BOUNDED if loose and not STANDARD.agrees(facts.port, facts.r) else MATCH
    if outcome.verdict == EXPLAINED:
        return BOUNDED if facts.band or any(_inexact(facts)) else EXPLAINED
    return UNDEFINED if outcome.verdict == UNDEFINED else "failed"


def _histogram(ratios: Iterable[float]) -> list[list[int]]:
    """[k, count] for the ratios in (10^k, 10^(k+1)]."""
    low, high = 10.0 ** _DECADES[0] * 2, 10.0 ** _DECADES[1]
    counts = Counter(math.ceil(math.log10(min(max(r, low), high))) - 1 for r in ratios)
    return [[decade, counts[decade]] for decade in sorted(counts)]


def _bounds(outcomes: Sequence[Outcome]) -> list[dict[str, Any]]:
    found: dict[str, list[float]] = {}
    for outcome in having(EXPLAINED, outcomes):
        for account in _inexact(outcome.facts):
            moved = abs(outcome.facts.port - account.predicted)
            found.setdefault(account.basis, []).append(account.bound or moved)
    return [
        {"convention": basis, "samples": len(bounds), "largest": max(bounds)}
        for basis, bounds in found.items()
    ]


def sides(result: CaseResult) -> tuple[Words, Words, Words]:
    """The port's own causes, R's own, and those that both have."""
    shown: dict[str, list[str]] = {R: [], PORT: []}
    for cause in result.causes:
        shown[cause.side] += [cause.word] * bool(cause.witness)
    port = list(result.diagnosis.conventions or shown[PORT])
    if result.verdict == MATCH:  # whatever R does, the port does too
        port += shown[R]
    shared = tuple(word for word in shown[R] if word in port)
    own = (tuple(w for w in some if w not in shared) for some in (port, shown[R]))
    return next(own), next(own), shared


def _declared(entry: Entry, outcomes: Sequence[Outcome]) -> list[dict[str, Any]]:
    """What the port file declares, each with the largest gap that it let through:
    from the definition where there is a model, and else from R."""
    model = entry.case.model
    explained = [o.facts for o in having(EXPLAINED, outcomes)]
    beyond = [o.facts for o in outcomes if limits.BEYOND == o.facts.left_out]
    groups = {word: explained for word in entry.expected}
    groups |= {"fit": explained} if entry.fit else {}
    if entry.limits or not entry.extremes:
        words = [f"{key} = {limit:g}" for key, limit in entry.limits.items()]
        groups[", ".join(words + ["extremes = false"] * (not entry.extremes))] = beyond
    if (tolerance := entry.case.tolerance).is_loose:
        name = f"tolerance {tolerance.relative:g} + {tolerance.absolute:g}"
        groups[name] = [o.facts for o in outcomes if _kind(o) == BOUNDED]

    def distance(facts: Facts, what: str) -> float:
        rest = tuple(word for word in entry.expected if word != what)
        right = model.value(facts.sample, rest) if model else facts.r
        agrees = math.isnan(right) or STANDARD.agrees(facts.port, right)
        return 0.0 if agrees else gap(facts.port, right)

    found = {what: [distance(f, what) for f in some] for what, some in groups.items()}
    return [
        {"what": what, "samples": sum(map(bool, gaps)), "largest_gap": max([0, *gaps])}
        for what, gaps in found.items()
    ]


def _failures(outcomes: Sequence[Outcome]) -> list[dict[str, Any]]:
    """Every kind of failure, the most frequent first."""
    kinds: dict[tuple[str, str, str], list[Outcome]] = {}
    for outcome in having(MISMATCH, outcomes):
        facts = outcome.facts
        words = re.sub(r"\d[\d.e+-]*", "", outcome.reason)
        key = words, facts.reply.where, facts.output
        kinds.setdefault(key, []).append(outcome)
    return [
        {
            "message": (shown := min(some, key=plainest)).reason,
            "where": where,
            "output": shown.facts.label,
            "samples": len({outcome.facts.sample for outcome in some}),
            "first": shown.facts.sample.name,
        }
        for (_, where, _), some in sorted(kinds.items(), key=lambda kv: -len(kv[1]))
    ]


def _notes(result: CaseResult, shared: Words) -> Iterator[str]:
    entry, model = result.entry, result.entry.case.model
    if model and result.verdict in PASSING and not result.outcomes[0].facts.strict:
        matches = (o.facts for o in having(MATCH, result.outcomes))
        departing = [
            facts
            for facts in matches
            if not model.account(facts.sample, (), facts.port).holds
        ]
        if departing:
            why = ", ".join(shared or model.of_r or entry.expected)
            yield (
                f"The port matches R on {counted(len(departing), 'sample')} where R "
                f"departs from the definition ({why})."
            )
    if (tolerance := entry.case.tolerance).is_loose:
        yield (
            f"Declared tolerance, not a reproduced cause: {tolerance.relative:g} "
            f"relative + {tolerance.absolute:g} absolute. Reason given: "
            f"{tolerance.reason}"
        )
    if entry.limits:
        yield f"Not checked where {limits.in_words(entry.case, entry.limits)}."
    if not entry.extremes:
        yield "The extremes of shape and unit are left out."
    if entry.reason:
        yield f"Reason given: {entry.reason}"


def _accepting_lines(result: CaseResult) -> str:
    """A matter of arithmetic comes with its reason. For a difference of definition,
    only the port's author can give one."""
    if not (entry := result.diagnosis.accepting):
        return ""
    model, words = entry.case.model, entry.expected
    keys = [f"expected = {json.dumps(list(words))}"] if words else []
    if entry.limits:
        pairs = ", ".join(f"{key} = {limit:g}" for key, limit in entry.limits.items())
        keys.append(f"limits = {{ {pairs} }}")
    keys += ["extremes = false"] * (not entry.extremes)
    reason = result.diagnosis.sentence
    if model and not all(model.meaning(word).numerical for word in words):
        reason = PLACEHOLDER
    elif model and words and not entry.limits:
        reason = f"The port {sentence(model, words)}."
    last = f"reason = {json.dumps(reason, ensure_ascii=False)}"
    return "\n".join([heading(entry.id), *keys, last]) if keys else ""


def _on_pinned(outcomes: Sequence[Outcome]) -> dict[str, list[Any]]:
    """The worst verdict and gap on each sample that every run has."""
    found: dict[str, list[Any]] = {}
    for facts, verdict, _ in outcomes:
        if facts.sample.kind == PINNED and verdict != UNDEFINED:
            distance = 0.0 if verdict == MATCH else gap(facts.port, facts.r)
            worst = [verdict == MISMATCH, float(f"{distance:.4g}")]
            found[facts.sample.title] = max(found.get(facts.sample.title, worst), worst)
    return found


def record(result: CaseResult, port: Port) -> dict[str, Any]:
    entry, case, diagnosis = result.entry, result.entry.case, result.diagnosis
    outcomes = [o for o in result.outcomes if o.facts.sample.kind != INVALID]
    compared = [o for o in outcomes if o.verdict in (*PASSING, MISMATCH)]
    paired = [
        f for f, _, _ in compared if not math.isnan(f.port) and math.isfinite(f.r)
    ]
    gaps = [gap(facts.port, facts.r) for facts in paired]
    absolute = (abs(facts.port - facts.r) for facts in paired)
    residuals = list(map(unexplained, compared))
    samples = dict.fromkeys(o.facts.sample for o in outcomes)
    compared_samples = {o.facts.sample for o in compared}
    data = [o for o in outcomes if o.facts.sample.kind == DATA]
    plotted = [f for f in paired if math.isfinite(f.port - f.r)]
    plotted = [f for f in plotted if f.sample.kind != EXTREME] or plotted
    port_causes, r_causes, shared = sides(result)
    kinds = Counter(map(_kind, outcomes))
    failure = result.counterexample
    return {
        "id": entry.id,
        "title": case.title,
        "family": case.family,
        "verdict": result.verdict,
        "passed": result.passed,
        "known_failure": entry.known_failure if result.is_known_failure else None,
        "message": result.message,
        "reference": case.reference,
        "r_call": str(case.call),
        "port_call": "; ".join([*entry.imports, _call(entry, outcomes)]),
        "compared": len(compared),
        "compared_generated": sum(s.kind in GENERATED for s in compared_samples),
        "generated": sum(sample.kind in GENERATED for sample in samples),
        "extreme": sum(sample.kind == EXTREME for sample in samples),
        "largest_n": max(map(len, compared_samples), default=0),
        "samples": f"{zlib.crc32(repr([s.name for s in samples]).encode()):08x}",
        "verdicts": dict(Counter(o.verdict for o in outcomes)),
        "comparisons": {kind: kinds[kind] for kind in KINDS},
        "undefined": dict(Counter(o.reason for o in having(UNDEFINED, outcomes))),
        "over_1_percent": sum(g >= 0.01 and not f.equal for g, f in zip(gaps, paired)),
        "absolute_only": sum(map(by_absolute_part, compared)),
        "modelled": sum(o.facts.answer.modelled for o in compared),
        "tolerance": vars(case.tolerance),
        "reference_sample": [
            {"output": facts.label, "port": facts.port, "r": facts.r}
            for facts, _, _ in outcomes
            if facts.sample.is_reference
        ][:4],
        "gap": {
            "median": statistics.median(gaps) if gaps else None,
            "largest": max(gaps, default=None),
        },
        "unexplained": max(map(left_over, compared), default=0.0),
        "sensitivity": result.sensitivity,
        "max_abs_error": max(filter(math.isfinite, absolute), default=0.0),
        "worst_error_over_tolerance": max(residuals, default=0.0),
        "errors": {
            "against_r": _histogram(case.tolerance.ratio(f.port, f.r) for f in paired),
            "unexplained": _histogram(residuals),
        },
        "points": [
            f"{facts.r:.5g} {facts.port:.5g}"
            for facts in plotted[:: 1 + len(plotted) // _POINTS]
        ],
        "pinned": _on_pinned(outcomes),
        "bounds": _bounds(outcomes),
        "causes": list(dict.fromkeys(c.word for c in result.causes if c.witness)),
        "port_causes": port_causes,
        "r_causes": r_causes,
        "shared_causes": shared,
        "stale": [cause.word for cause in result.causes if not cause.witness],
        "declared": _declared(entry, outcomes),
        "leeway": _leeway(entry),
        "notes": list(_notes(result, shared)),
        "failures": _failures(result.outcomes),
        "diagnosis": diagnosis.conventions,
        "switches": diagnosis.switches,
        "explanation": diagnosis.sentence,
        "behaviour": diagnosis.behaviour,
        "accept_with": _accepting_lines(result),
        "counterexample": example(failure, port) if failure else None,
        **({"data": example(data[0], port)} if data else {}),
    }


def _call(entry: Entry, outcomes: Sequence[Outcome]) -> str:
    if not outcomes:
        return entry.expression("x")
    facts = outcomes[0].facts
    names = entry.case.arguments(facts.sample)
    return entry.expression(f"{k}={k}" if k in facts.reply.named else k for k in names)


def _leeway(entry: Entry) -> dict[str, float]:
    """Each way in which the port file loosens the check. Larger is looser."""
    found = {} if entry.extremes else {"extremes = false": 1.0}
    for key, limit in entry.limits.items():
        found[key] = -limit if key.startswith("max") else limit
    for word in entry.expected:
        if entry.case.model and entry.case.model.meaning(word).bounded:
            name, _, value = word.partition("=")
            found[name] = float(value or 1)
    return found | ({"fit": 1.0} if entry.fit else {})
