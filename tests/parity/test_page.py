"""report.html in a real browser."""

import os
import re
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from browser import chromium
from gate import ROOT, check, write_port
from hostile_port import MARKUP, check_hostile_port

CASES = "#case-list .item"
BUILT_IN = ("weibull/spp", "weibull/cq_star/me", "exponential/ks", "fit/me")
SIMULATED = "simulation/pvalue/ad"
USER_DEFINED = """
    setup = "from scipy import stats"
    [cases.t]
    inputs.x = { value = [1.2, 3.4, 2.2, 5.1, 0.3] }
    r = "t.test(x)"
    python = "stats.ttest_1samp(x, 0)"
    outputs.statistic = "statistic"
    outputs."p.value" = { python = "result.pvalue / 2" }
    known_failure = "The p-value is one-sided."
    [cases.sd]
    inputs.x = { value = [2.0, 4.0, 4.0, 4.0, 5.0, 5.0, 7.0, 9.0] }
    r = "sd(x)"
    python = "x.std()"
    [cases.logistic]
    inputs.x = { value = [0.1, 0.4, 0.7] }
    inputs.k = { choices = [1, 2] }
    r = "boot::inv.logit(k * x)"
    python = "stats.logistic.cdf(k * x)"
"""


@pytest.fixture(scope="module")
def tab(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("profile")) as tab:
        yield tab


