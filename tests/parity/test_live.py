"""Live R: the worker's failures, shrinking, recording, and what R being absent does."""

import os
import signal
import subprocess
import sys
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
from gate import ROOT, check, check_function, invoke, is_running, wait_until, write_port

from weibull_parity.draws import exponentials
from weibull_parity.engine.cases.case import RCall
from weibull_parity.engine.cases.sample import Sample
from weibull_parity.engine.gate import Gate
from weibull_parity.engine.generate.sampling import chosen
from weibull_parity.engine.r import record
from weibull_parity.engine.r.live import LiveR
from weibull_parity.engine.r.recording import RecordedCase, Recording
from weibull_parity.engine.settings import Settings
from weibull_parity.engine.values.result import Result
from weibull_parity.engine.values.value import number
from weibull_parity.ewgof.library.life_data import turnbull
from weibull_parity.ewgof.samples import reference_sample
from weibull_parity.ewgof.cases.powers import Powers
from weibull_parity.ewgof.suite import SUITE, ours

live = pytest.mark.live

THEN_THE_MEAN = """
    [cases."first"]
    call = "numpy:mean"
    r = {{ call = '{}' }}

    [cases."mean"]
    call = "numpy:mean"
    r = {{ call = "mean" }}
"""


@live
@pytest.mark.parametrize(
    "code, words",
    [
        ("tools::pskill(Sys.getpid(), tools::SIGKILL)", "killed by signal 9"),
        ("quit(status = 0)", "exited with status 0"),
        ("repeat {}", "timed out"),
    ],
)
def test_a_worker_that_dies_or_hangs_is_an_error_and_the_run_goes_on(
    tmp_path, code, words
):
    port = write_port(tmp_path, THEN_THE_MEAN.format(code))
    run = check(
        tmp_path, "--port", port, "--examples", 3, "--timeout", 2, reference="live"
    )
    assert run.status == 1 and words in run.output
    assert [case["verdict"] for case in run.report["cases"]] == ["error", "match"]


@pytest.fixture(scope="module")
def gate():
    """One R for the life data, as its survival package takes seconds to load."""
    with Gate(ours(), LiveR(SUITE, [], Settings(timeout=20)), SUITE) as gate:
        yield gate


@live
def test_r_finds_the_turnbull_estimate_where_survfit_never_ends(gate):
    lower = [43, 27, 42, 46, 26, 51, 23, 33, 9, 0, 31, 0, 25, 3, 0, 15, 12, 16, 6, 0]
    lower += [8, 7, 0, 11, 0, 0, 0, 4, 1, 2, 0, 0, 0, 0, 0]
    upper = [None] * 8 + [52, 37, None, 30, 39, 50, 34, None, None, 40, 19, 53]
    upper += [24, 38, 44, 47, 35, 36, 13, 20, 10, 48, 21, 18, 17, 29, 22]
    counts = [1, 2, 5, 1, 2, 1, 30, 2, 1, 2, 30, 1, 30, 1, 30, 2, 30, 2, 2, 5]
    counts += [1, 1, 1, 1, 30, 5, 5, 5, 5, 1, 30, 1, 30, 1, 2]
    sample = life_rows(lower, upper, counts)
    with closing(gate.reference.session(SUITE.cases["life/turnbull"])) as r:
        (result,) = r.results([sample])
    expected = turnbull(*sample.arrays.values())
    assert result.values[0].data == pytest.approx(expected, abs=1e-9)


def life_rows(lower, upper, counts):
    limits = {"lower": np.array(lower, float), "upper": np.array(upper, float)}
    return Sample.of_arrays("rows", "generated", {**limits, "counts": counts})


def life_outcomes(gate, id, lower, upper, counts):
    return gate.outcomes(gate.port.cases[id], life_rows(lower, upper, counts))


def asked(r, code):
    """R's result of some code on the reference sample, as a user-defined case."""
    case = replace(SUITE.cases["fit/me"], call=RCall(code), user_defined=True)
    with closing(r.session(case)) as session:
        return session.results([reference_sample()])[0]


@live
def test_survreg_starts_near_a_high_shape_though_an_interval_begins_at_zero(gate):
    lower = [9.9981574, 10.001853, 9.9999527, 0.0, 9.9981573, 9.9977453]
    upper = [10.004623, None, None, 10.001571, 9.9981573, None]
    outcomes = life_outcomes(gate, "life/weibull/fit", lower, upper, [1, 1, 1, 1, 1, 5])
    assert [outcome.verdict for outcome in outcomes] == ["match", "match"]


