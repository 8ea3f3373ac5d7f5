import warnings

import numpy as np
import pytest
from scipy import stats
from steady import Steady

import weibull_gof as gof
from weibull_gof._shared import numerics

DRAWS = Steady(3).standard_exponential((99, 50))


def rejections_agree_with_level(pvalues, alpha):
    count = int(np.sum(np.array(pvalues) <= alpha))
    return stats.binomtest(count, len(pvalues), alpha).pvalue > 1e-3


@pytest.mark.parametrize(
    "test, tail", [("ad", "upper"), ("rejg", "lower"), ("ts", "both")]
)
def test_pvalue_counts_the_observed_sample_too(reference_sample, test, tail):
    value, null = gof.statistic(reference_sample, test), gof.statistic(DRAWS, test)
    upper, lower = (1 + np.sum(null >= value)) / 100, (1 + np.sum(null <= value)) / 100
    share = {"upper": upper, "lower": lower, "both": min(upper, lower)}[tail]
    sides = 2 if tail == "both" else 1
    result = gof.goodness_of_fit(reference_sample, test, null_samples=DRAWS)
    assert result.pvalue == pytest.approx(sides * share)
    assert result.pvalue_error == pytest.approx(
        sides * (share * (1 - share) / 99) ** 0.5
    )
    assert result.null_distribution == pytest.approx(null, rel=1e-11)


def test_combined_tests_standardize_their_parts_by_the_simulation(reference_sample):
    def distance(part):
        null = gof.statistic(DRAWS, part)
        return abs(gof.statistic(reference_sample, part) - null.mean()) / null.std(
            ddof=1
        )

    hazard = [distance("mw/mle/wald"), distance("pgw/me/wald")]
    gamma = [distance("gg1/wald"), distance("gg1/lr")]
    result = gof.battery(reference_sample, ["t1", "t2", "g"], null_samples=DRAWS)
    expected = [max(hazard), np.mean(hazard), np.mean(gamma)]
    assert [test.statistic for test in result] == pytest.approx(expected)


def test_simple_hypothesis_has_kolmogorovs_exact_law(reference_sample):
    expected = stats.kstest(
        reference_sample, stats.weibull_min(1.2, scale=1).cdf
    ).pvalue
    result = gof.goodness_of_fit(reference_sample, "ks", params=(1.2, 1), rng=0)
    assert abs(result.pvalue - expected) < 4 * result.pvalue_error
    assert (result.fit.shape, result.fit.scale) == (1.2, 1)


@pytest.mark.parametrize(
    "test, law, printed",
    # The 5% points in D'Agostino and Stephens's tables.
    [("ad", "weibull", 0.757), ("cvm", "weibull", 0.124), ("ad", "exponential", 1.321)],
)
def test_critical_values_agree_with_the_classical_tables(test, law, printed):
    found = gof.critical_value(test, 100, 0.05, law, n_resamples=39_999, rng=0)
    assert found == pytest.approx(printed, rel=0.03)


def test_critical_values_bound_the_rejections(reference_sample):
    null = np.sort(
        gof.goodness_of_fit(
            reference_sample, "ok", n_resamples=199, rng=5
        ).null_distribution
    )
    assert gof.critical_value("ok", 50, n_resamples=199, rng=5) == (null[4], null[-5])
    result = gof.goodness_of_fit(reference_sample, "rejg", n_resamples=199, rng=5)
    assert result.critical_values[0.05] == np.sort(result.null_distribution)[9]
    with pytest.raises(ValueError, match="at least 999 resamples"):
        gof.critical_value("ad", 20, 0.001, n_resamples=99)


@pytest.mark.parametrize("law", ["weibull", "exponential"])
def test_a_seed_gives_the_same_answer_whatever_the_block_size(
    monkeypatch, reference_sample, law
):
    def nulls():
        result = gof.battery(reference_sample[:23], "all", law, 61, rng=11)
        return [test.null_distribution.tolist() for test in result]

    usual = nulls()
    for values in (1, 170):
        monkeypatch.setattr(numerics, "BLOCK_VALUES", values)
        assert nulls() == usual


