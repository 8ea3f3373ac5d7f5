"""The bootstrap test of the laws with a shift."""

import numpy as np
import pytest
from scipy import stats
from steady import Steady

import weibull_gof as gof
from weibull_parity.paths import PUBLISHED

LOADS = np.loadtxt(PUBLISHED / "fisher-tippett-sample.txt").ravel()


def run(x, test="ad", n_resamples=199, rng=0, **options):
    return gof.goodness_of_fit(x, test, "fisher_tippett", n_resamples, rng, **options)


def test_statistics_agree_with_scipy_and_r():
    law = gof.fit_fisher_tippett(LOADS).law
    expected = {
        "ks": stats.kstest(LOADS, law.cdf).statistic,
        "cvm": stats.cramervonmises(LOADS, law.cdf).statistic,
        "ad": 0.2381101989201,  # ft_statistic
    }
    for test, value in expected.items():
        assert run(LOADS, test).statistic == pytest.approx(value, rel=1e-11)


def test_the_null_is_that_of_refitting_one_sample_at_a_time():
    result = run(LOADS, "cvm", 4999)
    rows = result.fit.law.rvs((400, 100), random_state=0)
    slow = [
        stats.cramervonmises(x, gof.fit_fisher_tippett(x).law.cdf).statistic
        for x in rows
    ]
    assert stats.ks_2samp(result.null_distribution, slow).pvalue > 0.01


def test_the_mirror_image_in_another_unit_gets_the_same_answer():
    result = run(LOADS)
    mirror = gof.goodness_of_fit(-1e200 * LOADS, "ad", "weibull3", 199, 0)
    assert mirror.null_distribution == pytest.approx(result.null_distribution)
    assert mirror.pvalue == result.pvalue
    assert mirror.fit.shift == pytest.approx(-1e200 * result.fit.shift)


def test_true_hypotheses_are_rejected_at_about_the_level():
    rng = Steady(0)
    pvalues = np.array(
        [run(-rng.weibull(3, 50), "ad", 19, rng).pvalue for _ in range(400)]
    )
    assert stats.binomtest(int((pvalues <= 0.1).sum()), 400, 0.1).pvalue > 0.01


def test_two_clusters_are_rejected():
    rng = Steady(0)
    assert run(rng.normal([0, 6] * 50)).pvalue == 1 / 200


def test_data_with_no_finite_shift_are_tested_against_the_gumbel_limit():
    x = stats.lognorm.ppf((np.arange(100) + 0.5) / 100, 1)
    result = run(x, "cvm")
    limit = stats.gumbel_r(*stats.gumbel_r.fit(x))
    assert result.statistic == pytest.approx(
        stats.cramervonmises(x, limit.cdf).statistic
    )
    assert result.fit is None and result.pvalue == 1 / 200
    assert "the family's limit" in str(result)


def test_failed_refits_are_counted_and_shown():
    result = run(LOADS[:12], n_resamples=999)
    failed = 999 - result.null_distribution.size
    assert failed > 0 and np.isfinite(result.null_distribution).all()
    assert f"{failed} of 999 refits failed" in str(result)


def test_heavy_ties_are_warned_of_at_the_callers_line():
    with pytest.warns(gof.TiesWarning) as caught:
        run(np.round(LOADS, -1))
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    "x, options, message",
    [
        (-(np.arange(1.0, 30) ** 4), {"estimator": "mle"}, "unbounded.*estimator=.mps"),
        (LOADS[:4], {}, "at least 5 values"),
        (LOADS, {"test": "watson"}, "choices are: ks, cvm, ad"),
        (LOADS, {"right_censored": 2}, "right_censored does not apply"),
        (LOADS, {"n_resamples": 0}, "at least 1"),
        (LOADS, {"n_resamples": 10**12}, "at most"),
    ],
)
def test_a_test_without_an_answer_names_the_cause(x, options, message):
    with pytest.raises(gof.InputError, match=message):
        run(x, **options)
