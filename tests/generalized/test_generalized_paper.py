"""The paper's figures, as the parity report checks them."""

import csv
from pathlib import Path

import pytest

from weibull_gof._generalized import limits, published
from weibull_parity.ewgof.papers import generalized

RESULTS = Path(__file__).parents[2] / "benchmarks" / "generalized_points.csv"


def test_every_finding_holds_and_covers_the_table():
    findings = {f.id.partition("/")[2]: f for f in generalized.findings()}
    assert [x for f in findings.values() for x in f.figures if not x.holds] == []
    assert {name: len(f.figures) for name, f in findings.items()} == {
        "quadratic-limits": 201,
        "high-points": 9,
        "kolmogorov-limit": 105,
        "simulated-rows": 18,
        "models": 309,
        "misplaced-models": 6,
    }


@pytest.mark.parametrize("test", ["ks", "cvm", "ad"])
def test_a_limit_law_at_the_wrong_theta1_fails(test, monkeypatch):
    right = limits._derivatives
    monkeypatch.setattr(limits, "_derivatives", lambda h, t, e: right(h, 1.5 * t, e))
    check = (
        generalized._kolmogorov_limit if test == "ks" else generalized._quadratic_limit
    )
    assert not all(figure.holds for figure in check((0.5, test, ("theta0",))))


def test_the_stored_simulation_has_every_point_and_the_expected_values():
    with RESULTS.open(encoding="utf-8") as file:
        lines = {
            (float(r["theta1"]), r["statistic"], tuple(r["estimated"].split()))
            + (round(1 - float(r["level"]), 2),): r
            for r in csv.DictReader(file)
        }
    printed = [point for row in published.rows().values() for point in row.points]
    assert [float(line["printed"]) for line in lines.values()] == printed
    for key, points in generalized._TOO_HIGH.items():
        for level, point in points.items():
            assert float(lines[(*key, level)]["simulated"]) == point