def test_a_battery_gives_each_test_its_own_result(reference_sample):
    tests = ["ad", "mw/lse/wald", ("kl", {"window": 2}), "ts"]
    result = gof.battery(reference_sample, tests, n_resamples=199, rng=2)
    assert [t.name for t in result] == [
        "ad/mle",
        "mw/lse/wald",
        "kl/mle/window=2",
        "ts",
    ]
    for test in result:
        alone = gof.goodness_of_fit(reference_sample, test.name, n_resamples=199, rng=2)
        assert (alone.statistic, alone.pvalue) == (test.statistic, test.pvalue)
    assert result["kl"] is result[2]


def test_a_battery_gives_an_option_to_the_tests_that_take_it(reference_sample):
    result = gof.battery(
        reference_sample, ["ad", "ks/lse", "ts"], n_resamples=9, estimator="me"
    )
    assert [test.name for test in result] == ["ad/me", "ks/lse", "ts"]
    with pytest.raises(ValueError, match="window"):
        gof.battery(reference_sample, ["ad", "ts"], window=2)


def test_overall_pvalue_ranks_the_smallest_pvalue(reference_sample):
    pooled = np.vstack([reference_sample, DRAWS])
    values = np.array([gof.statistic(pooled, test) for test in ("ad", "rsb")])
    smallest = (values[:, :, None] <= values[:, None, :]).sum(axis=2).min(axis=0)
    result = gof.battery(reference_sample, ["ad", "rsb"], null_samples=DRAWS)
    assert result.pvalue == np.mean(smallest <= smallest[0])


def test_overall_pvalue_keeps_its_level_where_the_smallest_does_not():
    rng = Steady(4)
    tests = ["ad", "rsb", "ts", "st2", "kl", "mw/wald"]
    results = [
        gof.battery(7 * rng.weibull(3, 15), tests, n_resamples=199, rng=rng)
        for _ in range(400)
    ]
    assert rejections_agree_with_level([r.pvalue for r in results], 0.1)
    assert not rejections_agree_with_level(
        [min(t.pvalue for t in r) for r in results], 0.1
    )


def test_censored_null_samples_are_whole_samples(reference_sample):
    x, censoring = np.sort(reference_sample)[4:40], {
        "left_censored": 4,
        "right_censored": 10,
    }
    result = gof.goodness_of_fit(x, "los", null_samples=DRAWS, **censoring)
    expected = gof.statistic(np.sort(DRAWS)[:, 4:40], "los", **censoring)
    assert result.null_distribution == pytest.approx(expected)
    assert result.fit is None
    with pytest.raises(ValueError, match="rows of 50 values"):
        gof.goodness_of_fit(x, "los", null_samples=DRAWS[:, :36], **censoring)


def test_rounded_data_warns_and_resolution_restores_the_level():
    rng = Steady(5)
    samples = np.round(10 * rng.weibull(6, (300, 60)))
    with pytest.warns(gof.TiesWarning, match="continuous"):
        naive = [
            gof.goodness_of_fit(x, n_resamples=99, rng=rng).pvalue for x in samples[:30]
        ]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        rounded = [
            gof.goodness_of_fit(x, n_resamples=99, rng=rng, resolution=1).pvalue
            for x in samples
        ]
    assert np.mean(np.array(naive) <= 0.1) > 0.5
    assert rejections_agree_with_level(rounded, 0.1)


def test_a_battery_lists_the_tests_that_ties_leave_without_an_answer(reference_sample):
    x = np.append(reference_sample, reference_sample.min())
    result = gof.battery(x, ["ad", "los"], n_resamples=19)
    assert [test.name for test in result] == ["ad/mle"]
    assert "infinite" in result.skipped["los"] and "Skipped los" in str(result)


