"""Does the gate bite? Seeds single faults into a copy of the library, one at a time.

Usage: python benchmarks/mutation.py [--count N] [--seed N] [--only TEXT]

The judge is the parity gate alone, on the recording; no unit test runs. A fault
that survives must be listed, with its reason, in mutation_survivors.toml, and must
give the library's own results on samples that the gate has never seen.
"""

import argparse
import random
import shutil
import sys
import tempfile
import tomllib
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from types import FrameType
from typing import Any

from mutants import Mutant, mutants

import weibull_gof
from weibull_parity.check import Gate
from weibull_parity.draws import null_samples
from weibull_parity.generate import generate
from weibull_parity.paths import RECORDING
from weibull_parity.ports import Entry, Reply
from weibull_parity.ports.ours import ours
from weibull_parity.ports.runner import Runner
from weibull_parity.reference.choose import Settings
from weibull_parity.reference.recording import Recording

LIBRARY = Path(weibull_gof.__file__).parent
# All that lies between a sample and its fit, statistic or p-value.
FILES = [
    *sorted(
        path.relative_to(LIBRARY) for path in LIBRARY.glob("_statistics/[a-z]*.py")
    ),
    *map(
        Path,
        (
            "_estimators.py",
            "_numerics.py",
            "_order_statistics.py",
            "_samples.py",
            "_pvalues.py",
        ),
    ),
]
# R has no counterpart of these, so no parity case calls for their results.
BEYOND_PARITY = ("overall_pvalue", "pvalue_error", "critical_value", "resamples_needed")

ENTRIES = [entry for entry in ours().entries.values() if entry.case.has_model]
REFERENCE = Recording([RECORDING])
FRESH = generate(100, seed=2024)


def lines_run(entry: Entry) -> set[tuple[str, int]]:
    """The library's lines that one call of a case runs."""
    seen = set()

    def trace(frame: FrameType, event: str, argument: Any) -> Callable | None:
        seen.add((Path(frame.f_code.co_filename).name, frame.f_lineno))
        return trace if frame.f_code.co_filename.startswith(str(LIBRARY)) else None

    x = REFERENCE.samples(entry.case)[0].array
    null = (
        {"null_samples": null_samples(entry.case, len(x))}
        if entry.case.kind == "pvalue"
        else {}
    )
    sys.settrace(trace)
    try:
        getattr(weibull_gof, entry.call.partition(":")[2])(x, **entry.kwargs, **null)
    except ValueError:
        pass
    finally:
        sys.settrace(None)
    return seen


def caught_by(folder: Path, entries: list[Entry]) -> str:
    """The first case that fails."""
    with Gate(ours(folder), REFERENCE, Settings()) as gate:
        quick = [replace(entry, timeout=10) for entry in entries]
        return next((r.entry.case.id for r in gate.verdicts(quick) if not r.passed), "")


def fresh_results(folder: Path | None) -> Iterator[tuple[Entry, Reply]]:
    with closing(Runner(ours(folder))) as runner:
        for entry in ENTRIES:
            samples = list(filter(None, map(entry.case.domain.adapt, FRESH)))
            samples = samples[:8] if entry.case.kind == "pvalue" else samples
            yield from ((entry, reply) for reply in runner.replies(entry, samples))


def largest_change(folder: Path, original: list[tuple[Entry, Reply]]) -> float:
    """On fresh samples, as a share of the tolerance."""
    return max(
        0
        if (old.refusal and new.refusal)
        else entry.case.tolerance.ratio(new.value, old.value)
        for (entry, old), (_, new) in zip(original, fresh_results(folder))
    )


def every_fault() -> list[tuple[Path, Mutant]]:
    return [
        (file, replace(mutant, name=f"{file.stem}.{mutant.name}"))
        for file in FILES
        for mutant in mutants((LIBRARY / file).read_text())
        if not mutant.name.startswith(BEYOND_PARITY)
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=300)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", action="append", help="faults whose name holds this")
    arguments = parser.parse_args()
    reasons = tomllib.loads(
        Path(__file__).with_name("mutation_survivors.toml").read_text()
    )
    faults = every_fault()
    if arguments.only:
        chosen = [
            f for f in faults if any(text in f[1].name for text in arguments.only)
        ]
    else:
        chosen = random.Random(arguments.seed).sample(
            faults, min(arguments.count, len(faults))
        )
    coverage = {entry.case.id: lines_run(entry) for entry in ENTRIES}
    original = list(fresh_results(None))
    tally: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        copy = shutil.copytree(LIBRARY, folder / LIBRARY.name)
        assert not caught_by(folder, ENTRIES), "the gate must pass with no fault"
        for file, mutant in chosen:
            (copy / file).write_text(mutant.source)
            shutil.rmtree((copy / file).with_name("__pycache__"), ignore_errors=True)
            # Only the order changes: a survivor has still passed every case.
            place = file.name, mutant.line
            wanted = "pvalue" if mutant.kind == "tail" else "statistic"
            entries = sorted(
                ENTRIES,
                key=lambda e: (place not in coverage[e.case.id], e.case.kind != wanted),
            )
            if case := caught_by(folder, entries):
                outcome, detail = "caught", case
            else:
                change = largest_change(folder, original)
                harmless = change <= 1 and mutant.name in reasons
                outcome = "harmless" if harmless else "UNEXPLAINED"
                detail = f"moves fresh results by {change:.2g} of the tolerance"
            tally[outcome] += 1
            print(f"{outcome:11} {mutant.kind:8} {mutant.name} | {detail}", flush=True)
            shutil.copy(LIBRARY / file, copy / file)
            shutil.rmtree((copy / file).with_name("__pycache__"), ignore_errors=True)
    share = tally["caught"] / len(chosen)
    print(f"{len(chosen)} of {len(faults)} faults: {dict(tally)}; {share:.1%} caught")
    return 1 if tally["UNEXPLAINED"] else 0


if __name__ == "__main__":
    sys.exit(main())
