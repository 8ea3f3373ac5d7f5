"""Prints the library's results on samples and options that the parity gate never uses.

mutation.py runs this on each fault that survives the gate, to see if it is harmless.
"""

import json
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import weibull_gof as gof

RNG = np.random.RandomState(2027)
SMALL = 7 * RNG.weibull(1.7, 23)
SAMPLES = [
    SMALL,
    RNG.lognormal(9, 0.4, 140),
    RNG.gamma(0.5, 1e-5, 9),
    RNG.uniform(50, 51, 61),
]
BOUNDED = [
    5 + 2 * RNG.weibull(shape, n) for shape, n in ((3.2, 90), (0.8, 35), (1.4, 17))
]
LARGE = RNG.weibull(2.2, 6000)
DRAWS = {"n_resamples": 199, "rng": 5}

FAMILIES = [
    f"{family}/{estimator}/{procedure}"
    for family in "gg1 gg2 ew pgw mo mw".split()
    for estimator in ("mle", "me")[: 1 + (family != "gg1")]
    for procedure in ("score", "wald", "lr")
]
WEIBULL = [
    *(
        (test, {})
        for test in "sb ok rsb rejg spp st1 st2 ts los msf".split() + FAMILIES
    ),
    *(
        (t, {"params": (1.3, 6)})
        for t in "ks cvm watson ad liao_shimokawa modified_cvm".split()
    ),
    *(
        (t, {"right_censored": 31})
        for t in "ks cvm ad ts los msf mw pgw/mle/lr ttt curvature".split()
    ),
    ("los", {"left_censored": 11}),
    ("ad/lse", {"scaled": False}),
    ("kl", {"window": 4}),
    ("chi2/me", {"cells": 3}),
    ("cq", {"points": np.linspace(-0.9, 0.4, 12)}),
    ("cq/me", {"points": (-2, -0.3, 0.2)}),
    ("cq_star/lse", {}),
    ("lt", {"a": -0.3, "points": np.linspace(-4, 0.45, 150)}),
    ("lt/me", {"a": -9.0}),
]
EXPONENTIAL = [
    *(
        (t, {})
        for t in "ks cvm ad sw patwardhan gnedenko gini cox_oakes wald lr".split()
    ),
    *((t, {}) for t in ("epps_pulley", "bhc", "bhk")),
    *(
        (t, {"a": a})
        for t in "hm1 hm2 mi1 mi2 bh henze klar".split()
        for a in (0.2, 9.0)
    ),
]


def lives() -> Iterator[gof.Lifetimes]:
    ends, counts = 9 * RNG.uniform(size=23), RNG.randint(1, 6, 23)
    yield gof.Lifetimes(np.minimum(SMALL, ends), SMALL < ends)
    yield gof.Lifetimes(np.minimum(SMALL, 6), SMALL < 6, counts)
    edges = [0, 2, 4, 5, 7, 10, np.inf]
    yield gof.Lifetimes.intervals(edges[:-1], edges[1:], [4, 9, 7, 12, 8, 5])
    yield gof.Lifetimes.intervals(SMALL * (ends > 2), SMALL + ends, counts)
    entry = 0.6 * SMALL * RNG.uniform(size=23)
    yield gof.Lifetimes(SMALL, ends < 6, counts, entry=entry)
    yield gof.Lifetimes.intervals(0.7 * SMALL, SMALL + ends, entry=entry * (ends > 1))


