"""P-values and the combined tests, on the null samples that R draws."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from ..case import NULL_SAMPLES, Case
from ..draws import exponentials
from ..samples import Array, Sample
from ..tolerance import EPSILON
from .problem import Problem
from .statistic import statistic
from .switches import Tweak

_TWO_SIDED = {
    "weibull": ("sb", "ok", "ts", "msf"),
    "exponential": ("sw", "gnedenko", "gini", "epps_pulley"),
}
_HAZARD_PARTS = [("mw", "mle", "wald"), ("pgw", "me", "wald")]
_PARTS = {
    "t1": _HAZARD_PARTS,
    "t2": _HAZARD_PARTS,
    "g": [("gg1", "mle", "wald"), ("gg1", "mle", "lr")],
}


@cache
def _null_rows(n: int, left: int, right: int) -> list[Sample]:
    rows = exponentials(n, NULL_SAMPLES * (left + n + right)).reshape(NULL_SAMPLES, -1)
    if left or right:
        rows = np.sort(rows)[:, left : left + n]
    return [Sample.of("null", "null", row) for row in rows]


def _null(distribution: str, test: str, p: Problem) -> Array:
    """The statistic of each null sample."""
    tweak = Tweak(search=p.tweak.search, theta=p.tweak.theta)
    # The null samples follow the standard law, whatever law was given.
    standard = {"params": (1, 1)} if "params" in p.options else {}
    template = Problem(p.sample, {**p.options, **standard}, p.on, tweak)
    rows = _null_rows(p.n, *((0, 0) if "uncensored-null" in p.on else p.censoring))
    key = distribution, test, repr(p.options), *p.on.items(), tweak
    if key not in rows[0].memo:
        problems = (replace(template, sample=row) for row in rows)
        values = [statistic(distribution, test, problem) for problem in problems]
        rows[0].memo[key] = np.array(values)
    return rows[0].memo[key]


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
