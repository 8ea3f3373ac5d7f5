"""A small port of two Weibull statistics. One of them has a mistake."""

import numpy as np
from numpy.typing import NDArray


def anderson_darling(x: NDArray) -> float:
    """A², with the law fitted by the moments of the logarithms."""
    z = np.sort(np.log(x / np.max(x)))
    n = len(z)
    shape = np.pi / (np.sqrt(6) * np.std(z))
    t = np.exp(shape * (z - z.mean()) - np.euler_gamma)
    terms = (2 * np.arange(1, n + 1) - 1) * (np.log(-np.expm1(-t)) - t[::-1])
    return (-n - terms.mean()) * (1 + 0.2 / np.sqrt(n))


def smith_bain(x: NDArray) -> float:
    """n(1 − r²) of the probability plot."""
    n = len(x)
    scores = np.log(-np.log(1 - np.arange(1, n + 1) / (n + 1)))
    return n * (1 - np.corrcoef(np.sort(np.log(x / np.max(x))), scores)[0, 1] ** 2)
