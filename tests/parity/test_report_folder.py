"""A folder of reports never shows a pass that the last run did not give."""

import json

import pytest
from gate import invoke, write_port

TOML = '[cases."weibull/st1"]\ncall = "ported:f"\n'
FILES = {"report.json", "report.html", "report.md", "junit.xml"}


def check(folder, *flags, factor=1, toml=TOML):
    code = f"def f(x): return {factor} * gof.statistic(x, 'st1')"
    port = write_port(folder, toml, code)
    usual = ["--reference", "recorded", "--examples", 0, "--out", folder / "rep"]
    return invoke("check", "--port", port, *usual, *flags).status


@pytest.fixture(scope="module")
def passing_reports(tmp_path_factory):
    folder = tmp_path_factory.mktemp("passing")
    assert check(folder) == 0
    return {name: (folder / "rep" / name).read_bytes() for name in FILES}


@pytest.fixture
def reports(tmp_path, passing_reports):
    (tmp_path / "rep").mkdir()
    for name, content in passing_reports.items():
        (tmp_path / "rep" / name).write_bytes(content)
    return tmp_path / "rep"


def left_in(reports):
    return FILES & {path.name for path in reports.iterdir()}


def test_a_failing_run_keeps_its_baseline(tmp_path, reports, passing_reports):
    since = ["--baseline", reports / "report.json", "--regressions-only"]
    assert [check(tmp_path, *since, factor=2) for _ in range(2)] == [1, 1]
    assert (reports / "report.json").read_bytes() == passing_reports["report.json"]
    assert not json.loads((reports / "report.failed.json").read_text())["passed"]
    assert "FAILED" in (reports / "report.md").read_text()
    assert check(tmp_path, *since) == 0
    assert "1e-9 relative + 1e-10 absolute." in (reports / "report.md").read_text()
    assert not (reports / "report.failed.json").exists()


@pytest.mark.parametrize(
    "flags, toml, status",
    [
        ([], TOML + "cal = 1", 2),
        (["--case", "none"], TOML, 2),
        (["--seed", "-1"], TOML, 2),
        (["--no-such-flag"], TOML, 2),
        ([], '[cases.mean]\ncall = "ported:f"\nr = "mean(x)"', 3),
    ],
)
def test_a_run_without_a_verdict_leaves_no_report(
    tmp_path, reports, flags, toml, status
):
    assert check(tmp_path, *flags, toml=toml) == status
    assert left_in(reports) == set() and (reports / "report.json.old").exists()


@pytest.mark.parametrize("flag", ["--case=none", "--no-such-flag"])
def test_such_a_run_keeps_its_baseline_too(tmp_path, reports, flag):
    assert check(tmp_path, f"--baseline={reports}", flag) == 2
    assert left_in(reports) == {"report.json"}
