"""Every example in the README and the docs runs, and prints what the page shows."""

import doctest
import importlib
import os
import pkgutil
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import weibull_gof as gof
import weibull_parity as parity

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

# The pages show seeded simulations. NumPy may change what a seed draws, and with such a
# version only the words can be compared.
_RNG = np.random.default_rng(0)
SAME_DRAWS = np.allclose(
    [_RNG.standard_exponential(), _RNG.standard_gamma(5), _RNG.random(), _RNG.normal()],
    [0.6799319, 4.38706525, 0.01652764, -0.53566937],
)

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```$", page.read_text())


def shows(output, shown):
    """Digit for digit. Only spacing is free, and ... stands for anything."""
    if not SAME_DRAWS:
        output, shown = (
            re.sub(r"-?\d[\d,]*(\.\d+)?(e[-+]?\d+)?", "", t) for t in (output, shown)
        )
    parts = (re.sub(r"\s+", "", part) for part in shown.split("..."))
    return re.search(".*?".join(map(re.escape, parts)), re.sub(r"\s+", "", output))


def run(command, folder, **options):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = {**os.environ, "PATH": path, "MPLBACKEND": "agg"}
    return subprocess.run(
        command,
        cwd=folder,
        env=environment,
        text=True,
        encoding="utf-8",
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        **options,
    )


@each_page
def test_examples_run_and_print_what_is_shown(page, tmp_path):
    for folder in ("fixtures", "examples"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    code = "\n".join(blocks(page, "python"))
    done = run([sys.executable, "-c", code], tmp_path)
    assert done.returncode == 0, done.stdout
    for shown in re.findall(r"(?m)^print\(.*\n((?:# .*\n)+)", code):
        assert shows(done.stdout, re.sub("(?m)^#", "", shown)), shown + done.stdout
    transcript = "".join(blocks(page, "console")).replace("\\\n", "")
    for command, shown in re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", transcript):
        done = run(command, tmp_path, shell=True)
        expected = (
            1
            if shown.startswith(("FAILED", "DIFFERENT"))
            else 2 * shown.startswith("Error")
        )
        assert done.returncode == expected, f"{command}\n{done.stdout}"
        for line in shown.splitlines():
            assert shows(done.stdout, line), f"{line}\n{done.stdout}"


@each_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(
        r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()
    ):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text().lower())
            assert anchor in [
                re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings
            ]


def test_derived_tables_are_up_to_date():
    refreshed = runpy.run_path(str(ROOT / "scripts/doc_tables.py"))["refreshed"]
    stale = [p.name for p in PAGES if refreshed(p.read_text()) != p.read_text()]
    assert not stale, "run python scripts/doc_tables.py"


def test_every_page_and_export_is_mentioned():
    readme, text = PAGES[0].read_text(), "".join(page.read_text() for page in PAGES)
    assert [page.name for page in PAGES[1:] if page.name not in readme] == []
    assert [name for name in gof.__all__ + parity.__all__ if name not in text] == []


def test_the_docstrings_examples_give_what_they_show(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", "examples")
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    names = [
        module.name
        for package in (gof, parity)
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
    ]
    results = [
        doctest.testmod(importlib.import_module(name), optionflags=flags)
        for name in ["weibull_gof", *names]
        if not name.endswith("__main__")
    ]
    failed, attempted = map(sum, zip(*results))
    assert not failed and attempted > 20


EVIDENCE = {
    "unsorted": ("weibull/rsb", lambda x: x),
    "spp-reversed": ("weibull/spp", lambda x: x),
    "rejg-squared": ("weibull/rejg", lambda x: x),
    "kl-window-table": ("weibull/kl/mle", lambda x: np.sort(x)[:40]),
    "order-means-series": ("weibull/los", lambda x: x),
    "shape-search": ("fit/mle", lambda x: 100 + x),
    "censoring-sides": ("weibull/ts/right-censored", lambda x: np.sort(x)[:40]),
    "cq-covariance-sign": ("weibull/cq/mle/s=-0.5,0.25", lambda x: x),
    "rounded-tails": (
        "weibull/liao_shimokawa/mle",
        lambda x: [1, *np.linspace(9, 11, 99)],
    ),
    "bhk-first-step": ("exponential/bhk", lambda x: [1, 5, 5.1, 5.2, 5.3, 5.4]),
}


@pytest.mark.parametrize("name", EVIDENCE)
def test_the_table_of_differences_from_ewgof_has_the_right_numbers(
    name, reference_sample
):
    page = (ROOT / "docs/ewgof.md").read_text().partition("### The evidence")[2]
    cells = re.search(rf"\| `{name}` \|.*?\| (.*?) \| (.*?) \|", page).groups()
    case, sample = EVIDENCE[name]
    for cell, conventions in zip(cells, ("ewgof", ())):
        number = parity.value(case, sample(reference_sample), conventions)
        assert f"{number:,.{len(cell.partition('.')[2])}f}" == cell


def test_the_readme_s_figures_are_those_of_the_docs():
    figures = PAGES[0].read_text().partition("## Figures")[2].partition("\n## ")[0]
    items = re.findall(r"(?ms)^- (.*?)\]\(([\w/.-]+)", figures)
    assert len(items) >= 3
    for words, page in items:
        known = re.findall(r"\d[\d,.]*\d|\d", (ROOT / page).read_text())
        assert [n for n in re.findall(r"\d[\d,.]*\d|\d", words) if n not in known] == []


def test_the_table_of_verdicts_is_the_judge():
    source = (ROOT / "parity/weibull_parity/engine/judge/rules.py").read_text()
    code = re.findall(
        r"if (?:comparison.strict and )?comparison\.(\w+).*\n.*comparison, (\w+)",
        source,
    )
    page = (ROOT / "docs/parity.md").read_text().partition("| Rule |")[2]
    table = re.findall(r"(?m)^\| `(\w+)` \|.*\| `(\w+)` \|$", page)
    assert len(table) == 9 and table == [(fact, v.lower()) for fact, v in code]
