"""The five renderings, the baseline, and the page in a real browser."""

import html
import json
import os
import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from gate import check, check_function, invoke, write_port

from weibull_parity.engine.report import pages

MARKUP = '<img src=x onerror="document.title=1"></pre><script>document.title=1</script>'
HOSTILE = f"{MARKUP} | [a](b) ``` [bold]*x* & \x1b[31m\x00"


@pytest.fixture(scope="module")
def hostile(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hostile")
    toml = f"""
        name = {json.dumps(HOSTILE)}
        [cases."weibull/st1"]
        call = "weibull_gof:statistic"
        kwargs = {{ test = "st1" }}
        [cases."weibull/st2"]
        call = "ported:f"
        [cases."weibull/rsb"]
        call = "weibull_gof:statistic"
        kwargs = {{ test = "rsb" }}
        reason = {json.dumps(HOSTILE)}
    """
    port = write_port(folder, toml, f"def f(x): raise RuntimeError({HOSTILE!r})")
    return check(folder, "--port", port), folder / "out"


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


PROBE = """
const ids = () => [...document.querySelectorAll(".family details")]
  .filter((row) => row.offsetParent).map((row) => row.dataset.id.slice(8));
const set = (id, value, event) => {
  const field = document.getElementById(id);
  field.value = value;
  field.dispatchEvent(new Event(event));
  return ids();
};
const seen = {
  title: document.title, heading: document.querySelector("h1").textContent,
  injected: document.images.length + document.scripts.length - 2,
  failure: document.querySelector("#failures").textContent,
  fetched: performance.getEntriesByType("resource").length,
  width: innerWidth, overflow: document.documentElement.scrollWidth - innerWidth,
  dots: document.querySelectorAll("#picture circle").length,
  families: [...document.querySelectorAll(".family h3")].map((h) => h.textContent),
  labels: [...document.querySelectorAll(".scatter .title")].map((t) => t.textContent),
  found: set("find", "unsorted", "input"), all: set("find", "", "input"),
  failing: set("verdict", "mismatch", "change"), reset: set("verdict", "", "change"),
  byVerdict: set("sort", "verdict", "change"),
};
set("sort", "id", "change");
parent.postMessage(JSON.stringify({ ...seen, byId: ids() }), "*");
"""


def chromium(folder, *arguments):
    # On Ubuntu only Chrome's own package has the right to set up its sandbox.
    names = ("google-chrome", "chromium", "chromium-browser")
    browser = next(filter(None, map(shutil.which, names)), None)
    if not browser:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs Chromium")
    flags = """--headless --disable-gpu --disable-quic --no-first-run --disable-sync
        --disable-background-networking --disable-component-update""".split()
    flags += ["--no-sandbox"] * (os.geteuid() == 0)
    command = [browser, *flags, f"--user-data-dir={folder / 'profile'}", *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=120).stdout


@pytest.mark.parametrize("width", [360, 1200])
def test_the_page_works_in_chromium(hostile, tmp_path, width):
    page = (hostile[1] / "report.html").read_text()
    (tmp_path / "page.html").write_text(
        page.replace("</body>", f"<script>{PROBE}</script>")
    )
    # A headless window cannot be as narrow as a phone, but a frame can.
    (tmp_path / "frame.html").write_text(
        "<script>onmessage = (e) => { document.body.textContent = e.data }</script>"
        f'<iframe src="page.html" width="{width}" height="700"></iframe>'
    )
    dump = chromium(
        tmp_path,
        "--virtual-time-budget=5000",
        "--dump-dom",
        (tmp_path / "frame.html").as_uri(),
    )
    seen = json.loads(html.unescape(re.search("<body>(.*)</body>", dump, re.S)[1]))
    assert all(MARKUP in seen[part] for part in ("title", "heading", "failure"))
    assert (seen["injected"], seen["fetched"], seen["width"]) == (0, 0, width)
    assert seen["overflow"] <= 0 and seen["dots"] == 2
    assert seen["families"] == ["Weibull statistics"]
    assert {label.split()[0] for label in seen["labels"]} == {"Port", "R"}
    assert (seen["found"], seen["failing"]) == (["rsb"], ["st2"])
    assert seen["all"] == seen["reset"] == ["st1", "st2", "rsb"]
    assert (seen["byVerdict"], seen["byId"]) == (
        ["st2", "rsb", "st1"],
        ["rsb", "st1", "st2"],
    )


def test_the_page_prints(hostile, tmp_path):
    chromium(
        tmp_path,
        f"--print-to-pdf={tmp_path / 'page.pdf'}",
        (hostile[1] / "report.html").as_uri(),
    )
    assert (
        1
        <= len(re.findall(rb"/Type\s*/Page\b", (tmp_path / "page.pdf").read_bytes()))
        <= 4
    )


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
