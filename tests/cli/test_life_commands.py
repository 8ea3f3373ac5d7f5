"""The commands on files with counts, censoring and groups."""

import json
import math
import shutil
from pathlib import Path

import pytest

import weibull_gof as gof
from weibull_gof._cli import main

DATA = Path(__file__).parents[1] / "files/data"
QUICK = ["--seed", "1", "--resamples", "199"]
GROUPS = """hours,status,temp
12.5,F,80\n30.1,F,80\n44.7,F,80\n51.2,F,80\n60,S,80
95.5,F,60\n140.2,F,60\n171.9,F,60\n200,S,60
500,S,20\n500,S,20
"""


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    shutil.copytree(DATA, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    Path("groups.csv").write_text(GROUPS)
    Path("cells.csv").write_text("from,to,n\n0,1,9\n1,2,20\n2,4,31\n4,,7\n")

    def run(command, status=0):
        with pytest.raises(SystemExit) as end:
            main([*command.split(), *QUICK], prog_name="weibull-gof")
        out, err = capsys.readouterr()
        assert end.value.code == status, err
        return json.loads(out) if "--json" in command else err if status else out

    return run


def test_a_fit_states_its_units_roles_and_method(run):
    found = run("fit type1.csv --json")
    sizes = [found[key] for key in ("format", "units", "n", "right_censored")]
    assert sizes == [1, 105, 5, 100]
    assert found["columns"][1] == {"name": "state", "role": "status"}
    assert found["fit"]["shape"] == pytest.approx(1.21554494359, rel=1e-10)  # survreg
    assert (found["method"], found["seed"]) == ("profile likelihood", None)
    text = run("fit count-ignored.csv")
    assert "Columns: weeks (time), state (status), qty (count)." in text
    assert "25 values, 75 more right-censored" in text


@pytest.mark.parametrize("name", ["random.csv", "cells.csv", "failure-mode.csv"])
@pytest.mark.parametrize("law", ["weibull", "exponential"])
def test_a_test_is_the_librarys_battery(run, name, law):
    expected = gof.battery(gof.read(name), None, law, 199, 1)
    assert run(f"test {name} -d {law} --json")["pvalue"] == expected.pvalue


@pytest.mark.parametrize(
    "command, message",
    [
        ("fit zeros.csv", "line 3: the value is zero"),
        ("fit zeros.csv", "3 zeros; --drop-zeros"),
        ("fit empty-status.csv", "no unit has a status"),
        ("fit type1.csv --right-censored 3", "--right-censored does not apply"),
        ("fit groups.csv --by temp --right-censored 3", "cannot tell the group"),
        ("fit groups.csv --where temp=20", "no unit has failed"),
        ("fit random.csv -d weibull3", "cannot take censored units"),
        ("fit groups.csv --where status=S --by temp", "no finite fit"),
    ],
)
def test_a_refusal_names_its_cause(run, command, message):
    assert message in run(command, status=2)


def test_a_doubt_is_a_warning_until_its_column_is_ignored(capsys, tmp_path):
    path = tmp_path / "lives.csv"
    path.write_text("hours,mass,price\n52,1.5,7.5\n21,1.8,9.1\n81,1.1,8.2\n38,1.7,6\n")

    def said(*flags):
        with pytest.raises(SystemExit):
            main(["fit", str(path), "-c", "hours", *flags, *QUICK])
        return capsys.readouterr()

    assert said().err.startswith("Warning: Columns 'mass', 'price' are not used.")
    assert said("--ignore", "mass").err.startswith("Warning: Column 'price'")
    for flags in (["--ignore", "mass,price"], ["--ignore", "2", "--ignore", "price"]):
        out, err = said(*flags)
        assert "mass (ignored), price (ignored)" in out and not err


def test_entry_ages_are_named_by_a_flag(run):
    Path("ages.csv").write_text(
        Path("late-entry.csv").read_text().replace("entry", "a")
    )
    found = run("fit ages.csv --entry a --json")
    assert found["columns"][2] == {"name": "a", "role": "entry age"}
    assert found["fit"]["shape"] == pytest.approx(2.80843, rel=1e-5)  # optim in R


def test_zeros_can_be_dropped(run):
    assert run("fit zeros.csv --drop-zeros --json")["units"] == 12


@pytest.mark.parametrize("command, key", [("fit", "intervals"), ("test", "pvalue")])
def test_each_group_gets_the_result_that_it_has_alone(run, command, key):
    hot, warm, cold = run(f"{command} groups.csv --by temp --json")["groups"]
    assert [g["group"] for g in (hot, warm, cold)] == ["80", "60", "20"]
    assert warm[key] == run(f"{command} groups.csv --where temp=60 --json")[key]
    assert "no unit has failed" in cold["error"] and cold["units"] == 2
    assert "group '20': 2 right-censored\nNo result" in run(
        f"{command} groups.csv --by 3"
    )


def test_each_group_gets_its_own_picture(run):
    run("plot groups.csv --by temp -o a.svg")
    assert sorted(path.name for path in Path().glob("a*.svg")) == [
        "a-60.svg",
        "a-80.svg",
    ]


@pytest.mark.parametrize("name", ["random.csv", "cells.csv"])
def test_the_null_plot_takes_a_test_that_suits_the_censoring(run, name):
    found = run(f"plot {name} --kind null -o a.svg --json")
    assert found["seed"] == 1 and Path("a.svg").stat().st_size > 1000


def test_a_plot_says_why_it_has_no_band(run):
    found = run("plot cells.csv -o a.svg --json")
    assert found["seed"] is None and "no band" in found["notes"][-1]


def test_a_fit_gives_the_reliability_the_mean_and_the_rivals(run):
    command = "fit cells.csv -d exponential --at 2 --rivals"
    found = run(f"{command} --json")
    scale = found["fit"]["scale"]
    assert found["intervals"]["mean"] == pytest.approx(found["intervals"]["scale"])
    assert found["reliability"][0]["estimate"] == pytest.approx(math.exp(-2 / scale))
    rivals = {rival["distribution"]: rival for rival in found["rivals"]}
    assert rivals["exponential"]["b10"] == pytest.approx(-scale * math.log(0.9))
    assert len(rivals) == 4 and "weibull3" in found["skipped"]
    text = run(command)
    assert text.count("reliability at 2") == 2 and "log-logistic" in text


def test_rivals_are_given_where_the_chosen_distribution_has_no_fit(run):
    Path("calm.txt").write_text("0\n1.5\n2.25\n4.5\n7.75\n")
    assert "No fit: calm.txt, line 1: the value is zero" in run("fit calm.txt --rivals")
    assert run("fit calm.txt --rivals --json")["fit"] is None


def test_a_rejected_test_points_to_the_rivals(run):
    assert "fit --rivals" in run("test cells.csv -d exponential")
    assert "fit --rivals" not in run("test cells.csv")
