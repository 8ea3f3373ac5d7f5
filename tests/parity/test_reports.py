"""The renderings of a report, and the baseline. test_page.py has the browser."""

import json
import re
from xml.etree import ElementTree

import pytest
from gate import check, check_function, invoke
from hostile_port import HOSTILE, MARKUP, check_hostile_port

from weibull_parity.engine.report import pages, pictures, words
from weibull_parity.engine.text import relative


@pytest.fixture(scope="module")
def hostile(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hostile")
    return check_hostile_port(folder), folder / "out"


def test_every_rendering_opens_with_the_verdict_and_the_reference(tmp_path):
    run = check(tmp_path, "--case", "weibull/rsb")
    headline = "PASSED: weibull_gof against the recording of R 4.2.2 with EWGoF 2.2.2"
    texts = {p.name: p.read_text() for p in (tmp_path / "out").iterdir()}
    assert run.output.startswith(headline) and texts["report.md"].startswith(
        f"# {headline}"
    )
    assert (
        headline in texts["junit.xml"][:300]
        and f"<h1>{headline}" in texts["report.html"]
    )
    for text in (run.output, texts["report.md"], texts["report.html"]):
        assert (
            text.index("0.234532") < text.index("0.111055") < text.rindex("weibull/rsb")
        )
    assert (run.case["verdict"], run.case["causes"]) == ("explained", ["unsorted"])
    assert (
        run.case["max_abs_error"] > 47.7 and run.case["worst_error_over_tolerance"] <= 1
    )


def test_the_command_in_the_report_repeats_the_run(tmp_path):
    run = check(tmp_path, "--case", "fit/me", "--examples", 7)
    assert check(tmp_path, *run.report["command"].split()[2:]).report == run.report


def test_users_text_stays_text(hostile):
    run, out = hostile
    assert "\x1b" not in run.output and run.report["port"]["name"] == HOSTILE
    suite = ElementTree.parse(out / "junit.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures")) == ("3", "1")
    assert MARKUP in suite.find("testcase/failure").text
    prose = re.sub(r"(?ms)^(`{3,})text\n.*?^\1$", "", (out / "report.md").read_text())
    assert "<img" not in prose and "[a](b)" not in prose and "&lt;img" in prose
    rows = [line for line in prose.splitlines() if line.startswith("| weibull/")]
    assert [len(re.findall(r"(?<!\\)\|", row)) for row in rows] == [14, 14, 14]


def test_markdown_fits_a_job_summary_when_everything_fails(hostile):
    report = hostile[0].report
    failure = {**report["cases"][1], "message": "x" * 100_000}
    assert (
        len(pages.markdown({**report, "cases": [failure] * 400}).encode()) < 2**20 / 2
    )


def test_a_bounded_case_is_not_counted_as_explained_or_as_a_match(tmp_path):
    run = check(tmp_path, "--case", "simulation/pvalue/ad")
    out = tmp_path / "out"
    assert "1 case: 1 bounded." in run.output and run.case["verdict"] == "explained"
    assert "| simulation/pvalue/ad | **bounded** |" in (out / "report.md").read_text()
    said = ElementTree.parse(out / "junit.xml").find(".//testcase/system-out").text
    assert said.startswith("bounded;")


def test_the_summary_gives_the_share_of_matches_with_our_own_r_code(tmp_path):
    cases = ("--case", "weibull/cq/given", "--case", "weibull/cq_star/me")
    run = check(tmp_path, *cases, "--examples", 5)
    matches = {c["reference"]: c["comparisons"]["match"] for c in run.report["cases"]}
    own = matches["our own R code"] / (matches["our own R code"] + matches["EWGoF"])
    assert f"Of the matches, {own:.1%} are with our own R code" in run.output


def test_the_cause_of_most_of_a_cases_gap_comes_first(tmp_path):
    run = check(tmp_path, "--case", "weibull/spp", "--examples", 5)
    assert run.case["r_causes"] == ["spp-reversed", "shape-search", "rounded-tails"]


def test_a_causes_example_shows_both_numbers_of_its_gap(tmp_path):
    run = check(tmp_path, "--case", "pvalue/weibull/spp", "--examples", 5, "--verbose")
    examples = re.findall(r"(?:Typical|Worst): .*, R (\S+)\. (.*)", run.output)
    modelled = [(r, rest) for r, rest in examples if rest.startswith("Without")]
    assert modelled
    for r, rest in modelled:
        without, gap = re.search(r"gives (\S+)\. .* is (\S+)\.$", rest).groups()
        assert gap == relative(abs(float(without) / float(r) - 1))


def test_the_page_names_the_step_at_which_the_sides_part(hostile):
    report = hostile[0].report
    failure = {**report["cases"][1], "step": "v <- var(x)"}
    page = pages.html({**report, "cases": [failure]})
    assert "this statement of R: <code>v &lt;- var(x)</code>" in page


def test_a_factor_of_two_shows_in_a_plot_that_spans_many_decades():
    def plot(factor):
        points = [f"{p} {factor * p}" for p in (1e-80, 1e-40, 0.5, 1.0)]
        return pictures.scatter({}, {"name": "p.value", "points": points})

    assert plot(1)["scale"] == "log scale"
    assert plot(0.5)["scale"] == "" and plot(0.5)["path"].endswith("M200 100h0")


def test_a_refused_sample_is_shown_with_the_line_that_is_refused(tmp_path):
    run = check(tmp_path, "--case", "pvalue/weibull/t1/censored", "--examples", 3)
    shown = run.case["outputs"][0]["shown"]
    with pytest.raises(ValueError) as refusal:
        exec(shown["lines"]["python"], {})
    assert str(refusal.value)[:30] in words.both_sides(shown)


def test_a_baseline_fails_on_a_worse_verdict_or_a_lost_case(tmp_path):
    def run(power, *arguments):
        body = f"return gof.statistic(x, 'rejg') ** {power}"
        return check_function(tmp_path, "weibull/rejg", body, "", *arguments)

    old = tmp_path / "old.json"
    old.write_text(json.dumps(run(2).report))
    assert run(2, "--baseline", old).report["baseline"] == []
    worse = run(1, "--baseline", old)
    assert (
        worse.status == 1 and "worse: weibull/rejg (match → explained)" in worse.output
    )
    old.write_text(json.dumps(worse.report))
    better = run(2, "--baseline", old)
    assert better.status == 0 and "better: weibull/rejg" in better.output
    lost = check(tmp_path, "--case", "fit/me", "--baseline", old)
    assert (
        lost.status == 1
        and "lost: weibull/rejg" in lost.output
        and "new: fit/me" in lost.output
    )


@pytest.mark.parametrize(
    "content", ["", "[]", '{"format": 1, "cases": []}', '{"format": 9}']
)
def test_a_baseline_must_be_a_report(tmp_path, content):
    (tmp_path / "old.json").write_text(content)
    run = invoke("check", "--baseline", tmp_path / "old.json")
    assert run.status == 2 and "old.json" in run.output
