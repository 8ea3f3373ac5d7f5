"""Means of the order statistics of ln(standard exponential), by quadrature."""

from functools import lru_cache

import numpy as np

from ..._shared.numerics import blocks, dot, total
from ..._shared.types import Array

# Nodes in standard deviations from the mode, by the nearest rank from an end of the
# sample that they serve. Near an end the integrand is skewed and has a long tail, so
# it gets a finer, wider grid.
_NODES = {
    1: np.linspace(-45, 45, 451),
    4: np.linspace(-26, 26, 209),
    12: np.linspace(-17, 17, 81),
    101: np.linspace(-10.5, 10.5, 31),
}
_LONG = 10**4  # only one longer row is kept in the cache


@lru_cache(maxsize=1024)
def mean_spacings(n: int) -> Array:
    """mⱼ₊₁ − mⱼ for j = 1 ... n − 1.

    Each equals n/(j(n − j)) · E[U / −ln(1 − U)] with U ~ Beta(j, n − j). Computing
    the differences themselves avoids the cancellation in subtracting two means.
    """
    if n > _LONG:
        mean_spacings.cache_clear()
    j = np.arange(1.0, n)
    grid = np.searchsorted(list(_NODES), np.minimum(j, n - j), side="right") - 1
    out = np.empty(n - 1)
    for number, nodes in enumerate(_NODES.values()):
        index = np.flatnonzero(grid == number)
        for block in blocks(index.size, nodes.size):
            out[index[block]] = _spacings(j[index[block]], n, nodes)
    out.flags.writeable = False
    return out


def _spacings(j: Array, n: int, nodes: Array) -> Array:
    # The trapezoid rule in logit U converges geometrically, and dividing by the
    # sum of the weights stands in for the beta function.
    variance = n / (j * (n - j))
    offset = np.sqrt(variance)[:, None] * nodes
    odds = (j / (n - j))[:, None] * np.exp(offset)
    hazard = np.log1p(odds)
    at_mode = np.log1p(j / (n - j))[:, None]
    weight = np.exp(j[:, None] * offset - n * (hazard - at_mode))
    return variance * dot(weight, odds / ((1 + odds) * hazard)) / total(weight)


def order_means(n: int) -> Array:
    """m₁ ... mₙ. The smallest of n standard exponentials has mean 1/n."""
    smallest = -np.euler_gamma - np.log(n)
    return smallest + np.append(0.0, np.cumsum(mean_spacings(n)))
