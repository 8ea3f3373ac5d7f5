"""Large samples: does the null from a capped size hold, and what does it cost?

    python benchmarks/large_samples.py speed
    python benchmarks/large_samples.py level [-n 50000] [--samples 4000] [--default]

`level` draws true null samples of n values, and judges each by the null from the cap:
every statistic that uses that null, or with --default the default battery alone.
"""

import argparse
import subprocess
import sys

import numpy as np
from scipy import stats

import weibull_gof as gof
from weibull_gof._data.lifetimes import no_data
from weibull_gof._inference import large_samples, pvalues
from weibull_gof._inference.plan import make_plan

HYPOTHESES = {
    "Weibull": ("weibull", {}),
    "Weibull, given": ("weibull", {"params": (1, 1)}),
    "exponential": ("exponential", {}),
}

# A process of its own has a peak memory of its own.
MEASURE = """
import re, time, numpy as np, weibull_gof as gof
x = np.random.default_rng(0).weibull(1.5, {n})
start = time.process_time()
gof.battery(x, rng=0)
print(time.process_time() - start)
print(int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 976.6)
"""


def speed(arguments):
    """CPU time of the default battery, the best of three, against n = 1,000."""
    base = None
    for n in (1000, 10**5, 10**6):
        command = [sys.executable, "-c", MEASURE.format(n=n)]
        runs = [subprocess.check_output(command).split() for _ in range(3)]
        seconds, peak = np.array(runs, float).min(axis=0)
        base = base or seconds
        print(f"n = {n:>9,}: {seconds:.2f} s, {seconds / base:.1f}×, {peak:.0f} MB")


def level(arguments):
    """Percent rejected at 5% and 1%, and the largest gap between the two laws."""
    n, rng = arguments.n, np.random.default_rng(0)
    for name, (law, options) in HYPOTHESES.items():
        if arguments.default and name != "Weibull":
            continue
        plan = make_plan(law, None if arguments.default else "all", no_data(n), options)
        labels = [t.label for t in plan.tests if large_samples.has_limit(plan.model, t)]
        plan = make_plan(law, labels, no_data(n), options)
        values, _ = plan.simulate(plan.model.draws(rng, arguments.samples))
        x = rng.standard_exponential(n)
        for result, row in zip(
            gof.battery(x, labels, law, 29_999, rng, **options), values
        ):
            assert result.method.startswith("limit")
            p = pvalues.pvalues(row, result.null_distribution, result.tail)
            gap = stats.ks_2samp(row, result.null_distribution).statistic
            shares = (
                f"{100 * v:4.1f}" for v in ((p <= 0.05).mean(), (p <= 0.01).mean(), gap)
            )
            print(f"{name:15} {result.name:20}", *shares, flush=True)


if __name__ == "__main__":
    parts = {"speed": speed, "level": level}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", choices=parts)
    parser.add_argument("-n", type=int, default=50_000)
    parser.add_argument("--samples", type=int, default=4000)
    parser.add_argument("--default", action="store_true")
    chosen = parser.parse_args()
    parts[chosen.part](chosen)