@live
@pytest.mark.parametrize("case", ["fit", "limits", "tests"])
def test_a_life_fit_whose_scale_overflows_is_undefined(gate, case):
    lower = [1e250, 1e270, 1e290, 1e299, 1e300]
    upper = [*lower[:3], None, None]
    counts = [1, 1, 1, 1, 30]
    outcomes = life_outcomes(gate, f"life/weibull/{case}", lower, upper, counts)
    assert {outcome.verdict for outcome in outcomes} == {"undefined"}
    assert "overflows" in outcomes[0].reason


@live
@pytest.mark.parametrize("can_fork", [True, False])
def test_a_case_leaves_no_trace_and_its_crash_is_reported(monkeypatch, can_fork):
    if not can_fork:
        monkeypatch.delattr(os, "fork")
    with closing(LiveR(SUITE, [], Settings())) as r:
        count = 'options(calls = getOption("calls", 0) + 1); getOption("calls")'
        assert [asked(r, count).number for _ in range(2)] == [1, 1]
        killed = asked(r, "tools::pskill(Sys.getpid(), tools::SIGKILL)")
        assert "R worker" in killed.crash and not killed.timed_out
        assert asked(r, "length(x)").number == len(reference_sample())


@live
@pytest.mark.parametrize(
    "sent, status", [(signal.SIGINT, 130), (signal.SIGTERM, 143), (signal.SIGKILL, -9)]
)
def test_an_interrupted_run_leaves_no_r_behind(tmp_path, sent, status):
    note = tmp_path / "pid"
    hang = f'cat(Sys.getpid(), "\\n", file = "{note}"); repeat {{}}'
    port = write_port(tmp_path, THEN_THE_MEAN.format(hang))
    command = ["check", "--reference", "live", "--port", port, "--examples", "3"]
    with subprocess.Popen(
        [sys.executable, "-m", "weibull_parity", *command],
        stderr=subprocess.PIPE,
        env={**os.environ, "TMPDIR": str(tmp_path)},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        wait_until(lambda: note.exists() and note.read_text().endswith("\n"))
        process.send_signal(sent)
        errors = process.communicate(timeout=30)[1].decode()
    assert process.returncode == status and "Traceback" not in errors
    wait_until(lambda: not is_running(int(note.read_text())))


@live
def test_a_failure_is_shrunk_and_its_lines_reproduce_it(tmp_path):
    body = "return gof.statistic(x, 'st1') + (len(x) > 4 and x.max() > 60 * x.min())"
    run = check_function(
        tmp_path, "weibull/st1", body, "", "--examples", 0, reference="live"
    )
    example = run.case["counterexample"]
    assert len(example["sample"]) == 5
    python = subprocess.check_output([sys.executable, "-c", example["lines"]["python"]])
    r = subprocess.check_output(["Rscript", "-e", example["lines"]["r"]])
    assert float(python) == example["port"]
    assert float(r.split()[-1]) == pytest.approx(example["r"], rel=1e-14)


@live
def test_the_same_seed_gives_the_same_report(tmp_path):
    def files(seed, name):
        arguments = ["--case", "weibull/kl/m*", "--examples", "30", "--seed", seed]
        command = [
            sys.executable,
            "-m",
            "weibull_parity",
            "check",
            "--reference",
            "live",
        ]
        subprocess.run([*command, *arguments, "--out", name], cwd=tmp_path, check=True)
        return {path.name: path.read_bytes() for path in (tmp_path / name).iterdir()}

    first = files("4", "a")
    assert len(first) == 4 and first == files("4", "b") != files("5", "c")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a", "b", "c"]


@live
def test_own_data_is_checked_with_the_rest(tmp_path):
    (tmp_path / "lives.csv").write_text("unit;Hours\n1;10,5\n2;3,25\n3;44\n4;17,5\n")
    data = ["--data", tmp_path / "lives.csv", "--column", "hours", "--examples", 0]
    run = check(tmp_path, "--case", "weibull/rsb", *data, reference="live")
    assert run.status == 0 and run.case["data"]["sample"] == [10.5, 3.25, 44, 17.5]
    assert run.case["data"]["verdict"] == "explained"
    modelled = check(tmp_path, "--case", "weibull/rsb", *data)
    assert modelled.status == 0 and "the model stand in for R" in modelled.output
    assert modelled.case["data"]["r"] == pytest.approx(run.case["data"]["r"], rel=1e-9)


def test_bad_data_is_named_by_its_line(tmp_path):
    (tmp_path / "lives.txt").write_text("3\n4\n0\n5\n")
    run = check(tmp_path, "--case", "weibull/rsb", "--data", tmp_path / "lives.txt")
    assert run.status == 2 and "line 3" in run.output


@live
def test_r_s_draws_are_reproduced_and_its_na_is_told_from_nan(gate):
    r = gate.reference
    last = asked(r, "set.seed(30); -log(runif(700))[700]").number
    assert last == exponentials(30, 700)[-1]
    (special,) = asked(r, "c(NA, NaN, -Inf)").values
    assert special.missing.tolist() == [True, False, False]
    assert np.isnan(special.data[1]) and special.data[2] == -np.inf
    assert asked(r, "log(-1)").warnings == ("NaNs produced",)
    assert asked(r, "print(x); readLines(file('stdin')); x[1]").number == 0.2215


@live
def test_the_recording_holds_the_frozen_samples_of_a_default_live_run():
    def frozen(source, case):
        samples = chosen(case, source.samples(case), None)
        has_one_sample = case.simulated or isinstance(case.domain, Powers)
        assert has_one_sample or any(sample.by_hypothesis for sample in samples)
        return [(s.name, len(s)) for s in samples if not s.by_hypothesis]

    cases, recording = list(SUITE.cases.values()), Recording([SUITE.recording], SUITE)
    with closing(LiveR(SUITE, cases, Settings())) as r:
        for case in cases:
            assert frozen(r, case) == frozen(recording, case), case.id


@live
def test_verifying_finds_a_recording_that_r_did_not_write(tmp_path):
    path, one = tmp_path / "r.jsonl", ["--case", "fit/me"]
    assert invoke("record", *one, "--examples", 5, "--out", path).status == 0
    assert invoke("record", *one, "--verify", "--out", path).status == 0
    assert check(tmp_path, *one, "--recording", path).status == 0
    forged = {Sample.of("a", "pinned", [1, 2, 4]): Result((number(1.85),))}
    header = {"r": "4.2.2", "packages": {}, "seed": 0}
    record.write(path, header, [RecordedCase(SUITE.cases["fit/me"], forged)])
    run = invoke("record", *one, "--verify", "--out", path)
    assert run.status == 1 and "recorded 1.85, live 1.8503" in run.output


@live
def test_any_r_function_can_be_a_case_and_be_recorded(tmp_path):
    port = tmp_path / "normality.toml"
    port.write_text((ROOT / "examples/port/normality.toml").read_text())
    assert check(tmp_path, "--port", port).status == 3
    assert invoke("record", "--port", port, "--examples", 40).status == 0
    run = check(tmp_path, "--port", port)
    assert (
        run.status == 0 and "Declared tolerance, not a reproduced cause" in run.output
    )
    port.write_text(port.read_text().replace("ad.test", "cvm.test"))
    assert "another R call" in check(tmp_path, "--port", port).output
    run = check(tmp_path, "--port", port, "--examples", 20, reference="live")
    assert [case["verdict"] for case in run.report["cases"]] == ["match", "mismatch"]
    assert "They part in cvm.test" in run.output


@live
def test_a_wrong_field_names_those_that_exist(tmp_path):
    toml = '[cases.t]\ncall = "numpy:mean"\nr = { call = "t.test(x)", field = "stat" }'
    port = write_port(tmp_path, toml)
    run = check(tmp_path, "--port", port, "--examples", 0, reference="live")
    assert (
        run.case["verdict"] == "error" and "it has: statistic, parameter" in run.output
    )


@live
def test_doctor_finds_both_references():
    run = invoke("doctor")
    assert run.status == 0 and run.output.count(": works") == 2


def test_without_r_auto_uses_the_recording_and_live_refuses(tmp_path, monkeypatch):
    monkeypatch.setenv("R_HOME", str(tmp_path / "nowhere"))
    monkeypatch.setenv("PATH", str(tmp_path))
    run = check(tmp_path, "--case", "fit/me", reference="auto")
    assert run.status == 0 and "the recording" in run.output.splitlines()[0]
    assert run.report["reference"]["kind"] == "recorded"
    assert check(tmp_path, "--case", "fit/me", reference="live").status == 3
    assert invoke("record", "--out", tmp_path / "r.jsonl").status == 3
    doctor = invoke("doctor")
    assert doctor.status == 3 and "install R" in doctor.output


@live
@pytest.mark.slow
def test_live_r_still_gives_every_recorded_answer():
    run = invoke("record", "--verify")
    assert run.status == 0, run.output
