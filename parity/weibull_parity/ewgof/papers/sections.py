"""The report's two sections on published figures."""

from collections.abc import Sequence
from typing import Any

from ...engine.report.types import Check, Section, SuitePart, Table
from ...engine.text import figure, relative
from ...engine.values.tolerance import gap
from .findings import Finding


def published(rows: list[dict[str, Any]]) -> SuitePart:
    section: Section = {
        "id": "published",
        "title": "The published discrepancies",
        "introduction": (
            "A published report printed these pairs for the reference sample, with "
            "the digits cut off after four decimals. The two sides were computing "
            "different things. Each gap is relative: a share of R's number. The gate "
            "fails if a number moves or a difference vanishes."
        ),
        "failure": "published discrepancies moved",
        "prominent": True,
        "columns": [
            "Statistic",
            "Python: printed, recomputed",
            "R: printed, recomputed",
            "Gap",
            "Python with R's options",
            "Gap left",
        ],
        "brief_title": (
            "The published Python/R discrepancies, as printed (cut off) → as recomputed"
        ),
        "brief_columns": ["statistic", "Python", "R", "Python's cause"],
        "checks": list(map(_of_a_row, rows)),
    }
    return SuitePart(section, rows)


def _of_a_row(row: dict[str, Any]) -> Check:
    pairs = [
        f"{row['printed'][side]} → {figure(row['recomputed'][side], 6, 'f')}"
        for side in ("python", "r")
    ]
    cause = ", ".join(row["conventions"])
    if not row["holds"]:
        cause = "MOVED: " + "; ".join(row["problems"])
    gaps = [
        relative(gap(row["recomputed"]["python"], row["recomputed"]["r"])),
        figure(row["same_options"], 6, "f"),
        relative(row["relative_gap"]),
    ]
    return {
        "name": row["name"],
        "holds": row["holds"],
        "status": "as expected" if row["holds"] else "moved",
        "cells": [row["name"], *pairs, *gaps],
        "brief": [row["name"], *pairs, cause],
        "explanation": row["cause"],
        "problems": row["problems"],
        "lines": row["lines"],
        "case": row["case"],
        "table": None,
    }


def papers(findings: Sequence[Finding]) -> SuitePart:
    section: Section = {
        "id": "papers",
        "title": "The papers' figures",
        "introduction": "",
        "failure": "findings on the papers broken",
        "prominent": False,
        "columns": ["Finding", "Figures", "Expected to differ"],
        "brief_title": "The papers' figures",
        "brief_columns": ["finding", "verdict", "figures", "expected to differ", ""],
        "checks": list(map(_of_a_finding, findings)),
    }
    return SuitePart(section, list(map(_as_data, findings)))


def _discrepancies(finding: Finding) -> int:
    return sum(one.expected is not None for one in finding.figures)


def _as_data(finding: Finding) -> dict[str, Any]:
    return {
        **vars(finding),
        "figures": [{**vars(one), "holds": one.holds} for one in finding.figures],
        "discrepancies": _discrepancies(finding),
        "holds": finding.holds,
    }


def _of_a_finding(finding: Finding) -> Check:
    counts = [str(len(finding.figures)), str(_discrepancies(finding))]
    verdict = "holds" if finding.holds else "BROKEN"
    moved = [one for one in finding.figures if not one.holds]
    return {
        "name": finding.id,
        "holds": finding.holds,
        "status": verdict.lower(),
        "cells": [finding.title, *counts],
        "brief": [finding.id, verdict, *counts, finding.title],
        "explanation": f"{finding.explanation} Source: {finding.source}",
        "problems": [f"{one.label} has moved" for one in moved],
        "lines": None,
        "table": _table(finding),
    }


def _table(finding: Finding) -> Table:
    rows = [
        [
            one.label,
            figure(one.printed, 7),
            figure(one.computed, 7),
            "" if one.expected is None else figure(one.expected, 7),
            figure(one.bound),
        ]
        for one in finding.figures
    ]
    return {
        "columns": ["Figure", "Printed", "Recomputed", "Expected instead", "Bound"],
        "rows": rows,
        "failing": [k for k, one in enumerate(finding.figures) if not one.holds],
    }
