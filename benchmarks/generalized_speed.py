"""The speed of the generalized Weibull tests, as ratios within one run.

    OPENBLAS_NUM_THREADS=1 python benchmarks/generalized_speed.py

Takes about a minute. Exits 1 if a ratio misses its target.
"""

import argparse
import sys
import time
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

import weibull_gof as gof

THETA0, THETA1, THETA2 = 2.0, 3.0, 5.0


class PlainLaw(stats.rv_continuous):
    """The law as a SciPy user would write it. Ours takes more care of the tails,
    which would slow SciPy's search and flatter the ratio."""

    def _logpdf(self, x: Any, a: Any, b: Any) -> Any:
        s = np.log1p(x**a)
        return np.log(a / b) + (a - 1) * np.log(x) + (1 / b - 1) * s - np.expm1(s / b)

    def _cdf(self, x: Any, a: Any, b: Any) -> Any:
        return -np.expm1(1 - (1 + x**a) ** (1 / b))

    def _ppf(self, q: Any, a: Any, b: Any) -> Any:
        return ((1 - np.log1p(-q)) ** b - 1) ** (1 / a)


def timed(call: Callable[[], Any], repeats: int) -> tuple[float, Any]:
    """The least CPU time of several calls, and the result."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = call()
        times.append(time.process_time() - start)
    return min(times), result


def sample(n: int) -> Any:
    law = gof.generalized_weibull(THETA0, THETA1, scale=THETA2)
    return law.rvs(n, random_state=np.random.default_rng(0))


def ours(x: Any, test: str, n_resamples: int, **options: Any) -> Any:
    return gof.goodness_of_fit(
        x, test, "generalized_weibull", n_resamples, rng=0, **options
    )


def scipys(x: Any, n_resamples: int) -> Any:
    # It gets the true parameters as its first guess; ours gets none.
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)
        return stats.goodness_of_fit(
            PlainLaw(a=0.0, name="plain"),
            x,
            known_params={"loc": 0},
            guessed_params={"a": THETA0, "b": THETA1, "scale": THETA2},
            statistic="ad",
            n_mc_samples=n_resamples,
            random_state=np.random.default_rng(0),
        )


def report(title: str, slow: tuple, fast: tuple, target: int) -> bool:
    ratio = slow[0] / fast[0]
    print(f"{title}: {ratio:.0f}x (target {target}x)")
    for seconds, result in (slow, fast):
        name = getattr(result, "method", "SciPy")
        print(
            f"  {name:10}{seconds:9.4f} s   statistic {result.statistic:.6f}"
            f"   p {result.pvalue:.3f}"
        )
    return ratio >= target


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--resamples", type=int, default=999, help="against SciPy")
    count = parser.parse_args().resamples
    x = sample(100)
    met = report(
        f"Bootstrap A², n = 100, three parameters fitted, {count:,} resamples",
        timed(partial(scipys, x, count), 1),
        timed(partial(ours, x, "ad", count), 5),
        50,
    )
    x = sample(1000)
    for test in ("cvm", "ad"):
        for fitted, given in (("three", {}), ("two", {"theta1": THETA1})):
            call = partial(ours, x, test, 10_000, **given)
            title = f"{test}, n = 1000, {fitted} parameters fitted"
            met &= report(
                f"Limit law against 10,000 resamples, {title}",
                timed(call, 2),
                timed(partial(call, method="limit"), 10),
                100,
            )
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
