"""The commands test, fit, plot and list, against the library and known answers."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
from scipy import stats

import weibull_gof as gof
from weibull_gof._cli import common, main
from weibull_gof._cli.common import json_text
from weibull_gof._statistics.catalogue import CATALOGUE

ROOT = Path(__file__).parents[2]
X = np.loadtxt(ROOT / "examples/lives.csv", delimiter=",", skiprows=2, usecols=1)
LOADS = np.loadtxt(ROOT / "fixtures/published/fisher-tippett-sample.txt").ravel()
QUICK = "--seed 1 --resamples 199"
SEEDED = {"rng": 1, "n_resamples": 199}


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "examples/lives.csv", ".")
    np.savetxt("loads.txt", LOADS)
    Path("zero.csv").write_text("hours\n5.5\n\n0\n7.5\n9.5\n")
    Path("censored.csv").write_text("t,failed\n2.5,1\n4.5,1\n7.5,1\n9.5,1\n9.5,0\n")

    def run(command):
        with pytest.raises(SystemExit) as end:
            main(shlex.split(command), prog_name="weibull-gof")
        return Run(end.value.code, *capsys.readouterr())

    return run


def test_the_default_test_is_the_librarys_battery(run):
    found = run(f"test lives.csv {QUICK} --json").json
    expected = gof.battery(X, **SEEDED)
    shape, _, scale = stats.weibull_min.fit(X, floc=0)
    assert (found["format"], found["n"], found["pvalue"]) == (1, 30, expected.pvalue)
    assert found["fit"]["shape"] == pytest.approx(shape, rel=1e-4)
    assert found["fit"]["scale"] == pytest.approx(scale, rel=1e-4)
    assert [(t["name"], t["statistic"], t["pvalue"]) for t in found["tests"]] == [
        (t.name, t.statistic, t.pvalue) for t in expected
    ]
    text = run(f"test lives.csv {QUICK}").out
    assert str(expected.fit) in text and f"{expected.pvalue:.4f}" in text
    assert text.endswith(f"Conclusion: {expected.conclusion}.\n")


@pytest.mark.parametrize(
    "flags, test, options",
    [
        ("--estimator lse", "ad", {"estimator": "lse"}),
        ("--params 2,1500", "ks", {"params": (2, 1500)}),
        ("--right-censored 5", "cvm", {"right_censored": 5}),
        ("--left-censored 5", "ts", {"left_censored": 5}),
        ("--resolution 0.1", "ad", {"resolution": 0.1}),
        ("", "cq/points=-1,0.3", {}),
        ("-d exponential", "bh/a=2", {"distribution": "exponential"}),
        ("-d Fisher-Tippett", "cvm", {"distribution": "fisher_tippett"}),
        ("-d weibull3", "ad", {"distribution": "weibull3"}),
        (
            "-d generalized-weibull --theta1 3 --method table",
            "ks",
            {"distribution": "generalized_weibull", "theta1": 3, "method": "table"},
        ),
    ],
)
def test_each_option_reaches_the_library(run, flags, test, options):
    found = run(f"test lives.csv --test {test} {flags} {QUICK} --json").json
    expected = gof.goodness_of_fit(X, test, **SEEDED, **options)
    assert found["tests"][0]["statistic"] == expected.statistic
    assert found["pvalue"] == expected.pvalue
    assert found["fit"] == found["tests"][0]["fit"]


def test_a_run_without_a_seed_tells_the_seed_that_repeats_it(run):
    first = run("test lives.csv -t ad,ts --resamples 199 --json").json
    again = run(
        f"test lives.csv -t ad -t ts --resamples 199 --json --seed {first['seed']}"
    )
    assert again.json == first


@pytest.mark.parametrize("law", ["fisher_tippett", "weibull3", "generalized_weibull"])
def test_every_law_has_a_default_battery_with_an_overall_pvalue(run, law):
    found = run(f"test loads.txt -d {law} {QUICK} --json").json
    expected = gof.battery(LOADS, distribution=law, **SEEDED)
    assert [test["name"] for test in found["tests"]] == ["ad/mle", "cvm/mle", "ks/mle"]
    assert (found["pvalue"], found["conclusion"]) == (
        expected.pvalue,
        expected.conclusion,
    )


def test_a_status_column_is_the_same_as_the_flag(run):
    Path("failures.txt").write_text("2.5 4.5 7.5 9.5")
    for command, key in (("test -t ad", "tests"), ("fit", "intervals")):
        marked = run(f"{command} censored.csv {QUICK} --json").json
        flagged = run(f"{command} failures.txt --right-censored 1 {QUICK} --json").json
        assert marked[key] == flagged[key] and marked["right_censored"] == 1


def test_missing_values_and_ties_are_said_aloud_in_terms_of_flags(run):
    Path("tied.txt").write_text("\n".join("1 2 2 NA 3 3 3 4 4 6".split()))
    result = run(f"test tied.txt {QUICK} --json")
    assert "Note: Left out 1 missing value, on line 4." in result.err
    assert "Warning: The data are heavily tied" in result.err
    assert "Give --resolution, the step" in result.json["notes"][1]


def test_fit_prints_the_librarys_intervals(run):
    command = f"fit lives.csv --estimator blom --level 0.9 --quantile 0.01 {QUICK}"
    found = run(f"{command} --json").json
    expected = gof.confidence_intervals(X, estimator="blom", level=0.9, **SEEDED)
    for name in ("shape", "scale", "b10"):
        assert found["intervals"][name] == getattr(expected, name)._asdict()
    assert found["quantiles"] == [{"p": 0.01, **expected.quantile(0.01)._asdict()}]
    assert f"{expected.b10.low:.6g}" in run(command).out


def test_fit_gives_the_papers_fisher_tippett_estimates_for_negative_values_too(run):
    np.savetxt("negative.txt", LOADS - 1000)
    fit = run("fit negative.txt -d fisher_tippett --json").json["fit"]
    found = fit["scale"], fit["shape"], fit["shift"] + 1000
    assert found == pytest.approx((104.40, 3.28, 255.32), abs=0.01)


def test_fit_passes_the_grid_options_and_prints_the_working_table(run):
    command = "fit loads.txt -d fisher-tippett --method grid --working --quantile 0.5"
    command += " --shift three-point --intervals 25 --limits 84,242"
    expected = gof.fit_fisher_tippett(LOADS, "grid", intervals=25, limits=(84, 242))
    found = run(f"{command} --json").json
    assert found["fit"]["shift"] == expected.shift
    assert found["working_table"]["y"] == expected.table["y"].tolist()
    assert found["quantiles"][0]["estimate"] == expected.quantile(0.5)
    assert repr(expected.table) in run(command).out


def test_the_generalized_fit_with_theta1_of_one_is_the_weibull_fit(run):
    fit = run("fit lives.csv -d generalized-weibull --theta1 1 --json").json["fit"]
    weibull = gof.fit(X)
    assert (fit["theta0"], fit["theta2"]) == pytest.approx(
        (weibull.shape, weibull.scale)
    )


@pytest.mark.parametrize(
    "command, image, signature",
    [
        ("lives.csv", "lives-probability.png", b"\x89PNG"),
        ("lives.csv --kind qq -d exponential --no-band -o a.svg", "a.svg", b"<?xml"),
        ("censored.csv --kind pp --level 0.9 -o a.PDF", "a.PDF", b"%PDF"),
        ("lives.csv --kind null --test ts -o a.svg", "a.svg", b"<?xml"),
        ("lives.csv -d generalized-weibull --theta1 2 -o a.svg", "a.svg", b"<?xml"),
        ("-d generalized-weibull --kind hazard -o a.svg", "a.svg", b"<?xml"),
        ("loads.txt -d fisher-tippett --method grid -o a.svg", "a.svg", b"<?xml"),
        ("lives.csv -d weibull3 --kind check --shift 0 -o a.svg", "a.svg", b"<?xml"),
    ],
)
def test_plot_writes_the_image(run, command, image, signature):
    assert run(f"plot {command} --json").json["out"] == image
    assert Path(image).read_bytes().startswith(signature)


def test_list_holds_the_whole_catalogue_and_the_other_laws(run):
    listed = {(t["distribution"], t["name"]) for t in run("list --json").json["tests"]}
    assert listed > {(law, name) for law in CATALOGUE for name in CATALOGUE[law]}
    assert {("weibull3", "ad"), ("generalized_weibull", "ks")} < listed
    text = run("list -d exponential").out
    assert "Cox-Oakes" in text and "Tiku-Singh" not in text


@pytest.mark.parametrize(
    "command, message",
    [
        ("test absent.csv", "absent.csv: No such file"),
        ("test .", "Error: .: "),
        ("test zero.csv", "zero.csv, line 4: the value is zero"),
        ("fit zero.csv", "zero.csv, line 4: the value is zero"),
        ("plot zero.csv", "zero.csv, line 4: the value is zero"),
        ("test lives.csv --test andersn", "Unknown weibull test"),
        ("test lives.csv -t all -t ad", "give it alone"),
        ("test lives.csv -d weibul", "Did you mean 'weibull'"),
        ("test lives.csv --params 2", "SHAPE,SCALE"),
        ("test lives.csv --params nan,2", "must be finite"),
        ("test lives.csv --seed -1", "--seed"),
        ("test lives.csv --resamples 0", "--resamples must be"),
        ("plot lives.csv --right-censored -1", "--right-censored must be"),
        ("fit loads.txt -d weibull3 --method grid --intervals -1", "intervals must be"),
        ("test lives.csv --theta1 2", "--theta1 does not apply"),
        ("test lives.csv --resolution 7", "multiples of --resolution 7,"),
        ("test lives.csv -t sb --right-censored 2", "does not take --right-censored"),
        ("test censored.csv --right-censored 3", "marks 1 right-censored"),
        ("test censored.csv -d weibull3", "cannot take"),
        ("test lives.csv --column '\x1b[2J'", r"'\x1b[2J'"),
        ("fit lives.csv --level 95", "between 0 and 1"),
        ("fit lives.csv --working", "--method grid"),
        ("fit loads.txt -d weibull3 --intervals 9", "only to --method grid"),
        ("plot", "Missing argument"),
        ("plot lives.csv -o a.jpg", ".png, .svg or .pdf"),
        ("plot lives.csv -o absent/a.png", "folder does not exist"),
        ("plot lives.csv --kind hazard", "has no hazard plot"),
        ("plot lives.csv --test ad", "--kind null"),
    ],
)
def test_bad_input_exits_2_with_a_message(run, command, message):
    result = run(command)
    assert (result.status, result.out) == (2, "")
    assert message in result.err and "\x1b" not in result.err


def test_a_missing_extra_gives_the_install_command(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    result = run("plot lives.csv")
    assert result.status == 2 and "pip install 'weibull-gof[plot]'" in result.err


@pytest.mark.parametrize("command", ["", "test", "fit", "plot", "list"])
def test_help_shows_examples(run, command):
    result = run(f"{command} --help")
    assert result.status == 0 and f"  weibull-gof {command}" in result.out


def test_json_is_strict():
    text = json_text({0.05: (np.inf, np.float64("nan")), "n": np.arange(2)})
    assert json.loads(text) == {"0.05": [None, None], "n": [0, 1]}


COMMAND = [sys.executable, "-m", "weibull_gof", "test", "-", *QUICK.split()]


def test_a_pipe_works_quietly_even_in_ascii():
    done = subprocess.run(
        COMMAND,
        input="\n".join(["durée", *map(str, X.tolist())]).encode(),
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"Conclusion: no evidence" in done.stdout


def test_progress_shows_on_a_terminal_and_stays_out_of_the_result():
    master, terminal = pytest.importorskip("pty").openpty()
    done = subprocess.run(
        [*COMMAND, "--json"],
        input=" ".join(map(str, X.tolist())).encode(),
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
    )
    shown = b""
    os.set_blocking(master, False)
    try:
        while True:
            shown += os.read(master, 2**16)
    except BlockingIOError:
        os.close(master), os.close(terminal)
    assert b"Testing" in shown and b"%" in shown
    assert json.loads(done.stdout)["n"] == 30


@pytest.mark.parametrize(
    "command", ["test --estimator mle", "fit", "fit --method grid --intervals 0"]
)
def test_a_refusal_advises_flags_that_work(run, command):
    np.savetxt("steep.txt", 100 - stats.weibull_min(0.6).ppf(np.arange(1, 31) / 31))
    name, *flags = command.split()
    plain = f"{name} steep.txt -d fisher-tippett {QUICK}"
    refused = run(" ".join([plain, *flags]))
    advice = re.findall(r"--[\w-]+ \w+", refused.err)
    assert refused.status == 2 and advice
    assert run(" ".join([plain, *advice])).status == 0


def test_class_midpoints_are_tested_at_their_resolution(run):
    counts = [6, 12, 12, 9, 6, 4, 2]
    np.savetxt("waves.txt", np.repeat(0.75 + 0.5 * np.arange(7), counts))
    found = run("test waves.txt --resolution 0.5 --seed 1 --json").json
    # From survival::survreg.
    expected = {"shape": 2.58261249606, "scale": 2.16455476416, "estimator": "mle"}
    assert found["fit"] == pytest.approx(expected) and found["notes"] == []


def test_params_that_are_the_datas_own_fit_bring_a_warning(run):
    warned = run(f"test lives.csv -t ks --params 2.7482,1475.9 {QUICK}").err
    assert (
        warned.count("The distribution in --params is the fit of these same data") == 1
    )
    assert "Warning" in warned
    assert "Warning" not in run(f"test lives.csv -t ks --params 2.7,1500 {QUICK}").err


@pytest.mark.parametrize("law", ["fisher_tippett", "weibull3", "generalized_weibull"])
def test_every_law_has_intervals_and_qq_and_pp_plots(run, law):
    found = run(f"fit loads.txt -d {law} {QUICK} --json").json
    expected = gof.confidence_intervals(LOADS, distribution=law, **SEEDED)
    assert found["intervals"].keys() == {*expected.parameters, "b10", "mean"}
    assert found["intervals"]["b10"] == expected.b10._asdict()
    for kind in ("qq", "pp"):
        assert run(f"plot loads.txt -d {law} --kind {kind} {QUICK}").status == 0
        assert Path(f"loads-{kind}.png").exists()


def test_long_work_tells_its_expected_time_once(capsys, monkeypatch):
    clock = iter([0, 0, 1, 4, 5])
    monkeypatch.setattr(common.time, "monotonic", lambda: next(clock))
    with common.progress("Testing") as report:
        for done in (10, 11, 14, 15):
            report(done, 614)
    assert capsys.readouterr().err.count("Testing will take about 10 minutes") == 1
