"""Known failures, and what counts as worse than an earlier run."""

import json

import pytest
from gate import check, check_function, invoke, write_port
from verdicts import verdict

import weibull_gof as gof
import weibull_parity as parity
from weibull_parity.engine.cases.port import Port
from weibull_parity.engine.report import FORMAT, baseline
from weibull_parity.engine.report.case_row import case_row
from weibull_parity.engine.report.document import strict

CASE = "weibull/ad/mle"
KNOWN = 'known_failure = "Not scaled yet."'
UNSCALED = "return gof.statistic(x, scaled=False)"
FEW = ("--examples", 20)


def test_a_known_failure_passes_and_shows_in_every_report(tmp_path):
    run = check_function(tmp_path, CASE, UNSCALED, KNOWN, *FEW)
    assert (run.status, run.case["verdict"]) == (0, "mismatch")
    assert "(1 known to fail)" in run.output.splitlines()[0]
    for text in (run.output, *(p.read_text() for p in (tmp_path / "out").iterdir())):
        assert "Not scaled yet." in text


def test_a_known_failure_fails_once_the_case_passes(tmp_path):
    run = check_function(tmp_path, CASE, "return gof.statistic(x)", KNOWN, *FEW)
    assert (run.status, run.case["verdict"]) == (1, "stale")
    assert "remove that line" in run.output


@pytest.mark.parametrize("key", ["reason", "known_failure"])
def test_the_placeholder_is_refused(tmp_path, key):
    keys = f'{key} = "Say here why this difference is intended."'
    run = check_function(tmp_path, CASE, UNSCALED, keys)
    assert run.status == 2 and "placeholder" in run.output


def compared(tmp_path, old, new, examples=(60, 60), **settings):
    """The second run's report, with the first as its baseline."""
    first = parity.check({CASE: old}, reference="recorded", examples=examples[0])
    first.write(tmp_path)
    return parity.check(
        {CASE: new},
        reference="recorded",
        examples=examples[1],
        baseline=tmp_path,
        **settings,
    )


def off_by(error):
    return lambda x: gof.statistic(x) * (1 + error)


def loose(x):
    fit = gof.fit(x)
    shape = fit.shape * (1 + 1e-5 * (hash(fit.shape) % 199 / 99 - 1))
    return gof.statistic(x, params=(shape, fit.scale))


@pytest.mark.parametrize(
    "new, examples",
    [
        ({"call": loose, "expected": ["inexact-solver=1e-4"]}, 60),
        ({"call": gof.statistic, "extremes": False, "reason": "Slow."}, 60),
        ({"call": gof.statistic, "limits": {"max_shape": 1e3}, "reason": "Slow."}, 60),
        (gof.statistic, 5),
    ],
)
def test_a_weaker_check_is_a_regression(tmp_path, new, examples):
    report = compared(tmp_path, gof.statistic, new, (60, examples))
    assert report.cases[CASE].passed and not report.passed
    assert report.document["baseline"][0]["change"] == "weaker"


@pytest.mark.parametrize(
    "old, new, passes",
    [(0.1, 0.1, True), (0.1, 0.01, True), (0.1, 0.2, False), (0, 1e-6, False)],
)
@pytest.mark.parametrize("examples", [60, 70])
def test_regressions_only_passes_unless_something_is_worse(
    tmp_path, old, new, passes, examples
):
    report = compared(
        tmp_path, off_by(old), off_by(new), (60, examples), regressions_only=True
    )
    assert report.passed == passes and not report.cases[CASE].passed


def test_regressions_only_needs_a_baseline():
    assert invoke("check", "--regressions-only").status == 2


@pytest.mark.parametrize("released", [False, True])
def test_other_samples_alone_raise_no_alarm(tmp_path, released):
    """Here the two sides differ only on a rare sample, which a run may not draw."""
    chosen = ["--case", "weibull/kl/given/window=1"]
    report = check(tmp_path, *chosen).report
    (case,) = report["cases"]
    case["verdict"] = {"match": "explained", "explained": "match"}[case["verdict"]]
    case["samples"] = "other"
    report["format"] = 1
    del case["frozen"]
    for key in ("samples", "pinned", "leeway", "gap", "sensitivity")[: 5 * released]:
        del case[key]
    (tmp_path / "old.json").write_text(json.dumps(report))
    run = check(tmp_path, *chosen, "--baseline", tmp_path / "old.json")
    assert run.status == 0


