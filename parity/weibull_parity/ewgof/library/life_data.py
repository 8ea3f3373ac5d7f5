"""The library on rows of limits and counts, as r_scripts/censoring.R takes them."""

from typing import Any, Literal

import numpy as np

import weibull_gof as gof

from ...engine.values.value import Array

_DRAWS: dict[str, Any] = {"n_resamples": 40_000, "rng": 0}


def _data(lower: Array, upper: Array, counts: Array) -> gof.Lifetimes:
    upper = np.where(np.isnan(upper), np.inf, upper)
    return gof.Lifetimes.intervals(lower, upper, counts)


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


turnbull = curve


def curvature_pvalue(*rows: Array) -> float:
    return gof.goodness_of_fit(_data(*rows), "curvature", **_DRAWS).pvalue


def grouped_pvalue(*rows: Array) -> float:
    return gof.goodness_of_fit(_data(*rows), "grouped", "exponential", **_DRAWS).pvalue
