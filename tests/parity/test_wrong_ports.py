"""Wrong ports that a gate could miss, and right ones that it could fail."""

import math
import shutil
from pathlib import Path

import numpy as np
import pytest
from gate import ROOT, judged, pasted
from scipy import optimize, stats

import weibull_gof as gof
import weibull_parity as parity
from weibull_parity.built_in import SUITE
from weibull_parity.engine.cases.sample import Sample
from weibull_parity.engine.gate import Gate
from weibull_parity.engine.r.recording import RecordedCase, Recording
from weibull_parity.engine.values.result import Result
from weibull_parity.engine.values.value import number
from weibull_parity.ewgof.ours import library_as_a_port

AD = "weibull/ad/mle"
GENEROUS = ["inexact-solver=1e-2"]
TINY = {
    "r": {"call": "t.test(x, mu = -50)$p.value"},
    "domain": {"support": "unit", "min_n": 20, "max_n": 60},
    "reference": "live",
    "examples": 30,
}


def tiny_pvalue(x):
    return stats.ttest_1samp(x, -50).pvalue


@pytest.mark.live
@pytest.mark.parametrize("port", [lambda x: 0.0, tiny_pvalue])
def test_a_case_that_would_pass_twice_the_answer_fails(port):
    result = judged("t", port, **TINY, tolerance={"absolute": 1e-10})
    assert not result.passed and "absolute = 0" in result.record["message"]


@pytest.mark.live
@pytest.mark.parametrize("keys", [{}, {"tolerance": {"absolute": 0}}])
def test_tiny_numbers_tell_right_from_wrong(keys):
    tight = {**TINY, **keys}
    assert judged("t", tiny_pvalue, **tight).sensitivity == 1e-8
    assert judged("t", lambda x: 0.0, **tight).verdict == "mismatch"


@pytest.mark.live
def test_agreement_through_the_absolute_part_is_counted_aloud():
    case = {
        "call": lambda x: 1.0 if len(x) < 40 else 0.0,
        "r": {"call": "if (length(x) < 40) 1 else 1e-30"},
        "tolerance": {"absolute": 1e-10},
    }
    report = parity.check({"t": case}, reference="live", examples=30)
    count = report.document["absolute_only"]
    assert report.passed and f"{count} comparisons of tiny numbers" in repr(report)
    assert 10 < count < report.document["compared"]


def loose_fit(x, error=1e-5):
    fit = gof.fit(x)
    return fit.shape * (1 + error * math.sin(1e3 * fit.shape)), fit.scale


def ad_at(fit, constant=0.2):
    def port(x):
        plain = gof.statistic(x, params=fit(x), scaled=False)
        return plain * (1 + constant / len(x) ** 0.5)

    return port


@pytest.mark.parametrize("error", [0, 1e-6])
def test_an_error_that_follows_a_rule_is_no_solver_s(error):
    port = ad_at(lambda x: loose_fit(x, error), 0.21)
    result = judged(AD, port, 80, expected=GENEROUS)
    assert result.verdict == "mismatch" and "follows a rule" in str(result)


def test_a_bound_that_tests_nothing_leaves_the_sample_undefined():
    result = judged(AD, ad_at(loose_fit), expected=GENEROUS)
    assert result.passed and 1e-3 < result.sensitivity <= 1
    assert any("too wide" in reason for reason in result.record["undefined"])
    (declared,) = result.record["declared"]
    assert declared["what"] == GENEROUS[0] and 0 < declared["largest_gap"] < 0.01


def test_with_its_fit_a_port_is_checked_exactly():
    right = judged(AD, ad_at(loose_fit), 60, fit=loose_fit)
    assert (right.verdict, right.sensitivity) == ("explained", 1e-8)
    assert not judged(AD, ad_at(loose_fit, 0.20001), 60, fit=loose_fit).passed


@pytest.mark.parametrize("factor", [1.002, 1.1])
def test_a_wrong_fit_is_no_excuse(factor):
    def fit(x):
        return gof.fit(x).shape * factor, gof.fit(x).scale

    assert judged(AD, ad_at(fit), 60, fit=fit).verdict == "mismatch"


