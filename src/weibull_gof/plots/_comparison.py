"""A sample beside its fitted distribution, with a simultaneous band from simulation."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from scipy import special

from .._data.lifetimes import Lifetimes
from .._data.survival import survival_curve
from .._distributions.censored.bootstrap import FEWEST_FAILURES
from .._distributions.censored.model import CensoredWeibull
from .._distributions.censored.samples import Censored
from .._distributions.model import PLOT, Model, Simulation, bind
from .._distributions.weibull.estimators import plot_scores
from .._inference import pvalues
from .._shared import validation as check
from .._shared.errors import InputError, refusal
from .._shared.types import Array, Progress, Seed

_MOST_POINTS = 600
_MAX_RESAMPLES = 10**5
_QUANTILES = (0.025, 0.5, 0.975)
_FAR = 8.0  # the normal score beyond which a probability rounds to 1

# Values and their positions; what gives a resample's residuals at those positions, if
# there can be resamples; and what makes a band of them.
Points = tuple[Array, Array, Callable[[Any], Array] | None, Callable[..., Array]]


@dataclass(frozen=True)
class Comparison:
    """The points to draw, in order, with the shares that have failed by them.

    A value's residual is ln(−ln(1 − F)) under `frozen`, the fitted SciPy distribution,
    which is None under left censoring unless the distribution is given. `band` has two
    rows: the limits of each point's residual. `ranked` positions are median ranks.
    """

    model: Model
    estimator: str
    x: Array
    positions: Array
    frozen: Any
    ranked: bool
    level: float = 0
    band: Array | None = None

    @np.errstate(all="ignore")
    def life(self, residual: Any) -> Array:
        """The fitted distribution's value at a residual, from the nearer tail."""
        hazard, model = np.exp(residual), self.frozen
        return np.where(
            hazard < 1, model.ppf(-np.expm1(-hazard)), model.isf(np.exp(-hazard))
        )

    @np.errstate(all="ignore")
    def residual(self, life: Any) -> Array:
        return np.log(-self.frozen.logsf(life))

    @property
    def outside(self) -> Array:
        """Which points leave the band."""
        if self.band is None:
            return np.zeros(self.x.size, bool)
        y = self.residual(self.x)
        return (y < self.band[0] - 1e-9) | (y > self.band[1] + 1e-9)


def plotted(x: Any, distribution: str, **options: Any) -> Model:
    """The distribution with its checked data, which must be one sample."""
    model, _ = bind(distribution, x, PLOT, options)
    check.require_one_sample(model.x, "A plot")
    return model


def compare(
    x: Any,
    *,
    distribution: str = "weibull",
    estimator: str | None = None,
    level: float | None = 0.95,
    n_resamples: int = 1999,
    rng: Seed = None,
    progress: Progress | None = None,
    **options: Any,
) -> Comparison:
    """Check a plot's options, fit the distribution and simulate the band."""
    model = plotted(x, distribution, **options)
    used = str(model.estimator(estimator))
    if estimator and estimator not in model.estimators:
        model.fit(estimator)  # refuses an estimator that the distribution lacks
    points = _estimated if isinstance(model, CensoredWeibull) else _ranked
    values, positions, residuals, limits = points(model, used)
    c = Comparison(
        model, used, values, positions, model.frozen(used), points is _ranked
    )
    if c.frozen is None or level is None or residuals is None:
        return c
    alpha = 1 - check.probability("level", level)
    fewest = max(99, pvalues.resamples_needed(alpha, "upper"))
    if check.integer("n_resamples", n_resamples, fewest) > _MAX_RESAMPLES:
        raise refusal("A band takes {n_resamples} of at most {:,}.", _MAX_RESAMPLES)
    draws = Simulation(rng, n_resamples, progress).draws(model)
    with np.errstate(all="ignore"):
        samples = model.resamples(draws, used, Counter())
        null = np.concatenate([residuals(sample) for sample in samples])
    band = limits(null[~np.isnan(null[:, 0])], alpha)
    return replace(c, level=level, band=band)


def ranked(model: Model, most: int = _MOST_POINTS) -> tuple[Array, Array, Array]:
    """The values to draw, with their median ranks and their places in the sample."""
    shown = thinned(model.n, most)
    positions = (model.left_censored + shown + 1 - 0.3) / (model.units + 0.4)
    return np.sort(model.x)[shown], positions, shown


