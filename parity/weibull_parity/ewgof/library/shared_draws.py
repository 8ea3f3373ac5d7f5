"""The library's intervals and tests, on the draws of r_scripts/shared_draws.R."""

from typing import Any

import numpy as np
from scipy.special import ndtri

import weibull_gof as gof

from ...draws import exponentials
from ...engine.values.value import Array

_COUNT, _LEVEL, _SHARES = 39, 0.8, (0.1, 0.5)


class _RDraws(np.random.Generator):
    """Takes each number from the next of `set.seed(1); runif(...)`."""

    def __init__(self) -> None:
        super().__init__(np.random.PCG64(0))
        self.used = 0

    def standard_exponential(self, size: Any) -> Array:  # type: ignore[override]
        start, self.used = self.used, self.used + int(np.prod(size))
        return exponentials(1, self.used)[start:].reshape(size).copy()

    def standard_normal(self, size: Any) -> Array:  # type: ignore[override]
        return ndtri(np.exp(-self.standard_exponential(size)))


def _copies(x: Array, copies: int) -> Array:
    return np.outer(1 + np.arange(copies) / 1000, x).ravel()


def intervals(x: Array, copies: int = 1, **options: Any) -> dict[str, Array]:
    x = _copies(x, copies)
    found = gof.confidence_intervals(
        x, level=_LEVEL, n_resamples=_COUNT, rng=_RDraws(), **options
    )
    return {
        "parameters": np.ravel(list(found.parameters.values())),
        "quantiles": np.ravel([found.quantile(p) for p in _SHARES]),
        "reliability": np.array(found.reliability(float(np.median(x)))),
        "mean": np.array(found.mean),
    }


def test(x: Array, copies: int = 1, **options: Any) -> dict[str, Any]:
    found = gof.goodness_of_fit(
        _copies(x, copies), n_resamples=_COUNT, rng=_RDraws(), **options
    )
    return {
        "statistic": found.statistic,
        "pvalue": found.pvalue,
        "null": found.null_distribution,
        "error": found.pvalue_error,
        "critical": np.ravel(found.critical_values[0.1]),
        "points": np.ravel(list(found.critical_values.values())),
    }


def fit(x: Array, **options: Any) -> dict[str, float]:
    return vars(gof.fit(x, **options))
