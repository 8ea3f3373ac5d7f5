"""P-values and critical values from a simulated null distribution."""

import math

import numpy as np

from .._shared.errors import InputError
from .._shared.types import Array, Tail

_SLACK = 8 * np.finfo(float).eps  # values this close count as ties


def _tail_counts(values: Array, null: Array, tail: Tail) -> Array:
    """How many of `null` are at least as extreme as each value."""
    if tail == "upper":
        slack = np.where(np.isfinite(values), _SLACK * np.abs(values), 0)
        return null.size - np.searchsorted(np.sort(null), values - slack)
    below = _tail_counts(np.negative(values), -null, "upper")
    if tail == "lower":
        return below
    return np.minimum(below, _tail_counts(values, null, "upper"))


def _sides(tail: Tail) -> int:
    return 2 if tail == "both" else 1


def pvalues(values: Array, null: Array, tail: Tail = "upper") -> Array:
    """(1 + count)/(1 + resamples); two-sided, twice the smaller tail, up to 1."""
    share = (1 + _tail_counts(values, null, tail)) / (1 + null.size)
    return np.minimum(_sides(tail) * share, 1.0)


def pvalue_error(pvalue: float, n_resamples: int, tail: Tail = "upper") -> float:
    """The Monte Carlo standard error of a p-value."""
    return math.sqrt(pvalue * (_sides(tail) - pvalue) / n_resamples)


def overall_pvalue(observed: Array, null: Array, tails: list[Tail]) -> float:
    """The p-value of the smallest p-value among several tests (rows of `null`).

    Under the null the observed sample is one more draw, so each of the draws and
    it get their smallest p-value against all the others, and it is ranked by that.
    """
    smallest = np.full(null.shape[1] + 1, np.inf)
    for value, simulated, tail in zip(observed, null, tails):
        pooled = np.append(value, simulated)
        counts = _sides(tail) * _tail_counts(pooled, pooled, tail)
        smallest = np.minimum(smallest, counts)
    return float(np.mean(smallest <= smallest[0]))


def resamples_needed(alpha: float, tail: Tail) -> int:
    """The fewest resamples with which a p-value can be as small as alpha."""
    return math.ceil(round(_sides(tail) / alpha, 9)) - 1


def critical_value(
    null: Array, alpha: float, tail: Tail = "upper"
) -> float | tuple[float, float]:
    """The bound, or the two, beyond which the p-value is alpha or less."""
    rank = math.floor(round(alpha / _sides(tail) * (null.size + 1), 9))
    if rank < 1:
        raise InputError(
            f"alpha={alpha:g} needs at least {resamples_needed(alpha, tail):,} "
            f"resamples; got {null.size:,}."
        )
    ordered = np.partition(null, (rank - 1, -rank))
    low, high = float(ordered[rank - 1]), float(ordered[-rank])
    return (low, high) if tail == "both" else low if tail == "lower" else high
