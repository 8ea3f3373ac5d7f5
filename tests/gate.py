"""Runs `weibull-parity` for the tests."""

import json
import os
import shutil
import subprocess
import sys
import textwrap
import time
import tomllib
from dataclasses import dataclass
from pathlib import Path

from click.testing import CliRunner

import weibull_parity as parity
from weibull_parity.cli import main

ROOT = Path(__file__).resolve().parents[1]

PRELUDE = "import os, sys, time\nimport numpy as np\nimport weibull_gof as gof\n"


@dataclass
class Run:
    status: int
    output: str
    report: dict | None = None

    @property
    def case(self):
        (case,) = self.report["cases"]
        return case


def invoke(*arguments):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    return Run(result.exit_code, result.output)


def strict_json(text):
    def refuse(constant):
        raise ValueError(constant)

    return json.loads(text, parse_constant=refuse)


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True)
    return bool(state.stdout.strip()) and not state.stdout.strip().startswith(b"Z")


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def spawn(*arguments, cwd=None, **environment):
    """The command in a process of its own, with its output as bytes."""
    command = [sys.executable, "-m", "weibull_parity", *map(str, arguments)]
    env = {**os.environ, **environment}
    return subprocess.run(command, capture_output=True, cwd=cwd, env=env)


def check(folder, *arguments, reference="recorded"):
    report = folder / "out" / "report.json"
    report.unlink(missing_ok=True)
    run = invoke("check", "--reference", reference, "--out", report.parent, *arguments)
    run.report = strict_json(report.read_text()) if report.exists() else None
    return run


def judged(case, function, examples=None, reference="recorded", **keys):
    """One case's result, for a function of this process."""
    port = {case: {"call": function, **keys}}
    return parity.check(port, reference=reference, examples=examples).cases[case]


def pasted(result):
    """The keys of the lines that a failure offers."""
    (keys,) = tomllib.loads(result.record["accept_with"])["cases"].values()
    return keys


def write_port(folder, toml, code=""):
    # Python takes a file of the same size and second for the one that it compiled.
    shutil.rmtree(folder / "__pycache__", ignore_errors=True)
    (folder / "ported.py").write_text(PRELUDE + textwrap.dedent(code))
    (folder / "port.toml").write_text(textwrap.dedent(toml))
    return folder / "port.toml"


def check_function(folder, case, body, keys="", *arguments, reference="recorded"):
    """Check a port of one case, whose function of x has this body."""
    inputs = "x, null_samples" if case.startswith("pvalue/") else "x"
    code = f"def f({inputs}):\n" + textwrap.indent(textwrap.dedent(body), "    ")
    port = write_port(folder, f'[cases."{case}"]\ncall = "ported:f"\n{keys}', code)
    return check(folder, "--port", port, *arguments, reference=reference)
