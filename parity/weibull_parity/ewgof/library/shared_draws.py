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

    def random(self, size: Any) -> Array:  # type: ignore[override]
        return np.exp(-self.standard_exponential(size))

    def standard_normal(self, size: Any) -> Array:  # type: ignore[override]
        return ndtri(self.random(size))

    def binomial(self, n: Array, p: Array) -> Array:  # type: ignore[override]
        """With a number for each trial."""
        cells = np.arange(n.size).repeat(n.ravel())
        hits = self.random(cells.size) < np.broadcast_to(p, n.shape).ravel()[cells]
        return np.bincount(cells[hits], minlength=n.size).reshape(n.shape)

    def multinomial(  # type: ignore[override]
        self, n: int, p: Array, size: int
    ) -> Array:
        """With a number for each trial."""
        rows = np.searchsorted(np.cumsum(p), self.random((size, n)))
        return np.array([np.bincount(row, minlength=len(p)) for row in rows])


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
    return _tested(_copies(x, copies), **options)


def censored_test(x: Array) -> dict[str, Any]:
    """Each unit is censored at 1.3 times another unit's life."""
    times = np.minimum(x, 1.3 * x[::-1])
    return _tested(gof.Lifetimes(times, failed=times == x), test="ttt")


def inspected_test(x: Array, times: list[float]) -> dict[str, Any]:
    """Every third unit is withdrawn at the second inspection."""
    last = np.where(np.arange(1, len(x) + 1) % 3 == 0, 2, len(times))
    passed, limits = np.searchsorted(times, x), np.array([0, *times, np.inf])
    lower = limits[np.minimum(passed, last)]
    upper = np.where(passed < last, limits[passed + 1], np.inf)
    return _tested(gof.Lifetimes.intervals(lower, upper), test="grouped")


def _tested(data: Array | gof.Lifetimes, **options: Any) -> dict[str, Any]:
    found = gof.goodness_of_fit(data, n_resamples=_COUNT, rng=_RDraws(), **options)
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