def uses() -> Iterator[tuple[str, Callable[[], Any]]]:
    def use(function: Callable[..., Any], *given: Any, **options: Any) -> tuple:
        words = [
            str(len(a)) if isinstance(a, np.ndarray) else str(a)[:30] for a in given
        ]
        name = f"{function.__name__}({', '.join([*words, *options])})"
        return name, partial(function, *given, **options)

    for x in SAMPLES:
        for law, tests in (("weibull", WEIBULL), ("exponential", EXPONENTIAL)):
            yield from (
                use(gof.statistic, x, t, law, **options) for t, options in tests
            )
        yield from (use(gof.fit, x, name) for name in ("mle", "lse", "me", "blom"))
        yield use(gof.oreilly_stephens, x, right_censored=2)
        yield use(gof.laplace_process, x, [-1.5, 0.3], estimator="lse")
    for law in ("weibull", "exponential"):
        yield use(gof.battery, SMALL, "all", law, **DRAWS)
        yield use(gof.battery, np.ceil(SMALL), None, law, resolution=1, **DRAWS)
        yield use(gof.battery, SMALL.round() + 0.5, None, law, resolution=1, **DRAWS)
        yield use(gof.battery, LARGE, None, law, n_resamples=39, rng=5)
        yield use(gof.confidence_intervals, SMALL, distribution=law, level=0.8, **DRAWS)
        for data in lives():
            yield use(
                gof.confidence_intervals, data, distribution=law, level=0.8, **DRAWS
            )
            yield use(gof.battery, data, None, law, **DRAWS)
            yield use(gof.goodness_of_fit, data, "cvm", law, **DRAWS)
    yield from (use(gof.survival_curve, data) for data in lives())
    yield from (use(gof.rivals, data) for data in (*lives(), *SAMPLES, BOUNDED[0]))
    yield use(gof.rivals, SMALL, right_censored=4)
    yield use(gof.critical_value, "msf", 17, 0.2, **DRAWS)
    few = {"n_resamples": 39, "rng": 5}
    for x in BOUNDED:
        for fit, law in (
            (gof.fit_weibull3, "weibull3"),
            (gof.fit_fisher_tippett, "fisher_tippett"),
        ):
            values = x if law == "weibull3" else 30 - x
            yield from (use(fit, values, method=m) for m in ("mle", "mps", "grid"))
            yield use(fit, values, method="grid", intervals=11, shift="straightest")
            yield use(gof.battery, values, None, law, **few)
            yield use(gof.battery, values.round(1), None, law, resolution=0.1, **few)
            yield use(gof.confidence_intervals, values, distribution=law, **few)
    law = "generalized_weibull"
    for x in SAMPLES[:2]:
        for fixed in ({}, {"theta1": 0.5}, {"theta0": 1.1}):
            yield use(gof.fit_generalized_weibull, x, **fixed)
            yield use(gof.battery, x, None, law, **fixed, **few)
        yield use(gof.confidence_intervals, x, distribution=law, **few)
    for test in ("ks", "cvm", "ad"):
        for method in ("limit", "table"):
            yield use(
                gof.goodness_of_fit,
                SAMPLES[1],
                test,
                law,
                method=method,
                theta1=2,
                **few,
            )


def numbers(result: Any, depth: int = 4) -> list[float]:
    """Every number in a result, however it is nested."""
    if isinstance(result, (int, float, np.number, np.ndarray)):
        return np.ravel(result).astype(float).tolist()
    if isinstance(result, dict):
        parts = list(result.values())
    elif isinstance(result, (list, tuple, gof.BatteryResult)):
        parts = [*result, getattr(result, "pvalue", 0)]
    elif isinstance(result, gof.ConfidenceIntervals):
        parts = [result.quantile(0.1), result.quantile(0.5), result.parameters]
        parts += [result.mean, result.reliability(1.3 * parts[1].estimate)]
    elif isinstance(result, gof.Rivals):
        parts = [[fit.aic, fit.b10, *fit.parameters.values()] for fit in result]
    else:
        fields = getattr(result, "__dict__", {}).items()
        parts = [value for name, value in fields if not name.startswith("_")]
    return [x for part in parts if depth for x in numbers(part, depth - 1)]


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    found = {}
    for place, (name, call) in enumerate(uses()):
        try:
            found[f"{place} {name}"] = numbers(call())
        except gof.InputError:
            found[f"{place} {name}"] = []
    print(json.dumps(found))
