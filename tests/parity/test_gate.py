"""The gate passes what is right, and fails each way of being wrong."""

import json
import math
import re
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest
from gate import ROOT, check, check_function, invoke, spawn

from weibull_parity.engine.gate import Gate
from weibull_parity.engine.r.recording import Recording
from weibull_parity.engine.values.result import Result
from weibull_parity.engine.values.value import number
from weibull_parity.ewgof import conventions
from weibull_parity.ewgof.cases import built_in
from weibull_parity.ewgof.papers import pysatl
from weibull_parity.ewgof.suite import SUITE, ours
from weibull_parity.paths import RECORDING

AD = "gof.statistic(x, 'ad', estimator='me')"


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    return check(tmp_path_factory.mktemp("whole"))


def test_the_library_passes_on_the_recording_and_says_so(whole):
    assert whole.status == 0, whole.output
    assert whole.output.startswith("PASSED: weibull_gof against the recording of R 4")
    assert len(whole.report["cases"]) == len(built_in())
    assert [row["holds"] for row in whole.report["published"]] == [True] * 4
    assert whole.report["papers"] and all(f["holds"] for f in whole.report["papers"])


def test_each_statistic_is_compared_on_200_generated_samples(whole):
    combined = {f"pvalue/weibull/{test}" for test in ("t1", "t2", "g")}
    for case in whole.report["cases"]:
        if built_in()[case["id"]].kind == "shared draws":
            continue  # a null distribution or an interval, and no statistic
        if case["id"] in combined or not case["id"].startswith(
            ("pvalue/", "simulation/", "life/")
        ):
            assert case["compared_generated"] >= 200, case["id"]


def test_each_departure_of_r_is_shown(whole):
    declared = {c.name for c in conventions.CONVENTIONS.values() if c.in_r}
    assert {item["name"] for item in whole.report["conventions"]} == declared


def test_a_passing_run_fits_a_screen_and_says_how_far_it_is_from_r(whole):
    lines = whole.output.splitlines()
    assert len(lines) <= 38 and "are explained exactly" in lines[1]
    shares = whole.report["comparisons"]
    assert sum(shares.values()) == whole.report["compared"] + shares["undefined"]
    (spp,) = (case for case in whole.report["cases"] if case["id"] == "weibull/spp")
    (numbers,) = spp["reference_sample"]
    assert (round(numbers["port"], 3), round(numbers["r"], 3)) == (0.069, 0.877)
    assert spp["gap"]["median"] > 0.5 and spp["sensitivity"] < 1e-6


def test_the_readme_shows_this_run(whole):
    shown = re.search(r"(?s)```text\n(.*?)```", (ROOT / "README.md").read_text())[1]
    lines = [line for line in shown.splitlines() if line != "..."]
    assert len(lines) > 8
    assert [line for line in lines if line not in whole.output.splitlines()] == []


def test_causes_come_in_the_order_of_how_much_they_matter(whole):
    causes = {item["name"]: item for item in whole.report["conventions"]}
    names = list(causes)
    assert names.index("spp-reversed") < 4 < names.index("rounded-constants")
    assert causes["spp-reversed"]["conclusions"]["changed"] > 5
    search = causes["shape-search"]
    assert search["typical"]["gap"] < 1e-3 and search["worst"]["gap"] > 100


