"""A null from a capped size, against the full simulation."""

import numpy as np
import pytest
from scipy import stats
from steady import Steady

import weibull_gof as gof
from weibull_gof._inference import large_samples

X = Steady(0).weibull(1.5, 3000)


@pytest.fixture
def low_cap(monkeypatch):
    monkeypatch.setattr(large_samples, "CAP", 500)


@pytest.mark.parametrize(
    "law, tests",
    [
        ("weibull", ["ad", "ts", "msf", "ok", "pgw/lse/lr"]),
        ("exponential", ["ad", "gini", "gnedenko"]),
    ],
)
def test_the_null_from_the_cap_is_that_of_the_full_size(low_cap, law, tests):
    capped = gof.battery(X, tests, law, 600, Steady(1))
    full = gof.battery(X, tests, law, 600, Steady(2), method="simulation")
    for ours, theirs in zip(capped, full, strict=True):
        assert (ours.method, theirs.method) == (large_samples.METHOD, "simulation")
        assert ours.statistic == theirs.statistic
        nulls = ours.null_distribution, theirs.null_distribution
        assert stats.ks_2samp(*nulls).pvalue > 0.001, ours.name
    point = gof.critical_value(tests[1], 3000, 0.05, law, 600, Steady(1))
    assert point == capped[1].critical_values[0.05]


@pytest.mark.parametrize(
    "tests, options",
    [
        (["ad", "kl"], {}),
        ("ad/scaled=false", {}),
        ("ad", {"right_censored": 1}),
        ("ad", {"resolution": 0.001}),
    ],
)
def test_what_has_not_been_shown_to_settle_is_simulated_in_full(
    low_cap, tests, options
):
    x = np.round(X, 3) + 0.001 if "resolution" in options else X
    assert gof.battery(x, tests, n_resamples=9, **options)[0].method == "simulation"


def test_the_rounded_constants_of_ok_do_not_move_its_centre_at_a_million_values():
    value = gof.statistic(-np.log1p(-(np.arange(10**6) + 0.5) / 10**6), "ok")
    assert value == pytest.approx(-0.13 / 0.49, abs=0.02)  # its spread is 1


@pytest.mark.parametrize("censored", [0, 6000])
def test_intervals_from_the_cap_are_those_of_the_full_size(monkeypatch, censored):
    options = {"right_censored": censored, "level": 0.8, "n_resamples": 1999}
    full = gof.confidence_intervals(X, rng=Steady(1), **options)
    monkeypatch.setattr(large_samples, "CAP", 500)
    capped = gof.confidence_intervals(X, rng=Steady(2), **options)
    assert (capped.method, full.method) == (large_samples.METHOD, "simulation")
    for name in ("shape", "scale", "b10"):
        ours, theirs = getattr(capped, name), getattr(full, name)
        assert list(ours) == pytest.approx(
            theirs, abs=0.08 * (theirs.high - theirs.low)
        )
