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
from typing import NamedTuple

import numpy as np
import pytest

import weibull_gof as gof
import weibull_parity as parity

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

# The pages show seeded simulations, and NumPy may change what a seed draws.
_RNG = np.random.default_rng(0)
SAME_DRAWS = np.allclose(
    [_RNG.standard_exponential(), _RNG.standard_gamma(5), _RNG.random(), _RNG.normal()],
    [0.6799319, 4.38706525, 0.01652764, -0.53566937],
)
# So a page shows a simulated number only as `p = 0.88`, or cut short, as in `0.6...`.
SIMULATED = re.compile(r"(?<=p = )[\d.]*\d|(?<![\d.])\d[\d.]{0,4}?(?=\.\.\.)")

NEEDS_R = re.compile(
    r"""live R|["']live["']|--reference live|--package|parity\.why\("""
    r"|weibull-parity (why|record)"
)
# The pages whose examples take over 5 seconds even without R.
SLOW = {
    "command-line.md",
    "diagnosis.md",
    "fisher-tippett.md",
    "generalized-weibull.md",
    "plots.md",
    "ports.md",
    "studies.md",
}

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


class Example(NamedTuple):
    language: str
    text: str

    @property
    def file_name(self):
        """A block whose first line is a comment such as `# port.toml` is that file."""
        found = re.match(r"# ([\w.-]+\.(?:toml|py))\n", self.text)
        return found[1] if found else None

    @property
    def runs(self):
        return self.language in ("python", "console") and not self.file_name

    @property
    def needs_r(self):
        return bool(NEEDS_R.search(self.text))


def examples(page):
    """The page's blocks in order. Its Python blocks are one script, which runs last."""
    found = re.findall(r"(?ms)^```(\w+)\n(.*?)^```$", page.read_text(encoding="utf-8"))
    blocks = [Example(*block) for block in found]
    python = [block for block in blocks if block.runs and block.language == "python"]
    others = [block for block in blocks if block not in python]
    if not python:
        return others
    return [*others, Example("python", "\n".join(block.text for block in python))]


def pages_with_examples():
    """A page's examples that need R are one test, and its others are another."""
    for page in PAGES:
        for with_r in sorted({one.needs_r for one in examples(page) if one.runs}):
            marks, name = [], page.name
            if with_r:
                marks.append(pytest.mark.live)
                name += "-live"
            if with_r or page.name in SLOW:
                marks.append(pytest.mark.slow)
            yield pytest.param(page, with_r, marks=marks, id=name)


def shows(output, shown, same_draws=SAME_DRAWS):
    """Digit for digit. Only spacing is free, and ... stands for anything."""
    if not same_draws:
        shown = SIMULATED.sub("...", shown)
    parts = (re.sub(r"\s+", "", part) for part in shown.split("..."))
    pattern = ".*?".join(re.escape(part) for part in parts if part)
    return bool(re.search(pattern, re.sub(r"\s+", "", output)))


@pytest.mark.parametrize(
    "output, with_same_draws, with_other_draws",
    [
        ("shape 2.748 from 1.93 (p = 0.88), R 0.9013948", True, True),
        ("shape 2.748 from 2.01 (p = 0.88), R 0.9013948", False, True),
        ("shape 2.748 from 1.93 (p = 0.87), R 0.9013948", False, True),
        ("shape 2.749 from 1.93 (p = 0.88), R 0.9013948", False, False),
        ("shape 2.748 from 1.93 (p = 0.88), R 0.9013848", False, False),
    ],
)
def test_other_draws_excuse_only_simulated_digits(
    output, with_same_draws, with_other_draws
):
    shown = "shape 2.748 from 1.9... (p = 0.88), R 0.90139..."
    assert shows(output, shown, same_draws=True) == with_same_draws
    assert shows(output, shown, same_draws=False) == with_other_draws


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


def check_script(code, folder):
    done = run([sys.executable, "-c", code], folder)
    assert done.returncode == 0, done.stdout
    for shown in re.findall(r"(?m)^print\(.*\n((?:# .*\n)+)", code):
        assert shows(done.stdout, re.sub("(?m)^#", "", shown)), shown + done.stdout


def exit_status(shown):
    if shown.startswith(("FAILED", "DIFFERENT")):
        return 1
    return 2 if shown.startswith("Error") else 0


def check_transcript(text, folder):
    transcript = text.replace("\\\n", "")
    for command, shown in re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", transcript):
        done = run(command, folder, shell=True)
        assert done.returncode == exit_status(shown), f"{command}\n{done.stdout}"
        for line in shown.splitlines():
            assert shows(done.stdout, line), f"{line}\n{done.stdout}"


@pytest.mark.parametrize("page, with_r", list(pages_with_examples()))
def test_examples_run_and_print_what_is_shown(page, with_r, tmp_path):
    for folder in ("fixtures", "examples"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    for example in examples(page):
        if example.file_name:
            (tmp_path / example.file_name).write_text(example.text, encoding="utf-8")
        elif example.runs and example.needs_r == with_r:
            check = check_script if example.language == "python" else check_transcript
            check(example.text, tmp_path)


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
