"""A wheel and an install from git each run the gate from another folder."""

import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
OFFLINE = bool(find_spec("hatchling"))  # otherwise the build fetches it
SHIPPED = (
    "src",
    "parity",
    "r_scripts",
    "fixtures",
    "pyproject.toml",
    "README.md",
    "LICENSE",
    ".gitignore",
)


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module", params=["wheel", "git"])
def installed(request, tmp_path_factory):
    """A folder that holds the installed packages, from a source since deleted."""
    source, target = (tmp_path_factory.mktemp(name) for name in ("source", "target"))
    for name in SHIPPED:
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(
            ROOT / name, source / name
        )
    if request.param == "wheel":  # built from the sdist, which must be whole too
        run(
            sys.executable,
            "-m",
            "build",
            *["--no-isolation", "-x"] * OFFLINE,
            cwd=source,
        )
        (what,) = source.glob("dist/*.whl")
    else:
        git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "all"]):
            run(*git, *step, cwd=source)
        what = f"git+{source.as_uri()}"
    flags = ["--no-deps", "--target", target, *["--no-build-isolation"] * OFFLINE]
    run(sys.executable, "-m", "pip", "install", *flags, what)
    shutil.rmtree(source)
    return target


@pytest.mark.parametrize(
    "reference", ["recorded", pytest.param("live", marks=pytest.mark.live)]
)
def test_an_installed_copy_runs_the_gate(installed, tmp_path, reference):
    options = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(installed)}}
    where = "from weibull_parity.paths import RECORDING; print(RECORDING)"
    assert run(sys.executable, "-c", where, **options).startswith(
        str(installed.resolve())
    )
    chosen = ["--case", "weibull/chi2/mle", "--case", "*/fit/theta1", "--examples", "9"]
    command = [installed / "bin/weibull-parity", "check", "--reference", reference]
    assert run(*command, *chosen, "--out", "out", **options).startswith("PASSED")
    assert "<svg" in (tmp_path / "out/report.html").read_text()
