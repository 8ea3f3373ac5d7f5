"""The paper's 105 rows, against the limit laws, a simulation and its own models."""

import csv
import math
from pathlib import Path

import numpy as np
import pytest
from steady import Steady

import weibull_gof as gof
from weibull_gof._distributions.generalized import limits, published
from weibull_parity.ewgof.papers import generalized

RESULTS = Path(__file__).parents[2] / "benchmarks" / "generalized_points.csv"
ROWS = published.rows()


def agree(values, key, share=0.0):
    """Within half a printed digit, four standard errors and `share` of the point."""
    points, errors = published.percentage_points(values)
    errors *= math.sqrt(1 + values.size / published.SAMPLES)
    return np.abs(points - ROWS[key].points) <= 0.0005 + 4 * errors + share * points


def kolmogorov_limit_agrees(key):
    paths = limits.simulate_supremum(key[0], key[2], Steady(0), 10_000)
    # Stephens corrects the Weibull statistics by 0.2/√n.
    return agree(paths, key, 0.2 / math.sqrt(published.SAMPLE_SIZE)).all()


def test_every_finding_holds_and_covers_the_quadratic_rows():
    findings = {f.id.partition("/")[2]: f for f in generalized.findings()}
    assert [x for f in findings.values() for x in f.figures if not x.holds] == []
    counts = {name: len(f.figures) for name, f in findings.items()}
    assert counts == {"quadratic-limits": 201, "high-points": 9}


def test_kolmogorovs_limit_law_gives_its_35_rows():
    held = [kolmogorov_limit_agrees(key) for key in ROWS if key[1] == "ks"]
    assert held == [True] * 35


def test_a_limit_law_at_the_wrong_theta1_fails(monkeypatch):
    right = limits._derivatives
    monkeypatch.setattr(limits, "_derivatives", lambda h, t, e: right(h, 1.5 * t, e))
    assert not kolmogorov_limit_agrees((0.5, "ks", ("theta0",)))
    figures = generalized.findings()[0].figures
    assert {f.label.split(", ")[1] for f in figures if not f.holds} == {"cvm", "ad"}


@pytest.mark.parametrize(
    "theta1, given", [(1, {"theta1": 1}), (3, {}), (5, {"theta0": 1, "theta2": 1})]
)
def test_the_bootstrap_gives_the_printed_points(theta1, given):
    n = published.SAMPLE_SIZE
    x = gof.generalized_weibull.ppf((np.arange(n) + 0.5) / n, 1, theta1)
    for test in gof.battery(x, "all", "generalized_weibull", 2000, Steady(0), **given):
        key = theta1, test.name.partition("/")[0], test.fit.estimated
        assert agree(test.null_distribution, key)[:2].all()  # too few for 0.99


def test_each_model_is_nearest_to_its_own_points_but_the_two_misplaced():
    def describes(model, owner):
        first, second = np.diff(ROWS[owner].points)
        halfway = np.array([first, min(first, second), second]) / 2
        return (np.abs(ROWS[model].model_points - ROWS[owner].points) <= halfway).all()

    assert {key for key in ROWS if not describes(key, key)} == set(published.MISPLACED)
    assert all(describes(*pair) for pair in published.MISPLACED.items())


def test_the_stored_simulation_has_every_point_and_the_expected_values():
    with RESULTS.open(encoding="utf-8") as file:
        lines = {
            (float(r["theta1"]), r["statistic"], tuple(r["estimated"].split()))
            + (round(1 - float(r["level"]), 2),): r
            for r in csv.DictReader(file)
        }
    printed = [point for row in ROWS.values() for point in row.points]
    assert [float(line["printed"]) for line in lines.values()] == printed
    for key, points in generalized.TOO_HIGH.items():
        for level, point in points.items():
            assert float(lines[(*key, level)]["simulated"]) == point
