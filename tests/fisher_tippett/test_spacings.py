"""The maximum product of spacings, and the samples that need it."""

import numpy as np
import pytest
from scipy import optimize, stats
from steady import Steady

import weibull_gof as gof


def product(x, shape, shift, scale):
    values, counts = np.unique(x, return_counts=True)
    u = stats.weibull_min.cdf(values, shape, shift, scale)
    return np.log(np.diff(u, prepend=0, append=1)) @ np.append(counts, 1)


@pytest.mark.parametrize(
    "shape, digits", [(0.5, 9), (0.8, 9), (1.5, 9), (4, 9), (1, 0)]
)
@pytest.mark.parametrize("given", [None, 9.0])
def test_a_general_optimizer_finds_the_same_maximum(shape, digits, given):
    x = np.round(10 + 5 * Steady(1).weibull(shape, 40), digits)
    fit = gof.fit_weibull3(x, "mps", shift=given)

    def parameters(p):
        return np.exp(p[0]), given or x.min() - np.exp(p[2]), np.exp(p[1])

    best = optimize.minimize(
        lambda p: -product(x, *parameters(p)),
        [0, 1.5] + [-1] * (not given),
        method="Nelder-Mead",
        options={"xatol": 1e-8, "fatol": 1e-11},
    )
    assert (fit.shape, fit.shift, fit.scale) == pytest.approx(parameters(best.x), 1e-5)


@pytest.mark.parametrize("shape", [0.15, 0.8, 3, 50])
def test_quantiles_at_even_spacings_give_their_law_back(shape):
    x = stats.weibull_max.ppf(np.arange(1, 31) / 31, shape, 0, 7e100)
    fit = gof.fit(x, "mps", distribution="fisher_tippett")
    found = fit.shape, fit.scale / 7e100, fit.shift / 7e100
    assert found == pytest.approx((shape, 1, 0), rel=1e-6, abs=1e-6)


def test_an_unbounded_likelihood_is_tested_by_spacings_and_says_so():
    x = 10 + Steady(0).weibull(0.8, 50)
    result = gof.goodness_of_fit(x, "cvm", "weibull3", 99, Steady(0))
    assert (result.name, result.fit) == ("cvm/mps", gof.fit_weibull3(x, "mps"))
    expected = stats.cramervonmises(x, result.fit.law.cdf).statistic
    assert result.statistic == pytest.approx(expected, rel=1e-9)
    assert result.statistic == gof.statistic(x, "cvm", "weibull3")
    assert "product of spacings" in repr(result) and result.failed_refits == 0


def test_at_shape_0_8_no_sample_is_refused_and_the_level_holds():
    rng = Steady(0)
    pvalues = np.array(
        [
            gof.goodness_of_fit(x, "ad", "weibull3", 19, rng).pvalue
            for x in rng.weibull(0.8, (250, 20))
        ]
    )
    assert stats.binomtest(int((pvalues <= 0.1).sum()), 250, 0.1).pvalue > 0.01


@pytest.mark.parametrize(
    "options", [{}, {"method": "grid"}, {"method": "grid", "intervals": 0}]
)
def test_the_advice_in_a_refusal_gives_a_fit(options):
    refused = 0
    for x in Steady(0).weibull(0.8, (20, 40)):
        try:
            gof.fit_weibull3(x, **options)
        except gof.InputError as error:
            refused += 1
            assert gof.fit_weibull3(x, **error.advice).shift < x.min()
            assert all(f"{k}={v!r}" in str(error) for k, v in error.advice.items())
    assert refused


def test_a_negative_bound_for_positive_values_is_said():
    x = stats.weibull_min.ppf((np.arange(50) + 0.5) / 50, 9, -100, 300)
    fit = gof.fit_weibull3(x)
    assert "a negative bound for positive values" in str(fit)
    for result in (
        gof.battery(x, distribution="weibull3", n_resamples=9),
        gof.confidence_intervals(x, distribution="weibull3", n_resamples=99),
    ):
        assert fit.notes[0] in result.notes
    assert gof.fit_weibull3(x + 500).notes == gof.fit_weibull3(x - 200).notes == ()
