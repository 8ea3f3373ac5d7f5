"""P-values and the combined tests, on the null samples that R draws."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from ..case import RESAMPLES, Case
from ...draws import exponentials
from ...engine.cases.sample import Sample
from ...engine.values.value import Array
from ..numbers import EPSILON
from .problem import Problem
from .statistic import statistic
from .switches import Tweak

_TWO_SIDED = {
    "weibull": ("sb", "ok", "ts", "msf"),
    "exponential": ("sw", "gnedenko", "gini", "epps_pulley"),
}
_ON_THE_COUNT = ("no-add-one", "upper-tail", "pooled-null", "result")
_HAZARD_PARTS = [("mw", "mle", "wald"), ("pgw", "me", "wald")]
_PARTS = {
    "t1": _HAZARD_PARTS,
    "t2": _HAZARD_PARTS,
    "g": [("gg1", "mle", "wald"), ("gg1", "mle", "lr")],
}


@cache
def _null_row(n: int, left: int, right: int, place: int) -> Sample:
    row = exponentials(n, (place + 1) * (left + n + right))[-(left + n + right) :]
    return Sample.of(
        "null", "null", np.sort(row)[left : left + n] if left or right else row
    )


def _null(distribution: str, test: str, p: Problem) -> Array:
    """The statistic of each null sample. Fewer resamples are the first of more."""
    tweak = Tweak(search=p.tweak.search, theta=p.tweak.theta)
    # The null samples follow the standard law, whatever law was given.
    standard = {"params": (1, 1)} if "params" in p.options else {}
    options, count = {**p.options, **standard}, int(p.sample.arrays[RESAMPLES])
    design = p.n, *((0, 0) if "uncensored-null" in p.on else p.censoring)
    acting = (item for item in p.on.items() if item[0] not in _ON_THE_COUNT)
    key = distribution, test, repr(p.options), *acting, tweak
    values = _null_row(*design, 0).memo.setdefault(key, [])
    for place in range(len(values), count):
        problem = Problem(_null_row(*design, place), options, p.on, tweak)
        values.append(statistic(distribution, test, problem))
    return np.array(values[:count])


def _combined(test: str, p: Problem) -> tuple[float, Array]:
    observed, null = [], []
    for family, estimator, procedure in _PARTS[test]:
        options = {**p.options, "estimator": estimator, "procedure": procedure}
        part = replace(p, options=options)
        observed.append(statistic("weibull", family, part))
        null.append(_null("weibull", family, part))
    simulated = np.column_stack(null)
    if "pooled-null" in p.on:
        pooled = np.sort(np.append(simulated.ravel()[:-1], 0))
        simulated = pooled.reshape(-1, 2)
    values = np.vstack([observed, simulated])
    distance = np.abs(values - simulated.mean(axis=0)) / simulated.std(axis=0, ddof=1)
    combined = distance.max(axis=1) if test == "t1" else distance.mean(axis=1)
    return combined[0], combined[1:]


def pvalue(case: Case, p: Problem) -> float:
    """The case's p-value, or its statistic where that is what the case reads."""
    if case.test in _PARTS:
        observed, null = _combined(case.test, p)
    else:
        observed = statistic(case.distribution, case.test, p)
        null = _null(case.distribution, case.test, p)
    if case.output == "statistic":
        return observed
    if math.isnan(observed):
        return math.nan
    slack = 8 * EPSILON * abs(observed) if math.isfinite(observed) else 0
    above, below = (null >= observed - slack).sum(), (null <= observed + slack).sum()
    if "no-add-one" in p.on:
        upper = above / len(null)
        lower = 1 - upper
    else:
        upper, lower = (1 + above) / (1 + len(null)), (1 + below) / (1 + len(null))
    if "upper-tail" in p.on:
        return upper
    if case.test in _TWO_SIDED[case.distribution]:
        return min(1, 2 * min(upper, lower))
    return lower if case.test == "rejg" else upper
