"""Assembles report.json. Every rendering is made from this document alone."""

import hashlib
import math
import platform
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import metadata
from typing import Any

from ..conclude import CaseResult
from ..gate import Gate
from ..judge import VERDICTS
from ..tolerance import STANDARD
from . import FORMAT, baseline, coverage, effects
from .cases import KINDS

Record = dict[str, Any]


@dataclass(frozen=True)
class Context:
    """What a report holds beside the cases. Each of the `published` rows and of the
    findings on `papers` says whether it `holds`."""

    fallback: str = ""
    notes: Sequence[str] = ()
    published: Sequence[Record] = ()
    papers: Sequence[Record] = ()
    search: Record | None = None
    before: baseline.Records | None = None
    regressions_only: bool = False


def strict(value: Any) -> Any:
    """Strict JSON has no NaN or Infinity, so those become strings."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else str(float(value))
    if isinstance(value, dict):
        return {key: strict(item) for key, item in value.items()}
    return [strict(v) for v in value] if isinstance(value, (list, tuple)) else value


def _hashes(gate: Gate) -> dict[str, str]:
    scripts = (s for e in gate.port.entries.values() for s in e.case.call.scripts)
    files = [*gate.suite.files, *scripts, *gate.reference.paths, gate.port.path]
    return {
        f"{path.resolve().parent.name}/{path.name}": hashlib.sha256(
            path.read_bytes()
        ).hexdigest()
        for path in dict.fromkeys(files)
        if path and path.is_file()
    }


def document(
    gate: Gate, results: Sequence[CaseResult], cases: list[Record], context: Context
) -> Record:
    """The same run gives the same document: it holds no date and no timing."""
    before = context.before
    changes = None if before is None else baseline.changes(before, cases)
    failed = sum(not case["passed"] for case in cases)
    failing = {
        "failed cases": 0 if context.regressions_only else failed,
        "published discrepancies moved": sum(not r["holds"] for r in context.published),
        "findings on the papers broken": sum(not f["holds"] for f in context.papers),
        "regressions from the baseline": sum(c["fails"] for c in changes or []),
    }
    passed = bool(cases) and not any(failing.values())
    reference: Record = {
        **gate.reference.describe(),
        "fallback": context.fallback or None,
    }
    known = sum(bool(case["known_failure"]) for case in cases)
    caveats = [f"{known} known to fail"] * bool(known)
    caveats += [f"{failed} failing, no worse than before"] * bool(passed and failed)
    counts = Counter(case["verdict"] for case in cases)
    generated = sum(case["generated"] for case in cases)
    packages = ("weibull-gof", "numpy", "scipy", "hypothesis")
    return strict(
        {
            "format": FORMAT,
            "passed": passed,
            "headline": f"{'PASSED' if passed else 'FAILED'}: {gate.port.name} against "
            + reference["words"]
            + f" ({', '.join(caveats)})" * bool(caveats),
            "failures": {what: count for what, count in failing.items() if count},
            "seed": gate.reference.seed,
            "port": {"name": gate.port.name, "strict": gate.port.strict},
            "reference": reference,
            "tolerance": {"relative": STANDARD.relative, "absolute": STANDARD.absolute},
            "extreme_share": sum(case["extreme"] for case in cases) / (generated or 1),
            "verdicts": {v: counts[v] for v in VERDICTS if counts[v]},
            "compared": sum(case["compared"] for case in cases),
            "comparisons": {k: sum(c["comparisons"][k] for c in cases) for k in KINDS},
            "undefined": coverage.undefined(cases),
            **{
                key: sum(case[key] for case in cases)
                for key in ("over_1_percent", "absolute_only")
            },
            "notes": [*context.notes, *gate.reference.notes],
            "search": context.search,
            "published": context.published,
            "baseline": changes,
            "conventions": effects.conventions(results, gate.port),
            "cases": cases,
            "papers": context.papers,
            "not_covered": list(coverage.not_covered(gate, cases)),
            "environment": {
                "python": platform.python_version(),
                **{name: metadata.version(name) for name in packages},
                "platform": f"{platform.system()} {platform.machine()}",
            },
            "fixtures": _hashes(gate),
            "command": "",
        }
    )
