"""The ranking of several distributions."""

import numpy as np
import pytest
from scipy import optimize, stats
from steady import Steady

import weibull_gof as gof
from weibull_gof import InputError, Lifetimes

INF = np.inf
X = np.array([17.9, 33.0, 45.6, 54.1, 68.6, 93.1, 128.0])
MIXED = [0, 5, 9, 12, 20, 31, 14], [4, 5, 15, INF, 20, INF, 14], [2, 1, 3, 4, 1, 2, 1]
FAMILIES = {
    "weibull": stats.weibull_min,
    "lognormal": stats.lognorm,
    "loglogistic": stats.fisk,
}


def log_likelihood(data, frozen):
    between = frozen.sf(data.lower) - frozen.sf(data.upper)
    chance = np.where(data.exact, frozen.pdf(data.upper.clip(max=1e9)), between)
    return data.counts @ np.log(chance / frozen.sf(data.entry))


def test_the_lognormal_fit_has_the_moments_of_the_logarithms():
    fit, logs = gof.rivals(X)["lognormal"], np.log(X)
    assert fit.parameters == pytest.approx({"mu": logs.mean(), "sigma": logs.std()})
    assert fit.b10 == pytest.approx(np.exp(stats.norm(*stats.norm.fit(logs)).ppf(0.1)))


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize("entry", [None, [0, 2, 0, 8, 3, 25, 1]])
def test_each_fit_is_the_maximum_of_scipys_likelihood(name, entry):
    data = Lifetimes.intervals(*MIXED, entry=entry)
    best = optimize.minimize(
        lambda p: -log_likelihood(data, FAMILIES[name](p[0], scale=p[1])),
        [1.2, 15],
        method="Nelder-Mead",
        options={"xatol": 1e-5, "fatol": 1e-10},
    )
    fit = gof.rivals(data)[name]
    assert fit.aic == pytest.approx(4 + 2 * best.fun, abs=1e-7)
    assert log_likelihood(data, fit.law) == pytest.approx(-best.fun, abs=1e-7)


def test_every_rival_of_a_complete_sample_has_its_own_density_and_parameters():
    x = stats.weibull_min(3, 20, 50).ppf((np.arange(40) + 0.5) / 40)
    found = gof.rivals(x)
    assert sorted(len(fit.parameters) for fit in found) == [1, 2, 2, 2, 3, 3, 3]
    for fit in found:
        assert fit.log_likelihood == pytest.approx(fit.law.logpdf(x).sum())
    assert [fit.aic for fit in found] == sorted(fit.aic for fit in found)


@pytest.mark.parametrize("name", FAMILIES)
def test_the_true_distribution_leads_the_others_with_two_parameters(name):
    x = FAMILIES[name](1.5).ppf(Steady(0).random(3000))
    found = gof.rivals(Lifetimes(np.minimum(x, 3), x < 3))
    assert found[0].distribution == name and "weibull3" in found.skipped


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_the_unit_changes_no_gap(unit):
    expected, found = gof.rivals(X, right_censored=3), gof.rivals(
        Lifetimes(unit * np.append(X, 128), [1] * 7 + [0], [1] * 7 + [3])
    )
    for old, new in zip(expected, found, strict=True):
        assert new.aic - found[0].aic == pytest.approx(old.aic - expected[0].aic)
        assert new.b10 / unit == pytest.approx(old.b10)


def test_a_very_narrow_interval_is_as_good_as_a_time():
    expected, found = gof.rivals(X), gof.rivals(Lifetimes.intervals(X, X + 1e-11))
    for fit in found:
        assert fit.b10 == pytest.approx(expected[fit.distribution].b10)


def test_a_distribution_with_no_fit_is_skipped_with_its_reason():
    found = gof.rivals([0, *X])
    assert found.skipped["lognormal"] == "A value is zero."
    assert found["exponential"].parameters["scale"] == pytest.approx(X.sum() / 8)
    with pytest.raises(KeyError, match="was skipped"):
        found["weibull"]


def test_a_pareto_tail_after_the_entry_ages_has_no_lognormal_fit():
    data = Lifetimes([10.1, 10.2, 10.5, 11, 1000], entry=[10] * 5)
    assert [fit.distribution for fit in gof.rivals(data)] == ["exponential"]


@pytest.mark.parametrize(
    "x, options, message",
    [
        ([], {}, "too short"),
        ([X, X], {}, "one sample"),
        (Lifetimes(X, [0] * 7), {}, "no unit has failed"),
        (Lifetimes(X, [0, 1] * 3 + [1]), {"right_censored": 2}, "list of failures"),
        (X, {"right_censored": -1}, "whole number"),
    ],
)
def test_data_with_no_ranking_are_refused(x, options, message):
    with pytest.raises(InputError, match=message):
        gof.rivals(x, **options)


@pytest.mark.parametrize("test", [gof.battery, gof.goodness_of_fit])
def test_only_a_rejection_points_to_the_rivals(test):
    two_clusters = np.append(X, X + 1000)
    assert "rivals" in repr(test(two_clusters, n_resamples=199, rng=0))
    assert "rivals" not in repr(test(X, n_resamples=199, rng=0))
