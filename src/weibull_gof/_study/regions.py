"""Rejection regions: a simulated null, reduced to what a block of samples needs.

A sample is rejected when its p-value is alpha or less. That is the same as lying
beyond a critical value, so a few bounds travel to the workers in place of the null.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from .._inference import pvalues
from .._inference.plan import Plan
from .._shared.types import Array, Tail

Bounds = tuple[float, float]


class Regions:
    """Bounds (low, high) by test, then level, from the null of a plan's columns.

    They are those of each test `alone`, with their standard `errors`, and those
    `in_battery`. `moments` has three values for each column, with the mean and the
    standard deviation of its null. That is all that a combined test takes from it.
    """

    def __init__(self, plan: Plan, null: Array, levels: Sequence[float], battery: bool):
        with np.errstate(all="ignore"):
            steps = np.array([-1, 0, 1])
            self.moments = np.array([r.mean() + r.std(ddof=1) * steps for r in null])
        statistics = plan.statistics(null, self.moments)
        ordered = np.sort(statistics, axis=-1)
        tails = [test.entry.tail for test in plan.tests]

        def table(of: Callable[..., Bounds], at: Sequence[float]) -> Array:
            return np.array([[of(r, a, t) for a in at] for r, t in zip(ordered, tails)])

        self.alone, self.errors = table(_bounds, levels), table(_errors, levels)
        self.in_battery = None
        if battery:
            stricter = _levels_in_battery(statistics, ordered, tails, levels)
            self.in_battery = table(_bounds, stricter)

    def count(self, plan: Plan, values: Array) -> Array:
        """Rejections at each level and, last, samples with no value; a row a test.

        With a battery, its overall p-value has the last row.
        """
        statistics = plan.statistics(values, self.moments)
        undefined = np.isnan(statistics)[:, None]
        flags = np.hstack([_outside(statistics, self.alone), undefined])
        if self.in_battery is not None:
            rejected = _outside(statistics, self.in_battery).any(axis=0)
            overall = np.vstack([rejected, undefined.all(axis=0)])
            flags = np.concatenate([flags, overall[None]])
        return flags.sum(axis=-1, dtype=np.int64)


def _bounds(ordered: Array, alpha: float, tail: Tail) -> Bounds:
    if ordered.size < pvalues.resamples_needed(alpha, tail):
        return -math.inf, math.inf
    bound = pvalues.critical_value(ordered, alpha, tail)
    if isinstance(bound, tuple):
        return bound
    return (bound, math.inf) if tail == "lower" else (-math.inf, bound)


def _errors(ordered: Array, alpha: float, tail: Tail) -> Bounds:
    """How far each bound moves for one binomial standard deviation of its rank."""
    share = alpha / 2 if tail == "both" else alpha
    rank = share * (ordered.size + 1) - 1
    spread = math.sqrt(ordered.size * share * (1 - share))
    first = max(math.floor(rank - 2 * spread), 0)
    last = min(math.ceil(rank + 2 * spread), ordered.size - 1)
    widths = (float(row[last]) - float(row[first]) for row in (ordered, ordered[::-1]))
    low, high = (abs(width) * spread / (last - first) for width in widths)
    return low, high


def _levels_in_battery(
    statistics: Array, ordered: Array, tails: Sequence[Tail], levels: Sequence[float]
) -> list[float]:
    """The level at which a single test makes the overall p-value reach each level.

    `overall_pvalue` ranks a sample among the null's draws by their smallest
    p-values. The sample can itself move one draw down that ranking; leaving this
    out overstates the overall p-value by about one resample's worth.
    """
    resamples = statistics.shape[1]
    ranks = [math.floor(round(alpha * (resamples + 1), 9)) for alpha in levels]
    deepest = min(max(ranks), resamples)
    smallest = np.full(resamples, np.inf)  # in units of 1/(resamples + 1)
    for row, null, tail in zip(statistics, ordered, tails):
        # Only the tails can be among the smallest, and the rest is most of the work.
        far = np.flatnonzero((row <= null[deepest - 1]) | (row >= null[-deepest]))
        counts = np.rint(pvalues.pvalues(row[far], null, tail) * (resamples + 1))
        itself = 2 if tail == "both" else 1  # a draw was counted against itself
        smallest[far] = np.minimum(smallest[far], counts - itself)
    smallest.sort()
    return [(smallest[min(r, deepest) - 1] - 0.5) / (resamples + 1) for r in ranks]


def _outside(statistics: Array, bounds: Array) -> Array:
    """By test, level and sample: whether the statistic is beyond its bounds."""

    def beyond(row: Array, bound: float, tail: Tail) -> Array:
        # A null of one value leaves what counts as a tie to the p-value's own rule.
        return (pvalues.pvalues(row, np.array([bound]), tail) < 1) & ~np.isnan(row)

    return np.array(
        [
            [beyond(row, low, "lower") | beyond(row, high, "upper") for low, high in b]
            for row, b in zip(statistics, bounds)
        ]
    )
