"""Plotting positions, and the means of the order statistics of ln(exponential)."""

from functools import cache

import numpy as np
from scipy import special

from ...engine.values.value import Array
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
POSITION_NAMES = (*POSITIONS, "median")

# In standard deviations: the smallest value's tail is e^y, which needs them all.
_NODES = np.arange(-45, 40, 0.2)
_CENTRAL_NODES = np.arange(-12, 12, 0.6)  # away from the ends, the law is near normal
_END_RANKS = 40


def positions(n: int, name: str) -> Array:
    i = np.arange(1, n + 1)
    if name == "median":
        return special.betaincinv(i, n + 1 - i, 0.5)
    a, b = POSITIONS[name]
    return (i - a) / (n + b)


def scores(p: Array) -> Array:
    return np.log(-np.log(1 - p))


def _derivatives(p: Array) -> list[Array]:
    """Of Q = ln H with H = −ln(1 − p): the first to the fourth."""
    q = 1 - p
    r = -1 / np.log(q)
    polynomials = ([1], [-1, 1], [2, -3, 2], [-6, 12, -11, 6])
    return [r * np.polyval(c, r) / q**k for k, c in enumerate(polynomials, 1)]


@cache
def _exact(n: int) -> Array:
    i = np.arange(1, n + 1)
    central = np.minimum(i, n + 1 - i) > _END_RANKS
    means = np.empty(n)
    for ranks, nodes in ((central, _CENTRAL_NODES), (~central, _NODES)):
        means[ranks] = _integrated(i[ranks, None], n, nodes)
    return means


def _integrated(i: Array, n: int, nodes: Array) -> Array:
    """∫ y f(y) dy for each order statistic's density f, on an even grid around it."""
    p = i / (n + 1)
    offset = nodes * _derivatives(p)[0] * np.sqrt(p * (1 - p) / (n + 2))
    y = scores(p) + offset
    t = np.exp(y)
    log_density = (i - 1) * np.log(-np.expm1(-t)) - (n - i + 1) * t + y
    log_density -= log_density.max(axis=1, keepdims=True)
    density = np.exp(np.maximum(log_density, -700))
    return scores(p[:, 0]) + (offset * density).sum(axis=1) / density.sum(axis=1)


@cache
def _series(n: int, longer: bool) -> Array:
    """David and Johnson's series, in powers of 1/(n + 2)."""
    p = positions(n, "mean")
    q, (_, second, third, fourth) = 1 - p, _derivatives(p)
    term = p * q * ((q - p) * third / 3 + p * q * fourth / 8) / (n + 2) ** 2
    return scores(p) + p * q * second / (2 * (n + 2)) + (term if longer else 0)


def order_means(n: int, on: Switches) -> Array:
    if "order-means" in on:
        return scores(positions(n, on["order-means"]))
    if on.keys() & {"order-means-series", "order-means-longer-series"}:
        return _series(n, "order-means-longer-series" in on)
    return _exact(n)