@pytest.mark.parametrize(
    "content",
    [
        "[" * 100_000,
        '{"format": 1, "cases": [{"id": "a", "verdict": "match", "causes": null}]}',
        '{"format": 1, "cases": [{"id": "a", "verdict": "match", "gap": 3}]}',
        '{"format": 1, "cases": [{"id": "a", "verdict": ["match"]}]}',
    ],
    ids=range(4),
)
def test_a_malformed_baseline_is_named(tmp_path, content):
    (tmp_path / "old.json").write_text(content)
    run = invoke("check", "--baseline", tmp_path / "old.json")
    assert run.status == 2 and "old.json is not a report" in run.output


@pytest.mark.slow
def test_pytest_offers_known_failures_and_regressions_only(pytester):
    toml = f"""
        [cases."weibull/st1#known"]
        call = "ported:f"
        {KNOWN}
        [cases."weibull/st1"]
        call = "ported:f"
    """

    def run(factor, *flags):
        code = f"def f(x): return {factor} * gof.statistic(x, 'st1')"
        write_port(pytester.path, toml, code)
        settings = ["--parity-reference=recorded", "--parity-examples=20"]
        return pytester.runpytest_subprocess(*settings, *flags)

    first = run(1.25)
    first.assert_outcomes(failed=1, xfailed=1)
    first.stdout.fnmatch_lines(
        ["weibull-parity: known failure*Not scaled yet.", "*25%."]
    )
    check(pytester.path, "--port", pytester.path / "port.toml", *FEW)
    since = ["--parity-baseline=out", "--parity-regressions-only"]
    run(1.25, *since).assert_outcomes(xfailed=2)
    run(1.5, *since).assert_outcomes(failed=2)


@pytest.mark.parametrize(
    "new",
    [
        {
            "call": lambda x: gof.statistic(x) if len(x) == 50 else 99.0,
            "expected": ["unscaled"],
        },
        {"call": off_by(0.001), "limits": {"max_n": 1}, "reason": "None."},
    ],
)
def test_another_way_of_failing_is_no_improvement(tmp_path, new):
    report = compared(tmp_path, off_by(0.001), new, (20, 20), regressions_only=True)
    assert not report.passed and report.cases[CASE].verdict != "stale"


def test_a_known_failure_does_not_excuse_a_port_that_cannot_be_loaded(tmp_path):
    port = write_port(tmp_path, f'[cases."{CASE}"]\ncall = "absent:f"\n{KNOWN}')
    run = check(tmp_path, "--port", port, *FEW)
    assert run.status == 1 and "ModuleNotFoundError" in run.output
    assert "holds fewer" not in run.output


def row(keys):
    found = verdict([(k, k) for k in range(1, 9)], **keys)
    return strict(case_row(found, Port("port", {})))


def x_with(**keys):
    return {"inputs": {"x": keys}}


def output(code):
    return {"outputs": {"value": {"r": code, "python": "result"}}}


@pytest.mark.parametrize(
    "old, new, is_weaker",
    [
        ({}, {}, False),
        ({}, {"r": "g(x)"}, True),
        (output("result$a"), output("result$b"), True),
        ({"errors": True}, {}, True),
        ({}, {"errors": True}, False),
        ({}, {"degenerate": False, "reason": "No use."}, True),
        (x_with(), x_with(max_n=50), True),
        (x_with(max_n=50), x_with(), False),
        (x_with(min_n=1), x_with(min_n=2), True),
        (x_with(min_n=2), x_with(min_n=1), False),
        (x_with(support="real"), x_with(), True),
        (x_with(), x_with(support="real"), False),
        (x_with(), x_with(ties=False), True),
        (x_with(missing=True), x_with(), True),
        (x_with(extremes=True), x_with(), True),
    ],
)
def test_a_baseline_notices_narrower_inputs_and_another_r_call(
    tmp_path, old, new, is_weaker
):
    report = {"format": FORMAT, "cases": [row(old)]}
    (tmp_path / "report.json").write_text(json.dumps(report))
    changes = baseline.changes(baseline.read(tmp_path), [row(new)])
    assert [change["change"] for change in changes] == (["weaker"] if is_weaker else [])


@pytest.mark.live
def test_a_baseline_notices_a_narrower_scalar(tmp_path):
    def run(high, **settings):
        case = {"inputs": {"a": {"between": [0.0, high]}}, "r": "a", "call": float}
        return parity.check({"a": case}, reference="live", examples=20, **settings)

    run(9.0).write(tmp_path)
    (change,) = run(8.0, baseline=tmp_path).document["baseline"]
    assert (change["from"], change["to"]) == ("a with high = 9.0", "8.0")
