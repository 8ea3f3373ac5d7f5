"""Assembles report.json."""

import hashlib
import math
import platform
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import metadata
from typing import Any, TypeVar, cast

from ..cases.case import OWN_R
from ..cases.sample import REFERENCE
from ..gate import Gate
from ..judge.case_verdict import CaseVerdict
from ..judge.rules import MATCH, VERDICTS
from ..values.tolerance import STANDARD
from . import FORMAT, baseline, coverage, effects, packages
from .baseline import Baseline
from .case_row import KINDS
from .types import CaseRow, Number, PackageRow, ReportDocument, SearchRow, SuitePart

T = TypeVar("T")


@dataclass(frozen=True)
class Context:
    """What a report holds beside the cases."""

    fallback: str = ""  # why live R could not be had
    notes: Sequence[str] = ()
    parts: Sequence[SuitePart] = ()
    packages: Sequence[PackageRow] = ()
    search: SearchRow | None = None
    baseline: Baseline | None = None
    regressions_only: bool = False


def strict(value: T) -> T:
    """Strict JSON has no NaN or Infinity, so those become strings."""
    found: Any = value
    if isinstance(value, float):
        found = float(value) if math.isfinite(value) else str(float(value))
    elif isinstance(value, dict):
        found = {key: strict(item) for key, item in value.items()}
    elif isinstance(value, (list, tuple)):
        found = [strict(item) for item in value]
    return found


def document(
    gate: Gate, results: Sequence[CaseVerdict], cases: list[CaseRow], context: Context
) -> ReportDocument:
    """The same run gives the same document: it holds no date and no timing."""
    before = context.baseline
    changes = None if before is None else baseline.changes(before, cases)
    sections = [part.section for part in context.parts if part.section["checks"]]
    failed = sum(not case["passed"] for case in cases)
    failing = {"failed cases": 0 if context.regressions_only else failed}
    for section in sections:
        failing[section["failure"]] = sum(not c["holds"] for c in section["checks"])
    failing["regressions from the baseline"] = sum(c["fails"] for c in changes or [])
    passed = bool(cases) and not any(failing.values())
    reference: dict[str, Any] = {
        **gate.reference.describe(),
        "fallback": context.fallback or None,
    }
    counts = Counter(case["verdict"] for case in cases)
    generated = sum(case["generated"] for case in cases)
    notes = [*context.notes, *coverage.on_the_recording(gate, cases)]
    report: ReportDocument = {
        "format": FORMAT,
        "passed": passed,
        "headline": _headline(passed, gate.port.name, reference["words"], cases),
        "failures": {what: count for what, count in failing.items() if count},
        "seed": gate.reference.seed,
        "port": {"name": gate.port.name, "strict": gate.port.strict},
        "reference": reference,
        "tolerance": {"relative": STANDARD.relative, "absolute": STANDARD.absolute},
        "extreme_share": sum(case["extreme"] for case in cases) / (generated or 1),
        "verdicts": {v: counts[v] for v in VERDICTS if counts[v]},
        "compared": sum(case["compared"] for case in cases),
        "comparisons": {k: sum(c["comparisons"][k] for c in cases) for k in KINDS},
        "matches_with_own_r": sum(
            c["comparisons"][MATCH] for c in cases if c["reference"].startswith(OWN_R)
        ),
        "hypothesis": sum(case["hypothesis"] for case in cases),
        "undefined": coverage.undefined(cases),
        "over_1_percent": sum(case["over_1_percent"] for case in cases),
        "absolute_only": sum(case["absolute_only"] for case in cases),
        "notes": [*notes, *gate.reference.notes],
        "search": context.search,
        "baseline": changes,
        "conventions": effects.conventions(results, gate.port),
        "cases": cases,
        "reference_sample": _reference_sample(gate, cases),
        "packages": list(context.packages),
        "sections": sections,
        "not_covered": [
            *coverage.not_covered(gate, cases),
            *packages.not_covered(context.packages),
        ],
        "environment": _environment(),
        "fixtures": _hashes(gate),
        "command": "",
    }
    own_keys = {part.section["id"]: part.data for part in context.parts}
    return cast(ReportDocument, strict({**report, **own_keys}))


def _headline(passed: bool, port: str, r: str, cases: Sequence[CaseRow]) -> str:
    caveats = []
    if known := sum(bool(case["known_failure"]) for case in cases):
        caveats.append(f"{known} known to fail")
    if passed and (failed := sum(not case["passed"] for case in cases)):
        caveats.append(f"{failed} failing, no worse than before")
    verdict = "PASSED" if passed else "FAILED"
    if passed and 2 * known > len(cases):
        verdict = "PASSED, BUT MOST CASES ARE KNOWN TO FAIL"
    headline = f"{verdict}: {port} against {r}"
    return f"{headline} ({', '.join(caveats)})" if caveats else headline


def _reference_sample(gate: Gate, cases: Sequence[CaseRow]) -> list[Number]:
    shown = (output["shown"]["sample"] for case in cases for output in case["outputs"])
    if not any(name.startswith(REFERENCE) for name in shown):
        return []
    return [x for sample in gate.suite.fixed()[:1] for x in sample.values]


def _environment() -> dict[str, str]:
    packages = ("weibull-gof", "numpy", "scipy", "hypothesis")
    return {
        "python": platform.python_version(),
        **{name: metadata.version(name) for name in packages},
        "platform": f"{platform.system()} {platform.machine()}",
    }


def _hashes(gate: Gate) -> dict[str, str]:
    scripts = (s for one in gate.port.cases.values() for s in one.case.call.scripts)
    files = [*gate.suite.files, *scripts, *gate.reference.paths, gate.port.path]
    return {
        f"{path.resolve().parent.name}/{path.name}": hashlib.sha256(
            path.read_bytes()
        ).hexdigest()
        for path in dict.fromkeys(files)
        if path and path.is_file()
    }
