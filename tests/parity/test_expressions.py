"""Cases that are just an R call, a Python call and an example, against live R.

One port file is recorded once, and the tests share its report.
"""

import re
import subprocess
import sys

import pytest
from gate import invoke, write_port

import weibull_parity as parity
from weibull_parity.engine.errors import UsageError

pytestmark = [pytest.mark.live, pytest.mark.slow]

PORT = """
setup = "import numpy as np; import pandas as pd"

[cases.types]
inputs.d.r = '''data.frame(
    n = c(1L, NA, 3L), x = c(NA, NaN, 0.1), word = c("é", NA, "b"),
    ok = c(TRUE, FALSE, NA),
    f = factor(c("b", "a", NA), c("b", "a")), day = as.Date("2024-02-29") + 0:2)'''
inputs.a = { r = "UCBAdmissions" }
inputs.l = { value = { k = 2, deep = { text = "abc" } } }
inputs.series = { r = "lh" }
inputs.model = { r = "y ~ a + b" }
r = "d"
python = "d[d.columns[::-1]]"
outputs.frame = { r = "result", python = "result" }
outputs.days = { r = "diff(d$day)", python = "np.diff(d.day)" }
outputs.array = { r = "aperm(a, c(3, 1, 2))", python = "a.transpose(2, 0, 1)" }
outputs.nested = { r = "rev(l)", python = "l" }
outputs.series = { r = "diff(series)", python = "np.diff(series)" }
outputs.model = { r = "model", python = "model" }
outputs.whole = { r = "is.integer(l$k)", python = "type(l['k']) is int" }

[cases.labels]
inputs.d = { file = "plants.csv" }
inputs.how.choices = [
    { r = "mean", python_value = "mean" },
    { r = "max", python_value = "min" },
]
r = "c(tapply(d$weight, d$group, how))"
python = "d.groupby('group').weight.agg(how)[::-1]"

[cases.size]
inputs.x = { value = [1.5, 2, 4, 8] }
r = "list(sum = sum(x), mean = mean(x), sorted = sort(x))"
python = "dict(sum=x.sum() + 1, mean=x.sum() / 4)"
outputs.sum = { known_failure = "One too many." }
outputs.mean = "mean"

[cases.sign]
inputs.m = { r = "cov(trees)" }
r = "chol(m)"
python = "-np.linalg.cholesky(m).T"

[cases.follows]
inputs.x = { value = [1.5, -2, 4] }
inputs.what.choices = ["both", "raises", "warns"]
r = 'if (length(x) > 8) stop("too long") else sqrt(x)'
python = '''
assert len(x) <= 8 or what == "warns"
with np.errstate(invalid="ignore" if what == "raises" else "warn"):
    roots = np.sqrt(x)
roots
'''
errors = true
warnings = true

[cases.random]
inputs.mu = { value = 5.5 }
inputs.sd.choices = [1, { r_value = 2, python_value = 3 }]
r = "rnorm(1, mu, sd)"
python = "np.random.normal(mu, sd)"
"""

X, NOPE = {"value": [1, 2]}, {"r": "nope", "python": "1"}
PLANTS = "group;weight\nb;1,5\na;2\nb;4,25\na;7\nb;3\na;1\n"


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    folder = tmp_path_factory.mktemp("expressions")
    (folder / "plants.csv").write_text(PLANTS)
    port = write_port(folder, PORT)
    assert invoke("record", "--port", port, "--examples", 2, "--jobs", 1).status == 0
    return parity.check(port, reference="recorded", jobs=1).cases


@pytest.mark.parametrize("id", ["types", "labels/how=mean", "follows/what=both"])
def test_a_right_port_matches(cases, id):
    assert cases[id].verdict == "match", str(cases[id])


@pytest.mark.parametrize(
    "id, words",
    [
        ("labels/how=max", 'differs from R in ["'),
        ("size", "differs from R in mean"),
        ("sign", 'it passes with up_to = "sign"'),
        ("follows/what=raises", "does not warn where R warns: NaNs produced"),
        ("follows/what=warns", "does not raise where R stops: too long"),
        ("random/sd=2", "another spread"),
        ("random/sd=2", "the standard deviation, over the calls"),
    ],
)
def test_a_wrong_port_fails_and_is_told_why(cases, id, words):
    assert not cases[id].passed and words in str(cases[id])


def test_a_right_random_port_passes_on_a_bound(cases):
    case = cases["random/sd=1"]
    assert (case.passed, case.verdict) == (True, "explained")
    assert 0.01 <= case.sensitivity <= 0.1


@pytest.mark.parametrize("id", ["labels/how=max", "size", "sign"])
def test_the_printed_lines_run_and_show_both_numbers(cases, id):
    example = cases[id].record["counterexample"]
    r = subprocess.run(
        ["R", "--no-echo"], input=example["lines"]["r"], capture_output=True, text=True
    )
    python = subprocess.run(
        [sys.executable, "-c", example["lines"]["python"]],
        capture_output=True,
        text=True,
    )
    for printed, number in ((r, example["r"]), (python, example["port"])):
        shown = re.findall(r"-?\d+\.?\d*(?:e[-+]\d+)?", printed.stdout)
        assert pytest.approx(number, rel=1e-14) in map(float, shown), printed


@pytest.mark.parametrize(
    "keys, words",
    [
        ({"python": "np.sum(x)"}, "python in .* has the unknown name 'np'"),
        ({"r": "sum(x"}, "r in .* is not R"),
        ({"outputs": {"a": {"r": "reslt"}}}, "'reslt' not found, in the output"),
        ({"inputs": {"x": X, "k": {"choices": [NOPE]}}}, "not found, in the choice"),
    ],
)
def test_a_slip_in_the_port_file_is_a_usage_error(keys, words):
    case = {"inputs": {"x": X}, "r": "sum(x)", "python": "x", **keys}
    with pytest.raises(UsageError, match=words):
        parity.check({"a": case}, reference="live", examples=0, jobs=1)
