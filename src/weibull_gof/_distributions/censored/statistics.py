"""Statistics for any right censoring."""

import numpy as np

from ..._shared.numerics import dot, ranks, total
from ..._shared.types import Array
from .samples import Censored, log_u


def total_time_on_test(s: Censored) -> Array:
    """Anderson-Darling's A² of the share of all hazard that is spent by each failure.

    A failure at the largest time has the share 1 under any distribution, and is left
    out.
    """
    depths = np.hstack([s.y, s.stops]) - s.last if s.depths is None else s.depths
    inside = depths[:, : s.y.shape[-1]] < 0
    m = inside.sum(axis=-1)
    spent = np.cumsum(s.hazard, axis=-1) + s.before(s.censored_hazard)
    whole = (total(s.hazard) + total(s.censored_hazard))[:, None]
    u = np.where(inside, (spent + (s.at_risk - 1) * s.hazard) / whole, 0.5)
    log_share = np.log(u)
    if u[:, 0].min() < 1e-290:  # H underflows there, and the units at risk hold it all
        log_share = np.where(u < 1e-290, s.y + np.log(s.at_risk / whole), log_share)
    left = 1 - u
    if left.min() < 1e-6:  # that difference has lost digits
        left = np.where(left < 1e-6, _unspent(s, depths) * np.exp(s.last) / whole, left)
    odd = np.where(inside, 2 * ranks(u.shape[-1]) - 1, 0)
    rest = np.where(inside, 2 * m[:, None] - odd, 0)
    return -m - (dot(odd, log_share) + dot(rest, np.log(left))) / m


def _unspent(s: Censored, depths: Array) -> Array:
    """The hazard still to come at each failure, in units of the largest H."""
    short, width = np.expm1(depths), s.y.shape[-1]

    def onward(terms: Array) -> Array:
        return np.pad(np.cumsum(terms[:, ::-1], axis=-1)[:, ::-1], [(0, 0), (0, 1)])

    later = np.take_along_axis(onward(short[:, width:] * s.counts), s.passed, -1)
    later += onward(short[:, :width])[:, :-1]
    return later - s.at_risk * short[:, :width]


def curvature(s: Censored) -> Array:
    """The standardized score for adding θy² to the log hazard."""
    # A fitted shape absorbs any shift of y, and centring it saves V from cancelling.
    centre = (dot(s.y, s.failed) / s.failures)[:, None] if s.free else 0
    y = np.concatenate([s.y, s.stops], axis=-1) - centre
    term = np.concatenate([s.hazard, s.censored_hazard], axis=-1)
    i = [total(term)]  # Iₖ = Σ ∫ yᵏ dH
    for k in range(1, 5):
        i.append(total(np.multiply(term, y, out=term)) - k * i[-1])
    explained = i[2] ** 2 / i[0]
    if s.free:
        explained += (i[3] - i[1] * i[2] / i[0]) ** 2 / (i[2] - i[1] ** 2 / i[0])
    score = dot((s.y - centre) ** 2, s.failed) - i[2]
    return score / np.sqrt(i[4] - explained)


def kolmogorov_smirnov(s: Censored) -> Array:
    """The largest distance between the Kaplan-Meier estimate and the fit."""
    u = -np.expm1(-np.exp(s.ends))
    return np.maximum(u - s.empirical, _next(s.empirical) - u).max(axis=-1)


def cramer_von_mises(s: Censored) -> Array:
    """W² = N ∫ (F − u)² du, where the Kaplan-Meier estimate F is a staircase."""
    u = -np.expm1(-np.exp(s.ends))
    right, left = u - s.empirical, u[:, :-1] - s.empirical[:, 1:]
    return s.units * (dot(right, right**2) - dot(left, left**2)) / 3


def anderson_darling(s: Censored) -> Array:
    """A² = N ∫ (F − u)² / (u(1 − u)) du, summed over the steps of F."""
    share, hazard = s.empirical, np.exp(s.ends)
    early = np.diff(log_u(s.ends), axis=-1) * share[:, 1:] ** 2
    late = np.where(share < 1, np.diff(hazard, prepend=0) * (1 - share) ** 2, 0)
    return s.units * (total(early) + total(late) + np.expm1(-hazard[:, -1]))


def _next(share: Array) -> Array:
    return np.concatenate([share[:, 1:], share[:, -1:]], axis=-1)
