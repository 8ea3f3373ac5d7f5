"""What users stored with a release still opens, and a green gate stays green.

Each folder under files/ was written by the release that it is named after.
"""

import shutil
from pathlib import Path

from gate import ROOT, check, check_function

FIRST = Path(__file__).parent / "files/54a3fca"
SECOND = Path(__file__).parent / "files/a7b7d28"


def test_a_recording_of_format_1_opens(tmp_path):
    port = ["--port", ROOT / "examples/port/normality.toml"]
    run = check(tmp_path, *port, "--recording", FIRST / "normality.recording.jsonl")
    assert run.status == 0 and min(c["compared"] for c in run.report["cases"]) > 30
    assert "has format 1" in run.output


def test_a_recording_of_built_in_cases_in_format_1_opens(tmp_path):
    chosen = ["--case", "pvalue/weibull/ts", "--case", "weibull/chi2/mle"]
    old = ["--recording", FIRST / "ewgof.recording.jsonl"]
    run = check(tmp_path, *chosen, "--case", "simulation/battery", *old)
    assert run.status == 0 and "older than 1 case" in run.output
    assert [case["compared"] > 10 for case in run.report["cases"]] == [True, True]


def test_a_recording_of_built_in_cases_in_format_2_opens(tmp_path):
    ids = ["pvalue/weibull/ts", "life/weibull/fit", "simulation/intervals/exponential"]
    chosen = [word for id in ids for word in ("--case", id)]
    run = check(tmp_path, *chosen, "--recording", SECOND / "ewgof.recording.jsonl")
    assert run.status == 0 and len(run.report["cases"]) == 3


def test_the_first_report_serves_as_a_baseline(tmp_path):
    baseline = ["--baseline", FIRST / "report.json"]
    assert check(tmp_path, "--case", "weibull/rsb", *baseline).status == 0


def test_a_port_file_stays_green_on_its_recording_and_its_baseline(tmp_path):
    port = ["--port", SECOND / "released.toml", "--examples", 12]
    run = check(tmp_path, *port, "--baseline", SECOND / "report.json")
    assert run.status == 0, run.output
    assert len(run.report["cases"]) == 6


def test_saved_failures_are_still_tried(tmp_path):
    body = """
        distance = np.log(gof.fit(x, "me").shape / 33)
        return gof.statistic(x, "rsb") * (1 + 1e-13 / distance**2)
    """
    given = tmp_path, "weibull/rsb", body, "", "--examples", 0
    assert check_function(*given).status == 0
    shutil.copy(SECOND / "search.failures.json", tmp_path / "port.failures.json")
    assert check_function(*given).status == 1
