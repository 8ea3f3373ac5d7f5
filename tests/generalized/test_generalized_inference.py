"""The tests of fit, through the public function."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from steady import Steady

import weibull_gof as gof
from weibull_gof import InputError
from weibull_gof._distributions.generalized import fitting, published
from weibull_gof._shared import numerics

TRUE = {"theta0": 2, "theta1": 3, "theta2": 5}


def sample(size, seed=0, theta1=3):
    e = Steady(seed).standard_exponential(size)
    return 5 * ((1 + e) ** theta1 - 1) ** 0.5


def run(x, test="ad", n_resamples=199, rng=0, **options):
    return gof.goodness_of_fit(
        x, test, "generalized_weibull", n_resamples, rng, **options
    )


@pytest.mark.parametrize("given", [{}, {"theta0": 2}, TRUE])
def test_statistics_agree_with_scipy_and_the_formula(given):
    x, n = sample(50), 50
    results = {test: run(x, test, 19, **given) for test in ("ks", "cvm", "ad")}
    fit = results["ad"].fit
    u = np.sort(
        1 - np.exp(1 - (1 + (x / fit.theta2) ** fit.theta0) ** (1 / fit.theta1))
    )
    expected = [
        (6 * n * stats.kstest(u, "uniform").statistic + 1) / (6 * n**0.5),
        stats.cramervonmises(u, "uniform").statistic,
        -n - np.mean(np.arange(1, 2 * n, 2) * np.log(u * (1 - u[::-1]))),
    ]
    assert_allclose([r.statistic for r in results.values()], expected, rtol=1e-11)
    assert results["ad"].name == ("ad/given" if given == TRUE else "ad/mle")


@pytest.mark.parametrize("test", ["cvm", "ad"])
def test_at_theta1_of_one_it_is_the_weibull_test(test):
    x = sample(30, theta1=1)
    ours = run(x, test, theta1=1)
    weibull = gof.goodness_of_fit(x, test, n_resamples=199, rng=0, scaled=False)
    assert_allclose(ours.null_distribution, weibull.null_distribution, rtol=1e-9)
    assert (ours.pvalue, ours.method) == (weibull.pvalue, "bootstrap")
    assert (ours.failed_refits, ours.notes) == (0, ())


@pytest.mark.parametrize("given", [{}, {"theta0": 2}, {"theta2": 5}, {"theta1": 3}])
def test_the_null_is_that_of_refitted_samples_of_the_fitted_law(given):
    result = run(sample(25), "cvm", 1500, **given)
    rows = np.sort(result.fit.distribution.rvs((1500, 25), random_state=1))
    refits = gof.fit_generalized_weibull(rows, **given)
    kept = refits.status == "interior"
    u = refits.distribution.cdf(rows.T).T[kept]
    expected = ((u - (np.arange(25) + 0.5) / 25) ** 2).sum(axis=1) + 1 / 300
    assert stats.ks_2samp(result.null_distribution, expected).pvalue > 0.01
    lost = (~kept).sum()
    assert abs(result.failed_refits - lost) <= 4 * np.sqrt(2 * lost)


def test_failed_refits_are_counted_and_shown():
    result = run(sample(25))
    assert result.failed_refits == 199 - result.null_distribution.size > 0
    assert f"{result.failed_refits} of 199 refits failed" in repr(result)
    beyond = (result.null_distribution >= result.statistic).sum()
    assert result.pvalue == (1 + beyond) / (200 - result.failed_refits)


def test_no_pvalue_when_every_refit_fails(monkeypatch):
    monkeypatch.setattr(
        fitting, "standard_quantile", lambda e, _: np.log(e * 0 + np.arange(1, 26))
    )
    with pytest.raises(InputError, match="None of the 5 resamples"):
        run(sample(25), n_resamples=5)


def test_the_seed_alone_fixes_the_null(monkeypatch):
    whole = run(sample(25)).null_distribution
    assert not np.array_equal(run(sample(25), rng=1).null_distribution, whole)
    monkeypatch.setattr(fitting, "RUN_VALUES", 25 * 70)
    monkeypatch.setattr(numerics, "BLOCK_VALUES", 25 * 30)
    assert_array_equal(run(sample(25)).null_distribution, whole)


@pytest.mark.parametrize("test", ["ks", "cvm", "ad"])
def test_the_three_methods_agree_on_a_large_sample(test):
    x = sample(500, seed=3, theta1=4)
    boot, limit, table = (
        run(x, test, 3000, theta1=4, method=method)
        for method in ("bootstrap", "limit", "table")
    )
    assert (limit.method, table.method) == ("limit", "table, beta3 model")
    for other in (limit, table):
        error = np.hypot(boot.pvalue_error, other.pvalue_error)
        assert abs(other.pvalue - boot.pvalue) < 4 * error
    assert (limit.null_distribution is None) == (test != "ks")


@pytest.mark.parametrize("method", ["bootstrap", "limit"])
def test_a_mixture_is_rejected(method):
    x = np.append(sample(100, theta1=1), 40 + sample(100, seed=1, theta1=0.5))
    assert run(x, theta1=2, method=method).pvalue <= 0.005


def test_simple_kolmogorov_limit_is_exact():
    result = run(sample(200), "ks", method="limit", **TRUE)
    assert result.pvalue == pytest.approx(stats.kstwobign.sf(result.statistic))
    assert result.critical_values[0.05] == pytest.approx(1.3581, abs=1e-4)


def test_the_table_gives_the_printed_points_and_model():
    result = run(sample(300, theta1=1), "ad", method="table", table_theta1=1)
    assert result.critical_values == {0.1: 0.494, 0.05: 0.582, 0.01: 0.786}
    model = stats.johnsonsb(3.9578, 1.6861, 0.0547, 2.5760)
    assert result.pvalue == pytest.approx(model.sf(result.statistic))
    assert "The table is for theta1 = 1; the estimate is" in result.notes[0]


def test_every_model_inverts_its_own_points():
    assert len(published.rows()) == 105
    for row in published.rows().values():
        assert_allclose([row.model_sf(x) for x in row.model_points], [0.1, 0.05, 0.01])


@pytest.mark.parametrize(
    "test, given, point",
    [("ad", {"theta1": 3}, 0.737), ("cvm", {"theta0": 2, "theta1": 5}, 0.173)],
)
def test_a_misplaced_model_is_not_used(test, given, point):
    x = sample(200, theta1=given["theta1"])
    result = run(x, test, method="table", **given)
    assert result.pvalue == run(x, test, method="limit", **given).pvalue
    assert result.critical_values[0.05] == point
    assert "limit" in result.method and "belongs to another" in repr(result)


def test_the_table_owns_up_to_its_weak_spots():
    x = 10 + sample(30) / 100  # so far from the law that the model gives zero
    result = run(x, method="table", theta0=9, theta2=1, table_theta1=0.5)
    assert result.pvalue == 1e-6
    for words in ("large samples", "by up to 13%", "read this as p < 0.01"):
        assert words in repr(result)


def test_the_rows_printed_too_high_get_a_note():
    for table, noted in ((0.5, True), (1, False)):
        result = run(sample(100), method="table", table_theta1=table)
        assert ("too high" in repr(result)) == noted


def test_ties_bring_a_warning():
    with pytest.warns(gof.TiesWarning) as caught:
        run(np.ceil(sample(60)), theta1=3)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    "options, message",
    [
        ({"test": "watson"}, "choices are: ks, cvm, ad"),
        ({"method": "tables"}, "Did you mean 'table'"),
        ({"right_censored": 2}, "right_censored does not apply"),
        ({"n_resamples": 0}, "n_resamples"),
        ({"n_resamples": 10**12}, "n_resamples must be at most"),
        ({"rng": "a"}, "rng"),
        (
            {"method": "table", "theta1": 3, "estimator": "me"},
            "choices are: mle",
        ),
        ({"method": "table", "theta1": 2}, "0.5, 1, 3, 4, 5 only; got theta1=2"),
        ({"method": "table", "table_theta1": 2}, "only; got table_theta1=2"),
        ({"method": "table"}, "Name a table"),
        ({"method": "table", **TRUE}, "for estimated parameters"),
        ({"method": "table", "theta1": 2, "table_theta1": 3}, "applies only"),
        ({"table_theta1": 3}, "applies only"),
        ({"x": sample((2, 30))}, "one sample"),
        ({"x": np.arange(1.0, 31), "method": "limit"}, "no interior maximum"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(InputError, match=message):
        run(**{"x": sample(30)} | options)
