"""Ports with known mistakes, each written without the model."""

import json

import pytest
from gate import check_function, invoke

# What a port typically does first. Ratios keep it sound in any unit.
START = """
n, i = len(x), np.arange(1, len(x) + 1)
z = np.log(np.sort(x) / x.max())
def w2(u): return 1 / (12 * n) + np.sum((u - (i - 0.5) / n) ** 2)
def fitted(shape, location): return -np.expm1(-np.exp(shape * (z - location)))
def moments(sd):
    shape = np.pi / 6**0.5 / sd
    return fitted(shape, z.mean() + np.euler_gamma / shape)
def rsb(z, p): return n * (1 - np.corrcoef(z, np.log(-np.log(1 - p)))[0, 1] ** 2)
def a2(u): return -n - np.mean((2 * i - 1) * (np.log(u) + np.log(1 - u[::-1])))
factor = 1 + 0.2 / n**0.5
"""

MISTAKES = {
    "unfitted unscaled": (
        "watson/mle",
        "gof.statistic(x, 'watson', params=(1, 1), scaled=False)",
    ),
    "params=2.5,30": ("cvm/mle", "gof.statistic(x, 'cvm', params=(2.5, 30))"),
    "estimator=lse": ("ad/mle", "gof.statistic(x, 'ad/lse')"),
    "estimator=me window=2": ("kl/mle", "gof.statistic(x, 'kl/me', window=2)"),
    "unlogged": ("rsb", "rsb(np.sort(x) / x.max(), i / (n + 1))"),
    "unsorted": (
        "cvm/me",
        "factor * w2(moments(z.std(ddof=1))[x.argsort().argsort()])",
    ),
    "reversed": ("cvm/me", "factor * w2(moments(z.std(ddof=1))[::-1])"),
    "unscaled": ("ks/me", "gof.statistic(x, 'ks/me', scaled=False)"),
    "factor=sqrt(n)": (
        "liao_shimokawa/me",
        "gof.statistic(x, 'liao_shimokawa/me') * n**0.5",
    ),
    "positions=benard": ("rsb", "rsb(z, (i - 0.3) / (n + 0.4))"),
    "variance-over-n": ("cvm/me", "factor * w2(moments(z.std()))"),
    "order-means=mean": (
        "msf",
        "(e := np.diff(z) / np.diff(np.log(-np.log(1 - i / (n + 1)))))"
        "[n // 2 :].sum() / e.sum()",
    ),
    "rejg-squared positions=mean": ("rejg", "(1 - rsb(z, i / (n + 1)) / n) ** 2"),
    "kl-window-table unfitted": (
        "kl/me",
        "gof.statistic(x, 'kl', params=(1, 1), window=14 if n in "
        "(25, 40, 51, 70, 100, 120, 130, 160, 190) else None) if n != 6 else "
        "gof.statistic(x, 'kl', params=(1, 1), window=5) + np.log(14 / 5)",
    ),
    "scipy-fit unscaled": (
        "ks/mle",
        "stats.kstest(x, stats.weibull_min(*stats.weibull_min.fit(x, floc=0)).cdf)[0]",
    ),
    # With lse, the pinned outliers lose digits in each tail far past the tolerance.
    "reversed rounded-survival rounded-tails": (
        "ad/lse",
        "factor * a2(1 - np.exp(-(np.sort(x) / "
        "(f := gof.fit(x, 'lse')).scale) ** f.shape)[::-1])",
    ),
    "params=1.5,2 rounded-survival rounded-tails": (
        "ad/me",
        "factor * a2(1 - np.exp(-((np.sort(x) / 2) ** 1.5)))",
    ),
    "single-precision": ("cvm/me", "np.float32(gof.statistic(x, 'cvm/me'))"),
}


def diagnose(folder, case, expression, keys=""):
    imports = "from scipy import stats" * ("stats." in expression)  # which is slow
    body = f"{imports}{START}return {expression}"
    return check_function(folder, f"weibull/{case}", body, keys, "--examples", 80)


def accepting(run):
    keys = run.case["accept_with"].partition("\n")[2]
    return keys.replace("Say here why this difference is intended.", "On purpose.")


@pytest.mark.parametrize("causes", MISTAKES)
def test_the_cause_is_named_and_its_lines_accept_it(tmp_path, causes):
    run = diagnose(tmp_path, *MISTAKES[causes])
    assert (run.status, sorted(run.case["diagnosis"])) == (1, sorted(causes.split()))
    keys = accepting(run)
    assert keys.splitlines()[0] in run.output
    accepted = diagnose(tmp_path, *MISTAKES[causes], keys)
    assert (accepted.status, accepted.case["verdict"]) == (0, "explained")


