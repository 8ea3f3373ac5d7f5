"""A quick, seeded run of benchmarks/calibration.py."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats
from steady import Steady, steady_studies

import weibull_gof as gof
from weibull_gof._data.lifetimes import no_data
from weibull_gof._inference.configuration import every_label
from weibull_gof._inference.plan import Plan, make_plan

SCRIPT = Path(__file__).parents[2] / "benchmarks" / "calibration.py"
calibration = SimpleNamespace(**runpy.run_path(str(SCRIPT)))
SETTINGS = {"replications": 3000, "n_resamples": 5999, "rng": 0}


@pytest.fixture(scope="module")
@steady_studies()
def rows():
    return calibration.measure((20,), **SETTINGS)


def test_every_test_rejects_five_percent_of_true_nulls(rows):
    low, high = calibration.limits(3000, 5999, len(rows))
    assert [row for row in rows if not calibration.agrees(row[1], low, high)] == []
    assert {rate.kind for _, rate in rows} == {"size"}
    for group, law in ("Weibull, complete", "weibull"), ("Exponential", "exponential"):
        measured = {rate.test for name, rate in rows if name == group}
        assert measured == {*every_label(law), "overall"}


@steady_studies()
def test_a_null_simulated_without_the_censoring_would_be_caught(monkeypatch):
    simulate, complete = Plan.simulate, make_plan("weibull", "ad", no_data(20), {})

    def uncensored(plan, draws):
        return simulate(
            complete, complete.model.draws(Steady(0), SETTINGS["n_resamples"])
        )

    monkeypatch.setattr(Plan, "simulate", uncensored)
    rate = gof.study("ad", 20, "weibull", right_censored=10, **SETTINGS).rate()
    assert not calibration.agrees(rate, *calibration.limits(3000, 5999, 250))


def test_the_limits_allow_for_both_simulations():
    spread = np.sqrt(0.05 * 0.95 * (1 / 10_000 + 1 / 20_000)) * 10_000
    normal = stats.norm(500, spread).interval(1 - 0.05 / 10)
    assert calibration.limits(10_000, 19_999, 10) == pytest.approx(normal, abs=3)
