"""From a module to a green gate; the Python interface; and the search."""

import math
import textwrap
import tomllib

import pytest
from gate import check, check_function, invoke
from hypothesis import given, settings

import weibull_gof as gof
import weibull_parity as parity

MODULE = """
    import numpy as np
    import weibull_gof as gof

    def first(x): return gof.statistic(x, "watson/me")
    def second(x): return gof.statistic(x, "kl/me", window=max(1, len(x) // 3))
    def third(x): return gof.statistic(x, "st1") * (1 + 0.01 * np.sin(x[0]))
    def estimate(x):
        fit = gof.fit(x, "lse")
        return fit.shape, fit.scale
    def spread(x): return np.ptp(x)
    def size(x): return len(x)
    def average(x): return np.mean(x)
    def broken(x): return x.absent
    def of_two(x, y): return 0
    def _private(x): return gof.statistic(x)

    class Fitted:
        def __init__(self, x):
            self.beta, self.eta = gof.fit(x, "me").shape, gof.fit(x, "me").scale

    class Weibull:
        @classmethod
        def fit(cls, x):
            found = cls()
            found.beta = gof.fit(x, "blom").shape
            return found

    class Watson:
        def describe(self): return "Watson"
        def execute_statistic(self, x):
            return gof.statistic(x, "watson/me", scaled=False)
"""


def test_init_writes_a_file_that_is_green_with_no_edit(tmp_path, monkeypatch):
    (tmp_path / "src").mkdir()
    (tmp_path / "src/mine.py").write_text(textwrap.dedent(MODULE))
    monkeypatch.chdir(tmp_path)
    run = invoke("init", "mine")
    written = tomllib.loads((tmp_path / "port.toml").read_text())
    cases = written["cases"]
    assert run.status == 0 and written["path"] == ["src"]
    assert {id: table["call"][5:] for id, table in cases.items()} == {
        "weibull/watson/me#first": "first",
        "weibull/watson/me#Watson": "Watson",
        "weibull/kl/me": "second",
        "fit/me": "Fitted",
        "fit/me/scale": "Fitted",
        "fit/blom": "Weibull.fit",
        "fit/lse": "estimate",
        "fit/lse/scale": "estimate",
    }
    assert "window of floor(n/3)" in str(cases["weibull/kl/me"]["known_failure"])
    assert "known_failure" not in cases["weibull/watson/me#first"]
    assert "nearest" in run.output and "mine.py, line 14" in run.output
    assert check(tmp_path, "--port", "port.toml", "--examples", 20).status == 0
    again = invoke("init", "mine")
    assert again.status == 0 and "New cases: 0" in again.output


@pytest.mark.parametrize(
    "name, words", [("absent", "cannot be imported"), ("keyword", "Nothing there")]
)
def test_init_writes_nothing_where_nothing_is_placed(tmp_path, name, words):
    run = invoke("init", name, "--out", tmp_path / "port.toml")
    assert run.status == 2 and words in run.output and not any(tmp_path.iterdir())


def test_defaults_go_to_each_case_that_can_take_them(tmp_path):
    (tmp_path / "port.toml").write_text(
        '[defaults]\ncall = "weibull_gof:statistic"\nkwargs = { test = "st1" }\n'
        'method = "of_a_class"\n'
        '[cases."weibull/st1"]\n[cases."weibull/st2"]\nkwargs = { test = "st2" }\n'
    )
    assert parity.check(tmp_path / "port.toml", reference="recorded", examples=3).passed


def test_a_function_of_this_process_is_checked(tmp_path):
    report = parity.check(
        {"weibull/rsb": lambda x: gof.statistic(x, "rsb")}, examples=9
    )
    result = report.cases["weibull/rsb"]
    assert report.passed and result.verdict == "explained" and result.gap.largest > 0.9
    report.write(tmp_path / "new")
    assert len(list((tmp_path / "new").iterdir())) == 4


def unscaled(x):
    return gof.statistic(x, scaled=False)


@pytest.mark.parametrize("x", [None, [3.0, 1.0, 4.5, 9.0]])
def test_assert_parity_gives_the_diagnosis(x):
    with pytest.raises(AssertionError, match="leaves out the 1 . 0.2/√n factor"):
        parity.assert_parity(unscaled, "weibull/ad/mle", x=x, reference="recorded")
    parity.assert_parity(
        unscaled, "weibull/ad/mle", x=x, expected=["unscaled"], reference="recorded"
    )


@pytest.mark.parametrize(
    "reference", ["recorded", pytest.param("live", marks=pytest.mark.live)]
)
def test_a_user_s_own_property_test_works_with_and_without_r(reference):
    def holds(port):
        @settings(max_examples=25, derandomize=True, database=None, deadline=None)
        @given(parity.strategies.samples("weibull/ad/mle", extremes=True))
        def test(x):
            parity.assert_parity(port, "weibull/ad/mle", x=x, reference=reference)

        test()

    holds(gof.statistic)
    against = "live R 4" if reference == "live" else "the model"
    with pytest.raises(AssertionError, match=f"against {against}"):
        holds(unscaled)


def test_value_gives_ewgof_s_number_without_r(reference_sample):
    ewgof = parity.value("weibull/rsb", reference_sample, conventions="ewgof")
    assert ewgof == pytest.approx(49.52908907711338, rel=1e-12)
    assert round(parity.value("weibull/rsb", reference_sample), 3) == 1.830


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda: parity.value("weibull/rbs", [1, 2, 3]), "nearest valid one"),
        (
            lambda: parity.value("weibull/rsb", [1, -2, 3]),
            r"x\[1\]: -2 is not positive",
        ),
        (lambda: parity.value("weibull/rsb", [1, math.nan, 3]), "not a finite number"),
        (lambda: parity.value("weibull/rsb", [1, 2, 3], "window=2"), "does not apply"),
        (lambda: parity.check({"weibull/rsb": 3}), "call in"),
        (lambda: parity.check(reference="lve"), "one of auto"),
    ],
)
def test_bad_arguments_are_named(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_a_search_finds_and_saves_what_the_run_misses(tmp_path):
    # Past the tolerance only where the shape is within 1% of 33.
    body = """
        distance = np.log(gof.fit(x, "me").shape / 33)
        return gof.statistic(x, "rsb") * (1 + 1e-13 / distance**2)
    """
    given = tmp_path, "weibull/rsb", body, ""
    assert check_function(*given).status == 0
    found = check_function(*given, "--search", 300)
    assert found.status == 1 and "against the model" in found.output
    assert 32.6 < gof.fit(found.case["counterexample"]["sample"], "me").shape < 33.4
    again = check_function(*given, "--examples", 0)
    assert again.status == 1 and "the model stand in for R" in again.output
    (tmp_path / "port.failures.json").write_text("{}")
    assert check_function(*given).status == 2


def test_a_search_that_finds_nothing_says_how_much_it_tried(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    port = {"exponential/gini": lambda x: gof.statistic(x, "gini", "exponential")}
    report = parity.check(port, reference="recorded", examples=0, search=3)
    assert report.passed and report.document["search"]["failed"] == []
    assert "The search tried" in repr(report) and not any(tmp_path.iterdir())