def test_a_port_that_breaks_only_at_the_extremes_is_told_so(tmp_path):
    expression = "gof.statistic(x, 'cvm', scaled=False) * (2 if x.max() > 1e20 else 1)"
    run = diagnose(tmp_path, "cvm/mle", expression)
    assert run.case["diagnosis"] == [] and "only in large units" in run.output
    assert "On ordinary data the port leaves out" in run.output
    keys = accepting(run)
    accepted = diagnose(tmp_path, "cvm/mle", expression, keys)
    assert (
        accepted.status == 0 and "Not checked where a value is above" in accepted.output
    )


def test_the_cause_is_said_in_a_sentence(tmp_path):
    run = diagnose(tmp_path, *MISTAKES["unfitted unscaled"])
    assert (
        "does not fit the parameters, and leaves out the 1 + 0.2/√n factor"
        in run.output
    )


def test_arithmetic_in_single_precision_is_recognized(tmp_path):
    body = """
        z = np.sort(np.log(x.astype(np.float32)))
        n, d = len(z), z - z.mean()
        return n * (float(np.mean(-(d**3)) / np.mean(d**2) ** 1.5) - 1.139547) ** 2 / 20
    """
    assert check_function(tmp_path, "weibull/st1", body).case["diagnosis"] == [
        "single-precision"
    ]
    assert (
        check_function(
            tmp_path, "weibull/st1", body, 'expected = ["single-precision"]'
        ).status
        == 0
    )


def test_an_inexact_solver_is_recognized(tmp_path):
    body = f"""{START}
from scipy.optimize import bisect
def score(b): return 1 / b + z.mean() - np.average(z, weights=np.exp(b * z))
shape = bisect(score, 1e-3, 1e7, xtol=1e-12, rtol=1e-5)
return factor * w2(fitted(shape, np.log(np.mean(np.exp(shape * z))) / shape))
"""
    (word,) = check_function(tmp_path, "weibull/cvm/mle", body).case["diagnosis"]
    assert word in ("inexact-solver=1e-5", "inexact-solver=1e-6")


@pytest.mark.parametrize(
    "error, words",
    [
        ("* 1.037", "constant ratio: port = 1.037"),
        ("+ 0.001", "constant difference"),
        ("* (1 + 1e-4 * n)", "grows with n"),
        ("* (1.1 if len(set(x)) < n else 1)", "only with ties"),
        ("* (1.1 if x.max() > 1e8 else 1)", "only in large units"),
        ("* (1 + 1e-6 * np.sin(1e3 * z[0]) ** 2)", "Relative errors run"),
        ("* (1 + 1e-6 * np.sin(1e3 * z[0]))", "Relative errors run"),
        ("+ 1e-7 * np.sin(1e3 * z[0])", "Relative errors run"),
    ],
)
def test_no_cause_is_offered_that_was_not_reproduced(tmp_path, error, words):
    run = check_function(
        tmp_path, "weibull/cvm/mle", f"{START}return gof.statistic(x, 'cvm') {error}"
    )
    assert (run.status, run.case["diagnosis"]) == (1, [])
    assert "expected" not in run.case["accept_with"]
    assert "No set of conventions reproduces" in run.output and words in run.output


def explain(case, value, *arguments):
    run = invoke("explain", "--case", case, "--value", value, "--json", *arguments)
    return [found["conventions"] for found in json.loads(run.output)["candidates"]]


@pytest.mark.parametrize(
    "test, printed, cause",
    [
        ("liao_shimokawa", "1.2425", ["unfitted"]),
        ("liao_shimokawa", "1.1551", ["estimator=lse"]),
        ("watson", "0.2345", ["unfitted", "unscaled"]),
        ("watson", "0.1110", ["estimator=me"]),
        ("kl", "0.3231", ["unfitted", "window=2"]),
        ("kl", "0.1742", ["estimator=me"]),
        ("cq_star", "0.0106", ["unfitted"]),
        ("cq_star", "0.0113", []),
    ],
)
def test_explain_finds_the_published_numbers(test, printed, cause):
    assert explain(f"weibull/{test}/mle", printed)[0] == cause


def test_explain_allows_for_rounding_and_lists_every_candidate():
    assert explain("weibull/watson/mle", "0.1111")[0] == ["estimator=me"]
    assert ["window=7"] in explain("weibull/kl/mle", "0.1742")
    assert explain("weibull/cq_star/mle", "1.13446e-2")[0] == ["shape-search"]


def test_explain_takes_other_data_and_admits_defeat(tmp_path):
    (tmp_path / "x.txt").write_text("1\n5\n5.1\n5.2\n5.3\n5.4\n")
    assert explain("exponential/bhk", "2.72", "--data", tmp_path / "x.txt")[0] == [
        "bhk-first-step"
    ]
    run = invoke("explain", "--case", "weibull/rsb", "--value", "123456.789")
    assert run.status == 1 and "No set of conventions" in run.output


@pytest.mark.parametrize("value", ["abc", "nan", "1e999", ""])
def test_explain_needs_a_printed_number(value):
    assert invoke("explain", "--case", "weibull/rsb", "--value", value).status == 2
