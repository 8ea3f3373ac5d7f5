"""Wrong and right ports of any R function, in one run of live R."""

import numpy as np
import pytest
from scipy import special, stats

import weibull_parity as parity

pytestmark = [pytest.mark.live, pytest.mark.slow]

REAL = {"x": {"support": "real", "max_n": 30}}


def case(inputs, r, call, **keys):
    return {"inputs": inputs, "r": r, "call": call, **keys}


def between(low, high):
    return {"between": [low, high]}


def one_pass_variance(x):
    return (np.sum(x**2.0) - x.sum() ** 2 / len(x)) / (len(x) - 1)


def t_quantile(p):
    return case({"p": p, "df": between(1, 30)}, "qt(p, df)", stats.t.ppf)


WRONG = {
    "sd of a constant": case(REAL, "sd(x)", lambda x: np.std(x, ddof=1) or 1.0),
    "median of two": case(
        {"x": {"min_n": 2, "max_n": 30}},
        "median(x)",
        lambda x: np.median(x) if len(x) > 2 else x.min(),
    ),
    "one-pass variance": case(REAL, "var(x)", one_pass_variance),
    "round half up": case(REAL, "round(x)", lambda x: np.floor(x + 0.5)),
    "bins closed on the left": case(
        {"x": {"support": "unit", "max_n": 30}},
        "tabulate(ceiling(4 * x), 4)",
        lambda x: np.histogram(x, np.linspace(0, 1, 5))[0],
    ),
    "upper tail": case(
        {"k": between(0, 200)},
        "pnbinom(k, 12, 0.45, lower.tail = FALSE)",
        lambda k: 1 - stats.nbinom.cdf(k, 12, 0.45),
    ),
}
RIGHT = {
    "skewness": case(
        REAL, "mean((x - mean(x))^3) / mean((x - mean(x))^2)^1.5", stats.skew
    ),
    "tail that R subtracts": case(
        {"z": between(0.0, 12.0)}, "1 - pnorm(z)", stats.norm.sf
    ),
    "log factorial": case(
        {"k": {"support": "counts", "extremes": True, "max_n": 30}},
        "lfactorial(k)",
        lambda k: special.gammaln(k + 1),
    ),
    "maximum": case({"x": {"min_n": 0, "max_n": 30}}, "max(x)", np.max),
}
OTHERS = {
    "whole p": t_quantile(between(0, 1)),
    "any p": t_quantile(between(0.0, 1.0)),
    "far units": case(
        {"x": {"extremes": True, "max_n": 30}},
        "exp(mean(log(x)))",
        lambda x: stats.gmean(x) if x.max() < 1e50 else 0.0,
    ),
    "hangs": {
        "inputs": {"x": {}},
        "r": "mean(x)",
        "python": "while len(x) > 512: pass\nx.mean()",
        "timeout": 1,
    },
}


@pytest.fixture(scope="module")
def report():
    cases = {**WRONG, **RIGHT, **OTHERS}
    return parity.check(cases, reference="live", examples=40, jobs=1)


@pytest.mark.parametrize("id", WRONG)
def test_a_wrong_port_fails_and_is_offered_no_way_round(report, id):
    result = report.cases[id]
    assert (result.verdict, result.record["accept_with"]) == ("mismatch", "")
    assert "Right on ordinary data" not in str(result)


@pytest.mark.parametrize("id", RIGHT)
def test_a_right_port_passes(report, id):
    assert report.cases[id].verdict == "match"


def test_a_degenerate_sample_without_an_answer_gets_a_note(report):
    assert "differ on whether there is an answer" in repr(report)


def test_limits_are_offered_for_extreme_samples(report):
    assert "max_value" in report.cases["far units"].record["accept_with"]


def test_whole_ends_give_too_little_evidence_and_a_hint(report):
    whole, every = (report.cases[id].record for id in ("whole p", "any p"))
    assert whole["verdict"] == "undefined" and "[0.0, 1.0]" in whole["notes"][0]
    assert every["distinct_samples"] > 60 >= whole["distinct_samples"]


def test_a_port_that_hangs_on_long_samples_is_not_merely_slow(report):
    assert "took it no time" in report.cases["hangs"].record["message"]


def test_the_summary_says_how_user_defined_cases_match(report):
    assert "within 1e-9 relative + R's rounding noise" in repr(report)
