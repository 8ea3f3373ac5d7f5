"""Left truncation: units that came under observation after age zero."""

import numpy as np
import pytest
from scipy import optimize, stats
from steady import Steady

import weibull_gof as gof
from weibull_gof import InputError, Lifetimes, plots

INF = np.inf


def late_sample(n, seed=0, earliest=0.0):
    """Weibull lives of shape 2 and scale 50, each watched for 30 after its entry."""
    rng = Steady(seed)
    entry = earliest + 10.0 * rng.integers(0, 5, n)
    lives = 50 * np.sqrt((entry / 50) ** 2 + rng.standard_exponential(n))
    return Lifetimes(np.minimum(lives, entry + 30), lives < entry + 30, entry=entry)


def inspected(data):
    """The same units, inspected at every tenth age."""
    lower, upper = 10 * np.floor(data.lower / 10), 10 * np.ceil(data.upper / 10)
    return Lifetimes.intervals(lower, upper, entry=data.entry)


def log_likelihood(data, shape, scale):
    """From SciPy's distribution, conditional on reaching the entry age."""
    fit = stats.weibull_min(shape, scale=scale)
    chance = np.where(data.exact, fit.pdf(data.lower), -fit.sf(data.upper))
    chance += np.where(data.exact, 0, fit.sf(data.lower))
    return data.counts @ (np.log(chance) - fit.logsf(data.entry))


@pytest.mark.parametrize("data", [late_sample(30), inspected(late_sample(30))])
def test_the_fit_maximizes_the_conditional_likelihood(data):
    best = optimize.minimize(
        lambda p: -log_likelihood(data, *p),
        [2, 50],
        method="Nelder-Mead",
        options={"xatol": 1e-7, "fatol": 1e-13},
    )
    fit = gof.fit(data)
    assert [fit.shape, fit.scale] == pytest.approx(best.x, rel=1e-6)


def test_the_exponential_scale_is_the_watched_time_for_each_failure():
    data = late_sample(30)
    expected = (data.lower - data.entry).sum() / data.count(data.exact)
    assert gof.fit(data, distribution="exponential").scale == pytest.approx(expected)


def test_a_life_that_is_split_at_an_entry_age_gives_the_same_intervals():
    whole = Lifetimes([5, 8, 13, 21, 9], [1, 1, 1, 1, 0])
    split = Lifetimes(
        [5, 8, 13, 21, 9, 10, 4], [1, 1, 1, 1, 0, 0, 0], entry=[0, 4, 0, 10, 0, 0, 0]
    )
    expected, found = map(gof.confidence_intervals, (whole, split))
    for name in ("shape", "scale", "b10"):
        assert getattr(found, name) == pytest.approx(getattr(expected, name))


def test_entry_ages_of_zero_change_nothing():
    times = [17.9, 33.0, 45.6, 54.1, 68.6]
    assert gof.statistic(Lifetimes(times, entry=[0] * 5)) == gof.statistic(times)


def test_a_hazard_that_falls_too_fast_has_no_fit():
    data = Lifetimes([10.1, 10.2, 10.5, 11, 1000], [1, 1, 1, 1, 0], entry=[10] * 5)
    with pytest.raises(InputError, match="the smaller the shape"):
        gof.fit(data)


def test_a_unit_is_at_risk_only_after_its_entry():
    data = Lifetimes([2, 3, 5, 8, 9], [1, 0, 1, 1, 0], entry=[0, 1, 2, 4, 5])
    assert gof.survival_curve(data).survival == pytest.approx([1 / 2, 1 / 4, 1 / 8])


def test_turnbulls_estimate_is_the_life_table_on_one_schedule():
    # At risk: 10 in the first period, 8 + 12 in the second, and 15 in the third.
    data = Lifetimes.intervals(
        [0, 1, 0, 2, 3, 3],
        [1, 2, 2, 3, INF, INF],
        [2, 3, 2, 5, 5, 5],
        entry=[0, 0, 1, 1, 1, 0],
    )
    expected = np.cumprod([8 / 10, 15 / 20, 10 / 15])
    assert gof.survival_curve(data).survival == pytest.approx(expected, rel=1e-6)


