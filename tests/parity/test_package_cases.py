"""`init --package`: from an R package and a module to a green gate."""

import textwrap
import tomllib
from contextlib import closing

import numpy as np
import pytest
from gate import check, invoke

from weibull_parity.engine.r.live import LiveR
from weibull_parity.engine.settings import Settings
from weibull_parity.engine.suite import Suite
from weibull_parity.engine.values.value import from_numbers, strings
from weibull_parity.starting import behaviour, harvest, probes

pytestmark = pytest.mark.live

MODULE = """
    from typing import NamedTuple
    import numpy as np
    from scipy.special import ndtr

    class Result(NamedTuple):
        statistic: float

    def _fitted(x, ddof=1):
        return ndtr((np.sort(x) - np.mean(x)) / np.std(x, ddof=ddof))

    def _distance(u):
        n = len(u)
        return 1 / (12 * n) + np.sum((u - (np.arange(n) + 0.5) / n) ** 2)

    def cvmTest(x):
        return Result(_distance(_fitted(x, ddof=0)))

    class LargestGap:
        def __init__(self, x):
            u, n = _fitted(x), len(x)
            steps = np.arange(n) / n
            self.d = max((u - steps).max(), (steps + 1 / n - u).max())

    def lillie_like(x):
        return LargestGap(x).d * (1 + 0.01 * np.sin(x[0]))

    def identity(x):
        return x
"""


@pytest.fixture(scope="module")
def started(tmp_path_factory):
    folder = tmp_path_factory.mktemp("package")
    (folder / "normal.py").write_text(textwrap.dedent(MODULE))
    command = ["init", folder / "normal.py", "--package", "nortest"]
    command += ["--out", folder / "port.toml"]
    return folder, command, invoke(*command)


@pytest.mark.slow
def test_functions_are_placed_by_name_or_by_their_numbers_and_never_guessed(started):
    folder, _, run = started
    cases = tomllib.loads((folder / "port.toml").read_text())["cases"]
    assert run.status == 0 and "runs the examples of nortest" in run.output
    assert list(cases) == ["cvm.test", "lillie.test/LargestGap"]
    assert "largest_gap" in cases["cvm.test"]["known_failure"]
    assert "known_failure" not in cases["lillie.test/LargestGap"]
    (line,) = (line for line in run.output.splitlines() if "lillie_like" in line)
    assert "nearest: lillie.test" in line


@pytest.mark.slow
def test_the_file_is_green_live_and_recorded_and_the_package_s_coverage_is_told(
    started,
):
    folder, _, _ = started
    port = ["--port", folder / "port.toml"]
    live = check(folder, *port, reference="live")
    assert invoke("record", *port, "--examples", 20).status == 0
    recorded = check(folder, *port)
    assert (live.status, recorded.status) == (0, 0)
    (package,) = live.report["packages"]
    assert package["without_a_case"] == ["ad.test", "pearson.test", "sf.test"]
    assert recorded.report["packages"] == [package]
    assert "3 of the 5 functions of nortest have no case" in live.output


@pytest.mark.slow
def test_a_second_run_prints_only_the_new_cases_and_leaves_the_file(started, tmp_path):
    folder, command, _ = started
    text = (folder / "port.toml").read_text().partition('[cases."lillie')[0]
    (folder / "part.toml").write_text(text)
    run = invoke(*command[:-1], folder / "part.toml")
    assert run.status == 0 and (folder / "part.toml").read_text() == text
    assert run.output.count("[cases.") == 1 and "lillie.test/LargestGap" in run.output


def test_only_what_is_computed_from_the_data_can_place_a_function():
    draws = []
    for sample in probes.samples(probes.ONE.probe):
        x = sample.arrays["a"]
        fields = {"zeros": 0 * x, "echo": x, "rows": len(x), "mean": x.mean()}
        draws.append({k: from_numbers(np.asarray(v)) for k, v in fields.items()})
    assert list(behaviour._numbers(draws, probes.ONE)) == ["mean"]


def test_an_example_that_fails_or_hangs_does_not_stop_the_rest(monkeypatch):
    monkeypatch.setattr(harvest, "_SECONDS", 1.0)
    code = "stop('no'); x <- runif(9); mad(x, constant = 1); repeat {}"
    with closing(LiveR(Suite(), [], Settings())) as r:
        assert harvest._run(r, "stats", ["mad"], strings(["quit()"])) is None
        (call,) = harvest._run(r, "stats", ["mad"], strings([code]))
    assert [(a.name, a.code) for a in call.arguments] == [
        ("x", "x <- runif(9); x"),
        ("constant", "1"),
    ]


def test_arguments_never_varied_are_listed_and_known_failures_head_the_report(tmp_path):
    (tmp_path / "port.toml").write_text(
        '[cases.a]\nr = "stats::mad(x, constant = k)"\npython = "k + x[0]"\n'
        'inputs = { x = {}, k = { choices = [1, 2] } }\nknown_failure = "Not yet."'
    )
    run = check(
        tmp_path, "--port", tmp_path / "port.toml", "--examples", 3, reference="live"
    )
    fixed = run.report["packages"][0]["never_varied"]
    assert fixed == {"mad": ["center", "na.rm", "low", "high"]}
    assert run.status == 0 and "MOST CASES ARE KNOWN TO FAIL" in run.report["headline"]


def test_an_example_is_also_tried_where_it_is_exactly_symmetric(tmp_path):
    (tmp_path / "port.toml").write_text(
        '[cases.a]\nr = "1 + sum((x - median(x))^3)"\ninputs.x = { r = "rivers" }\n'
        'setup = "import numpy as np"\n'
        'python = "1 + (np.sum((x - np.median(x)) ** 3) or 1)"'
    )
    run = check(tmp_path, "--port", tmp_path / "port.toml", reference="live")
    assert run.status == 1 and "x evenly spaced" in str(run.report["cases"])
