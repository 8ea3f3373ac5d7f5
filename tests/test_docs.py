"""Every example in the README and the docs runs, and prints what the page shows."""

import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import weibull_gof as gof

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```$", page.read_text())


def outline(text):
    """Words and punctuation: digits may differ with the version of NumPy or R."""
    return re.sub(r"-?\d[\d.,]*(e[-+]\d+)?|\s", "", text)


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
        assert outline(re.sub("(?m)^#", "", shown)) in outline(done.stdout), shown
    transcript = "".join(blocks(page, "console")).replace("\\\n", "")
    for command, shown in re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", transcript):
        done = run(command, tmp_path, shell=True)
        expected = 1 if shown.startswith("FAILED") else 2 * shown.startswith("Error")
        assert done.returncode == expected, f"{command}\n{done.stdout}"
        for line in shown.splitlines():
            assert outline(line.replace("...", "")) in outline(done.stdout), line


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
    assert [name for name in gof.__all__ if name not in text] == []
