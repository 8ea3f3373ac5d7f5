"""The general mechanisms of diagnosis, on ports written without the model."""

import math

import numpy as np
import pytest
from gate import judged
from scipy import optimize, special, stats

import weibull_gof as gof
import weibull_parity as parity


def kl(rule):
    return lambda x: gof.statistic(x, "kl/me", window=max(1, rule(len(x))))


def gnedenko(x):
    n, r = len(x), round(len(x) / 2)
    spacings = np.arange(n, 0, -1) * np.diff(np.sort(x / x.max()), prepend=0)
    return spacings[:r].mean() / spacings[r:].mean()


def rsb_at_median_ranks(x):
    n, i = len(x), np.arange(1, len(x) + 1)
    scores = np.log(-np.log(1 - stats.beta.median(i, n + 1 - i)))
    return n * (1 - np.corrcoef(np.log(np.sort(x) / x.max()), scores)[0, 1] ** 2)


def guarded(x):
    fit, n = gof.fit(x, "me"), len(x)
    t = np.exp(fit.shape * np.log(np.sort(x) / fit.scale))
    u = -np.expm1(-t)
    gaps = np.maximum(np.arange(1, n + 1) / n - u, u - np.arange(n) / n)
    return np.sum(gaps / np.sqrt(u * np.exp(-t) + 1e-8)) / n**0.5


def raw_score(x):
    y = x / x.max() / np.mean(x / x.max())
    return len(x) + np.sum((1 - y) * np.log(y))


def bracketed_shape(x):
    z = np.log(x / x.max())

    def score(b):
        return 1 / b + z.mean() - special.softmax(b * z) @ z

    return 20.0 if score(20) > 0 else optimize.brentq(score, 1e-3, 20, xtol=1e-15)


def unscaled(test, factor):
    return lambda x: gof.statistic(x, test, scaled=False) * factor(len(x) ** 0.5)


PORTS = {
    "window=floor(n/3)": ("weibull/kl/me", kl(lambda n: n // 3)),
    "window=round(sqrt(n))": ("weibull/kl/me", kl(lambda n: round(math.sqrt(n)))),
    "split=round(n/2)": ("exponential/gnedenko", gnedenko),
    "unscaled factor=1+0.21/sqrt(n)": (
        "weibull/ad/me",
        unscaled("ad/me", lambda r: 1 + 0.21 / r),
    ),
    "factor=1+0.12/sqrt(n)+0.11/n": (
        "weibull/ks/me",
        unscaled("ks/me", lambda r: r + 0.12 + 0.11 / r),
    ),
    "result=root": ("weibull/st1", lambda x: gof.statistic(x, "st1") ** 0.5),
    "result=complement": ("weibull/msf", lambda x: 1 - gof.statistic(x, "msf")),
    "result=reciprocal": ("fit/me", lambda x: 1 / gof.fit(x, "me").shape),
    "statistic=weibull/cvm/me": (
        "weibull/watson/me",
        lambda x: gof.statistic(x, "cvm/me"),
    ),
    "positions=median": ("weibull/rsb", rsb_at_median_ranks),
    "guarded-variance=1e-8": ("weibull/liao_shimokawa/me", guarded),
    "raw-score": ("exponential/cox_oakes", raw_score),
    "shape-at-most=20": ("fit/mle", bracketed_shape),
}


@pytest.mark.parametrize("causes", PORTS)
def test_the_cause_is_reproduced_and_can_be_declared(causes):
    case, port = PORTS[causes]
    assert judged(case, port, 80).conventions == tuple(causes.split())
    assert judged(case, port, 80, expected=causes.split()).verdict == "explained"


def test_the_longer_series_is_nearer_to_the_exact_means(reference_sample):
    exact, short, long = (
        parity.value("weibull/los", reference_sample, words)
        for words in ((), "order-means-series", "order-means-longer-series")
    )
    assert abs(long - exact) < abs(short - exact) / 10


def test_the_port_s_causes_stand_apart_from_r_s_and_from_shared_ones():
    def port(x):
        return parity.value("weibull/ok", x, ["uncentred-logs", "unscaled"])

    record = judged("weibull/ok", port, 30).record
    sides = [record[f"{side}_causes"] for side in ("port", "r", "shared")]
    assert sides == [["unscaled"], ["rounded-constants"], ["uncentred-logs"]]
    assert record["counterexample"]["name"] == "reference"


def test_an_exception_is_listed_beside_small_errors_with_its_line():
    def port(x):
        if len(x) == 500:
            raise KeyError("deep")
        return gof.statistic(x, "st1") * (1 + 1e-6)

    line = port.__code__.co_firstlineno + 2
    text = str(judged("weibull/st1", port, 10))
    assert "KeyError" in text and f"test_causes.py, line {line}" in text
    assert "The port differs from R" in text


@pytest.mark.parametrize(
    "case, printed, causes",
    [
        ("weibull/kl/mle", "0.5089064324273925", ("unfitted", "window=floor(n/2)")),
        ("weibull/los", "1.5220400633501896", ("order-means-longer-series",)),
    ],
)
def test_explain_finds_the_numbers_of_a_public_port(case, printed, causes):
    best = parity.explain(case, printed)[0]
    assert best.conventions == causes and best.chance < 1e-5


def test_explain_seldom_asserts_a_cause_for_a_number_picked_blindly():
    numbers = [f"{0.1 + 0.4 * (k * 0.6180339887 % 1):.4f}" for k in range(1, 61)]
    found = [parity.explain("weibull/kl/mle", number) for number in numbers]
    assert sum(map(bool, found)) > 6
    assert sum(any(one.convincing for one in some) for some in found) <= 3
