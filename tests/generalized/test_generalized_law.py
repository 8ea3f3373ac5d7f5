"""The distribution against mpmath and SciPy's Weibull law."""

import pickle

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from steady import Steady

from weibull_gof import generalized_weibull as law

SHAPES = [(0.3, 0.5), (1.0, 3.0), (2.5, 1e-4), (7.0, 40.0), (300.0, 2.0)]


def exact(x, theta0, theta1):
    with mp.workdps(700):
        x, theta0, theta1 = map(mp.mpf, (float(x), theta0, theta1))
        base = 1 + x**theta0
        spent = base ** (1 / theta1) - 1
        hazard = theta0 / theta1 * x ** (theta0 - 1) * base ** (1 / theta1 - 1)
        sf = mp.exp(-spent)
        values = {"cdf": 1 - sf, "sf": sf, "pdf": hazard * sf}
        values |= {f"log{name}": mp.log(value) for name, value in values.items()}
        return {name: float(v) for name, v in (values | {"hazard": hazard}).items()}


@pytest.mark.parametrize("shapes", SHAPES)
@pytest.mark.parametrize("chance", [1e-60, 1e-17, 1e-3, 0.4])
@pytest.mark.parametrize("inverse, tail", [("ppf", "cdf"), ("isf", "sf")])
def test_both_tails_agree_with_mpmath(shapes, chance, inverse, tail):
    x = getattr(law, inverse)(chance, *shapes)
    expected = exact(x, *shapes)
    assert expected[tail] == pytest.approx(chance, rel=1e-10, abs=0)
    for name, value in expected.items():
        assert_allclose(getattr(law, name)(x, *shapes), value, rtol=1e-11, err_msg=name)


def test_logarithms_and_hazard_outlast_underflow():
    for x, names in ((1e-200, ["logcdf", "logpdf"]), (1e30, ["logsf", "hazard"])):
        for name in names:
            assert_allclose(getattr(law, name)(x, 3, 2), exact(x, 3, 2)[name], 1e-13)
    assert law.logsf(1e200, 4, 8) == pytest.approx(-1e100, rel=1e-12)


@pytest.mark.parametrize("name", ["pdf", "cdf", "sf", "ppf", "isf"])
def test_theta1_of_one_is_the_weibull_law(name):
    at = [-1, 0, 0.01, 0.5, 0.99, 1]
    expected = getattr(stats.weibull_min, name)(at, 1.7, scale=0.4)
    assert_allclose(getattr(law, name)(at, 1.7, 1, scale=0.4), expected, rtol=1e-13)


def test_moments_at_theta1_of_two():
    # There x^θ₀ = E² + 2E for a standard exponential E.
    assert_allclose(law.stats(1, 2, moments="mv"), (4, 40), rtol=1e-6)


def test_ends_of_the_support():
    assert_allclose(law.pdf([-1, 0, np.inf], 1, 4), [0, 0.25, 0])
    assert_allclose(law.hazard([-1, 0, np.inf], 1, 0.5), [0, 2, np.inf])
    assert_allclose(law.hazard([0, np.inf], 2, 2), [0, 1])
    assert np.isnan(law.hazard(1, [0, 1, 1], [1, -1, 1], scale=[1, 1, 0])).all()
    assert np.isnan(law.hazard(np.nan, 1, 1))


def test_a_frozen_law_keeps_its_hazard_through_pickling():
    frozen = pickle.loads(pickle.dumps(law(2, theta1=3, loc=1, scale=5)))
    x = np.array([0.5, 2, 30])
    assert_allclose(frozen.hazard(x), frozen.pdf(x) / frozen.sf(x), rtol=1e-13)


def test_samples_follow_the_formula():
    x = law.rvs(2, 3, scale=5, size=20_000, random_state=Steady(0))
    u = 1 - np.exp(1 - (1 + (x / 5) ** 2) ** (1 / 3))
    assert stats.kstest(u, "uniform").pvalue > 0.01
