"""Does the gate bite? Seeds single faults into a copy of the library, one at a time.

Usage: python benchmarks/mutation.py [--count N] [--seed N] [--only TEXT]

The judge is the parity gate alone, on the recording; no unit test runs. A fault
that survives must be listed, with its reason, in mutation_survivors.toml, and must
give the library's own results on samples that the gate has never seen.
"""

import argparse
import random
import shutil
import signal
import sys
import tempfile
import tomllib
import warnings
from collections import Counter
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

from mutants import Mutant, mutants

import weibull_gof
from weibull_gof._order_statistics import mean_spacings
from weibull_gof._statistics import laplace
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

PATIENCE = 150  # seconds for one fault

ENTRIES = [entry for entry in ours().entries.values() if entry.case.has_model]
REFERENCE = Recording([RECORDING])
FRESH = generate(100, seed=2024)


def functions_run(entry: Entry) -> set[str]:
    """The library's functions that a case runs, on any of its samples."""
    seen = set()
    for cached in (mean_spacings, laplace._rules, laplace._whitening):
        cached.cache_clear()
    call = getattr(weibull_gof, entry.call.partition(":")[2])
    for sample in REFERENCE.samples(entry.case):
        arguments = dict(entry.kwargs)
        if entry.case.kind == "pvalue":
            arguments["null_samples"] = null_samples(entry.case, len(sample))
        sys.settrace(lambda frame, *_: seen.add(frame.f_code))  # type: ignore
        with suppress(ValueError), warnings.catch_warnings(action="ignore"):
            call(sample.array, **arguments)
        sys.settrace(None)
    return {f"{Path(code.co_filename).stem}.{code.co_name}" for code in seen}


def caught_by(folder: Path, entries: list[Entry]) -> str:
    """The first case that fails."""
    with Gate(ours(folder), REFERENCE, Settings()) as gate:
        return next(
            (r.entry.case.id for r in gate.verdicts(entries) if not r.passed), ""
        )


def fresh_replies(runner: Runner, entry: Entry, count: int = len(FRESH)) -> list[Reply]:
    samples = list(filter(None, map(entry.case.domain.adapt, FRESH)))
    return runner.replies(
        entry, samples[: min(count, 8) if entry.case.kind == "pvalue" else count]
    )


def largest_change(
    folder: Path, entries: list[Entry], original: dict, count: int
) -> float:
    """On fresh samples, as a share of the tolerance."""
    with closing(Runner(ours(folder))) as runner:
        return max(
            entry.case.tolerance.ratio(new.value, old.value)
            for entry in entries
            for old, new in zip(
                original[entry.case], fresh_replies(runner, entry, count)
            )
            if not (old.refusal and new.refusal)
        )


def judged(folder: Path, entries: list[Entry], original: dict) -> tuple[str, str]:
    """A fault that only makes the code crawl is given up on, and is not caught."""

    def give_up(*_: object) -> None:
        raise TimeoutError

    signal.signal(signal.SIGALRM, give_up)
    signal.alarm(PATIENCE)
    try:
        if case := caught_by(folder, entries):
            return "caught", case
        outcome, count = "harmless", len(FRESH)
    except TimeoutError:
        outcome, count = "stalled", 5
    finally:
        signal.alarm(0)
    change = largest_change(folder, entries, original, count)
    outcome = outcome if change <= 1 else "UNEXPLAINED"
    return outcome, f"moves fresh results by {change:.2g} of the tolerance"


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
    listed = Path(__file__).with_name("mutation_survivors.toml").read_text("utf-8")
    reasons = {name for names in tomllib.loads(listed).values() for name in names}
    faults = every_fault()
    if arguments.only:
        chosen = [
            f for f in faults if any(text in f[1].name for text in arguments.only)
        ]
    else:
        chosen = random.Random(arguments.seed).sample(
            faults, min(arguments.count, len(faults))
        )
    coverage = {entry.case: functions_run(entry) for entry in ENTRIES}
    with closing(Runner(ours())) as runner:
        original = {entry.case: fresh_replies(runner, entry) for entry in ENTRIES}
    tally: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        copy = shutil.copytree(LIBRARY, folder / LIBRARY.name)
        assert not caught_by(folder, ENTRIES), "the gate must pass with no fault"
        for file, mutant in chosen:
            (copy / file).write_text(mutant.source)
            shutil.rmtree((copy / file).with_name("__pycache__"), ignore_errors=True)
            # A case that never enters the function cannot see the fault.
            function = ".".join(mutant.name.partition(":")[0].split(".")[:2])
            entries = [e for e in ENTRIES if function in coverage[e.case]] or ENTRIES
            outcome, detail = judged(folder, entries, original)
            if outcome == "harmless" and mutant.name not in reasons:
                outcome = "UNEXPLAINED"
            tally[outcome] += 1
            print(f"{outcome:11} {mutant.kind:8} {mutant.name} | {detail}", flush=True)
            shutil.copy(LIBRARY / file, copy / file)
            shutil.rmtree((copy / file).with_name("__pycache__"), ignore_errors=True)
    share = tally["caught"] / len(chosen)
    print(f"{len(chosen)} of {len(faults)} faults: {dict(tally)}; {share:.1%} caught")
    return 1 if tally["UNEXPLAINED"] else 0


if __name__ == "__main__":
    sys.exit(main())
