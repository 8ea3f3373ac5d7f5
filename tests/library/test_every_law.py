"""What one law can do, each can."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from steady import Steady, steady_studies

import weibull_gof as gof
from weibull_gof._distributions.generalized import fitting
from weibull_gof.plots._comparison import compare

LAWS = {
    "weibull": stats.weibull_min(2, 0, 40),
    "exponential": stats.expon(0, 40),
    "generalized_weibull": gof.generalized_weibull(2, 3, scale=40),
    "weibull3": stats.weibull_min(2, 10, 40),
    "fisher_tippett": stats.weibull_max(2, 250, 40),
}
each_law = pytest.mark.parametrize("law", LAWS)


def sample(law, n=60):
    return LAWS[law].ppf(Steady(2).random(n))


@pytest.mark.parametrize("law", ["generalized_weibull", "weibull3", "fisher_tippett"])
@pytest.mark.parametrize("estimator", [None, "mle", "mps"])
def test_rows_that_are_each_refitted_get_the_values_that_they_have_alone(
    law, estimator
):
    rows = np.array([sample(law, 120)[k : k + 40] for k in (0, 40, 80)])
    rows[1] = rows[1].round()  # ties, which the product of spacings must share out
    options = {} if law == "generalized_weibull" else {"estimator": estimator}
    alone = [gof.statistic(row, "ad", law, **options) for row in rows]
    assert gof.statistic(rows, "ad", law, **options).tolist() == alone


def test_a_row_with_no_maximum_says_so():
    rows = [sample("weibull3"), stats.weibull_min(0.5).ppf(Steady(2).random(60))]
    with pytest.raises(gof.InputError, match="likelihood is unbounded"):
        gof.statistic(rows, "ad", "weibull3", estimator="mle")


@each_law
def test_a_battery_ranks_its_smallest_pvalue_among_the_resamples(law):
    reports = []
    options = {"estimator": "mle", "progress": lambda *done: reports.append(done)}
    result = gof.battery(sample(law), ["ad", "ks"], law, 99, Steady(0), **options)
    values = np.array([[t.statistic, *t.null_distribution] for t in result])
    smallest = (values[:, :, None] <= values[:, None, :]).sum(axis=2).min(axis=0)
    assert result.pvalue == np.mean(smallest <= smallest[0])
    assert reports[-1] == (99, 99)


@each_law
def test_intervals_report_their_progress_and_count_the_units(law):
    reports = []
    options = {"n_resamples": 99, "progress": lambda *done: reports.append(done)}
    found = gof.confidence_intervals(sample(law), distribution=law, **options)
    assert (reports[-1], found.units) == ((99, 99), 60)


def test_a_simulated_limit_law_reports_its_progress():
    law, reports = "generalized_weibull", []
    options = {"method": "limit", "progress": lambda *done: reports.append(done)}
    gof.goodness_of_fit(sample(law), "ks", law, 2999, theta1=3, **options)
    assert len(reports) > 1 and reports[-1] == (2999, 2999)


def test_resamples_are_reported_only_once_they_are_refitted(monkeypatch):
    law, events, search = "generalized_weibull", [], fitting.maximize
    monkeypatch.setattr(
        fitting, "maximize", lambda *a, **k: events.append("fit") or search(*a, **k)
    )
    options = {"theta1": 3, "progress": lambda *_: events.append("report")}
    gof.goodness_of_fit(sample(law), "ad", law, 9, **options)
    assert events == ["fit", "fit", "report"]


def test_intervals_of_censored_data_can_be_pickled():
    data = gof.Lifetimes(sample("weibull"), np.arange(60) % 3 > 0)
    found = gof.confidence_intervals(data)
    assert pickle.loads(pickle.dumps(found)).b10 == found.b10


@each_law
def test_the_frozen_law_is_the_one_that_was_tested(law):
    x = sample(law)
    fit = gof.fit(x, "mle", distribution=law)
    assert gof.goodness_of_fit(x, "cvm/mle", law, 9).fit == fit
    factor = {"weibull": 1 + 0.2 / 60**0.5, "exponential": 1 + 0.16 / 60}.get(law, 1)
    expected = factor * stats.cramervonmises(x, fit.law.cdf).statistic
    assert gof.statistic(x, "cvm", law, estimator="mle") == pytest.approx(expected)


@each_law
def test_lifetimes_with_counts_are_the_list_of_their_values(law):
    x, counts = sample(law), np.append([2, 0, 3], np.ones(57, int))
    data, listed = gof.Lifetimes(x, counts=counts), np.repeat(x, counts)
    assert gof.statistic(data, "ad", law) == gof.statistic(listed, "ad", law)
    found, expected = (gof.fit(d, distribution=law).law for d in (data, listed))
    assert found.ppf([0.1, 0.9]) == pytest.approx(expected.ppf([0.1, 0.9]))


def test_an_error_cites_the_row_of_lifetimes_not_the_unit():
    with pytest.raises(gof.InputError) as error:
        gof.statistic(gof.Lifetimes([5, 0, 7, 0, 9], counts=[4, 0, 2, 1, 1]))
    assert error.value.position == (3,) and error.value.problem.startswith("is zero")


@pytest.mark.parametrize("law", list(LAWS)[2:])
def test_the_three_parameter_laws_refuse_censored_units(law):
    for failed in (np.arange(60) > 0, np.arange(60) < 59):
        times = np.append(x := np.sort(sample(law, 59)), x[-1])
        with pytest.raises(gof.InputError, match="cannot take"):
            gof.fit(gof.Lifetimes(times, failed), distribution=law)


@pytest.mark.parametrize(
    "law, options",
    [
        ("weibull3", {"estimator": "mps"}),
        ("fisher_tippett", {"method": "grid", "intervals": 0, "shift": "straightest"}),
        ("fisher_tippett", {"shift": 250}),
        ("generalized_weibull", {"theta1": 3}),
        ("generalized_weibull", {"theta0": 2}),
        ("generalized_weibull", {"theta2": 40}),
        ("generalized_weibull", {"theta0": 2, "theta2": 40}),
        ("generalized_weibull", {}),
    ],
    ids=str,
)
def test_intervals_hold_the_truth_as_often_as_they_say(law, options):
    truth = {"shape": 2, "scale": 40, "shift": {"weibull3": 10}.get(law, 250)}
    truth |= {"theta0": 2, "theta1": 3, "theta2": 40}
    rng, held = Steady(0), []
    settings = {"distribution": law, "level": 0.8, "n_resamples": 19, "rng": rng}
    for x in LAWS[law].ppf(rng.random((80, 150))):
        found = gof.confidence_intervals(x, **settings, **options)
        pairs = [(i, truth[name]) for name, i in found.parameters.items()]
        pairs.append((found.b10, LAWS[law].ppf(0.1)))
        held.append([i.low <= true <= i.high for i, true in pairs])
    fewest, most = stats.binom.interval(0.999, 80, 0.8)
    assert all(fewest <= count <= most for count in np.sum(held, axis=0))
    assert pickle.loads(pickle.dumps(found)).b10 == found.b10


def test_a_shift_that_the_data_do_not_bound_has_an_endless_interval_and_a_note():
    x = stats.weibull_min.ppf((np.arange(20) + 0.5) / 20, 12, 100, 50)
    found = gof.confidence_intervals(x, distribution="weibull3", n_resamples=999)
    assert found.shift.low == -np.inf and found.shift.high < x.min()
    assert "do not show that there is any lower bound" in repr(found)
    assert np.isfinite(found.b10).all()


@each_law
@steady_studies()
def test_a_study_finds_the_size_and_some_power(law):
    laws = {"null": law, "clusters": "mixture:8,5,0.5"}
    sizes = {"replications": 12, "n_resamples": 59}
    result = gof.study(["ad", "cvm"], 40, laws, distribution=law, rng=0, **sizes)
    size, power = (result.rate("overall", alternative=name) for name in laws)
    assert (size.kind, power.kind, size.undefined) == ("size", "power", 0)
    assert size.rejections <= 7 <= power.rejections


@each_law
def test_a_plots_band_holds_its_own_laws_quantiles_and_not_two_clusters(law):
    x = LAWS[law].ppf((np.arange(60) + 0.5) / 60)
    options = {"distribution": law, "n_resamples": 199, "rng": Steady(0)}
    plotted = compare(x, **options)
    assert not plotted.outside.any()
    assert plotted.life(plotted.residual(x)) == pytest.approx(x)
    assert compare(x + 3 * np.ptp(x) * (x > np.median(x)), **options).outside.any()


def test_a_plot_refuses_an_estimator_with_advice_that_it_takes():
    x, options = np.arange(1.0, 30) ** 4, {"distribution": "weibull3", "level": None}
    with pytest.raises(gof.InputError, match="unbounded") as error:
        compare(x, estimator="mle", **options)
    assert compare(x, **error.value.advice, **options).estimator == "mps"
    with pytest.raises(gof.InputError, match="Unknown estimator"):
        compare(x, estimator="grid", **options)


@pytest.mark.parametrize(
    "x, words",
    [
        (np.arange(1.0, 31), "exponential power distribution"),
        ([10, 10.2, 10.5, 11, 12, 14, 17, 25], "cut off below"),
    ],
)
def test_the_generalized_law_is_tested_at_its_edge_and_names_it(x, words):
    result = gof.battery(x, distribution="generalized_weibull", n_resamples=99)
    assert words in result.conclusion and words in result[0].conclusion
    assert "family's edge" in repr(result)


def test_the_edges_statistic_is_that_of_scipys_exponential_power_law():
    x = np.arange(1.0, 31)
    edge = stats.exponpow(*stats.exponpow.fit(x, floc=0))
    expected = stats.cramervonmises(x, edge.cdf).statistic
    found = gof.statistic(x, "cvm", "generalized_weibull")
    assert found == pytest.approx(expected, rel=1e-3)


def test_tests_with_no_joint_simulation_get_bonferronis_overall_pvalue():
    law = "generalized_weibull"
    result = gof.battery(sample(law) ** 3, ["ad", "cvm"], law, theta1=1, method="limit")
    assert result.pvalue == 2 * min(test.pvalue for test in result) < 1
    assert "Bonferroni" in repr(result)


@pytest.mark.parametrize("test, floor", [("ad", 0.01), ("ts", 0.02)])
def test_a_pvalue_at_the_floor_says_so(test, floor):
    result = gof.goodness_of_fit(np.exp(np.arange(50) ** 3 / 1e4), test, n_resamples=99)
    assert result.pvalue == floor and "only the floor of 99 resamples" in repr(result)
    assert gof.goodness_of_fit(sample("weibull"), test, rng=Steady(0)).notes == ()


@pytest.mark.parametrize("estimator", ["mle", "lse", "me"])
def test_params_fitted_to_the_same_data_are_found_out(estimator):
    fit = gof.fit(x := sample("weibull"), estimator)
    with pytest.warns(UserWarning, match="fit of these same data") as caught:
        result = gof.battery(x, n_resamples=9, params=(round(fit.shape, 2), fit.scale))
    assert caught[0].filename == __file__ and "these same data" in repr(result)


@pytest.mark.parametrize("call", [gof.fit, gof.statistic])
def test_a_table_is_not_taken_row_by_row_without_a_word(call):
    table = pd.DataFrame(sample("weibull").reshape(20, 3))
    with pytest.warns(UserWarning, match="each of its rows") as caught:
        call(table)
    assert caught[0].filename == __file__
