"""The R statement at which a port parts from R."""

import sys
import time

import numpy as np
import pytest

from weibull_parity.built_in import SUITE
from weibull_parity.engine.cases.port_file import port_of
from weibull_parity.engine.cases.sample import PLAIN, Sample
from weibull_parity.engine.diagnose.steps import parting_step
from weibull_parity.engine.diagnose.trials import Trials
from weibull_parity.engine.judge.case_verdict import case_verdict
from weibull_parity.engine.run import opened
from weibull_parity.engine.settings import Settings

pytestmark = pytest.mark.live

SCRIPT = """
score <- function(x) {
  n <- length(x)
  centre <- mean(x)
  aside <- max(x) / 3
  squares <- (x - centre)^2
  spread <- sqrt(sum(squares) / (n - 1))
  shift <- 0.25
  ratio <- (centre - shift) / spread
  list(aside = aside, ratio = ratio, tail = exp(-ratio / 7))
}
smooth <- function(x) {
  level <- 0
  for (value in x) level <- 0.7 * level + 0.3 * value
  level / 3
}
fragile <- function(x) {
  top <- max(x)
  if (top != max(x)) tools::pskill(Sys.getpid(), tools::SIGKILL)
  low <- min(x) / 3
  exp(low)
}
"""
PORT = """\
import numpy as np

def score(x):
    centre = np.mean(x)
    spread = np.std(x, ddof=1)
    ratio = (centre - 0.25) / spread
    return np.exp(-ratio / 7)
"""
SMOOTH = """
def smooth(x):
    level = 0.0
    for value in x:
        level = 0.7 * level + 0.33 * value
    return level / 3
"""
# Each does this only while it is watched.
MISBEHAVING = """
import os, sys
def port(x):
    while sys.gettrace():
        {}
    return x.sum()
"""
MISTAKES = {
    "ddof": ("ddof=1", "ddof=0"),
    "inline": ("/ spread", "/ np.std(x)"),
    "left out": (" - 0.25", ""),
    "early": ("np.exp(-ratio / 7)", "ratio"),
    "last": ("/ 7", "/ 8"),
    "two": ("ddof=1)\n    ratio = (centre - 0.25)", "ddof=0)\n    ratio = centre"),
}


def local_score(x):
    centre = np.median(x)
    return np.exp(
        -(centre - 0.25) / np.sqrt(np.sum((x - centre) ** 2) / (len(x) - 1)) / 7
    )


def sample(n):
    steps = np.arange(n)
    return Sample.of(f"{n} values", PLAIN, 3 + np.sin(steps**2 + n) + steps / 9)


@pytest.fixture(scope="module")
def trials(tmp_path_factory):
    folder = tmp_path_factory.mktemp("steps")
    (folder / "own.R").write_text(SCRIPT)

    def case(r="score(x)$tail", **keys):
        return {"r": {"call": r, "source": "own.R"}, "inputs": {"x": {}}, **keys}

    sources = {name: PORT.replace(*change) for name, change in MISTAKES.items()}
    sources |= {"right": PORT}
    cases = {}
    for name, source in sources.items():
        module = f"steps_{name.replace(' ', '_')}"
        (folder / f"{module}.py").write_text(source)
        cases[name] = case(call=f"{module}:score")
    for name, line in {"hangs": "pass", "crashes": "os._exit(3)"}.items():
        (folder / f"steps_{name}.py").write_text(MISBEHAVING.format(line))
        cases[name] = case(call=f"steps_{name}:port")
    cases |= {
        "local": case(call=local_score),
        "loop": case("smooth(x)", python="smooth(x)"),
        "fragile": case("fragile(x)", python="np.exp(x.min() / 4)"),
        "compiled": case("dgamma(x, 3, 2)", python="stats.gamma.pdf(x, 3, 2)"),
        "random": case("score(x + runif(1))$tail", python="5.0"),
        "scipy": case(
            "t.test(x, x[-(1:3)]^2)$p.value",
            python="stats.ttest_ind(x, x[3:] ** 2).pvalue",
        ),
    }
    setup = f"import numpy as np\nfrom scipy import stats\n{SMOOTH}"
    keys = {"path": ["."], "setup": setup, "cases": cases}
    port = port_of(keys, SUITE, folder / "port.toml")
    settings = Settings("live", examples=5, jobs=1)
    with opened(port, list(port.cases.values()), SUITE, settings)[0] as gate:

        def trials_of(name):
            outcomes = gate.outcomes(port.cases[name], *map(sample, (11, 14, 17, 23)))
            return Trials(case_verdict(port.cases[name], outcomes), gate.sides, True)

        yield trials_of


@pytest.fixture
def step_of(trials):
    return lambda name: parting_step(trials(name), seconds=60)


def test_the_statement_is_named_with_the_last_agreement_and_the_ports_line(step_of):
    step = step_of("ddof")
    assert str(step) == "spread <- sqrt(sum(squares)/(n - 1))"
    assert (step.function, step.agreed) == ("score", "centre <- mean(x)")
    assert step.port_line == "steps_ddof.py, line 4: centre = np.mean(x)"
    x = sample(11).array
    assert f"R has {x.std(ddof=1):.6g} there" in step.sentence
    assert f"the port has {x.std():.6g} (steps_ddof.py, line 5" in step.sentence


@pytest.mark.parametrize(
    "name, start",
    [
        ("inline", "ratio <-"),  # the port has R's spread, and does not use it
        ("left out", "shift <-"),
        ("two", "spread <-"),
        ("local", "centre <-"),
        ("loop", "level <- 0.7"),
        ("fragile", "low <-"),  # R dies when an earlier value is moved
        ("scipy", "stderr <-"),
    ],
)
def test_the_first_statement_that_differs_is_named(step_of, name, start):
    tracer = sys.gettrace()
    assert step_of(name).statement.startswith(start)
    assert sys.gettrace() is tracer


def test_values_that_the_output_ignores_or_that_agree_later_are_passed_over(step_of):
    step = step_of("last")  # the port has neither `aside` nor `squares`
    assert step.statement == "tail = exp(-ratio/7)"
    assert step.agreed.startswith("ratio <-")
    assert "no counterpart" not in step.sentence


def test_a_port_that_returns_a_middle_value_has_stopped_early(step_of):
    step = step_of("early")
    assert step.statement.startswith("tail =") and step.agreed.startswith("ratio <-")
    assert "stopped a step early" in step.sentence


@pytest.mark.parametrize("name", ["right", "compiled", "random", "crashes"])
def test_no_statement_is_guessed(step_of, name):
    assert step_of(name) is None


def test_a_port_that_hangs_is_given_up_in_time(trials):
    hanging = trials("hangs")
    start = time.monotonic()
    assert hanging.failing and parting_step(hanging, seconds=1) is None
    assert time.monotonic() - start < 10
