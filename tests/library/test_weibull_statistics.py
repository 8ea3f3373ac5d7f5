import exact
import numpy as np
import pytest
from exact import mp
from steady import Steady

import weibull_gof as gof

ESTIMATORS = ("mle", "lse", "me")
BASE = Steady(7).standard_exponential(11)

# Shape 0.05 spans some forty decades, so its units stop short of the range's ends.
SCENES = [(1.5, 1.0), (0.05, 1e-250), (0.05, 1e280), (2, 1e-300), (2, 1e300)]
SCENES += [(5000, 1.0), (5000, 1e300), (5000, 1e-300)]


@pytest.fixture(params=SCENES, ids=lambda scene: "shape {}, unit {}".format(*scene))
def x(request):
    shape, unit = request.param
    return tuple(unit * BASE ** (1 / shape))


def close(expected):
    return pytest.approx(float(expected), rel=1e-11, abs=1e-12)


@pytest.mark.parametrize("estimator", [*ESTIMATORS, "blom"])
def test_fit_agrees_with_mpmath(x, estimator):
    shape, location = exact.fit(x, estimator)
    fit = gof.fit(x, estimator)
    assert fit.shape == pytest.approx(float(shape), rel=1e-13)
    assert fit.scale == pytest.approx(float(mp.exp(location)), rel=1e-12, abs=0)


@pytest.mark.parametrize("censored", [1, 30, 1000])
def test_censored_fit_agrees_with_mpmath(censored):
    shape, location = exact.fit(tuple(BASE), "mle", censored)
    fit = gof.fit(BASE, right_censored=censored)
    assert (fit.shape, fit.scale) == (close(shape), close(mp.exp(location)))


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_statistics_on_residuals_agree_with_mpmath(x, estimator):
    for test, value in exact.on_residuals(exact.residuals(x, estimator)).items():
        assert gof.statistic(x, test, estimator=estimator) == close(value), test


def test_statistics_on_logarithms_agree_with_mpmath(x):
    expected = exact.on_logarithms(x)
    expected["spp"] = exact.stabilized_plot(exact.residuals(x, "mle"))
    for test, value in expected.items():
        assert gof.statistic(x, test) == close(value), test


def test_given_parameters_replace_the_fit(x):
    fit = gof.fit(x)
    shape, scale = 1.2 * fit.shape, fit.scale * 0.9 ** (1 / fit.shape)
    y = [shape * (z - mp.log(scale)) for z in exact.logs(x)]
    for test, value in exact.on_residuals(y).items():
        assert gof.statistic(x, test, params=(shape, scale)) == close(value), test


def test_transforms_agree_with_mpmath(x):
    y, points = exact.residuals(x, "me"), [-2.5, -1, 0.02, 0.49]
    assert list(gof.laplace_process(x, points)) == [
        close(exact.laplace(y, s)) for s in points
    ]
    assert list(gof.oreilly_stephens(x)) == [close(z) for z in exact.partial_sums(x)]


@pytest.mark.parametrize("estimator, value", [("mle", 0.537342), ("me", 2.837608)])
@pytest.mark.parametrize("power, unit", [(1, 1), (20, 1e-250), (1 / 3000, 1e300)])
def test_cabana_quiroz_is_the_same_in_any_unit(
    reference_sample, estimator, value, power, unit
):
    x = unit * reference_sample**power
    assert gof.statistic(x, "cq", estimator=estimator) == pytest.approx(value, abs=5e-7)


@pytest.mark.parametrize("family", exact.LOG_DENSITIES)
@pytest.mark.parametrize("estimator, censored", [("mle", 0), ("mle", 6), ("me", 0)])
def test_likelihood_tests_agree_with_mpmath(family, estimator, censored):
    if family == "gg1" and estimator == "me":
        options = {"params": (1.3, 0.7)}
        y = [1.3 * (z - mp.log(0.7)) for z in exact.logs(BASE)]
    else:
        options = {"estimator": estimator, "right_censored": censored}
        y = exact.residuals(BASE, estimator, censored)
    for procedure, value in exact.likelihood(family, y).items():
        assert gof.statistic(BASE, family, procedure=procedure, **options) == close(
            value
        )


