"""How often is the right R statement named, for a port with one mistake?

Usage: python benchmarks/parting_steps.py [--second] [--verbose] [GLOB...]

The 40 ports are in line_by_line/, and need live R. Each must first agree with R as it
is. Then one mistake is put in. The method was developed on the first mistake of each
port; --second takes the other one, which led to just one change of it.
"""

import argparse
import ast
import re
import statistics
import sys
import time
import tomllib
from collections import Counter
from fnmatch import fnmatchcase
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from weibull_parity.built_in import SUITE
from weibull_parity.engine.cases.port import PortCase
from weibull_parity.engine.cases.port_file import port_of
from weibull_parity.engine.cases.sample import EDGE, EXTREME, LONG
from weibull_parity.engine.diagnose.steps import Step, parting_step
from weibull_parity.engine.diagnose.trials import Trials
from weibull_parity.engine.gate import Gate
from weibull_parity.engine.judge.case_verdict import case_verdict
from weibull_parity.engine.run import opened
from weibull_parity.engine.settings import Settings

FOLDER = Path(__file__).with_name("line_by_line")
SOURCE = (FOLDER / "ports.py").read_text(encoding="utf-8")
TABLES = tomllib.loads((FOLDER / "mistakes.toml").read_text(encoding="utf-8"))
FUNCTIONS = {
    node.name: node
    for node in ast.parse(SOURCE).body
    if isinstance(node, ast.FunctionDef)
}
EXAMPLES, SECONDS, TARGET = 12, 5.0, 0.8

Mistake = dict[str, str]


def with_mistakes(mistakes: dict[str, Mistake]) -> str:
    source = SOURCE
    for name, mistake in mistakes.items():
        right = ast.get_source_segment(SOURCE, FUNCTIONS[name]) or ""
        if mistake["right"] not in right:
            raise ValueError(f"{name} has no {mistake['right']!r}")
        wrong = right.replace(mistake["right"], mistake["wrong"])
        source = source.replace(right, wrong)
    return source


def case(name: str, module: str) -> dict[str, Any]:
    arguments = [argument.arg for argument in FUNCTIONS[name].args.args]
    return {
        "r": TABLES["ports"][name]["r"],
        "call": f"{module}:{name}",
        "inputs": {key: {"value": TABLES["inputs"][key]} for key in arguments},
    }


def trials_of(gate: Gate, port_case: PortCase) -> Trials:
    """On the example and its ordinary variations."""
    samples = [
        sample
        for sample in gate.reference.samples(port_case.case)
        if sample.kind not in (EDGE, EXTREME, LONG) and not sample.is_degenerate
    ]
    outcomes = gate.outcomes(port_case, *samples)
    return Trials(case_verdict(port_case, outcomes), gate.sides, live=True)


def grade(step: Step | None, mistake: Mistake) -> str:
    if step is None:
        return "none"
    assigned = re.match(r"([\w.]+)(\[.*?\])? <- ", step.statement)
    if "assigns" in mistake and not (assigned and assigned[1] == mistake["assigns"]):
        return "wrong"
    return "right" if mistake.get("holds", "") in step.statement else "wrong"


def measure(gate: Gate, mistakes: dict[str, Mistake], verbose: bool) -> Counter[str]:
    grades: Counter[str] = Counter()
    times = []
    for name, mistake in mistakes.items():
        right, wrong = (
            trials_of(gate, gate.port.cases[f"{module}/{name}"])
            for module in ("right", "wrong")
        )
        if right.failing or not wrong.failing:
            counts = f"{len(right.failing)} samples as it is, and {len(wrong.failing)}"
            print(f"UNFIT {name}: it fails on {counts} with its mistake")
            grades["unfit"] += 1
            continue
        start = time.perf_counter()
        step = parting_step(wrong, SECONDS)
        times.append(time.perf_counter() - start)
        grades[found := grade(step, mistake)] += 1
        said = step.sentence if step and verbose else str(step or "")[:50]
        print(f"{found:5} {name:20} {times[-1]:4.1f} s  {said}", flush=True)
    if times:
        print(f"Median {statistics.median(times):.2f} s; longest {max(times):.2f} s.")
    return grades


def main() -> int:
    parser = argparse.ArgumentParser()
    parser.add_argument("patterns", nargs="*", default=["*"])
    parser.add_argument("--second", action="store_true")
    parser.add_argument("--verbose", action="store_true")
    given = parser.parse_args()
    mistakes = {
        name: table["second" if given.second else "first"]
        for name, table in TABLES["ports"].items()
        if any(fnmatchcase(name, pattern) for pattern in given.patterns)
    }
    sources = {"right": SOURCE, "wrong": with_mistakes(mistakes)}
    cases = {f"{m}/{name}": case(name, m) for name in mistakes for m in sources}
    with TemporaryDirectory() as folder:
        for module, source in sources.items():
            Path(folder, f"{module}.py").write_text(source, encoding="utf-8")
        port = port_of(
            {"path": [folder], "cases": cases}, SUITE, Path(folder, "p.toml")
        )
        settings = Settings("live", EXAMPLES, jobs=1)
        with opened(port, list(port.cases.values()), SUITE, settings)[0] as gate:
            grades = measure(gate, mistakes, given.verbose)
    print(
        f"Of {len(mistakes)} ports, {grades['right']} get the right statement, "
        f"{grades['none']} none, and {grades['wrong']} a wrong one."
    )
    return int(grades["unfit"] > 0 or grades["right"] < TARGET * len(mistakes))


if __name__ == "__main__":
    sys.exit(main())
