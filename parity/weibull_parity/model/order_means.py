"""Plotting positions, and the means of the order statistics of ln(exponential)."""

from functools import cache

import numpy as np

from ..samples import Array
from .switches import Switches

# (i − a)/(n + b)
POSITIONS = {
    "mean": (0.0, 1.0),
    "midpoint": (0.5, 0.0),
    "benard": (0.3, 0.4),
    "filliben": (0.3175, 0.365),
    "blom": (0.375, 0.25),
    "gringorten": (0.44, 0.12),
    "tukey": (1 / 3, 1 / 3),
    "white": (0.5, 0.25),
}


def positions(n: int, name: str) -> Array:
    a, b = POSITIONS[name]
    return (np.arange(1, n + 1) - a) / (n + b)


def scores(p: Array) -> Array:
    return np.log(-np.log(1 - p))


@cache
def _exact(n: int) -> Array:
    """∫ y f(y) dy for each order statistic's density f, on one even grid."""
    y = np.arange(-45 - np.log(n), 4, min(0.1, 0.25 / np.sqrt(n)))
    t = np.exp(y)
    log_cdf = np.log(-np.expm1(-t))
    means = []
    for i in range(1, n + 1):
        log_density = (i - 1) * log_cdf - (n - i + 1) * t + y
        density = np.exp(np.maximum(log_density - log_density.max(), -700))
        means.append((y * density).sum() / density.sum())
    return np.array(means)


def order_means(n: int, on: Switches) -> Array:
    if "order-means" in on:
        return scores(positions(n, on["order-means"]))
    if "order-means-series" in on:
        p = positions(n, "mean")
        hazard = -np.log(1 - p)
        curvature = (hazard - 1) / ((1 - p) * hazard) ** 2
        return scores(p) + p * (1 - p) * curvature / (2 * (n + 2))
    return _exact(n)
