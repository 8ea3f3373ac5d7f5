"""Does the gate bite? Seeds single faults into a copy of the library, one at a time.

Usage: python benchmarks/mutation.py [--count N] [--seed N] [--only TEXT]

The judge is the parity gate alone, on the recording; no unit test runs. A fault that
survives is then run through other_uses.py, whose samples and options the gate has
never seen. If a result moves there, the gate has missed a real fault.
"""

import argparse
import json
import math
import os
import random
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import warnings
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from mutants import Mutant, mutants

import weibull_gof
from weibull_parity.engine.cases.port import PortCase
from weibull_parity.engine.cases.sample import EXTREME, LONG, PLAIN
from weibull_parity.engine.gate import Gate
from weibull_parity.engine.ports.calling import find
from weibull_parity.engine.r.recording import Recording
from weibull_parity.engine.settings import Settings
from weibull_parity.engine.values.to_python import to_python
from weibull_parity.engine.values.tolerance import STANDARD
from weibull_parity.ewgof.suite import SUITE, ours

LIBRARY = Path(weibull_gof.__file__).parent
# These read files, word errors, draw, or repeat the rest many times. Every other file
# lies between a sample and its result.
ELSEWHERE = {"_cli", "reader", "plots", "_study", "errors.py", "atomic.py"}
FILES = [
    path.relative_to(LIBRARY)
    for path in sorted(LIBRARY.rglob("*.py"))
    if ELSEWHERE.isdisjoint(path.relative_to(LIBRARY).parts)
]
PATIENCE = 600  # seconds for one fault; a survivor may have to pass the whole gate

CASES = list(ours().cases.values())
REFERENCE = Recording([SUITE.recording], SUITE)


def functions_run(port_case: PortCase) -> set[tuple[str, str]]:
    """The files and functions that a case runs, on some of each kind of sample."""
    seen, kinds = set(), Counter[str]()
    for module in [m for name, m in sys.modules.items() if "weibull_gof" in name]:
        for thing in list(vars(module).values()):
            getattr(thing, "cache_clear", int)()
    call = find(port_case.call)
    for sample in REFERENCE.samples(port_case.case):
        kinds[sample.kind] += 1
        if kinds[sample.kind] > {PLAIN: 10, EXTREME: 5, LONG: 1}.get(sample.kind, 9):
            continue
        given = {k: to_python(v) for k, v in port_case.case.arguments(sample).items()}
        named = {name: given.pop(name) for name in port_case.case.by_name}
        sys.settrace(lambda frame, *_: seen.add(frame.f_code))  # type: ignore
        with suppress(ValueError), warnings.catch_warnings(action="ignore"):
            call(*given.values(), **named, **port_case.kwargs)
        sys.settrace(None)
    return {(code.co_filename, name) for code in seen for name in (code.co_name, "")}


def caught_by(folder: Path, cases: list[PortCase]) -> str:
    """The first case that fails."""
    with Gate(ours(folder), REFERENCE, SUITE, Settings(jobs=1)) as gate:
        failures = (result for result in gate.verdicts(cases) if not result.passed)
        return next((failure.port_case.id for failure in failures), "")


def other_uses(folder: Path) -> dict[str, list[float]]:
    script = Path(__file__).with_name("other_uses.py")
    done = subprocess.run(
        [sys.executable, script],
        env={**os.environ, "PYTHONPATH": str(folder)},
        capture_output=True,
        timeout=PATIENCE,
    )
    return json.loads(done.stdout or "{}")


def same(old: list[float], new: list[float]) -> bool:
    return len(old) == len(new) and all(
        STANDARD.agrees(b, a) or math.isnan(a) and math.isnan(b)
        for a, b in zip(old, new)
    )


def judged(folder: Path, cases: list[PortCase], original: dict) -> tuple[str, str]:
    """A fault that makes the code crawl is given up on, and counts as missed."""

    def give_up(*_: object) -> None:
        raise TimeoutError

    signal.signal(signal.SIGALRM, give_up)
    signal.alarm(PATIENCE)
    try:
        if case := caught_by(folder, cases):
            return "caught", case
        signal.alarm(0)
        results = other_uses(folder)
    except (TimeoutError, subprocess.TimeoutExpired):
        return "missed", "stalls"
    finally:
        signal.alarm(0)
    moved = [
        use for use, old in original.items() if not same(old, results.get(use, []))
    ]
    return ("missed", f"moves {moved[0]}") if moved else ("harmless", "")


def every_fault() -> list[tuple[Path, Mutant]]:
    return [
        (file, replace(mutant, name=f"{file} {mutant.name}"))
        for file in FILES
        for mutant in mutants((LIBRARY / file).read_text(encoding="utf-8"))
    ]


def put(source: str, path: Path) -> None:
    path.write_text(source, encoding="utf-8")
    for compiled in path.parent.glob(f"__pycache__/{path.stem}.*"):
        compiled.unlink()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=150)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", help="just the faults whose name holds this")
    arguments = parser.parse_args()
    faults = [f for f in every_fault() if (arguments.only or "") in f[1].name]
    shuffled = random.Random(arguments.seed).sample(faults, len(faults))
    chosen = shuffled[: arguments.count]
    coverage, seconds = {}, {}
    for port_case in CASES:
        start = time.process_time()
        coverage[port_case] = functions_run(port_case)
        seconds[port_case] = time.process_time() - start
    quickest_first = sorted(CASES, key=seconds.__getitem__)
    tally: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        copy = shutil.copytree(LIBRARY, folder / LIBRARY.name)
        original = other_uses(folder)
        assert original, "other_uses.py must run with no fault"
        assert not caught_by(folder, CASES), "the gate must pass with no fault"
        for file, mutant in chosen:
            put(mutant.source, copy / file)
            # A case that never enters the function cannot see the fault.
            function = mutant.name.split()[1].rstrip(":").rpartition(".")[2]
            place = str(LIBRARY / file), function
            cases = [c for c in quickest_first if place in coverage[c]]
            outcome, detail = judged(folder, cases, original)
            tally[outcome] += 1
            print(f"{outcome:8} {mutant.kind:8} {mutant.name} | {detail}", flush=True)
            put((LIBRARY / file).read_text(encoding="utf-8"), copy / file)
    real = tally["caught"] + tally["missed"]
    print(f"{len(chosen)} of {len(faults)} faults in {len(FILES)} files: {dict(tally)}")
    print(f"The gate caught {tally['caught'] / (real or 1):.0%} of those that matter.")


if __name__ == "__main__":
    main()
