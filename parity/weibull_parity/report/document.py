"""Assembles report.json. Every rendering is made from this document alone."""

import hashlib
import platform
from collections import Counter
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path
from typing import Any

from ..cases import built_in
from ..case import OWN_R
from ..check import CaseResult, Gate
from ..judge import VERDICTS
from ..ewgof.papers.findings import Finding
from ..paths import PUBLISHED, R_SCRIPTS
from ..tolerance import STANDARD
from . import FORMAT, baseline
from . import cases as case_records
from .text import counted


def _strict(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [_strict(item) for item in value]
    return case_records.number(float(value)) if isinstance(value, float) else value


def _finding(finding: Finding) -> dict[str, Any]:
    figures = [{**vars(figure), "holds": figure.holds} for figure in finding.figures]
    discrepancies = sum(figure.expected is not None for figure in finding.figures)
    return {
        **vars(finding),
        "figures": figures,
        "discrepancies": discrepancies,
        "holds": finding.holds,
    }


def reference_words(reference: dict[str, Any]) -> str:
    """Such as "live R 4.2.2 with EWGoF 2.2.2"."""
    kind = "live R" if reference["kind"] == "live" else "the recording of R"
    package = f" with EWGoF {reference['ewgof']}" if reference["ewgof"] else ""
    return f"{kind} {reference['r']}{package}"


def _hashes(gate: Gate) -> dict[str, str]:
    files: list[Path] = [*sorted(PUBLISHED.glob("*.*")), *sorted(R_SCRIPTS.glob("*.R"))]
    files += [*getattr(gate.reference, "paths", []), *filter(None, [gate.port.path])]
    return {
        f"{path.resolve().parent.name}/{path.name}": hashlib.sha256(
            path.read_bytes()
        ).hexdigest()
        for path in files
    }


def _cut_short(cases: list[dict[str, Any]]) -> list[str]:
    """The largest n of the built-in cases that R is too slow to see in full."""
    sizes: dict[int, list[str]] = {}
    for case in cases:
        known = built_in().get(case["id"])
        if known and (known.domain.max_n or known.domain.sizes):
            sizes.setdefault(case["largest_n"], []).append(case["id"])
    notes = []
    for n, ids in sorted(sizes.items(), reverse=True):
        groups = Counter(id.partition("/")[0] for id in ids)
        names = ids if len(ids) <= 12 else [f"{k} {g} cases" for g, k in groups.items()]
        notes.append(f"R is slow, so the largest n is {n} in {', '.join(names)}.")
    return notes


def _not_covered(gate: Gate, cases: list[dict[str, Any]]) -> list[str]:
    notes = []
    if left_out := len(built_in().keys() - {case["id"] for case in cases}):
        notes.append(
            f"{left_out} of the {len(built_in())} built-in cases were not run."
        )
    if not gate.reference.live:
        notes.append(
            "R was not run. Its answers and the samples are the recording's, so no new "
            "sample was tried and a failure could not be shrunk."
        )
    reasons: Counter[str] = sum(
        (Counter(case["undefined"]) for case in cases), Counter()
    )
    notes += [
        f"{counted(count, 'comparison')} undefined: {why}."
        for why, count in reasons.most_common()
    ]
    largest = max(case["largest_n"] for case in cases)
    notes.append(f"No sample of more than {largest} values was compared.")
    notes += _cut_short(cases)
    if own := [case["id"] for case in cases if case["reference"].startswith(OWN_R)]:
        notes.append(
            f"{counted(len(own), 'case')} with no R package to check, only {OWN_R}."
        )
    if tame := [c["id"] for c in cases if not gate.port.entries[c["id"]].extremes]:
        notes.append(f"The port file leaves out the extremes for {', '.join(tame)}.")
    if loose := [case["id"] for case in cases if case["tolerance"]["reason"]]:
        notes.append(
            f"On a declared tolerance, with no cause reproduced: {', '.join(loose)}."
        )
    return notes


def document(
    gate: Gate,
    results: list[CaseResult],
    fallback: str = "",
    published: Sequence[dict[str, Any]] = (),
    findings: Sequence[Finding] = (),
    before: baseline.Records | None = None,
    notes: Sequence[str] = (),
) -> dict[str, Any]:
    """The same run gives the same document: it holds no date and no timing."""
    cases = [case_records.record(result) for result in results]
    changes = None if before is None else baseline.changes(before, cases)
    failing = {
        "failed cases": sum(not case["passed"] for case in cases),
        "published discrepancies moved": sum(not row["holds"] for row in published),
        "findings on the papers broken": sum(not f.holds for f in findings),
        "regressions from the baseline": sum(c["fails"] for c in changes or []),
    }
    passed = bool(cases) and not any(failing.values())
    reference = {**gate.reference.describe(), "fallback": fallback or None}
    counts = Counter(case["verdict"] for case in cases)
    generated = sum(case["generated"] for case in cases)
    packages = ("weibull-gof", "numpy", "scipy", "hypothesis")
    return _strict(
        {
            "format": FORMAT,
            "passed": passed,
            "headline": f"{'PASSED' if passed else 'FAILED'}: {gate.port.name} against "
            + reference_words(reference),
            "failures": {what: count for what, count in failing.items() if count},
            "seed": gate.reference.seed,
            "port": {"name": gate.port.name, "strict": gate.port.strict},
            "reference": reference,
            "tolerance": {"relative": STANDARD.relative, "absolute": STANDARD.absolute},
            "extreme_share": sum(case["extreme"] for case in cases) / (generated or 1),
            "verdicts": {
                verdict: counts[verdict] for verdict in VERDICTS if counts[verdict]
            },
            "compared": sum(case["compared"] for case in cases),
            "notes": list(notes),
            "published": list(published),
            "baseline": changes,
            "cases": cases,
            "papers": [_finding(finding) for finding in findings],
            "conventions": case_records.conventions(results),
            "not_covered": _not_covered(gate, cases),
            "environment": {
                "python": platform.python_version(),
                **{name: metadata.version(name) for name in packages},
                "platform": f"{platform.system()} {platform.machine()}",
            },
            "fixtures": _hashes(gate),
            "command": "",
        }
    )
