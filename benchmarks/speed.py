"""The library beside live EWGoF and SciPy, in one run on one core.

Usage: python benchmarks/speed.py [PART ...]   (all parts take about five minutes)

Nothing is cached between calls: each simulates its own null. Our time is the best
of five calls, and a peer's, which takes seconds, is one call.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import re  # noqa: E402
import subprocess  # noqa: E402
import sys  # noqa: E402
import timeit  # noqa: E402
from collections.abc import Callable  # noqa: E402
from contextlib import closing  # noqa: E402
from dataclasses import replace  # noqa: E402

import numpy as np  # noqa: E402
from scipy import stats  # noqa: E402

import weibull_gof as gof  # noqa: E402
from weibull_gof._distributions.weibull.order_statistics import (  # noqa: E402
    mean_spacings,
)
from weibull_gof._inference.configuration import every_label  # noqa: E402
from weibull_parity.engine.cases.sample import Sample  # noqa: E402
from weibull_parity.engine.r.live import LiveR  # noqa: E402
from weibull_parity.engine.settings import Settings  # noqa: E402
from weibull_parity.engine.values.value import Array  # noqa: E402
from weibull_parity.ewgof.cases import built_in  # noqa: E402
from weibull_parity.ewgof.suite import SUITE  # noqa: E402

SIZES = (50, 100, 400)
RESAMPLES = 10_000

# Run in a process of its own, so that its peak memory is its own. VmHWM, unlike
# ru_maxrss, is not inherited from the parent.
MEASURE = """
import re, timeit, numpy as np, weibull_gof as gof
from weibull_gof._distributions.weibull.order_statistics import mean_spacings
x = np.random.default_rng(0).weibull(1.5, {n})
timer = timeit.Timer(lambda: {call}, mean_spacings.cache_clear)
print(min(timer.repeat({repeat}, 1)))
status = open("/proc/self/status").read()
print(int(re.search(r"VmHWM:\\s*(\\d+)", status)[1]) * 1024 / 1e6)
"""


def sample(n: int) -> Array:
    return 100 * np.random.default_rng(n).weibull(1.5, n)


def ours(call: Callable[[], object]) -> float:
    return min(timeit.repeat(call, mean_spacings.cache_clear, number=1, repeat=5))


def ewgof(r: LiveR, id: str, x: Array, resamples: int) -> float:
    case = built_in()[id]
    code = re.sub(r"nsim = \w+", f"nsim = {resamples}", case.call.code)
    timed = replace(case, call=replace(case.call, code=code))
    with closing(r.session(timed)) as session:
        (result,) = session.results([Sample.of("timed", "data", x)])
    assert result.values, result
    return result.seconds


def show(work: str, mine: float, peer: str, theirs: float) -> None:
    print(
        f"{work:34} {mine * 1e3:8.2f} ms  {peer} {theirs:.2f} s  {theirs / mine:.0f}×"
    )


def six(r: LiveR) -> None:
    """Anderson-Darling, and the six statistics of the PySATL report."""
    for test in "ad liao_shimokawa watson kl cq_star lt modified_cvm".split():
        for n in SIZES:
            x = sample(n)
            mine = ours(lambda: gof.goodness_of_fit(x, test, n_resamples=RESAMPLES))
            if test == "modified_cvm":
                print(f"{f'{test}, n = {n}':34} {mine * 1e3:8.1f} ms  (not in EWGoF)")
            else:
                theirs = ewgof(r, f"weibull/{test}/mle", x, RESAMPLES)
                show(f"{test}, n = {n}", mine, "EWGoF", theirs)


def scipy(r: LiveR) -> None:
    x = sample(50)
    mine = ours(lambda: gof.goodness_of_fit(x, "ad", n_resamples=RESAMPLES))
    options = {"known_params": {"loc": 0}, "statistic": "ad", "n_mc_samples": RESAMPLES}
    theirs = timeit.timeit(
        lambda: stats.goodness_of_fit(stats.weibull_min, x, **options), number=1
    )
    show("ad, n = 50", mine, "SciPy", theirs)


def battery(r: LiveR) -> None:
    cases = [
        case
        for id, case in built_in().items()
        if id.startswith("pvalue/weibull/")
        and case.reference == "EWGoF"
        and not id.endswith(("censored", "statistic"))
    ]
    tests, x = [(case.test, case.options) for case in cases], sample(50)
    mine = ours(lambda: gof.battery(x, tests, n_resamples=2000))
    theirs = sum(ewgof(r, case.id, x, 2000) for case in cases)
    show(f"{len(cases)} configurations, one battery", mine, "EWGoF", theirs)


def quartic(r: LiveR) -> None:
    for test in ("hm1", "hm2"):
        x = sample(100)
        mine = ours(lambda: gof.statistic(x, test, "exponential"))
        show(f"{test}, n = 100", mine, "EWGoF", ewgof(r, f"exponential/{test}", x, 0))


def measured(call: str, n: int, repeat: int) -> list[float]:
    code = MEASURE.format(call=call, n=n, repeat=repeat)
    return list(
        map(float, subprocess.check_output([sys.executable, "-c", code]).split())
    )


def scale(r: LiveR) -> None:
    """Each Weibull statistic at n = 10⁶ against 10⁵, with its costliest procedure."""
    labels = [name for name in every_label("weibull") if name not in ("t1", "t2", "g")]
    for label in labels:
        if not re.search("/(lse|me|score|wald)", label):
            call = f"gof.statistic(x, {label!r})"
            (short, _), (long, peak) = (
                measured(call, n, 3) for n in (10**5, 10**6)
            )
            print(f"{label:20} {long:.2f} s, {long / short:4.1f}× 10⁵, {peak:.0f} MB")
    seconds, peak = measured("gof.goodness_of_fit(x, n_resamples=10**6)", 100, 1)
    print(f"10⁶ resamples at n = 100: {seconds:.1f} s, {peak:.0f} MB")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (six, scipy, battery, quartic, scale)}
    with closing(LiveR(SUITE, [], Settings(timeout=600))) as live:
        for name in sys.argv[1:] or parts:
            parts[name](live)
