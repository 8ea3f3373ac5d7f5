"""The reliability at an age, and the mean life, with their intervals."""

import pickle

import numpy as np
import pytest
from scipy import special, stats

import weibull_gof as gof

X = stats.weibull_min(2.5, 10, 60).ppf((np.arange(30) + 0.5) / 30)
CENSORED = gof.Lifetimes(X, np.arange(30) % 3 > 0)
METHODS = pytest.mark.parametrize(
    "x, options",
    [
        (X, {}),
        (X, {"right_censored": 10}),
        (X, {"distribution": "exponential"}),
        (CENSORED, {}),
        (CENSORED, {"distribution": "exponential"}),
        (gof.Lifetimes(X, entry=X[0] * (np.arange(30) % 2)), {}),
        (X, {"distribution": "weibull3"}),
        (X, {"distribution": "weibull3", "shift": 5}),
        (X, {"distribution": "fisher_tippett"}),
        (X, {"distribution": "fisher_tippett", "shift": 200}),
        (X, {"distribution": "generalized_weibull", "theta1": 2}),
    ],
)


def intervals(x, **options):
    return gof.confidence_intervals(x, **{"n_resamples": 199, "rng": 0, **options})


@METHODS
def test_the_reliability_at_a_limit_of_b10_has_a_limit_of_90_percent(x, options):
    found = intervals(x, **options)
    assert found.reliability(found.b10.estimate).estimate == pytest.approx(0.9)
    assert found.reliability(found.b10.low).low == pytest.approx(0.9)
    assert found.reliability(found.b10.high).high == pytest.approx(0.9)


@METHODS
def test_the_mean_is_the_integral_of_scipys_density(x, options):
    found = pickle.loads(pickle.dumps(intervals(x, **options)))
    frozen = found.fit.law
    expected = frozen.expect(lb=frozen.ppf(1e-12), ub=frozen.isf(1e-12))
    assert found.mean.low < found.mean.estimate < found.mean.high
    assert found.mean.estimate == pytest.approx(expected)


@pytest.mark.parametrize(
    "distribution", ["weibull", "weibull3", "fisher_tippett", "generalized_weibull"]
)
def test_the_mean_of_a_large_sample_has_about_students_interval(distribution):
    x = stats.weibull_min(3.3).ppf((np.arange(300) + 0.5) / 300)
    mean = intervals(x, distribution=distribution, n_resamples=399, level=0.8).mean
    expected = stats.t.interval(0.8, 299, x.mean(), stats.sem(x))
    assert mean[1:] == pytest.approx(expected, abs=0.4 * stats.sem(x))


def test_the_limits_of_a_censored_mean_are_the_extremes_of_the_likelihood_region():
    data = gof.Lifetimes.intervals([0, 1, 2, 3], [1, 2, np.inf, np.inf], [9, 6, 3, 6])
    shapes, scales = np.meshgrid(np.geomspace(0.3, 3, 400), np.geomspace(1, 9, 400))
    frozen = stats.weibull_min(shapes[..., None], scale=scales[..., None])
    with np.errstate(divide="ignore"):
        height = np.log(frozen.sf(data.lower) - frozen.sf(data.upper)) @ data.counts
    inside = 2 * (height.max() - height) <= stats.chi2(1).ppf(0.9)
    means = (scales * special.gamma(1 + 1 / shapes))[inside]
    found = intervals(data, level=0.9).mean
    assert found[1:] == pytest.approx((means.min(), means.max()), rel=0.01)


@pytest.mark.parametrize("x", [X, CENSORED])
def test_the_ends_of_the_ages(x):
    found = intervals(x)
    assert found.reliability(0) == found.reliability(1e-300) == (1, 1, 1)
    assert found.reliability(1e300) == (0, 0, 0)


def test_the_chosen_ages_are_printed_with_the_digits_that_tell_them_from_1():
    found = intervals(X, at=[50, 0.1])
    assert found.at == (50, 0.1) and intervals(X, at=50).at == (50,)
    shown = repr(found).partition("reliability at 0.1")[2].split()[0]
    assert 1 - float(shown) == pytest.approx(found.fit.law.cdf(0.1), rel=0.01)


@pytest.mark.parametrize("at", [-1, [np.nan], "500", [[1, 2]], None])
def test_a_bad_age_is_refused(at):
    with pytest.raises(gof.InputError, match="at must"):
        intervals(X, at=at)