@pytest.mark.parametrize(
    "options, cause",
    [
        ({"n_resamples": 0}, "at least 1"),
        ({"n_resamples": 10**12}, "too many"),
        ({"rng": "seven"}, "rng must be"),
        ({"resolution": 0}, "above zero"),
        ({"resolution": 0.3}, "not multiples"),
        ({"null_samples": -DRAWS}, r"null_samples\[0, 0\] is negative"),
        ({"null_samples": np.ones((3, 50))}, "Row 0 of null_samples is constant"),
        ({"test": "ts", "left_censored": 1, "resolution": 1e-4}, "left censoring"),
    ],
)
def test_bad_simulation_settings_name_their_cause(reference_sample, options, cause):
    with pytest.raises(gof.InputError, match=cause):
        gof.goodness_of_fit(reference_sample, **options)


def test_results_read_as_evidence(reference_sample):
    result = gof.goodness_of_fit(reference_sample, "ad", rng=0)
    for shown in (repr(result), result._repr_html_()):
        assert "no evidence against Weibull" in shown and "rejects at 5%" in shown
    rejected = gof.battery(reference_sample, ["lr"], "exponential", rng=0)
    assert rejected.conclusion.startswith("strong evidence against exponential")


def test_resolution_keeps_the_level_when_the_lowest_step_is_crowded():
    rng = Steady(6)
    samples = np.maximum(np.round(4 * rng.weibull(1, (200, 100))), 1)
    results = [gof.battery(x, n_resamples=59, rng=rng, resolution=1) for x in samples]
    count = sum(result.pvalue <= 0.05 for result in results)
    assert stats.binomtest(count, 200, 0.05, "greater").pvalue > 1e-3


def test_all_leaves_out_the_tests_that_cannot_take_a_zero():
    result = gof.battery([0, 1, 2, 5, 9], "all", "exponential", 9)
    assert (len(result), list(result.skipped)) == (
        16,
        ["ad", "cox_oakes", "wald", "lr"],
    )


@pytest.mark.parametrize(
    "law, options",
    [
        ("weibull", {"params": (1, 1)}),
        ("generalized_weibull", {"theta1": 2}),
        ("weibull3", {}),
    ],
)
def test_a_results_name_gives_its_statistic_again(reference_sample, law, options):
    result = gof.goodness_of_fit(reference_sample, "ad", law, 19, 0, **options)
    rows = [reference_sample] * 2
    assert (
        list(gof.statistic(rows, result.name, law, **options)) == [result.statistic] * 2
    )


def test_resolution_rejects_about_as_often_as_it_says_for_an_exponential_law():
    rng = Steady(7)
    samples = np.maximum(np.round(10 * rng.weibull(1, (400, 200))), 1)
    results = [
        gof.goodness_of_fit(x, "ad", "weibull", 19, rng, resolution=1) for x in samples
    ]
    assert rejections_agree_with_level([result.pvalue for result in results], 0.2)


@pytest.mark.parametrize(
    "options, cause",
    [
        ({"distribution": "weibull3"}, "no table of critical values"),
        ({"distribution": "generalized_weibull"}, "no table of critical values"),
        ({"resolution": 0.1}, "no table of critical values"),
        (
            {"distribution": "generalized_weibull", "theta1": 2, "method": "limit"},
            "method",
        ),
        ({"n": 10**30}, "at most"),
    ],
)
def test_a_critical_value_needs_a_null_that_is_free_of_the_data(options, cause):
    with pytest.raises(gof.InputError, match=cause):
        gof.critical_value(**{"test": "ad", "n": 20} | options)


def test_at_theta1_of_one_the_generalized_critical_value_is_the_weibull_one():
    general = gof.critical_value("ad", 20, 0.05, "generalized_weibull", 99, 0, theta1=1)
    assert general == pytest.approx(
        gof.critical_value("ad/scaled=false", 20, 0.05, "weibull", 99, 0)
    )
