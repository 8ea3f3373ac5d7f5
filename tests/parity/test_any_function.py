"""Cases that a port file defines: several inputs and outputs, vectors and matrices."""

import shutil
import sys

import numpy as np
import pytest
from gate import ROOT, check, invoke, judged, write_port
from scipy import stats

live = pytest.mark.live

TWO = {"x": {"support": "real"}, "y": {"support": "real"}}
PAIRS = {"x": {"support": "real"}, "y": {"support": "real", "like": "x"}}
BOTH = {"statistic": "statistic", "p.value": "pvalue"}


def against(code, function, **keys):
    return judged("own", function, 20, "live", r={"call": code}, **keys)


@live
def test_switches_on_either_side_are_named():
    result = against("t.test(x, y)", stats.ttest_ind, inputs=TWO, outputs=BOTH)
    assert sorted(result.record["switches"]) == [
        "with `equal_var=False`",
        "with `var.equal = TRUE` in R",
    ]
    example = result.record["counterexample"]
    assert example["output"] in BOTH and max(map(len, example["inputs"].values())) < 6


@live
@pytest.mark.parametrize(
    "code, function, keys, words",
    [
        ("sd(x)", np.std, {}, "`ddof=1`"),
        ("mean(x)", np.nanmean, {"inputs": {"x": {"missing": True}}}, "`na.rm = TRUE`"),
        (
            "cor(x, y)",
            lambda x, y: stats.spearmanr(x, y)[0],
            {"inputs": PAIRS},
            '`method = "spearman"`',
        ),
        (
            "pexp(x)",
            np.negative,
            {"domain": {"support": "unit"}},
            "`log.p = TRUE` in R and `lower.tail = FALSE`",
        ),
    ],
)
def test_each_kind_of_switch_is_found(code, function, keys, words):
    assert f"matches with {words}" in against(code, function, **keys).diagnosis


@live
def test_a_mismatch_names_the_output_and_the_element():
    def port(x, y):
        matrix = np.cov(x, y)
        matrix[1, 0] *= 1.001
        return {"n": len(x), "cov": matrix}

    code = "list(n = length(x), cov = cov(cbind(x, y)))"
    result = against(code, port, inputs=PAIRS, outputs={"n": "[n]", "cov": "[cov]"})
    assert "in cov[2, 1]" in result.record["message"]
    assert result.record["switches"] == []


@live
def test_a_result_of_another_size_is_a_mismatch():
    result = against("sort(x)", lambda x: np.sort(x)[1:])
    assert "numbers, where R has" in result.record["message"]


@live
def test_inputs_keep_their_promises():
    seen = []

    def port(x, status, k, p):
        seen.append((x, status, k, p))
        return np.nansum(x * status) + k + p

    inputs = {
        "x": {"missing": True},
        "status": {"support": "binary", "like": "x"},
        "k": {"between": [1, 3]},
        "p": {"between": [0.5, 0.75]},
    }
    assert against("sum(x * status, na.rm = TRUE) + k + p", port, inputs=inputs).passed
    x, status, k, p = zip(*seen)
    assert list(map(len, x)) == list(map(len, status))
    assert {*np.concatenate(status)} == {0, 1} and {*map(type, k)} == {int}
    assert {*k} == {1, 2, 3} and 0.5 <= min(p) < max(p) <= 0.75
    assert {bool(np.isnan(values).any()) for values in x} == {True, False}


@live
def test_r_s_errors_are_reported_with_its_message():
    some = against('if (length(x) > 200) stop("too long") else mean(x)', np.mean)
    assert some.passed
    assert list(some.record["undefined"]) == ["R stops with an error: too long"]
    every = against('stop("never")', np.mean)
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
    assert invoke("record", "--port", port, "--examples", 10).status == 0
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


def test_the_scipy_example_passes_on_its_recording(tmp_path):
    run = check(tmp_path, "--port", ROOT / "examples/scipy/port.toml")
    assert run.status == 0 and len(run.report["cases"]) >= 10


@pytest.mark.skipif(not shutil.which("node"), reason="needs Node.js")
def test_the_javascript_example_passes_on_its_recording(tmp_path):
    run = check(tmp_path, "--port", ROOT / "examples/javascript/port.toml")
    assert [case["verdict"] for case in run.report["cases"]] == ["match", "match"]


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
