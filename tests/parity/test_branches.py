"""Following R's branches, and aiming samples at them."""

import numpy as np
import pytest
from gate import check, invoke, write_port

import weibull_parity as parity

pytestmark = pytest.mark.live

SCRIPT = """
score <- function(x, ...) UseMethod("score")
score.default <- function(x, trim = FALSE) {
  if (trim) x <- x[-1]
  if (any(x < 0)) return(0)
  if (length(x) < 83) mean(x) else middle(x)
}
middle <- function(x) switch("a", a = sort(x)[length(x) %/% 2], b = 0)
unused <- function(x) if (x) 1 else 2
"""
PORT = """
    setup = "import numpy as np"
    [cases.score]
    domain = { max_n = 100 }
    r = { call = "score(x)", source = "score.R" }
    python = "np.mean(x) if len(x) < 83 else np.sort(x)[len(x) // 2 - 1]"
"""


def run(tmp_path, toml, reference):
    (tmp_path / "score.R").write_text(SCRIPT)
    port = ["--port", write_port(tmp_path, toml), "--examples", 30]
    return port, check(tmp_path, *port, reference=reference)


def test_a_case_reports_its_branches_and_a_recording_keeps_them(tmp_path):
    port, live = run(tmp_path, PORT, "live")
    branches = live.case["branches"]
    assert live.status == 0 and (branches["reached"], branches["total"]) == (5, 8)
    assert [(b["code"], b["depends_on_data"]) for b in branches["unreached"]] == [
        ("any(x < 0)", True),
        ("trim", False),
        ('"a"', False),
    ]
    assert "no sample reached score.default, condition 2, true" in live.output
    assert invoke("record", *port).status == 0
    assert "any(x" not in (tmp_path / "port.recording.jsonl").read_text()
    for branch in branches["unreached"]:
        del branch["code"]
    assert check(tmp_path, *port).case["branches"] == branches
    _, wrong = run(tmp_path, PORT.replace("< 83", "<= 83"), "recorded")
    assert wrong.status == 1 and wrong.case["counterexample"]["n"] == 83


def spread(x):
    return np.std(x, ddof=1) / np.mean(x)


X, K = {"x": {"max_n": 150}}, {"k": {"between": [0.0, 90.0]}}
# R's condition, the port's, which is nearly the same, and the inputs.
NEAR_MISSES = {
    "length": ("length(x) - 1 < 56", lambda x: len(x) < 56, X),
    "two lengths": (
        "length(x) * length(y) < 1369",
        lambda x, y: len(x) * len(y) <= 1369,
        {**X, "y": {"max_n": 150}},
    ),
    "rows": ("nrow(d) < 37", lambda d: len(d) <= 37, {"d": {"r": "cars"}}),
    "statistic": ("sd(x) / mean(x) < 0.34", lambda x: spread(x) < 0.3402, X),
    "scalar": ("k < 17.25", lambda k: k <= 17.25, K),
}


@pytest.fixture(scope="module")
def near_misses():
    def case(condition, holds, inputs):
        return {
            "r": f"if ({condition}) 1 else 2",
            "call": lambda *given: 1 if holds(*given) else 2,
            "inputs": inputs,
        }

    port = {name: case(*parts) for name, parts in NEAR_MISSES.items()}
    return parity.check(port, reference="live", examples=40).cases


@pytest.mark.parametrize("name", NEAR_MISSES)
def test_a_boundary_that_is_nearly_right_fails(near_misses, name):
    assert near_misses[name].verdict == "mismatch"
    assert "aimed" in near_misses[name].record["counterexample"]["name"]


def test_a_branch_that_no_usual_sample_takes_is_climbed_to():
    code = "if (cor(x, y) < -0.8) 2 else 1"
    inputs = {"x": {"min_n": 20, "max_n": 30}, "y": {"like": "x"}}
    port = {"a": {"r": code, "python": "1", "inputs": inputs}}
    assert not parity.check(port, reference="live", examples=20).passed


@pytest.mark.slow
def test_every_reachable_branch_on_the_data_is_reached_in_nortest():
    def case(name):
        code = f"nortest::{name}.test(x)$statistic * 0 + 1"
        return {"r": code, "python": "1", "inputs": {"x": {"support": "real"}}}

    names = ("ad", "cvm", "lillie", "pearson", "sf")
    report = parity.check({name: case(name) for name in names}, reference="live")
    left = {
        (name, branch["code"])
        for name, result in report.cases.items()
        for branch in result.record["branches"]["unreached"]
        if branch["depends_on_data"]
    }
    # These lie behind a p-value above 0.1, which KK of 0.9 or more never has.
    assert left == {("lillie", "KK <= 0.9"), ("lillie", "KK <= 1.31")}