def _ranked(model: Model, estimator: str) -> Points:
    values, positions, shown = ranked(model)
    band = partial(_band, model.left_censored + shown + 1, model.units)
    return values, positions, lambda s: model.residuals(s, estimator)[:, shown], band


def _estimated(model: Any, estimator: str) -> Points:
    """Points on the Kaplan-Meier or Turnbull estimate."""
    if model.truncated:
        upper, positions = _truncated_positions(model.data, model.frozen(estimator))
    else:
        upper, positions = _positions(model.data)
    if not (inside := np.flatnonzero(positions < 1)).size:
        raise InputError("There is nothing to plot: the share failed is only 0 or 1.")
    shown = inside[thinned(inside.size)]
    scores = plot_scores(positions[shown])

    def residuals(sample: Censored) -> Array:
        """A resample has other steps, so its distance from the line is interpolated."""
        s = sample.residuals(estimator)
        own = plot_scores((s.empirical[:, 1:] + s.empirical[:, :-1]) / 2)
        rows = zip(own, s.y - own, s.failures)
        return scores + np.array([np.interp(scores, a[:m], b[:m]) for a, b, m in rows])

    banded = model.right_only and not model.truncated and model.n >= FEWEST_FAILURES
    return upper[shown], positions[shown], residuals if banded else None, _envelope


def _positions(data: Lifetimes) -> tuple[Array, Array]:
    """A known time stands halfway up the estimate's step; an interval's end, on top."""
    lower, upper, survival = survival_curve(data)
    steps = np.diff(1 - survival, prepend=0)
    return upper, 1 - survival - np.where(lower == upper, steps / 2, 0)


def _truncated_positions(data: Lifetimes, frozen: Any) -> tuple[Array, Array]:
    """The data cannot tell what share failed at ages when no unit was watched.

    So each unbroken stretch of watched ages has its own estimate, which starts from
    the share that the fit gives there.
    """
    end = np.where(data.running, data.lower, data.upper)
    rows = np.flatnonzero((data.counts > 0) & (end > data.entry))
    rows = rows[np.argsort(data.entry[rows])]
    gap = data.entry[rows[1:]] >= np.maximum.accumulate(end[rows[:-1]])
    times, positions = [], []
    for k in np.split(rows, np.flatnonzero(gap) + 1):
        limits = data.lower[k], data.upper[k], data.counts[k]
        at, shares = _positions(Lifetimes.intervals(*limits, entry=data.entry[k]))
        start = frozen.cdf(data.entry[k[0]])
        times.append(at)
        positions.append(np.where(shares < 1, start + (1 - start) * shares, 1))
    return np.concatenate(times), np.concatenate(positions)


def thinned(n: int, most: int = _MOST_POINTS) -> Array:
    """Every rank or, in a long sample, the tails and a spread of the others."""
    if n <= most:
        return np.arange(n)
    ends = np.geomspace(1, n / 2, most // 3).astype(int)
    middle = np.linspace(0, n - 1, most // 3).astype(int)
    return np.unique(np.concatenate([ends - 1, middle, n - ends]))


def _band(ranks: Array, units: int, null: Array, alpha: float) -> Array:
    """Limits on the residuals of these ranks, from rows of simulated ones.

    The extreme ranks are skewed. On the scale where each would be standard normal,
    had nothing been fitted, one stretch suits all ranks and both sides.
    """
    beta = ranks, units + 1 - ranks
    u = -np.expm1(-np.exp(np.minimum(null, 5)))
    scores = np.clip(special.ndtri(special.betainc(*beta, u)), -_FAR, _FAR)
    limits = _envelope(scores, alpha)
    with np.errstate(divide="ignore"):
        band = plot_scores(special.betaincinv(*beta, special.ndtr(limits)))
    return np.where(np.abs(limits) < _FAR - 1e-9, band, np.copysign(np.inf, limits))


def _envelope(null: Array, alpha: float) -> Array:
    """Limits that all but the share alpha of the rows keep within in every column.

    Each column's central range is stretched about its median, by one factor for all.
    """
    low, middle, high = np.quantile(null, _QUANTILES, axis=0)
    # With rounded data a quantile can equal the median.
    least = np.maximum(0.05 * (null.max(axis=0) - null.min(axis=0)), 1e-12)
    below, above = np.maximum(middle - low, least), np.maximum(high - middle, least)
    reach = np.maximum((middle - null) / below, (null - middle) / above).max(axis=1)
    stretch = pvalues.critical_value(reach, alpha)
    return np.stack([middle - below * stretch, middle + above * stretch])
