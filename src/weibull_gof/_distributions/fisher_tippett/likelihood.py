"""Maximum likelihood for rows of depths, by a walk along the profile in t.

The likelihood has no global maximum: it grows without limit as the bound meets
the nearest value with a shape below 1. The estimate is a local maximum.
"""

import numpy as np

from ..._shared.numerics import dot, total
from ..._shared.types import Array
from ..weibull.estimators import maximum_likelihood
from .frame import derivatives, straighten

_LONGEST_STRIDE = 1.0
_MAX_STEPS = 200

# Once the bound is this much closer to the extreme than the next value is, only the
# extreme's own term moves the profile, and it makes no further maximum.
_ALONE = 100.0


def fit_rows(d: Array) -> tuple[Array, Array, Array]:
    """t, and the rate and location of z: NaN where there is no maximum."""
    t, found = nearness(d), np.full((2, len(d)), np.nan)
    if (kept := np.isfinite(t)).any():
        with np.errstate(all="ignore"):
            found[:, kept] = maximum_likelihood(straighten(d[kept], t[kept, None]))
    return t, found[0], found[1]


def profile(d: Array, v: Array) -> tuple[Array, Array, Array]:
    """The slope and the curvature of the profile in v = ln(1 + t), and shape × t.

    With y = k(z − location), the log-likelihood is n ln k + Σ(y − e^y − tz).
    """
    n, t = d.shape[-1], np.expm1(v)
    z = straighten(d, t[:, None])
    damped, z1, z2 = derivatives(d, t[:, None], z)
    k, location = maximum_likelihood(z)
    z -= location[:, None]
    weight = np.exp(k[:, None] * z)
    w0, w1 = weight * z, weight * z1
    m0, m1 = total(w0), total(w1)
    pull = total(z1) - m1
    slope = k * pull - total(damped)
    # The Hessian in t and k, with the location profiled out.
    tt = k * (total(z2) - dot(weight, z2)) + dot(damped, damped)
    tt -= k * k * (dot(w1, z1) - m1 * m1 / n)
    tk = pull - k * (dot(w0, z1) - m0 * m1 / n)
    kk = -n / (k * k) - (dot(w0, z) - m0 * m0 / n)
    curvature = tt - tk * tk / kk
    return (1 + t) * slope, (1 + t) * (slope + (1 + t) * curvature), k


def nearness(d: Array) -> Array:
    """For each sorted row, t at the best local maximum of the likelihood.

    It is 0 where the limit of a receding bound is the best, and infinite where
    the likelihood rises all the way to the data.
    """
    rows, v = np.arange(len(d)), np.zeros(len(d))
    with np.errstate(all="ignore"):
        start = profile(d, v)
        best = np.where(start[0] <= 0, 0, np.inf)
        # A sample in clusters can have several maxima, so the walk goes on past each.
        while True:
            t = _next_summit(d[rows], v, start)
            best[rows[np.isnan(t)]] = np.nan
            rows, t = rows[np.isfinite(t)], t[np.isfinite(t)]
            if not rows.size:
                return best
            wins = np.isinf(best[rows])
            if not wins.all():
                rivals = rows[~wins]
                record = _height(d[rivals], best[rivals])
                wins[~wins] = _height(d[rivals], t[~wins]) > record
            best[rows[wins]] = t[wins]
            v = np.log1p(t) + _LONGEST_STRIDE / 2
            start = profile(d[rows], v)


def _height(d: Array, t: Array) -> Array:
    """The profile log-likelihood, less a constant."""
    z = straighten(d, t[:, None])
    k, location = maximum_likelihood(z)
    return d.shape[-1] * (np.log(k) - k * location) + (k - t) * total(z)


def _next_summit(d: Array, v: Array, start: tuple[Array, Array, Array]) -> Array:
    """The next t past v where the profile turns from rising to falling, or infinity.

    The shape only falls along the walk, and a stationary point needs a shape above
    1, so the walk ends there. The slope is convex as it nears zero, so Newton's
    steps come from below and do not jump a maximum with a minimum close behind it.
    """
    out = np.full(len(d), np.nan)
    rows = np.arange(len(d))
    second = np.where(d > 0, d, 1).min(axis=-1)
    low, high = np.full(len(d), -np.inf), np.full(len(d), np.inf)
    slope, curvature, k = start
    for _ in range(_MAX_STEPS):
        low = np.where(slope > 0, v, low)
        climbed = low >= 0
        high = np.where(climbed & (slope <= 0), v, high)
        newton = np.where(curvature < 0, -slope / curvature, np.inf)
        step = np.where(climbed, newton, 0.25 + v / 2)
        settled = np.abs(step) <= 1e-7 * v
        t = np.expm1(v + np.where(settled, step, 0))
        absent = np.isinf(high) & ((k <= t) | (~climbed & (t * second > _ALONE)))
        done = settled | absent | (high - low <= 1e-15 * (1 + v))
        out[rows[done]] = np.where(absent, np.inf, t)[done]
        if done.all():
            break
        v = v + np.minimum(step, _LONGEST_STRIDE)
        v = np.where((low < v) & (v < high), v, (low + high) / 2)
        if done.any():
            state = rows, d, second, v, low, high
            rows, d, second, v, low, high = (a[~done] for a in state)
        slope, curvature, k = profile(d, v)
    return out
