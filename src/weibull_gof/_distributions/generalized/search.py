"""The search for θ₁ along the profile likelihood.

The profile can have several peaks, and it can rise all the way to an edge. So it
is walked outwards from the Weibull distribution, each peak passed on the way is
refined, and the highest of the peaks and the edges wins.
"""

import math
from dataclasses import replace
from enum import IntEnum

import numpy as np

from ..._shared.numerics import dot, mean, positive_root, total
from ..._shared.types import Array, Step
from .functions import softplus
from .likelihood import POINT, Profile

# Beyond these the distribution is that of the edge, to about one part in a million.
SMALLEST_THETA1, LARGEST_THETA1 = 1e-6, 1e6

_UP = np.log([2, 4, 8, 16, 32, 64, 128, 256, 1024, 4096, 65536, LARGEST_THETA1])
_DOWN = np.log([1 / 2, 1 / 6, 1 / 50, SMALLEST_THETA1])
# A given θ₂ far above the data puts a true peak at a θ₁ as small as one likes.
_FAR_DOWN = np.append(_DOWN[:2], -np.geomspace(3, 690, 12))
# Above this the likelihood is so kinked that Newton's method zigzags from afar.
_SMOOTH_THETA1 = 16
_MAX_STEPS = 100


class Outcome(IntEnum):
    """How the search for a row's maximum ended."""

    INTERIOR = 0
    THETA1_TO_ZERO = 1
    THETA1_TO_INFINITY = 2
    OUT_OF_RANGE = 3


def theta1_alone(y: Array) -> Array:
    """θ₁ for known y. The likelihood is concave in 1/θ₁, so there is one root."""
    s = softplus(y)
    share = s / s[:, -1:]

    def improve(largest_q: Array, share: Array) -> Step:
        q = largest_q[..., None] * share
        load = q * np.expm1(q)
        # The score is 1 − mean load, and ln(mean load) is the straighter curve.
        log_load = np.log(mean(load))
        growth = 1 + dot(q, q + load) / total(load)
        return -log_load, largest_q * np.exp(-log_load / growth)

    start = np.minimum(0.6 / mean(share), math.log(2 + y.shape[-1]))
    return s[:, -1] / positive_root(improve, start, (share,))


def point_at(profile: Profile, theta1: float) -> Array:
    """Each row's maximum for a given θ₁."""
    everyone = np.arange(len(profile.d))
    if theta1 <= _SMOOTH_THETA1:
        return profile.climb(profile.start(theta1), everyone)
    guide, v = replace(profile, along=True), math.log(theta1)
    points = guide.climb(guide.start(1.0), everyone)
    for stop in (*_UP[_UP < v], v):
        points = guide.moved(points, everyone, stop)
    points["slope"] = 0  # which asks for an exact climb
    return profile.climb(points, everyone)


def highest_point(profile: Profile, depth: float) -> tuple[Array, Array]:
    """Each row's highest point, and its `Outcome`.

    A walk turns back once it is `depth` below the best that it has seen.
    """
    everyone: Array = np.arange(len(profile.d))
    middle = profile.climb(profile.start(1.0), everyone)
    best = middle["value"].copy()
    low_edge = Outcome.THETA1_TO_ZERO if profile.free_c else Outcome.OUT_OF_RANGE
    walks = (
        (1, _UP, Outcome.THETA1_TO_INFINITY),
        (-1, _DOWN if profile.free_c else _FAR_DOWN, low_edge),
    )
    ends, cells = [], []
    for sign, stops, edge in walks:
        rows, last = everyone, middle
        for v in stops:
            going = (last["value"] > best[rows] - depth) | (sign * last["slope"] > 0)
            rows, last = rows[going], last[going]
            if not rows.size:
                break
            point = profile.moved(last, rows, v)
            best[rows] = np.fmax(best[rows], point["value"])
            lost = np.isnan(point["value"]) & (sign * last["slope"] > 0)
            ends.append((rows[lost], last[lost], Outcome.OUT_OF_RANGE))
            left, right = (last, point)[::sign]
            peak = (left["slope"] > 0) & (right["slope"] <= 0)
            cells.append((rows[peak], left[peak], right[peak]))
            last = point
        rising = sign * last["slope"] > 0
        ends.append((rows[rising], last[rising], edge))
    if cells:
        rows, left, right = map(np.concatenate, zip(*cells))
        ends.append((rows, _peak(profile, rows, left, right), Outcome.INTERIOR))
    points, outcomes = _winners(len(everyone), ends)
    if not profile.free_c:
        # With no value below the given θ₂, each term rises with θ₁ at a constant
        # θ₀/θ₁. It soon does so by less than rounding, which would fake a peak.
        outcomes[profile.d[:, 0] >= 0] = Outcome.THETA1_TO_INFINITY
    return points, outcomes


def _peak(profile: Profile, rows: Array, left: Array, right: Array) -> Array:
    """The zero of the slope between two points: Newton's method in θ₁, falling
    back on bisection. In ln θ₁ the profile flattens out towards zero."""
    out = left.copy()
    out["value"] = np.inf  # a peak that is not reached must not be passed over
    out["v"] = np.nan
    live: Array = np.arange(len(rows))
    low, high = left["v"], right["v"]
    point = np.where(left["value"] > right["value"], left, right)
    for _ in range(_MAX_STEPS):
        if not live.size:
            break
        slope, bend = point["slope"], point["bend"]
        step = np.log1p(slope / (slope - bend)) if profile.free_c else -slope / bend
        v = point["v"] + step
        trusted = (low <= v) & (v <= high)
        v = np.where(trusted, v, (low + high) / 2)
        settled = (trusted & (np.abs(step) < 1e-7)) | (high - low < 1e-9)
        point = profile.moved(point, rows[live], v)
        out[live[settled]] = point[settled]
        rising = point["slope"] > 0
        low, high = np.where(rising, v, low), np.where(rising, high, v)
        keep = ~settled & ~np.isnan(point["value"])
        live, point, low, high = live[keep], point[keep], low[keep], high[keep]
    return out


def _winners(count: int, ends: list[tuple[Array, Array, Outcome]]) -> Step:
    """For each of `count` rows, the highest among (rows, their points, outcome)."""
    rows = np.concatenate([rows for rows, _, _ in ends])
    points = np.concatenate([points for _, points, _ in ends])
    kinds = np.concatenate([np.full(len(rows), kind) for rows, _, kind in ends])
    order = np.argsort(-points["value"], kind="stable")
    found, first = np.unique(rows[order], return_index=True)
    winners = np.full(count, np.nan, POINT)
    outcomes = np.full(count, Outcome.OUT_OF_RANGE)
    winners[found], outcomes[found] = points[order[first]], kinds[order[first]]
    return winners, outcomes
