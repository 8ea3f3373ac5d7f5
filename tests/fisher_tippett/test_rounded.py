"""The tests of the bounded distributions on rounded data."""

import numpy as np
import pytest
from scipy import stats
from steady import Steady

import weibull_gof as gof

TRUTH = stats.weibull_min(2.5, 40, 7)


def battery(x, distribution="weibull3", resolution=1, n_resamples=99):
    return gof.battery(x, None, distribution, n_resamples, 0, resolution=resolution)


def test_true_hypotheses_are_rejected_at_about_the_level():
    rows = np.rint(TRUTH.ppf(Steady(0).random((60, 100))))
    pvalues = np.array([battery(x, n_resamples=39).pvalue for x in rows])
    assert np.sum(pvalues <= 0.05) <= 7 and 20 <= np.sum(pvalues <= 0.5) <= 40


def test_another_distribution_is_rejected():
    x = np.rint(stats.laplace(50, 3).ppf((np.arange(200) + 0.5) / 200))
    assert battery(x).pvalue <= 0.02


@pytest.mark.parametrize("shape", [0.7, 2.5])
def test_the_fit_is_not_biased_by_the_rounding(shape):
    x = np.rint(stats.weibull_min(shape, 40.2, 4).ppf((np.arange(2000) + 0.5) / 2000))
    fit = battery(x, n_resamples=9).fit
    assert [fit.shape, fit.scale] == pytest.approx([shape, 4], rel=0.02)
    assert fit.shift == pytest.approx(40.2, abs=0.05)


def test_the_side_unit_and_origin_change_nothing():
    x = np.rint(TRUTH.ppf(Steady(1).random(80)))
    expected = battery(x)
    found = battery(0.05 - x / 10, "fisher_tippett", resolution=0.1)
    assert found.pvalue == expected.pvalue
    assert found.fit.shift == pytest.approx(0.05 - expected.fit.shift / 10)


def test_the_warning_about_ties_names_the_remedy():
    with pytest.warns(gof.TiesWarning, match="Give resolution="):
        battery(np.rint(TRUTH.ppf(Steady(1).random(80))), resolution=None)


@pytest.mark.parametrize(
    "x, resolution, message",
    [
        ([1, 1, 2, 2, 3, 3], 1, "fewer than 4 distinct values"),
        ([1.1, 2.3, 3.2, 4.7, 5.9], 1, "not multiples of resolution=1"),
        ([1, 2, 3, 5, 8], 1e-14, "too fine to matter"),
        ([1, 2, 3, 5, 8], -1, "must be above zero"),
    ],
)
def test_a_step_that_cannot_serve_is_refused(x, resolution, message):
    with pytest.raises(gof.InputError, match=message):
        battery(x, resolution=resolution)
