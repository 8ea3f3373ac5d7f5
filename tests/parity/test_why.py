"""`why`, and the search for the change that makes two calls agree."""

import json

import numpy as np
import pytest
from gate import check, invoke

import weibull_parity as parity
from weibull_parity.engine.cases.sample import Sample
from weibull_parity.engine.diagnose import error_patterns
from weibull_parity.engine.diagnose.relations import Pair, relations
from weibull_parity.engine.ports.rewrites import rewrites

live = pytest.mark.live

SETUP = "import numpy as np\nfrom scipy import stats"
X = [12.4, 15.1, 9.8, 14.3, 11.7, 16.9, 13.2, 10.6]
Y = [11.1, 12.0, 10.25, 11.85, 10.9, 12.7, 11.5]


def smooth(x, scale=1.0, kind="flat", centre=False, out_file="a", ddof=0):
    """Parameters
    ----------
    kind : {'flat', 'peaked'}
    out_file : {'a', 'b'}
    """


def test_options_come_from_the_signature_and_the_docstring_but_name_no_file():
    found = rewrites("smooth(x, 2)", {"smooth": smooth, "x": X}, ["x"])
    codes = [code for _, _, code in found]
    for rest in ("2, kind='peaked'", "2, centre=True", "2, ddof=1", "1 / 2"):
        assert f"smooth(x, {rest})" in codes
    assert "smooth(2, x)" in codes and not any("out_file" in code for code in codes)


def test_a_call_that_touches_files_is_not_rewritten():
    assert rewrites("np.loadtxt(x)", {"np": np, "x": "absent.txt"}, ["x"]) == []


@pytest.mark.parametrize(
    "of_port, code",
    [
        (lambda r, n: r - 2, "f(x) + 2"),
        (lambda r, n: r / 1.4826, "f(x) * 1.4826"),
        (lambda r, n: 1 - r, "1 - f(x)"),
        (lambda r, n: r * (n - 1) / n, "f(x) * (len(x) / (len(x) - 1))"),
        (lambda r, n: r + np.sin(n), None),
    ],
)
def test_a_relation_between_the_results_becomes_code(of_port, code):
    rs = {5: np.array([0.3]), 9: np.array([0.72]), 20: np.array([0.11])}
    pairs = [Pair(of_port(r, n), r, n) for n, r in rs.items()]
    found = [code for _, code in relations(pairs, "f(x)", "len(x)")]
    assert found == ([code] if code else [])


@pytest.mark.parametrize(
    "failing, said",
    [
        ([24, 26, 48, 50, 60], False),
        ([99], False),
        (range(70, 100), True),
    ],
)
def test_an_observation_must_foretell_failures_that_it_has_not_seen(failing, said):
    pairs = [
        error_patterns.Pair(Sample.of("", "", np.arange(n) / n), 2, 1, n in failing)
        for n in range(3, 100)
    ]
    # The order decides which half is seen. An unlucky one may silence a true rule.
    rng, times = np.random.RandomState(0), 0
    for _ in range(20):
        found = error_patterns.patterns([pairs[k] for k in rng.permutation(len(pairs))])
        times += any("fails only at n" in words for words in found)
    assert times >= 18 if said else times == 0


# R, Python, and how the two agree.
PAIRS = {
    "option": ("sd(x)", "np.std(x)", "np.std(x, ddof=1)"),
    "listed": (
        "quantile(x, 0.3, type = 6)",
        "np.quantile(x, 0.3)",
        "np.quantile(x, 0.3, method='weibull')",
    ),
    "keyword": (
        "dgamma(x, 3, 0.25)",
        "stats.gamma.pdf(x, 3, 0.25)",
        "stats.gamma.pdf(x, 3, scale=1 / 0.25)",
    ),
    "field": (
        "t.test(x, y, var.equal = TRUE)$p.value",
        "stats.ttest_ind(x, y).statistic",
        "stats.ttest_ind(x, y).pvalue",
    ),
    "two options": ("pexp(x)", "-x", "pexp(x, lower.tail = FALSE, log.p = TRUE)"),
    "intercept": ("tail(coef(lm(x^2 ~ x)), 1)", "x @ x**2 / (x @ x)", "x^2 ~ x - 1"),
}


@live
@pytest.mark.slow
@pytest.mark.parametrize("r, python, fixed", PAIRS.values(), ids=PAIRS)
def test_the_smallest_change_is_found(r, python, fixed):
    found = parity.why(r, python, {"x": X, "y": Y}, setup=SETUP)
    first = found.fixes[0]
    assert not found.agree and first.is_whole
    assert fixed == first.python or fixed in first.r and first.python == python


@live
def test_no_fix_makes_both_sides_compute_something_else():
    setup = """
        def scaled(x, with_sd=True):
            return (x - x.mean()) / (x.std() + x.mean() / 9 if with_sd else 1)
    """
    found = parity.why("as.vector(scale(x))", "scaled(x)", {"x": X}, setup=setup)
    assert not found.agree and found.fixes == ()


@live
def test_a_change_that_explains_a_part_says_what_is_left():
    data = {"x": [0, 0, 0, 0, 0, 1, 0, 0], "y": [0, 1, 1, 0, 1, 0, 1, 1, 1]}
    r = "wilcox.test(x, y, exact = FALSE)$p.value"
    found = parity.why(r, "stats.ranksums(x, y).pvalue", data, setup=SETUP)
    assert "`correct = FALSE` in R explains a part" in found.cause
    assert "With those broken, they agree" in found.cause and not found.fixes


@live
def test_whole_results_are_paired_and_the_case_that_is_printed_passes(tmp_path):
    rows = [f"{x},{y}" for x, y in zip(X, [*Y, ""])]
    (tmp_path / "two.csv").write_text("\n".join(["x,y", *rows]))
    calls = ["--r", "t.test(x, y)", "--python", "stats.ttest_ind(x, y)"]
    run = invoke(
        "why", *calls, "--data", tmp_path / "two.csv", "--setup", SETUP, "--json"
    )
    found = json.loads(run.output)
    assert run.status == 1 and "equal_var=False" in found["fixes"][0]["python"]
    assert {"statistic", "p.value"} <= {field["name"] for field in found["fields"]}
    (tmp_path / "port.toml").write_text(found["case"])
    port = ["--port", tmp_path / "port.toml", "--examples", 25]
    assert check(tmp_path, *port, reference="live").status == 0


@live
def test_calls_that_agree_say_so_and_a_table_and_its_columns_vary_together(tmp_path):
    (tmp_path / "d.csv").write_text(
        "a,b\n" + "".join(f"{x},{y}\n" for x, y in zip(X, Y))
    )
    found = parity.why("mean(d$a - b)", "(a - d.b).mean()", tmp_path / "d.csv")
    assert found.agree and found.headline.endswith("they differ on 0.")
    assert "&#x27;" in found._repr_html_() and found.step is None
    (tmp_path / "port.toml").write_text(found.case)
    assert parity.check(tmp_path / "port.toml", reference="live", examples=25).passed


@live
@pytest.mark.parametrize(
    "r, python, words",
    [
        ("mean(z)", "x.mean()", "object 'z' not found"),
        ("mean(x", "x.mean()", "is not R"),
        ("mean(x)", "np.mean(x)", "unknown name 'np'"),
        ("mean(1)", "1", "Neither call uses the data"),
    ],
)
def test_a_slip_in_a_call_is_named(r, python, words):
    with pytest.raises(parity.ParityError, match=words):
        parity.why(r, python, {"x": X})
