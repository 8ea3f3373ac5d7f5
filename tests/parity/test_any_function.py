"""Cases that a port file defines: several inputs and outputs, vectors and matrices."""

import sys

import numpy as np
import pytest
from gate import check, invoke, write_port
from scipy import stats

import weibull_parity as parity


def live(test):
    return pytest.mark.live(pytest.mark.slow(test))


TWO = {"x": {"support": "real"}, "y": {"support": "real"}}
PAIRS = {"x": {"support": "real"}, "y": {"support": "real", "like": "x"}}
BOTH = {"statistic": "statistic", "p.value": "pvalue"}


SEEN = []  # the arguments of `noting`


def noting(x, status, k, p):
    SEEN.append((x, status, k, p))
    return np.nansum(x * status) + k + p


def one_wrong_element(x, y):
    matrix = np.cov(x, y)
    matrix[1, 0] *= 1.001
    return {"n": len(x), "cov": matrix}


CASES = {
    "t": dict(r="t.test(x, y)", call=stats.ttest_ind, inputs=TWO, outputs=BOTH),
    "sd": dict(r="sd(x)", call=np.std),
    "mean": dict(r="mean(x)", call=np.nanmean, inputs={"x": {"missing": True}}),
    "cor": dict(r="cor(x, y)", call=stats.spearmanr, result=0, inputs=PAIRS),
    "pexp": dict(r="pexp(x)", call=np.negative, domain={"support": "unit"}),
    "cov": dict(
        r="list(n = length(x), cov = cov(cbind(x, y)))",
        call=one_wrong_element,
        inputs=PAIRS,
        outputs={"n": "[n]", "cov": "[cov]"},
    ),
    "shorter": dict(r="sort(x)", call=lambda x: np.sort(x)[1:]),
    "promises": dict(
        r="sum(x * status, na.rm = TRUE) + k + p",
        call=noting,
        inputs={
            "x": {"missing": True},
            "status": {"support": "binary", "like": "x"},
            "k": {"between": [1, 3]},
            "p": {"between": [0.5, 0.75]},
        },
    ),
    "some": dict(r='if (length(x) > 200) stop("too long") else mean(x)', call=np.mean),
    "every": dict(r='stop("never")', call=np.mean),
}


@pytest.fixture(scope="module")
def cases():
    return parity.check(CASES, reference="live", examples=5, jobs=1).cases


@live
def test_options_on_either_side_are_named(cases):
    assert sorted(cases["t"].record["switches"]) == [
        "with `equal_var=False`",
        "with `var.equal = TRUE` in R",
    ]
    example = cases["t"].record["counterexample"]
    assert example["output"] in BOTH and max(map(len, example["inputs"].values())) < 6


@live
@pytest.mark.parametrize(
    "id, words",
    [
        ("sd", "`ddof=1`"),
        ("mean", "`na.rm = TRUE`"),
        ("cor", '`method = "spearman"`'),
        ("pexp", "`lower.tail = FALSE` in R and `log.p = TRUE`"),
    ],
)
def test_each_kind_of_option_is_found(cases, id, words):
    assert f"matches with {words}" in cases[id].diagnosis


@live
def test_the_printed_line_imports_a_function_that_was_given_from_python(cases, capsys):
    example = cases["sd"].record["counterexample"]
    exec(example["lines"]["python"], {})
    assert float(capsys.readouterr().out) == np.std(example["sample"])


@live
def test_a_mismatch_names_the_output_and_the_element(cases):
    assert 'in cov["y", "x"]' in cases["cov"].record["message"]
    assert cases["cov"].record["switches"] == []


@live
def test_a_result_of_another_size_is_a_mismatch(cases):
    assert "numbers, where R has" in cases["shorter"].record["message"]


@live
def test_inputs_keep_their_promises(cases):
    assert cases["promises"].passed
    x, status, k, p = zip(*SEEN)
    assert list(map(len, x)) == list(map(len, status))
    assert {*np.concatenate(status)} == {0, 1} and {*map(type, k)} == {int}
    assert {*k} == {1, 2, 3} and 0.5 <= min(p) < max(p) <= 0.75
    assert {bool(np.isnan(values).any()) for values in x} == {True, False}


@live
def test_r_s_errors_are_reported_with_its_message(cases):
    some, every = cases["some"], cases["every"]
    assert some.passed
    assert "R stops with an error: too long" in some.record["undefined"]
    assert every.verdict == "error" and "never" in every.record["message"]


@live
def test_a_changed_script_makes_its_recording_stale(tmp_path):
    script = tmp_path / "my.R"
    script.write_text("mine <- function(x, y) c(range(x), mean(y))\n")
    toml = """
        [cases.own]
        call = "ported:f"
        inputs = { x = { missing = true }, y = {} }
        r = { call = "mine", source = "my.R" }
    """
    port = write_port(
        tmp_path, toml, "def f(x, y): return [x.min(), x.max(), y.mean()]"
    )
    assert invoke("record", "--port", port, "--examples", 2).status == 0
    assert check(tmp_path, "--port", port).case["verdict"] == "match"
    script.write_bytes(script.read_bytes().replace(b"\n", b"\r\n"))
    assert check(tmp_path, "--port", port).status == 0
    script.write_text("mine <- function(x, y) 0\n")
    run = check(tmp_path, "--port", port)
    assert run.status == 1 and "stale" in run.output and "my.R" in run.output


@live
def test_a_command_takes_several_inputs_and_gives_several_outputs(tmp_path):
    toml = f"""
        [cases.own]
        command = ['{sys.executable}', "ported.py"]
        inputs = {{ x = {{ missing = true }}, k = {{ between = [1, 5] }} }}
        r = {{ call = "list(all = x * k, n = length(x))" }}
        outputs = {{ all = "scaled", n = "count" }}
    """
    code = """
        import json
        for x, k in map(json.loads, sys.stdin):
            print(json.dumps({"scaled": [v and v * k for v in x], "count": len(x)}))
    """
    port = write_port(tmp_path, toml, code)
    run = check(tmp_path, "--port", port, "--examples", 5, reference="live")
    assert (run.status, run.case["verdict"]) == (0, "match")


OWN = '[cases.own]\ncall = "m:f"\nr = { call = "f" }\n'


@pytest.mark.parametrize(
    "toml, words",
    [
        (OWN + "inputs = {}", "at least one input"),
        (OWN + 'inputs = { x = { like = "y" }, y = {} }', "comes before it"),
        (OWN + "inputs = { p = { between = [2, 1] } }", "[low, high]"),
        (OWN + "inputs = { p = { between = [0, 1], ties = true } }", "only between"),
        (OWN + 'inputs = { "a b" = {} }', "not a name"),
        (OWN + "inputs = { x = {} }\ndomain = {}", "go in each input"),
        (OWN + 'outputs = { a = "a" }\nresult = 0', "needs no result"),
        (OWN.replace('"f" }', '"f", source = "absent.R" }'), "no file"),
        (OWN + 'limits = { max_shape = 4 }\nreason = "a"', "unknown key 'max_shape'"),
        (OWN + "limits = { max_n = 4 }", "needs a reason"),
        ('path = ["absent"]\n' + OWN, "does not exist"),
        (OWN + "kwargs = { a = " + "[" * 5000 + "]" * 5000 + " }", "too deeply"),
        (OWN + "kwargs." + "a." * 3000 + "a = 1", "too deeply"),
    ],
    ids=range(13),
)
def test_a_mistake_in_an_own_case_is_named(tmp_path, toml, words):
    run = invoke("check", "--port", write_port(tmp_path, toml))
    assert run.status == 2 and words in run.output
