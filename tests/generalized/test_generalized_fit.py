"""Maximum likelihood against mpmath, a general optimizer and known identities."""

from itertools import combinations

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize
from steady import Steady

import weibull_gof as gof
from weibull_gof import InputError
from weibull_gof import fit_generalized_weibull as fit
from weibull_gof._distributions.generalized import fitting

TRUE = {"theta0": 2.0, "theta1": 3.0, "theta2": 5.0}
SUBSETS = [names for k in (1, 2, 3) for names in combinations(TRUE, k)]


def sample(size, seed=0, theta1=3.0):
    e = Steady(seed).standard_exponential(size)
    return 5 * ((1 + e) ** theta1 - 1) ** 0.5


def held(estimated):
    return {name: value for name, value in TRUE.items() if name not in estimated}


def log_likelihood(x, theta0, theta1, theta2):
    y = theta0 * np.log(x / theta2)
    s = np.logaddexp(0, y)
    return np.sum(
        np.log(theta0 / theta1 / x) + y - s + s / theta1 - np.expm1(s / theta1)
    )


def exact_log_likelihood(x, theta0, theta1, theta2):
    def density(v):
        t = (v / theta2) ** theta0
        grown = (1 + t) ** (1 / theta1)
        return theta0 / theta1 * t / v * grown / (1 + t) * mp.exp(1 - grown)

    return mp.log(mp.fprod(density(mp.mpf(v)) for v in x.tolist()))


@pytest.mark.parametrize("estimated", SUBSETS)
def test_each_subset_solves_the_likelihood_equations(estimated):
    x = sample(30)
    found = fit(x, **held(estimated))
    assert (found.estimated, found.status) == (estimated, "interior")
    assert all(getattr(found, k) == v for k, v in held(estimated).items())
    ours = [getattr(found, name) for name in estimated]

    def value(*free):
        return exact_log_likelihood(x, **held(estimated), **dict(zip(estimated, free)))

    with mp.workdps(30):
        unit = np.eye(len(ours), dtype=int)
        score = mp.matrix([mp.diff(value, ours, k.tolist()) for k in unit])
        hessian = [[mp.diff(value, ours, (j + k).tolist()) for j in unit] for k in unit]
        error = [float(step) for step in mp.lu_solve(mp.matrix(hessian), score)]
        assert found.log_likelihood == pytest.approx(float(value(*ours)), rel=1e-13)
    assert np.abs(np.array(error) / ours).max() < 1e-11
    assert (np.linalg.eigvalsh(np.array(hessian, float)) < 0).all()


def test_theta1_of_one_gives_the_weibull_fit():
    x = sample(40)
    ours, weibull = fit(x, theta1=1), gof.fit(x)
    assert_allclose([ours.theta0, ours.theta2], [weibull.shape, weibull.scale], 1e-12)


def edge_likelihoods(x):
    """The best of each edge's own law: H = exp((x/s)^k) − 1 as θ₁ falls to zero,
    and H = (x/min x)^k − 1 as it grows."""

    def low(p):
        t = (x / x.max() / np.exp(p[1])) ** np.exp(p[0])
        return -np.sum(p[0] + np.log(t / x) + t - np.expm1(t))

    def high(p):
        t = (x / x.min()) ** np.exp(p[0])
        return -np.sum(p[0] + np.log(t / x) + 1 - t)

    return {
        "theta1_to_zero": -optimize.minimize(low, [0, 0], method="Nelder-Mead").fun,
        "theta1_to_infinity": -optimize.minimize(high, [-2], method="Nelder-Mead").fun,
    }


def test_no_point_of_the_family_or_its_edges_beats_the_answer():
    rows = sample((24, 15), seed=1, theta1=1.5)
    found = fit(rows)
    assert set(found.status) == {"interior", "theta1_to_zero", "theta1_to_infinity"}
    for x, status, value in zip(rows, found.status, found.log_likelihood):
        with np.errstate(all="ignore"):
            heights = edge_likelihoods(x) | {"interior": np.nan_to_num(value, nan=-1e9)}
            searches = [
                optimize.minimize(
                    lambda p: -log_likelihood(x, *np.exp(np.clip(p, -12, 12))),
                    np.log([start, start, 5]),
                    method="Nelder-Mead",
                )
                for start in (0.5, 8)
            ]
        assert max(heights, key=heights.get) == status
        assert max(-search.fun for search in searches) <= heights[status] + 1e-4


def test_one_sample_with_no_interior_maximum_is_refused():
    with pytest.raises(InputError, match="no interior maximum.*theta1 falls to 0"):
        fit(np.arange(1.0, 31))
    with pytest.raises(InputError, match="no interior maximum.*grow without bound"):
        fit([10, 10.2, 10.5, 11, 12, 14, 17, 25])


