"""Fits, intervals and estimates under any censoring, against survreg and mpmath."""

from pathlib import Path

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats
from steady import Steady

import weibull_gof as gof
from weibull_gof import InputError, Lifetimes

DATA = Path(__file__).parents[1] / "files/data"
INF = np.inf
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=60)

MIXED = (
    [0, 0, 2, 3, 4.5, 5, 6, 9],
    [1.5, 4, 2, 7, 4.5, INF, 6.5, INF],
    [2, 1, 1, 3, 1, 4, 2, 1],
)
INSPECTED_ONCE = [0, 0, 0, 1, 2, 4], [1, 2, 4, INF, INF, INF], [2, 6, 15, 30, 22, 9]


def log_likelihood(data, shape, scale):
    total, shape = 0, mp.mpf(shape)
    for low, high, count in zip(
        data.lower.tolist(), data.upper.tolist(), data.counts.tolist()
    ):
        start, end = (mp.mpf(low) / scale) ** shape, (mp.mpf(high) / scale) ** shape
        if low == high:
            total += count * (mp.log(shape * start) - start)
        else:
            total += count * (mp.log(-mp.expm1(-min(end - start, 10**4))) - start)
    return total


@pytest.mark.parametrize(
    "name, options, shape, scale",
    [
        ("count-ignored.csv", {}, 1.80936429171, 40.0724522784),
        ("count-as-index.csv", {"count": 2}, 3.19642329281, 319.094817163),
        ("counts-as-values.csv", {}, 2.9784943582, 4.35831265344),
        ("type1.csv", {}, 1.21554494359, 71.8322246808),
        ("random.csv", {}, 2.97444177838, 203.294814794),
        ("interval.csv", {}, 0.653055902886, 73.3931358658),
        ("zeros.csv", {"drop_zeros": True}, 2.24374460209, 5.25983280979),
        ("suspension-column.csv", {}, 3.01701856488, 87.9562918404),
        ("failure-mode.csv", {}, 1.99936168626, 401.352875621),
    ],
)
def test_a_files_fit_agrees_with_survreg(name, options, shape, scale):
    fit = gof.fit(gof.read(DATA / name, **options))
    assert (fit.shape, fit.scale) == pytest.approx((shape, scale), rel=1e-10)


ROW = st.tuples(
    st.floats(-3, 3),
    st.sampled_from([0, 0, 1e-9, 0.01, 1, INF, INF, -1]),
    st.sampled_from([0, 1, 1, 3, 10**9]),
)


@seeded
@given(st.lists(ROW, max_size=6), st.sampled_from([0.1, 1, 1e4]), st.booleans())
@mp.workdps(60)
def test_the_fit_is_the_top_of_the_likelihood(rows, spread, free):
    logs, widths, counts = np.array([(-1, 0, 1), (1, 0.5, 1), *rows]).T
    ends = np.exp((logs + widths.clip(0)) / spread)
    data = Lifetimes.intervals(np.exp(logs / spread) * (widths >= 0), ends, counts)
    try:
        fit = gof.fit(data, distribution="weibull" if free else "exponential")
    except InputError as error:
        assert "beyond the range" in str(error)
        return
    shape, scale = mp.mpf(fit.shape), mp.mpf(fit.scale)
    top = log_likelihood(data, shape, scale)
    for step in (-1e-7, 1e-7):
        assert log_likelihood(data, shape, scale * mp.exp(step / shape)) < top
        assert not free or log_likelihood(data, shape * (1 + step), scale) < top


@pytest.mark.parametrize("unit", [1e-290, 3.7, 1e290])
def test_the_unit_changes_the_scale_alone(unit):
    lower, upper, counts = map(np.array, MIXED)
    one = gof.confidence_intervals(Lifetimes.intervals(*MIXED))
    other = gof.confidence_intervals(
        Lifetimes.intervals(lower * unit, upper * unit, counts)
    )
    assert other.shape == pytest.approx(one.shape, rel=1e-9)
    assert np.divide(other.b10, unit) == pytest.approx(one.b10, rel=1e-9)


@pytest.mark.parametrize("estimator", ["mle", "lse"])
def test_counts_stand_for_repeated_values(estimator):
    values, counts = [1.5, 2.5, 4, 7], [3, 1, 0, 2]
    data, listed = Lifetimes(values, counts=counts), np.repeat(values, counts)
    found, expected = (
        gof.confidence_intervals(x, estimator=estimator, n_resamples=199, rng=1)
        for x in (data, listed)
    )
    assert found.method == "simulation" and found.shape == pytest.approx(expected.shape)
    assert gof.fit(data, estimator).scale == pytest.approx(
        expected.fit.scale, rel=1e-13
    )


def test_a_fit_costs_by_rows():
    found = gof.confidence_intervals(Lifetimes([1.5, 2.5, 7], counts=[10**14] * 3))
    assert found.fit.shape == pytest.approx(gof.fit([1.5, 2.5, 7]).shape, rel=1e-13)
    assert (found.method, found.units) == ("profile likelihood", 3 * 10**14)


def test_the_exponential_scale_is_the_time_on_test_over_the_failures():
    data = Lifetimes([0, 0, 2, 3, 7], [1, 0, 0, 1, 0], [1, 5, 2, 3, 4])
    assert gof.fit(data, distribution="exponential").scale == pytest.approx(41 / 4)
    one = Lifetimes([3, 3], [1, 0], [1, 9])
    assert gof.confidence_intervals(one, distribution="exponential").scale[
        0
    ] == pytest.approx(30)


