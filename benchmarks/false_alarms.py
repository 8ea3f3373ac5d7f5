"""Does the gate ever fail our own library, which is right?

Usage: python benchmarks/false_alarms.py seeds FIRST COUNT   the whole live gate
       python benchmarks/false_alarms.py near-ties COUNT     the statistics on spacings
"""

import sys
from collections import Counter
from dataclasses import replace

import weibull_parity as parity
from weibull_parity.engine.gate import Gate
from weibull_parity.engine.judge import MISMATCH
from weibull_parity.engine.recipes import drawn, stream
from weibull_parity.engine.reference.live import LiveR
from weibull_parity.engine.samples import PLAIN, Sample
from weibull_parity.ewgof.ours import ours
from weibull_parity.ewgof.suite import SUITE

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


def near_tied(number: int) -> Sample:
    """One of the gate's own recipes, extreme for one in five, but with near-ties."""
    recipe = replace(drawn(stream(2027, number), not number % 5), flaw="near-ties")
    return Sample.of(f"#{number} {recipe}", PLAIN, recipe.values())


def near_ties(count: int) -> int:
    verdicts: Counter[str] = Counter()
    port = ours()
    with Gate(port, LiveR(SUITE, [SUITE.package]), SUITE) as gate:
        for start in range(0, count, BLOCK):
            samples = list(map(near_tied, range(start, min(start + BLOCK, count))))
            for entry in (port.entries[id] for id in SPACINGS):
                taken = filter(None, map(entry.case.domain.adapt, samples))
                for facts, verdict, why in gate.outcomes(entry, *taken):
                    verdicts[verdict] += 1
                    if verdict == MISMATCH:
                        print(entry.id, facts.sample.name, why, flush=True)
    print(f"{count:,} samples, {len(SPACINGS)} cases: {dict(verdicts)}")
    return verdicts[MISMATCH]


if __name__ == "__main__":
    part = {"seeds": seeds, "near-ties": near_ties}[sys.argv[1]]
    alarms = part(*map(int, sys.argv[2:]))  # type: ignore[operator]
    print(f"{alarms} false alarms")
    sys.exit(bool(alarms))
