"""Does the gate ever fail our own library, which is right?

Usage: python benchmarks/false_alarms.py seeds FIRST COUNT   the whole live gate
       python benchmarks/false_alarms.py hypothesis FIRST COUNT   just its samples
       python benchmarks/false_alarms.py near-ties COUNT     the statistics on spacings
"""

import sys
from collections import Counter
from dataclasses import replace
from importlib.metadata import version

import weibull_parity as parity
from weibull_parity.engine.cases.sample import PLAIN, Sample
from weibull_parity.engine.gate import Gate
from weibull_parity.engine.generate.recipes import drawn, stream
from weibull_parity.engine.judge.rules import ERROR, MISMATCH
from weibull_parity.engine.r.live import LiveR
from weibull_parity.engine.settings import Settings
from weibull_parity.ewgof.suite import SUITE, ours

SPACINGS = """weibull/los weibull/ts weibull/msf weibull/los/censored weibull/kl/me
    weibull/kl/given/window=1 exponential/gnedenko exponential/patwardhan""".split()
BLOCK = 1000


def seeds(first: int, count: int) -> int:
    alarms = 0
    for seed in range(first, first + count):
        report = parity.check(reference="live", seed=seed)
        failed = [str(case)[:600] for case in report.cases.values() if not case.passed]
        print(seed, report.headline, *failed, sep="\n  " if failed else " ", flush=True)
        alarms += not report.passed
    return alarms


def hypothesis(first: int, count: int) -> int:
    """Every built-in case against live R, on the samples that Hypothesis draws."""
    alarms, port = 0, ours()
    for seed in range(first, first + count):
        verdicts: Counter[str] = Counter()
        r = LiveR(SUITE, list(SUITE.cases.values()), Settings(seed=seed, examples=0))
        with Gate(port, r, SUITE) as gate:
            for id, port_case in port.cases.items():
                samples = [s for s in r.samples(port_case.case) if s.by_hypothesis]
                for comparison, verdict, why in gate.outcomes(port_case, *samples):
                    verdicts[verdict] += 1
                    if verdict in (MISMATCH, ERROR):
                        print(id, comparison.sample.name, why, flush=True)
        print(f"Hypothesis {version('hypothesis')}, seed {seed}: {dict(verdicts)}")
        alarms += verdicts[MISMATCH] + verdicts[ERROR]
    return alarms


def near_tied(number: int) -> Sample:
    """One of the gate's own recipes, extreme for one in five, but with near-ties."""
    recipe = replace(drawn(stream(2027, number), not number % 5), flaw="near-ties")
    return Sample.of(f"#{number} {recipe}", PLAIN, recipe.values())


def near_ties(count: int) -> int:
    verdicts: Counter[str] = Counter()
    port = ours()
    with Gate(port, LiveR(SUITE, [], Settings()), SUITE) as gate:
        for start in range(0, count, BLOCK):
            samples = list(map(near_tied, range(start, min(start + BLOCK, count))))
            for port_case in (port.cases[id] for id in SPACINGS):
                taken = filter(None, map(port_case.case.domain.adapt, samples))
                for comparison, verdict, why in gate.outcomes(port_case, *taken):
                    verdicts[verdict] += 1
                    if verdict == MISMATCH:
                        print(port_case.id, comparison.sample.name, why, flush=True)
    print(f"{count:,} samples, {len(SPACINGS)} cases: {dict(verdicts)}")
    return verdicts[MISMATCH]


if __name__ == "__main__":
    parts = {"seeds": seeds, "hypothesis": hypothesis, "near-ties": near_ties}
    part = parts[sys.argv[1]]
    alarms = part(*map(int, sys.argv[2:]))  # type: ignore[operator]
    print(f"{alarms} false alarms")
    sys.exit(bool(alarms))
