"""The maximum product of spacings, which exists where the likelihood is unbounded.

The estimate maximizes Σ ln(F(xᵢ) − F(xᵢ₋₁)) over the n + 1 gaps of the sorted sample.
No term is above zero, so no shape lets the sum run away. With v = ln(1 + t) and
w = ln(1 + td)/v, which runs from 0 to 1, the residuals are y = b·w + c. The sum is
concave in (b, c), and Newton's method follows its maximum along v.
"""

import numpy as np

from ..._shared.numerics import centred, dot, mean, total
from ..._shared.types import Array
from ..weibull.estimators import plot_scores

_FARTHEST, _NEAREST = 1e-6, 600.0  # of v; the first stands for a bound at infinity
_LONGEST_STRIDE = 2.0
_TIED = 1e-10  # a gap below this share of its depth would be lost to rounding
_MAX_STEPS = 500


def fit_one(d: Array, t: float | None = None) -> tuple[Array, Array, Array]:
    """`fit_rows` for one sample. Values that tie share the gap before them."""
    last = np.flatnonzero(np.append(np.diff(d) > _TIED * d[1:], True))
    return fit_rows(d[None, last], np.diff(last, prepend=-1), t)


@np.errstate(all="ignore")
def fit_rows(
    d: Array, counts: Array | None = None, t: float | None = None
) -> tuple[Array, Array, Array]:
    """t, unless it is given, and the rate and location of z, for rows of depths."""
    weights = np.append(np.ones(d.shape[-1]) if counts is None else counts, 1.0)
    # The bound is at first as far from the nearest value as that is from the next.
    v = np.log1p(1 / d[:, 1] if t is None else np.full(len(d), t))
    point = _line(d, weights, np.minimum(v, _NEAREST) if t is None else v)
    value, step, gain = _newton(d, weights, point, t is None)
    live: Array = np.arange(len(d))
    for _ in range(_MAX_STEPS):
        live = live[gain[live] > 1e-13 * weights.sum()]
        if not live.size:
            break
        found = _newton(d[live], weights, point[live] + step[live], t is None)
        rose = found[0] >= value[live] - 1e-11 * np.abs(value[live])
        up, back = live[rose], live[~rose]
        point[up] += step[up]
        value[up], step[up], gain[up] = (each[rose] for each in found)
        step[back] /= 2
        gain[back] /= 2
    point[live] = np.nan
    b, c, v = (point + step).T
    found_t = np.expm1(v)
    rate = b * found_t / v
    return np.where(t is None and v < 1.001 * _FARTHEST, 0, found_t), rate, -c / rate


def _line(d: Array, weights: Array, v: Array) -> Array:
    """(b, c, v) by least squares, with no hazard so high that a gap underflows."""
    y = plot_scores(np.cumsum(weights[:-1]) / weights.sum())
    w = np.log1p(np.expm1(v)[:, None] * d) / v[:, None]
    b = dot(centred(w), centred(y)) / dot(centred(w), centred(w))
    return np.stack([b, np.minimum(mean(y) - b * mean(w), y[-1] + 1 - b), v], axis=-1)


def _rises(d: Array, t: Array, v: Array) -> tuple[Array, Array]:
    """How much w, and its slope in v, rise from each depth to the next."""
    gap = np.diff(d) / (1 + t * d[:, :-1])
    w_rise = np.log1p(t * gap) / v
    pace_rise = gap * (1 + t) / (1 + t * d[:, 1:])
    return w_rise, (pace_rise - w_rise) / v


def _newton(
    d: Array, weights: Array, point: Array, free: bool
) -> tuple[Array, Array, Array]:
    """The sum at each row's (b, c, v), a step uphill, and the gain that it promises."""
    b, c, v = point.T[:, :, None]
    t = np.expm1(v)
    w, pace = np.log1p(t * d) / v, d * (1 + t) / (1 + t * d)
    w1 = (pace - w) / v
    w2 = (pace * (1 - pace) - 2 * w1) / v
    hazard = np.exp(b * w + c)
    # Rises between neighbours. As plain differences, near-ties would cost them digits.
    w_rise, w1_rise = _rises(d, t, v)
    rise = -hazard[:, 1:] * np.expm1(-b * w_rise)
    share = -np.expm1(-np.hstack([hazard[:, :1], rise, np.full_like(b, np.inf)]))
    value = dot(np.log(share), weights) - dot(hazard, weights[1:])
    # The density of y at each value, over the gap below it and the gap above it.
    below, above = hazard * (1 / share[:, :-1] - 1), hazard / share[:, 1:]
    dy = np.stack([w, np.ones_like(w), b * w1], axis=1)
    dy_rise = np.stack([w_rise, np.zeros_like(w_rise), b * w1_rise], axis=1)
    # The slopes of each gap's term: `below` times dy at its end, less `above` times dy
    # at its start. The two nearly cancel in a small gap, so they are regrouped.
    gaps = np.empty((len(d), 3, weights.size))
    gaps[..., 0] = below[:, :1] * dy[..., 0]
    gaps[..., 1:] = -hazard[:, None] * dy
    gaps[..., 1:-1] += (rise / np.expm1(rise))[:, None] * dy[..., :-1]
    gaps[..., 1:-1] += below[:, None, 1:] * dy_rise
    slope = dot(gaps, weights)
    pull = weights[:-1] * below - weights[1:] * above
    bend = np.einsum("rin,rjn->rij", dy * (pull * (1 - hazard))[:, None], dy)
    bend -= np.einsum("rin,rjn->rij", gaps * weights, gaps)
    cross = bend[:, :2, 2] + dot(pull, w1)[:, None] * [1, 0]
    (bb, bc), cc = bend[:, 0, :2].T, bend[:, 1, 1]

    def solve(rows: Array) -> Array:
        p, q = rows.T
        return (
            np.stack([bc * q - cc * p, bc * p - bb * q], -1)
            / (bb * cc - bc * bc)[:, None]
        )

    inner, drift = solve(slope[:, :2]), solve(cross)
    along = slope[:, 2] + dot(cross, inner)
    curvature = bend[:, 2, 2] + b[:, 0] * dot(pull, w2) + dot(cross, drift)
    stride = np.clip(along / np.abs(curvature), -_LONGEST_STRIDE, _LONGEST_STRIDE)
    stride = np.clip(stride, _FARTHEST - v[:, 0], _NEAREST - v[:, 0])
    if not free:
        stride[:] = 0
    step = np.column_stack([inner + drift * stride[:, None], stride])
    return value, step, total(slope * step)
