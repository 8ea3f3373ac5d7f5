"""A sample beside its fitted law, with a simultaneous band from simulation."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import special

from .. import _pvalues
from .. import _validation as check
from .._errors import InputError
from .._estimators import plot_scores
from .._law import PLOT, Law, named, watched
from .._types import Array, Progress, Seed

_MOST_POINTS = 600
_MAX_RESAMPLES = 10**5
_QUANTILES = (0.025, 0.5, 0.975)
_FAR = 8.0  # the normal score beyond which a probability rounds to 1


@dataclass(frozen=True)
class Comparison:
    """The points to draw, in order, with their median ranks.

    A value's residual is ln(−ln(1 − F)) under `frozen`, the fitted SciPy law, which
    is None under left censoring unless the law is given. `band` has two rows: the
    limits of each point's residual.
    """

    law: Law
    estimator: str
    x: Array
    positions: Array
    frozen: Any
    level: float | None = None
    band: Array | None = None

    @np.errstate(all="ignore")
    def life(self, residual: Any) -> Array:
        """The fitted law's value at a residual, from the nearer tail."""
        hazard, law = np.exp(residual), self.frozen
        return np.where(
            hazard < 1, law.ppf(-np.expm1(-hazard)), law.isf(np.exp(-hazard))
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
    """Check a plot's options, fit the law and simulate the band."""
    law, _ = named(distribution).of(x, PLOT, options)
    check.require_one_sample(law.x, "A plot")
    used = str(law.estimator(estimator))
    if estimator and not law.left_censored:
        law.fit(estimator)  # refuses an estimator that the law lacks
    shown = _shown(law.n)
    ranks = law.left_censored + shown + 1
    positions = (ranks - 0.3) / (law.units + 0.4)
    c = Comparison(law, used, np.sort(law.x)[shown], positions, law.frozen(used))
    if c.frozen is None or level is None:
        return c
    alpha = 1 - check.probability("level", level)
    fewest = max(99, _pvalues.resamples_needed(alpha, "upper"))
    if check.integer("n_resamples", n_resamples, fewest) > _MAX_RESAMPLES:
        raise InputError(f"A band takes n_resamples of at most {_MAX_RESAMPLES:,}.")
    draws = watched(law.draws(check.generator(rng), n_resamples), n_resamples, progress)
    with np.errstate(all="ignore"):
        samples = law.resamples(draws, used, Counter())
        null = np.concatenate([law.residuals(s, used)[:, shown] for s in samples])
    band = _band(null[~np.isnan(null[:, 0])], ranks, law.units, alpha)
    return replace(c, level=level, band=band)


def _shown(n: int) -> Array:
    """Every rank or, in a long sample, the tails and a spread of the others."""
    if n <= _MOST_POINTS:
        return np.arange(n)
    ends = np.geomspace(1, n / 2, _MOST_POINTS // 3).astype(int)
    middle = np.linspace(0, n - 1, _MOST_POINTS // 3).astype(int)
    return np.unique(np.concatenate([ends - 1, middle, n - ends]))


def _band(null: Array, ranks: Array, units: int, alpha: float) -> Array:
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
    stretch = _pvalues.critical_value(reach, alpha)
    return np.stack([middle - below * stretch, middle + above * stretch])