@pytest.mark.parametrize(
    "where, words",
    [
        (lambda x: x.dtype.kind == "i", "on arrays of integers"),
        (lambda x: 2 * len(set(x)) <= len(x), "with heavy ties"),
        (lambda x: len(x) > 500, "where n is above 500"),
        (lambda x: len(x) > 2500, "where n is above 2000"),
    ],
)
def test_a_port_that_is_wrong_on_one_kind_of_sample_fails(where, words):
    result = judged("weibull/st1", lambda x: gof.statistic(x, "st1") + where(x))
    assert result.verdict == "mismatch" and f"fails only {words}" in str(result)


@pytest.mark.parametrize(
    "divisor, kept, passes", [(None, None, True), (20, None, False), (None, 100, False)]
)
def test_resample_counts_and_sizes_vary(divisor, kept, passes):
    def port(x, null_samples):
        null = gof.statistic(null_samples, "st1")
        count = 1 + np.sum(null >= gof.statistic(x[:kept], "st1"))
        return count / (divisor or 1 + len(null))

    assert judged("pvalue/weibull/st1", port).passed == passes


def test_a_port_and_an_r_that_are_both_wrong_are_unexplained(monkeypatch):
    results = RecordedCase.results

    def doubled(recorded, samples):
        return [Result((number(2 * r.number),)) for r in results(recorded, samples)]

    monkeypatch.setattr(RecordedCase, "results", doubled)
    result = judged("weibull/st1", lambda x: 2 * gof.statistic(x, "st1"), 20)
    assert result.verdict == "mismatch" and "unexplained" in result.record["message"]
    assert "rounding" not in str(result)


@pytest.mark.slow
def test_uniform_null_draws_fail_the_simulation_cases(tmp_path):
    copy = shutil.copytree(ROOT / "src/weibull_gof", tmp_path / "weibull_gof")
    for path in copy.rglob("*.py"):
        path.write_text(path.read_text().replace(".standard_exponential(", ".random("))
    port = library_as_a_port(SUITE.cases.values(), tmp_path)
    cases = [one for id, one in port.cases.items() if id.startswith("simulation/")]
    with Gate(port, Recording([SUITE.recording], SUITE), SUITE) as gate:
        passing = [r.port_case.id for r in gate.verdicts(cases) if r.passed]
    assert passing == ["simulation/intervals/exponential"]  # which draws from a gamma


@pytest.mark.slow
def test_the_simulation_cases_raise_under_one_false_alarm_in_a_million_runs():
    report = parity.check(cases="simulation/*", reference="recorded")
    script = (ROOT / "r_scripts/simulation.R").read_text()
    assert report.passed and "sim_L <- 21\n" in script
    # A comparison rests on at most three counts.
    assert 3 * report.document["compared"] * 2 * math.exp(-21) < 1e-6


def test_near_ties_raise_no_false_alarm():
    x = np.loadtxt(Path(__file__).with_name("near-ties.txt"))
    report = parity.check(cases="weibull/los*", data=x, examples=0)
    assert report.passed
    assert {c.record["data"]["verdict"] for c in report.cases.values()} <= {
        "explained",
        "undefined",
    }


def test_near_ties_give_no_cover_beyond_what_rounding_can_do():
    x = np.loadtxt(Path(__file__).with_name("near-ties.txt"))
    with pytest.raises(AssertionError, match="differs"):
        parity.assert_parity(
            lambda x: gof.statistic(x, "los") * 1.01,
            "weibull/los",
            x=x,
            reference="recorded",
        )


@pytest.mark.parametrize("case", [AD, "weibull/ad/given", "weibull/cvm/mle", "fit/mle"])
def test_an_overflow_in_r_excuses_no_wrong_number(case):
    x = [1e100, 2e100, 3e100]
    with pytest.raises(AssertionError, match="differs from R and from the definition"):
        parity.assert_parity(lambda x: 42.0, case, x=x, reference="recorded")


def test_an_overflow_in_r_fails_no_right_number():
    x = [1e100, 2e100, 3e100]
    report = parity.check({AD: gof.statistic}, data=x, examples=0, reference="recorded")
    assert report.passed and report.cases[AD].record["data"]["verdict"] == "undefined"


LONG_AND_TIED = np.ceil(10 * stats.expon.ppf((np.arange(2000) + 0.5) / 2000)) - 0.5


@pytest.mark.live
@pytest.mark.parametrize("test", ["henze", "bh", "klar", "bhc"])
def test_a_long_sum_over_pairs_in_r_raises_no_false_alarm(test):
    report = parity.check(
        cases=f"exponential/{test}", data=LONG_AND_TIED, examples=0, reference="live"
    )
    assert report.passed