@pytest.fixture(scope="module")
def built_in(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built-in")
    cases = [word for id in (*BUILT_IN, SIMULATED) for word in ("--case", id)]
    assert check(folder, *cases, "--examples", 5).status == 0
    return (folder / "out/report.html").as_uri()


@pytest.fixture(scope="module")
def user_defined(tmp_path_factory):
    folder = tmp_path_factory.mktemp("user-defined")
    port = write_port(folder, USER_DEFINED)
    run = check(folder, "--port", port, "--examples", 6, reference="live")
    return run, folder / "out"


def item(id):
    return f'[id="{id}"]'


def listed(tab):
    return tab.each(CASES, "e.dataset.id")


def is_open_and_in_view(tab, id):
    """Its first line is what shows at that line's place, and no heading covers it."""
    return tab.value(
        f"const e = document.getElementById({id!r}), box = e.getBoundingClientRect();"
        "e.open && e.contains(document.elementFromPoint(box.x + 30, box.y + 3))"
    )


def copied(tab, selector):
    """What each copy button there puts on the clipboard, by keyboard alone."""
    found = []
    for place, _ in enumerate(tab.each(f"{selector} button")):
        tab.value(f"document.querySelectorAll('{selector} button')[{place}].focus()")
        tab.press("Enter")
        found.append(tab.clipboard())
    return found


def printed_number(command, line):
    paths = os.pathsep.join([str(ROOT / "src"), os.environ.get("PYTHONPATH", "")])
    environment = {**os.environ, "PYTHONPATH": paths}
    done = subprocess.run(
        [command, "-"], input=line, capture_output=True, text=True, env=environment
    )
    assert done.returncode == 0, done.stderr
    return float(done.stdout.split()[-1])


def test_users_text_stays_text_and_nothing_is_fetched(tab, tmp_path):
    check_hostile_port(tmp_path)
    url = (tmp_path / "out/report.html").as_uri()
    tab.open(url, width=360)
    texts = [tab.value("document.title"), *tab.each("h1, #failures")]
    assert len(texts) == 3 and all(MARKUP in text for text in texts)
    assert tab.value("[document.images.length, document.scripts.length]") == [0, 1]
    requests = {e["request"]["url"] for e in tab.events("Network.requestWillBeSent")}
    assert requests - {"data:,"} == {url}
    assert tab.value("document.documentElement.scrollWidth") <= 360
    tab.fill("sort", "verdict")
    assert listed(tab) == ["weibull/st2", "weibull/rsb", "weibull/st1"]


@pytest.mark.parametrize("width", [360, 1024])
def test_the_opened_page_fits_and_no_number_breaks(tab, built_in, width):
    tab.open(built_in, width)
    tab.value("for (const e of document.querySelectorAll('details')) e.open = true")
    assert tab.value("document.documentElement.scrollWidth") <= width
    fits = "e.offsetHeight < 25 && e.scrollWidth <= e.clientWidth"
    assert set(tab.each(".row.case [data-label]", fits)) == {True}


def test_the_page_follows_a_dark_theme(tab, built_in):
    def brightness(scheme):
        tab.open(built_in, scheme=scheme)
        colours = tab.value(
            "const s = getComputedStyle(document.body); [s.color, s.backgroundColor]"
        )
        return [int(re.search(r"\d+", colour)[0]) for colour in colours]

    (ink, paper), (dark_ink, dark_paper) = brightness("light"), brightness("dark")
    assert max(ink, dark_paper) < 50 and min(paper, dark_ink) > 200


def test_an_address_opens_its_case_or_cause_below_the_heading(tab, built_in):
    for id in ("case-weibull/cq_star/me", "convention-shape-search"):
        tab.open(f"{built_in}#{id}")
        assert is_open_and_in_view(tab, id)


def test_dots_and_causes_lead_to_their_cases_through_a_filter(tab, built_in):
    tab.open(f"{built_in}#cases?verdict=match")
    tab.click(f'#picture a[href="#case-{SIMULATED}"] circle')
    assert is_open_and_in_view(tab, f"case-{SIMULATED}")
    tab.click('#cases a[href="#convention-spp-reversed"]')
    assert is_open_and_in_view(tab, "convention-spp-reversed")
    tab.click(item("convention-spp-reversed") + ' a[href^="#case-"]')
    assert is_open_and_in_view(tab, "case-weibull/spp")
    targets = "document.getElementById(decodeURIComponent(e.hash.slice(1)))"
    every = "[...document.querySelectorAll('a:not(svg *)')]"
    assert tab.value(f"{every}.filter(e => !{targets}).map(e => e.hash)") == []


def test_the_address_keeps_the_filter_and_the_opened_case(tab, built_in):
    tab.open(built_in)
    tab.fill("find", "Cabana")
    assert listed(tab) == ["weibull/cq_star/me"]
    tab.click(item("case-weibull/cq_star/me") + " b")
    address = tab.value("location.href")
    assert address.endswith("#case-weibull/cq_star/me?find=Cabana")
    tab.open(address)
    assert listed(tab) == ["weibull/cq_star/me"]
    assert is_open_and_in_view(tab, "case-weibull/cq_star/me")


def test_a_broken_address_still_shows_every_case(tab, built_in):
    tab.open(f"{built_in}#case-%E0?verdict=gone&sort=constructor")
    assert len(listed(tab)) == 5 and not tab.events("Runtime.exceptionThrown")


def test_sorting_by_gap_crosses_the_families(tab, built_in):
    tab.open(built_in)
    by_family = listed(tab)
    tab.fill("sort", "gap")
    gaps = tab.each(CASES, "Number(e.dataset.gap)")
    assert listed(tab)[0] == "weibull/spp" and gaps == sorted(gaps, reverse=True)
    assert listed(tab)[-1] != SIMULATED and not tab.each(".family h3")
    tab.fill("sort", "")
    assert listed(tab) == by_family


def test_a_bounded_case_has_a_filter_and_a_colour_of_its_own(tab, built_in):
    tab.open(f"{built_in}#cases?verdict=bounded")
    assert listed(tab) == [SIMULATED]
    fills = dict(
        tab.each("#picture circle", "[e.textContent, getComputedStyle(e).fill]")
    )
    (bounded,) = (fill for title, fill in fills.items() if SIMULATED in title)
    assert list(fills.values()).count(bounded) == 1


@pytest.mark.parametrize(
    "id, python, r",
    [("published-Watson", 0.2345, 0.1110), ("case-weibull/spp", 0.0689, 0.8770)],
)
@pytest.mark.parametrize("side", [0, pytest.param(1, marks=pytest.mark.live)])
def test_copied_lines_print_the_numbers(tab, built_in, id, python, r, side):
    tab.open(f"{built_in}#{id}")
    line = copied(tab, item(id))[side]
    command, digits = ((sys.executable, python), ("Rscript", r))[side]
    assert digits <= printed_number(command, line) < digits + 1e-4


def test_the_reference_sample_can_be_reached_by_tab_and_copied(
    tab, built_in, reference_sample
):
    tab.open(f"{built_in}#reference-sample")
    tab.press("Tab")
    tab.press("Enter")
    assert list(map(float, tab.clipboard().split(","))) == list(reference_sample)


def test_printing_unfolds_everything_and_names_the_filter(tab, built_in):
    tab.open(f"{built_in}#cases?find=spp")
    tab.value(
        "addEventListener('beforeprint', () => { window.folded = "
        "document.querySelectorAll('details:not([open])').length })"
    )
    assert tab.pdf().startswith(b"%PDF") and tab.value("folded") == 0
    assert tab.each("details[open]") == [] == tab.each(".filtered")
    tab.call("Emulation.setEmulatedMedia", media="print")
    assert tab.each(".filtered") == [
        "Filtered: only the 1 of 5 cases with the words “spp”."
    ]


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs Poppler")
def test_each_printed_page_of_cases_has_the_headings(tab, built_in):
    tab.open(built_in)
    tab.value("for (const e of rows) e.style.paddingBottom = '10cm'")
    text = subprocess.run(
        ["pdftotext", "-layout", "-", "-"], input=tab.pdf(), capture_output=True
    ).stdout.decode()
    pages = [page for page in text.split("\f") if "R's side is" in page]
    assert len(pages) > 1 and text.count("R's side is") == 5
    assert all(re.search("Case +Verdict +Port", page) for page in pages)


@pytest.mark.live
def test_each_output_has_its_own_values_gap_and_plot(tab, user_defined):
    tab.open((user_defined[1] / "report.html").as_uri() + "#case-t")
    rows = tab.each("#case-t .output", "[...e.children].map(c => c.textContent)")
    # R: t.test(c(1.2, 3.4, 2.2, 5.1, 0.3))
    assert rows[0][:4] == ["statistic", "match", "2.89861", "2.89861"]
    assert rows[1][:5] == ["p.value", "known failure", "0.0220898", "0.0441796", "50%"]
    paths = tab.each("#case-t .points", "e.getAttribute('d')")
    on_the_line = [
        all(int(x) + int(y) == 200 for x, y in re.findall(r"M(\d+) (\d+)", path))
        for path in paths
    ]
    assert on_the_line == [True, False]
    assert "t: known failure, 50%" in tab.each("#picture circle")
    python, r = copied(tab, "#case-t")[2:]
    assert 2 * printed_number(sys.executable, python) == pytest.approx(
        printed_number("Rscript", r)
    )


@pytest.mark.live
def test_the_other_renderings_name_each_output_too(user_defined):
    run, out = user_defined
    assert re.search(r"\n  p\.value +known failure +0\.0220898 +0\.0441796", run.output)
    row = "| ↳ p.value | **known failure** | 0.0220898 | 0.0441796 | 50% |"
    assert row in (out / "report.md").read_text()
    skipped = ElementTree.parse(out / "junit.xml").find(".//skipped")
    assert "p.value" in skipped.text


@pytest.mark.live
def test_the_page_shows_choices_branches_fixes_and_packages(tab, user_defined):
    run, out = user_defined
    tab.open((out / "report.html").as_uri() + "#case-logistic/k=2")
    assert is_open_and_in_view(tab, "case-logistic/k=2")
    tab.click("#case-t b")
    branches = run.report["cases"][0]["branches"]
    count, *_ = tab.each("#case-t .branches p")
    assert f"reached {branches['reached']} of {branches['total']} branches" in count
    on_data = [b["code"] for b in branches["unreached"] if b["depends_on_data"]]
    assert on_data and tab.each("#case-t .branches code") == on_data
    assert tab.each("#packages summary")[0].startswith("boot The cases call 1 of its")
    python, r = copied(tab, "#failure-sd .fix")[:2]
    of_r = run.report["cases"][1]["counterexample"]["r"]
    assert printed_number(sys.executable, python) == pytest.approx(of_r)
    assert printed_number("Rscript", r) == pytest.approx(of_r)
    tab.fill("verdict", "known failure")
    assert listed(tab) == ["t"]