@pytest.mark.parametrize(
    "lower, upper, reason",
    [
        ([1, 2], [INF, INF], "no unit has failed"),
        ([0, 0], [1, 2], "no unit is known to have lived"),
        ([1, 3], [INF, 3], "every life could equal 3"),
        ([3, 3], [3, INF], "every life could equal 3"),
        ([1, 2], [2, 3], "every life could equal 2"),
        ([0, 5, 0], [1, INF, 9], "the smaller the shape"),
    ],
)
def test_data_with_no_finite_fit_get_the_reason(lower, upper, reason):
    with pytest.raises(InputError, match=f"no finite fit: .*{reason}"):
        gof.fit(Lifetimes.intervals(lower, upper))


@pytest.mark.parametrize(
    "times, options, message",
    [
        ([0, 2, 3], {}, r"x\[0\] is zero"),
        ([1, -2, 3], {}, r"x\[1\] is negative"),
        ([1, 2, 3], {"estimator": "lse"}, "Only mle"),
        ([1, 2, 3], {"right_censored": 2}, "already tell"),
        ([1, 2, 3], {"distribution": "weibull3"}, "cannot take censored units"),
    ],
)
def test_a_bad_request_is_refused(times, options, message):
    with pytest.raises(InputError, match=message):
        gof.fit(Lifetimes(times, [1, 0, 1]), **options)


def best(height, low, high):
    found = optimize.minimize_scalar(
        lambda v: -float(height(mp.exp(v))),
        bounds=(low, high),
        method="bounded",
        options={"xatol": 1e-8},
    )
    return -found.fun


@pytest.mark.parametrize("rows", [MIXED, INSPECTED_ONCE])
@pytest.mark.parametrize("law", ["weibull", "exponential"])
def test_a_limit_lowers_the_profile_by_half_the_chi_square_point(rows, law):
    data = Lifetimes.intervals(*rows)
    found = gof.confidence_intervals(data, level=0.9, distribution=law)
    floor = float(log_likelihood(data, found.fit.shape, found.fit.scale))
    floor = pytest.approx(floor - stats.chi2.ppf(0.9, 1) / 2, abs=1e-8)
    for p in (0.01, 1 - np.exp(-1), 0.9):
        estimate, low, high = found.quantile(p)
        assert low < estimate == pytest.approx(found.fit.law.ppf(p)) and estimate < high
        for life in (low, high):

            def height(k):
                return log_likelihood(data, k, life / (-mp.log(1 - p)) ** (1 / k))

            assert (best(height, -2, 2) if law == "weibull" else height(1)) == floor
    for shape in found.shape[1:] if law == "weibull" else ():
        assert best(lambda scale: log_likelihood(data, shape, scale), 0, 4) == floor


def test_a_limit_that_the_data_do_not_set_is_zero_or_infinite():
    found = gof.confidence_intervals(
        Lifetimes.intervals([0, 0, 1, 2], [1, 2, INF, INF], [2, 3, 3, 2])
    )
    assert (found.shape.low, found.b10.low, found.quantile(0.99).high) == (0, 0, INF)


def test_kaplan_meier_agrees_with_survfit():
    # The maintained arm of the leukaemia data `aml` of R's survival package.
    weeks = [9, 13, 13, 18, 23, 28, 31, 34, 45, 48, 161]
    curve = gof.survival_curve(Lifetimes(weeks, [1, 1, 0, 1, 1, 0, 1, 1, 0, 1, 0]))
    assert curve.lower.tolist() == curve.upper.tolist() == [9, 13, 18, 23, 31, 34, 48]
    expected = [0.9091, 0.8182, 0.7159, 0.6136, 0.4909, 0.3682, 0.1841]
    assert curve.survival == pytest.approx(expected, abs=5e-5)


def test_turnbull_pools_the_shares_of_single_inspections_that_fall():
    data = Lifetimes.intervals(
        [0, 0, 0, 1, 2, 3], [1, 2, 3, INF, INF, INF], [3, 1, 8, 7, 9, 2]
    )
    curve = gof.survival_curve(data)
    assert (curve.lower.tolist(), curve.upper.tolist()) == ([0, 2], [1, 3])
    assert curve.survival == pytest.approx([16 / 20, 2 / 10], rel=1e-10)


@pytest.mark.parametrize("seed", range(5))
def test_no_time_could_take_more_of_turnbulls_mass(seed):
    rng = Steady(seed)
    lower = rng.integers(0, 40, 200).astype(float)
    upper = np.maximum(lower + rng.choice([0, 1, 4, 15, INF], 200), 1)
    data = Lifetimes.intervals(lower, upper, rng.integers(0, 5, 200))
    curve = gof.survival_curve(data)

    def holds(times):
        inside = (lower[:, None] < times) | data.exact[:, None] & (
            lower[:, None] == times
        )
        return (inside & (times <= upper[:, None]))[data.counts > 0]

    mass = -np.diff([1, *curve.survival, 0])
    chance = holds(np.append(curve.upper, 1e9)) @ mass
    gain = data.counts[data.counts > 0] / chance @ holds(np.arange(0.5, 60, 0.5))
    assert gain.max() == pytest.approx(data.units, rel=1e-8)