def test_prentice_family_is_accurate_near_its_normal_limit():
    # The mean of y³ is barely negative, which puts θ̂ in the tens of thousands.
    x = np.exp([-1.01, -0.4, 0.0, 0.4, 1.0])
    for procedure, value in exact.likelihood("gg2", exact.logs(x)).items():
        found = gof.statistic(x, "gg2", procedure=procedure, params=(1, 1))
        assert found == pytest.approx(float(value), rel=1e-10)


def test_prentice_family_at_its_limit_has_infinite_wald_and_finite_ratio():
    y = np.array([-1.0, -0.4, 0.0, 0.5, 1.5])
    gain = sum(-np.log(2 * np.pi) / 2 - y**2 / 2) - sum(y - np.exp(y))
    assert gof.statistic(np.exp(y), "gg2/wald", params=(1, 1)) == np.inf
    assert gof.statistic(np.exp(y), "gg2/lr", params=(1, 1)) == close(2 * gain)


def test_negative_information_gives_a_negative_score():
    x = [0.01, 0.02, 0.05, 0.1]
    expected = exact.likelihood("mo", exact.logs(x))["score"]
    assert expected < 0
    assert gof.statistic(x, "mo", params=(1, 1)) == close(expected)


@pytest.mark.parametrize("left, right", [(3, 0), (0, 4), (2, 250)])
def test_censored_spacings_use_the_ranks_in_the_whole_sample(left, right):
    censoring = {"left_censored": left, "right_censored": right}
    for test, value in exact.on_spacings(BASE, left, right).items():
        assert gof.statistic(BASE, test, **censoring) == close(value)


def test_censored_distances_stop_at_the_last_failure():
    u, units = [exact.cdf(y) for y in exact.residuals(BASE, "mle", 5)], 16
    expected = {
        "ks": max(max((i + 1) / units - v, v - i / units) for i, v in enumerate(u)),
        "cvm": exact.edf_integral(u, units, lambda v: 1, u[-1]),
        "ad": exact.edf_integral(u, units, lambda v: 1 / (v * (1 - v)), u[-1]),
    }
    for test, value in expected.items():
        assert gof.statistic(BASE, test, right_censored=5) == close(value)


def test_a_far_outlier_keeps_its_digits():
    x = (1e-200, *np.linspace(9, 11, 10))
    u = [exact.cdf(10 * (z - mp.log(10))) for z in exact.logs(x)]
    assert gof.statistic(x, "ad", params=(10, 10), scaled=False) == close(
        exact.a_squared(u)
    )


@pytest.mark.parametrize("x", [(1e-300, 1.0, 1e300), (1.0, 1 + 2**-52, 1 + 2**-50)])
def test_fit_of_the_widest_and_the_narrowest_sample(x):
    assert gof.fit(x).shape == close(exact.fit(x, "mle")[0])


@pytest.mark.parametrize("n", [1000, 100_000])
def test_order_means_of_a_long_sample_have_the_mean_of_the_law(n):
    from weibull_gof._distributions.weibull.order_statistics import order_means

    assert order_means(n).mean() == pytest.approx(-np.euler_gamma, abs=1e-11)


@pytest.mark.parametrize(
    "test, options, printed",
    [
        ("liao_shimokawa", {"params": (1, 1)}, 1.2425),
        ("liao_shimokawa", {"estimator": "lse"}, 1.1551),
        ("watson", {"params": (1, 1), "scaled": False}, 0.2345),
        ("watson", {"estimator": "me"}, 0.1110),
        ("kl", {"params": (1, 1), "window": 2}, 0.3231),
        ("kl", {"estimator": "me"}, 0.1742),
        ("cq_star", {"params": (1, 1)}, 0.0106),
        ("cq_star", {}, 0.0113),
    ],
)
def test_the_published_table_is_reproduced(reference_sample, test, options, printed):
    assert printed <= gof.statistic(reference_sample, test, **options) < printed + 1e-4


@pytest.mark.parametrize("n", [2000, 2001, 100_000])
def test_laplace_test_of_a_long_sample_is_the_plain_sum(n):
    x, s = Steady(n).standard_exponential(n), np.arange(-100, 0) / 100
    v = [n**0.5 * (np.mean(x**-point) - float(mp.gamma(1 - point))) for point in s]
    expected = np.exp(-5 * s - np.exp(-5 * s)) @ np.square(v)
    assert gof.statistic(x, "lt", params=(1, 1)) == close(expected)