@pytest.mark.parametrize("unit, may_refuse", [(1, True), (1e-100, False)])
def test_a_shape_may_be_refused_only_where_its_scale_overflows(unit, may_refuse):
    x = np.array([3e274, 2e282, 1e300]) * unit

    def refuses(values):
        if np.array_equal(values, x):
            raise ValueError("the scale is beyond floating point")
        return gof.fit(values, **SUITE.cases["fit/mle/censored"].options).shape

    port = {"fit/mle/censored": refuses}
    report = parity.check(port, data=x, examples=0, reference="recorded")
    assert report.passed == may_refuse


def test_a_sum_over_pairs_is_allowed_its_own_rounding_and_no_more():
    case, sample = SUITE.cases["exponential/henze"], Sample.of("", "", LONG_AND_TIED)
    y = LONG_AND_TIED / LONG_AND_TIED.mean()
    terms = (1 / (y[:, None] + y + 1)).ravel() / y.size
    rounding = terms.cumsum()[-1] - math.fsum(terms)
    right = case.model.value(sample)
    assert not case.tolerance.agrees(right + rounding, right)
    assert case.model.account(sample, (), right + rounding).holds
    assert not case.model.account(sample, (), right + rounding, strict=True).holds
    assert not case.model.account(sample, (), right + 1e-6).holds


def textbook_cvm(x):
    def score(b):
        return 1 / b + np.log(x).mean() - (x**b @ np.log(x)) / (x**b).sum()

    n, b = len(x), optimize.brentq(score, 0.1, 50, xtol=1e-14)
    u = 1 - np.exp(-np.sort(x) ** b / np.mean(x**b))
    distance = np.sum((u - (np.arange(n) + 0.5) / n) ** 2)
    return (1 / (12 * n) + distance) * (1 + 0.2 / n**0.5)


def test_a_textbook_port_is_offered_limits_with_which_it_passes():
    first = judged("weibull/cvm/mle", textbook_cvm)
    assert first.diagnosis.startswith("Right on ordinary data; it fails only where")
    assert "the shape is above 40" in first.diagnosis
    kinds = [kind["message"] for kind in first.record["failures"]]
    assert len(kinds) > 1 and any("ValueError" in kind for kind in kinds)
    again = judged("weibull/cvm/mle", textbook_cvm, **pasted(first))
    assert again.passed and "Not checked where" in again.record["notes"][0]
    assert again.record["declared"][0]["samples"] > 5


@pytest.mark.parametrize("examples", [20, 250])
@pytest.mark.parametrize(
    "wrong", [lambda x: x + (x.dtype.kind == "i"), np.unique], ids=["integers", "ties"]
)
def test_no_limits_are_offered_to_fence_in_a_mistake(wrong, examples):
    result = judged("weibull/st1", lambda x: gof.statistic(wrong(x), "st1"), examples)
    assert result.verdict == "mismatch" and result.record["accept_with"] == ""


def test_a_convention_of_arithmetic_need_not_show_in_every_run():
    keys = {"limits": {"max_hazard": 5}, "reason": "Tails."}
    assert judged(AD, gof.statistic, 20, expected=["rounded-survival"], **keys).passed
    assert (
        judged(
            "exponential/ad",
            lambda x: gof.statistic(x, "ad", "exponential"),
            20,
            expected=["rounded-survival"],
        ).verdict
        == "stale"
    )


@pytest.mark.live
def test_a_firm_output_does_not_cover_for_one_that_is_not_checked():
    keys = {**TINY, "r": {"call": "t.test(x, mu = -50)"}}
    keys["outputs"] = {"statistic": 0, "p.value": 1}
    keys["tolerance"] = {"absolute": 1e-10}
    result = judged("t", lambda x: (stats.ttest_1samp(x, -50)[0], 0.0), **keys)
    assert not result.passed and "for p.value" in result.record["message"]


@pytest.mark.live
@pytest.mark.parametrize("support", ["counts", "real"])
def test_a_number_is_wrong_where_r_has_infinity_or_nan(support):
    keys = {"r": {"call": "log(x)"}, "domain": {"support": support, "max_n": 30}}
    result = judged("log", lambda x: np.log(np.where(x > 0, x, 1)), 20, "live", **keys)
    assert result.verdict == "mismatch"