def test_turnbulls_estimate_has_every_digit_of_the_life_table():
    # In each of five periods, some units fail, and some enter and leave unfailed.
    starts = np.arange(5)
    for seed in range(100):
        failed, left = np.random.RandomState(seed).choice([1, 2, 5, 30, 200], (2, 5))
        data = Lifetimes.intervals(
            [*starts, *starts + 1],
            [*starts + 1, *[INF] * 5],
            [*failed, *left],
            entry=[0, 0, 0, 0, 0, *starts],
        )
        passed = left + failed.sum() - failed.cumsum()
        expected = np.cumprod(passed / (passed + failed))
        assert gof.survival_curve(data).survival == pytest.approx(expected, abs=1e-13)


def test_turnbulls_estimate_ignores_the_split_of_a_life_at_an_entry_age():
    lower, upper = [0, 1, 2, 4, 3, 6, 5], [3, 4, 5, 7, INF, 8, INF]
    expected = gof.survival_curve(Lifetimes.intervals(lower, upper))
    split = Lifetimes.intervals(
        [*lower, 2, 5], [*upper, INF, INF], entry=[0, 0, 0, 2, 0, 5, 0, 0, 0]
    )
    found = gof.survival_curve(split)
    assert found.upper.tolist() == expected.upper.tolist()
    assert found.survival == pytest.approx(expected.survival, abs=1e-6)


@pytest.mark.parametrize("change", [lambda data: data, inspected])
def test_the_plotted_points_follow_the_true_distribution(change):
    ax = plots.probability_plot(change(late_sample(2000, earliest=30)))
    x, y = ax.lines[1].get_data()
    truth = stats.weibull_min(2, scale=50).cdf(x)
    assert -np.expm1(-np.exp(y)) == pytest.approx(truth, abs=0.06)
    assert "entry age" in ax.get_legend_handles_labels()[1] and not ax.collections


def test_the_plot_goes_on_after_the_only_unit_at_risk_fails():
    data = Lifetimes([2, 30, 40, 50, 60], entry=[1, 10, 10, 10, 10])
    x, _ = plots.probability_plot(data).lines[1].get_data()
    assert x.tolist() == [2, 30, 40, 50, 60]


@pytest.mark.parametrize("function", [gof.battery, gof.goodness_of_fit, gof.statistic])
@pytest.mark.parametrize("distribution", ["weibull", "exponential", "weibull3"])
def test_no_test_ignores_entry_ages(function, distribution):
    data = Lifetimes([3, 5, 8, 13, 21, 34], entry=[0, 0, 0, 0, 0, 1])
    with pytest.raises(InputError, match="entry ages"):
        function(data, distribution=distribution)


@pytest.mark.parametrize(
    "entry, message",
    [
        ([0, -1, 0], r"entry\[1\] is negative"),
        ([0, 0, 9], r"entry\[2\] is an entry age above"),
        ([3, 0, 0], r"entry\[0\] is an entry age equal to the time of failure"),
        ([0, np.nan, 0], r"entry\[1\] is NaN"),
        ([0, 0], "entry must hold 3 values"),
    ],
)
def test_a_bad_entry_age_is_named(entry, message):
    with pytest.raises(InputError, match=message):
        Lifetimes([3, 5, 8], [1, 1, 0], entry=entry)


def test_the_higher_of_two_peaks_is_the_fit_and_the_intervals_hold_both():
    limits = [0, 9.4, 0, 9.1], [9.2, 10, 11.1, INF]
    data = Lifetimes.intervals(*limits, [2, 1, 5, 5], entry=[0, 8.6, 0, 5.4])
    found = gof.confidence_intervals(data)
    top = log_likelihood(data, found.fit.shape, found.fit.scale)
    other_peak = log_likelihood(data, 0.05, 1e-18)
    valley = max(log_likelihood(data, 5, scale) for scale in np.linspace(5, 15, 30))
    assert valley < top - 1.92 < other_peak < top
    assert found.shape.low < 0.05 and found.scale.low < 1e-18