def printed_numbers(examples, tmp_path):
    """What each example's two lines print. Each language runs them in one go."""
    for language, command in (("python", sys.executable), ("r", "Rscript")):
        script = tmp_path / f"lines.{language}"
        script.write_text("\n".join(example["lines"][language] for example in examples))
        done = subprocess.run([command, script], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        last = (line.split()[-1] for line in done.stdout.splitlines() if line.strip())
        yield [float(word) for word in last if re.match(r"-?(\d|inf)", word, re.I)]


@pytest.mark.live
def test_every_line_for_checking_by_hand_prints_its_number(whole, tmp_path):
    ends = ("example", "typical", "worst")
    examples = [item[end] for item in whole.report["conventions"] for end in ends]
    examples = [
        e for e in examples if e and e["port"] != "nan"
    ]  # or the library refuses
    python, r = printed_numbers(examples, tmp_path)
    assert len(examples) > 50 and python == [float(e["port"]) for e in examples]
    # R reads decimals with an error of its own, which its searches can magnify.
    assert r == pytest.approx([float(e["r"]) for e in examples], rel=1e-6, abs=1e-9)


def test_all_112_configurations_of_ewgof_are_cases():
    calls = {
        case.call.code.replace("set.seed(length(x)); ", "").split(", nsim")[0]
        for case in built_in().values()
        if case.reference == "EWGoF"
        and not case.options.keys() - {"estimator", "procedure"}
    }
    assert len(calls) == 112


def test_a_statistic_off_by_1e_minus_7_fails(tmp_path):
    run = check_function(tmp_path, "weibull/ad/me", f"return {AD} * (1 + 1e-7)")
    assert (run.status, run.case["verdict"], run.case["diagnosis"]) == (
        1,
        "mismatch",
        [],
    )
    assert "constant ratio: port = 1.0000001" in run.output


def test_r_s_solver_gives_no_cover_to_a_small_error(tmp_path):
    run = check_function(tmp_path, "weibull/ad/mle", "return gof.statistic(x) + 1e-7")
    assert (run.status, run.case["verdict"], run.case["diagnosis"]) == (
        1,
        "mismatch",
        [],
    )


def test_a_nan_fails_even_where_r_has_no_value(tmp_path):
    body = "return np.nan if x.max() > 1e200 else gof.statistic(x)"
    run = check_function(tmp_path, "weibull/ad/mle", body)
    assert (run.status, run.case["verdict"]) == (1, "mismatch")
    assert "returned NaN" in run.output and "only in large units" in run.output


def test_a_convention_that_the_port_does_not_follow_is_stale(tmp_path):
    run = check_function(
        tmp_path, "weibull/ad/me", f"return {AD}", 'expected = ["unscaled"]'
    )
    assert (run.status, run.case["verdict"], run.case["stale"]) == (
        1,
        "stale",
        ["unscaled"],
    )


class ChangedR(Recording):
    """An R whose answers are changed by a function of the sample and the answer."""

    def __init__(self, change):
        super().__init__([RECORDING], SUITE)
        self.change = change

    def session(self, case):
        recorded = super().session(case)
        answers = {
            sample: Result((number(self.change(sample, result.number)),))
            for sample, result in recorded.answers.items()
        }
        return replace(recorded, answers=answers)


def verdict(id, reference=None, folder=None):
    port = ours(folder)
    with Gate(port, reference or Recording([RECORDING], SUITE), SUITE) as gate:
        (result,) = gate.verdicts([port.cases[id]])
    return result


def test_a_defect_that_r_has_fixed_is_stale():
    result = verdict("weibull/rejg", ChangedR(lambda sample, value: math.sqrt(value)))
    assert result.verdict == "stale" and "rejg-squared" in result.message


def test_an_r_that_no_convention_reproduces_fails():
    result = verdict("weibull/rejg", ChangedR(lambda sample, value: value * (1 + 1e-7)))
    assert result.verdict == "mismatch" and "do not reproduce R" in result.message


def test_a_case_that_is_mostly_undefined_fails():
    silent = ChangedR(lambda sample, value: value if len(sample) > 100 else math.nan)
    result = verdict("weibull/st1", silent)
    assert (result.verdict, result.passed) == ("undefined", False)


def test_our_library_fails_for_copying_a_defect_of_r(tmp_path):
    copy = shutil.copytree(ROOT / "src/weibull_gof", tmp_path / "weibull_gof")
    source = copy / "_statistics/plot.py"
    source.write_text(
        source.read_text().replace("(s.n + 0.365))", "(s.n + 0.365)) ** 2")
    )
    result = verdict("weibull/rejg", folder=tmp_path)
    assert result.verdict == "mismatch" and "from the definition" in result.message


def test_another_port_may_follow_r_and_gets_a_note(tmp_path):
    run = check_function(
        tmp_path, "weibull/rejg", "return gof.statistic(x, 'rejg') ** 2"
    )
    assert (run.status, run.case["verdict"]) == (0, "match")
    assert "departs from the definition (rejg-squared)" in run.output


def test_a_pvalue_that_is_one_count_off_fails(tmp_path):
    body = "return gof.goodness_of_fit(x, 'st1', null_samples=null_samples).pvalue"
    assert check_function(tmp_path, "pvalue/weibull/st1", body).status == 0
    assert check_function(tmp_path, "pvalue/weibull/st1", f"{body} - 0.05").status == 1


@pytest.mark.parametrize(
    "change", [{"python": "0.2346"}, {"r": "0.2345"}, {"options": {}}]
)
def test_a_published_discrepancy_may_not_move(tmp_path, monkeypatch, change):
    monkeypatch.setattr(pysatl, "ROWS", [replace(pysatl.ROWS[0], **change)])
    run = check(tmp_path, "--case", "fit/me")
    assert run.status == 1 and "MOVED" in run.output and run.case["passed"]


@pytest.mark.parametrize(
    "alter",
    [
        lambda text: text.replace("0.2215,", "0.2216,", 1),
        lambda text: text.replace('"results":[1', '"results":[2', 1),
        lambda text: text[: len(text) // 2],
        lambda text: "",
    ],
)
def test_an_altered_recording_fails(tmp_path, alter):
    (tmp_path / "altered").write_text(alter(RECORDING.read_text()))
    run = check(tmp_path, "--recording", tmp_path / "altered", "--case", "weibull/st1")
    assert run.status == 1 and "was altered" in run.output


def test_an_earlier_check_leaves_no_trace_in_the_next(tmp_path):
    chosen = ["--case", "weibull/ad/me", "--examples", 20]
    assert check_function(tmp_path, "weibull/ad/me", f"return 2 * {AD}").status == 1
    spawn("check", "--reference", "recorded", *chosen, "--out", tmp_path / "alone")
    alone = json.loads((tmp_path / "alone/report.json").read_text())
    assert check(tmp_path, *chosen).report == alone


def test_a_recording_survives_windows_line_ends(tmp_path):
    (tmp_path / "crlf").write_bytes(RECORDING.read_bytes().replace(b"\n", b"\r\n"))
    assert (
        check(tmp_path, "--recording", tmp_path / "crlf", "--case", "fit/me").status
        == 0
    )


def test_checking_nothing_is_a_failure():
    run = invoke("check", "--case", "weibull/watsen/mle")
    assert run.status == 2 and "'weibull/watson/mle'" in run.output


def test_cases_lists_every_case_with_its_r_call():
    listed = json.loads(invoke("cases", "--json").output)["cases"]
    assert [case["id"] for case in listed] == list(built_in())
    assert 'WPP.test(x, type = "RSB"' in invoke("cases", "--case", "*/rsb").output
    assert "Smith-Bain" in invoke("cases", "*/rsb").output