@pytest.mark.parametrize("share", [1.0, 0.9, 1e-3])
def test_a_given_scale_below_all_the_data_has_no_maximum(share):
    rows = sample((20, 12))
    found = fit(rows / rows.min(axis=1, keepdims=True), theta2=share)
    assert set(found.status) == {"theta1_to_infinity"}


def test_a_given_scale_far_above_the_data_has_one_at_a_tiny_theta1():
    x = sample(40)
    found = fit(x, theta2=1e40)
    assert found.theta1 < 1e-12
    assert found.log_likelihood == pytest.approx(edge_likelihoods(x)["theta1_to_zero"])


def test_a_peak_beside_the_edge_at_zero_keeps_its_digits():
    x = np.array([1, 3, 4, 6, 7, 8, 9, 10, 11, 12, 16.67356])
    found = fit(x)

    def value(theta0, theta1, rate):  # the rate stays finite at the edge
        return exact_log_likelihood(x, theta0, theta1, (theta1 * rate) ** (-1 / theta0))

    def score(*point):
        return [mp.diff(value, point, k) for k in np.eye(3, dtype=int).tolist()]

    start = found.theta0, found.theta1, found.theta2**-found.theta0 / found.theta1
    with mp.workdps(40):
        theta1 = float(mp.findroot(score, start)[1])
    assert 1e-6 < theta1 < 2e-6
    assert found.theta1 == pytest.approx(theta1, abs=1e-13)


def test_an_estimate_beyond_the_range_of_floats_is_refused():
    with pytest.raises(InputError, match="range of floating-point"):
        fit(sample(20), theta0=2, theta2=1e300)


@pytest.mark.parametrize("theta1", [1e-3, 50, 1e3, 1e6])
def test_an_outlier_does_not_stop_the_fit_at_an_extreme_theta1(theta1):
    rows = sample((8, 400), theta1=1.0)
    rows[:, 0] = 1e-8
    found = fit(rows, theta1=theta1)
    for x, *best in zip(rows, found.theta0, found.theta1, found.theta2):
        for nudge in ([1.001, 1, 1], [0.999, 1, 1], [1, 1, 1.001], [1, 1, 0.999]):
            assert log_likelihood(x, *best) > log_likelihood(
                x, *np.multiply(best, nudge)
            )


@settings(derandomize=True, database=None, deadline=None, max_examples=30)
@given(st.floats(-250, 250), st.floats(0.1, 1000))
def test_a_change_of_unit_or_power_moves_only_theta0_and_theta2(decades, power):
    x, unit = sample(60), 10.0**decades
    before, after = fit(x), fit(unit * x ** (1 / power))
    expected = before.theta0 * power, before.theta1, unit * before.theta2 ** (1 / power)
    assert_allclose((after.theta0, after.theta1, after.theta2), expected, rtol=1e-9)


@pytest.mark.parametrize("estimated", SUBSETS)
def test_a_batch_equals_its_rows(estimated, monkeypatch):
    rows = sample((2, 3, 80))
    monkeypatch.setattr(fitting, "RUN_VALUES", 4 * 80)
    batch = fit(rows, **held(estimated))
    singles = [[fit(x, **held(estimated)) for x in pair] for pair in rows]
    for name in (*TRUE, "log_likelihood"):
        expected = [[getattr(single, name) for single in pair] for pair in singles]
        assert_allclose(getattr(batch, name), expected, rtol=1e-12)


def test_a_failed_row_is_nan_and_spares_the_others():
    rows = np.array([sample(30), np.arange(1.0, 31)])
    before = rows.copy()
    found = fit(rows)
    assert list(found.status) == ["interior", "theta1_to_zero"]
    assert_array_equal(np.isnan(found.theta0), [False, True])
    assert_array_equal(rows, before)


def test_the_fit_reads_well_and_gives_its_law():
    found = fit(sample(30), theta0=2, theta1=3)
    assert str(found).startswith("theta0 2 (given), theta1 3 (given), theta2 ")
    assert found.distribution.logpdf(sample(30)).sum() == pytest.approx(
        found.log_likelihood
    )


@pytest.mark.parametrize(
    "x, options, message",
    [
        ([1, 2], {}, "at least 3"),
        ([], {}, "at least 3"),
        ([1, 0, 2], {}, r"x\[1\] is zero"),
        ([1, np.nan, 2], {}, "NaN"),
        ([2, 2, 2], {}, "constant"),
        ([1, 2, 4], {"theta0": 0}, "theta0 must be above zero"),
        ([1, 2, 4], {"theta2": "1"}, "theta2 must be a number"),
        ([1, 2, 4], {"theta1": 1e9}, "theta1 must be at most"),
    ],
)
def test_bad_input_is_named(x, options, message):
    with pytest.raises(InputError, match=message):
        fit(x, **options)
