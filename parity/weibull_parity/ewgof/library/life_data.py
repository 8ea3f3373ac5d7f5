"""The library on rows of limits and counts, as r_scripts/censoring.R takes them."""

from functools import partial
from typing import Any, Literal

import numpy as np

import weibull_gof as gof

from ...engine.values.value import Array

_DRAWS: dict[str, Any] = {"n_resamples": 40_000, "rng": 0}
_RIVALS = ("weibull", "exponential", "lognormal", "loglogistic")
_THREE_PARAMETER = ("weibull3", "fisher_tippett", "generalized_weibull")


def _data(
    lower: Array, upper: Array, counts: Array, entry: Array | None = None
) -> gof.Lifetimes:
    upper = np.where(np.isnan(upper), np.inf, upper)
    return gof.Lifetimes.intervals(lower, upper, counts, entry=entry)


def fit(
    *rows: Array, distribution: Literal["weibull", "exponential"]
) -> dict[str, float]:
    found = gof.fit(_data(*rows), distribution=distribution)
    return {"shape": found.shape, "scale": found.scale}


def limits(*rows: Array, distribution: str) -> dict[str, tuple[float, float]]:
    found = gof.confidence_intervals(_data(*rows), distribution=distribution)
    named = {"shape": found.shape, "scale": found.scale, "b10": found.b10}
    return {name: (interval.low, interval.high) for name, interval in named.items()}


def statistics(*rows: Array, distribution: str) -> dict[str, float]:
    data, names = _data(*rows), ("ttt", "curvature", "ks", "cvm", "ad")
    return {name: gof.statistic(data, name, distribution) for name in names}


def grouped(*rows: Array, distribution: str) -> float:
    return gof.statistic(_data(*rows), "grouped", distribution)


def curve(*rows: Array) -> Array:
    """The share that survives each distinct upper limit."""
    data = _data(*rows)
    found = gof.survival_curve(data)
    times = np.unique(data.upper[~data.running & (data.counts > 0)])
    return np.append(1, found.survival)[np.searchsorted(found.upper, times, "right")]


def steps(*rows: Array) -> dict[str, Array]:
    return gof.survival_curve(_data(*rows))._asdict()


turnbull = truncated_curve = truncated_table = curve
truncated_fit = partial(fit, distribution="weibull")


def _ranking(found: gof.Rivals, names: tuple[str, ...]) -> dict[str, list[float]]:
    """The figures of these rivals in the order of `names`, and their ranks."""
    ranked = [fit.distribution for fit in found if fit.distribution in names]
    figures = {
        figure: [getattr(found[name], figure) for name in names]
        for figure in ("log_likelihood", "aic", "b10")
    }
    return figures | {"rank": [ranked.index(name) + 1 for name in names]}


def rivals(*rows: Array) -> dict[str, list[float]]:
    return _ranking(gof.rivals(_data(*rows)), _RIVALS)


def three_parameter_rivals(x: Array) -> dict[str, list[float]]:
    return _ranking(gof.rivals(x), _THREE_PARAMETER)


def type_ii_rivals(x: Array, running: int) -> dict[str, list[float]]:
    return _ranking(gof.rivals(x, right_censored=running), _RIVALS)


def type_ii_statistics(x: Array, running: int, distribution: str) -> dict[str, float]:
    ones = np.ones(len(x))
    data = gof.Lifetimes([*x, x.max()], failed=[*ones, 0], counts=[*ones, running])
    names = ("ttt", "curvature")
    return {name: gof.statistic(data, name, distribution) for name in names}


def reliability(*rows: Array, distribution: str) -> dict[str, tuple[float, ...]]:
    """At the middle one of the times of failure; and the mean and B10 lives."""
    data = _data(*rows)
    found = gof.confidence_intervals(data, distribution=distribution)
    times = np.unique(data.upper[~data.running & (data.counts > 0)])
    return {
        "reliability": tuple(found.reliability(times[times.size // 2])),
        "mean": tuple(found.mean),
        "b10": tuple(found.b10),
    }


def curvature_pvalue(*rows: Array) -> float:
    return gof.goodness_of_fit(_data(*rows), "curvature", **_DRAWS).pvalue


def grouped_pvalue(*rows: Array) -> float:
    return gof.goodness_of_fit(_data(*rows), "grouped", "exponential", **_DRAWS).pvalue
