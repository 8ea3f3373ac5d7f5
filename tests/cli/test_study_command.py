import csv
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import weibull_gof as gof
from weibull_gof._cli import main
from weibull_gof._study import simulation

QUICK = "--replications 300 --resamples 499 --seed 5 --workers 1"

# The command itself, made to pause after its fourth block and say so.
PAUSING = """
import contextlib, time
from weibull_gof._cli import main, study

def report(done, total):
    if done == 4:
        print("paused", flush=True)
        time.sleep(120)

study.progress = lambda description: contextlib.nullcontext(report)
main()
"""


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(arguments):
    return CliRunner().invoke(main, ["study", *arguments.split()])


def document(result):
    assert result.exit_code == 0, result.output
    return json.loads(result.output[result.output.index("{") :])


@pytest.mark.parametrize("tests", ["-t AD -t ts", "--test ad,TS"])
def test_tests_are_named_as_for_the_test_command(tests):
    expected = document(run(f"size -n 10 --test ad --test ts {QUICK} --json"))
    assert run(f"size -n 10 {tests} {QUICK} -o size.json").exit_code == 0
    assert json.loads(Path("size.json").read_text()) == expected


@pytest.mark.parametrize(
    "arguments, expected",
    [
        ("", {}),
        (
            "power --test ks --test ts -n 9,12 -n 30 --alternative gamma:3 --alpha 0.1",
            dict(
                tests=["ks", "ts"], sizes=[9, 12, 30], alternatives="gamma:3", alpha=0.1
            ),
        ),
        (
            "size --distribution exponential --test all -n 9",
            dict(
                tests="all",
                sizes=9,
                alternatives="exponential",
                distribution="exponential",
            ),
        ),
        (
            "size --left-censored 2 --right-censored 3",
            dict(alternatives="weibull", left_censored=2, right_censored=3),
        ),
        ("size --params 2,7", dict(alternatives="weibull", params=(2, 7))),
        (
            "critical-values --test ad --estimator me",
            dict(tests="ad/me", alternatives=[], alpha=[0.1, 0.05, 0.01]),
        ),
    ],
)
def test_the_command_gives_the_librarys_numbers(arguments, expected):
    result = gof.study(**expected, replications=300, n_resamples=499, rng=5)
    assert document(run(f"{arguments} {QUICK} --json")) == json.loads(result.to_json())
    assert not os.listdir()


def test_each_output_is_written_in_the_format_of_its_name():
    result = run(f"size {QUICK} --out a.csv --out a.JSON --out a.svg --checkpoint c")
    assert result.output.startswith("Percent of samples rejected")
    assert sorted(os.listdir()) == ["a.JSON", "a.csv", "a.svg", "c"]
    rows = list(csv.DictReader(Path("a.csv").read_text().splitlines()))
    rates = json.loads(Path("a.JSON").read_text())["rates"]
    assert [float(row["rate"]) for row in rows] == [rate["rate"] for rate in rates]
    assert "<svg" in Path("a.svg").read_text()
    other = run(f"size {QUICK} -n 7 --checkpoint c")
    assert other.exit_code == 2 and "sizes was [20, 50] and is now [7]" in other.output


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
@pytest.mark.parametrize("name", ["SIGKILL", "SIGINT"])
def test_a_killed_study_with_no_seed_resumes(name, monkeypatch):
    arguments = "--test ad --replications 2000 --resamples 1999 --json"
    command = [sys.executable, "-c", PAUSING, "study", *arguments.split()]
    with subprocess.Popen(
        [*command, "--workers", "2"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A shell's background jobs inherit an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert process.stdout.readline() == "paused\n"
        process.send_signal(getattr(signal, name))
        # The workers share these pipes, which therefore close only once they exit.
        _, said = process.communicate(timeout=60)
    if name == "SIGINT":
        assert "Repeat the command to resume" in said and "Traceback" not in said

    computed = []

    def counting(tasks):
        computed.extend(tasks)
        return ((key, task()) for key, task in tasks.items())

    monkeypatch.setattr("weibull_gof._study.backends.in_process", counting)
    resumed = document(run(f"{arguments} --workers 1"))
    assert len(computed) == len(set(computed)) == 16 - 4
    assert not os.listdir()
    assert resumed == document(run(f"{arguments} --workers 1 --seed {resumed['seed']}"))


@pytest.mark.parametrize(
    "arguments, message",
    [
        ("--test adx", "Did you mean 'ad'"),
        ("--test all --test ad", "give it alone"),
        ("-n 20,many", "'many' is not a valid integer"),
        ("--alpha nan", "must be finite"),
        ("--params 2", "give two numbers"),
        ("--replications 0", "at least 1"),
        ("--test ok --right-censored 1", "does not take --right-censored"),
        ("critical-values -d weibull3", "depend on the fitted parameters"),
        ("--alternative norm", "below zero"),
        ("size --alternative gamma", "belongs to a power study"),
        ("--out table.xlsx", "end the name in .csv"),
        ("--out missing/table.csv", "folder does not exist"),
        ("--out a.csv --checkpoint a.csv", "cannot be both"),
        ("critical-values --test all --out a.png", "panels"),
        ("--resamples 0", "--resamples must be"),
        ("--workers 2 --scheduler ADDRESS", "not both"),
    ],
)
def test_bad_input_exits_2_before_any_work(arguments, message, monkeypatch):
    monkeypatch.setattr(simulation, "run_design", None)
    result = run(arguments)
    assert result.exit_code == 2 and message in result.output
    assert not os.listdir()


@pytest.mark.parametrize(
    "module, arguments, extra",
    [("matplotlib", "--out a.png", "plot"), ("distributed", "--scheduler X", "dask")],
)
def test_a_missing_extra_gets_its_install_command(
    module, arguments, extra, monkeypatch
):
    monkeypatch.setitem(sys.modules, module, None)
    result = run(arguments)
    assert result.exit_code == 2
    assert f"pip install 'weibull-gof[{extra}]'" in result.output
