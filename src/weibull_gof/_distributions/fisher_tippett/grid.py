"""The probability grid of Kotesov (2025): the points, the shift and the line.

F is the probability of lying between a value and the bound, and the ordinate of
the grid is Y = ln(−ln(1 − F)).
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import brentq

from ..._shared import validation as check
from ..._shared.errors import InputError
from ..._shared.numerics import blocks, centred, dot, ranks
from ..._shared.types import Array
from ..weibull.estimators import plot_scores
from .frame import Frame, NoEstimate, Side, derivatives, no_finite_shift, straighten

LARGEST_UNGROUPED = 30
_FEWEST_INTERVALS, _MOST_INTERVALS = 7, 40

# Rounded data fall on the edges of intervals, and floating point must not decide
# their side: within this share of an interval, a value is on the edge.
_ON_THE_EDGE = 1e-6

# Points within this share of the range leave the straightest shift to rounding.
_ONE_POINT = 1e-5

_NEAREST = 700.0  # ln t, just short of the largest float


@dataclass(frozen=True, eq=False)
class Points:
    """The points of the grid, from the bound inward.

    `depth` runs from 0 at the first point to 1 at the last, in `frame`. `edges`
    has one more entry than there are points, and is None without grouping.
    """

    frame: Frame
    x: Array
    depth: Array
    count: Array
    probability: Array
    edges: Array | None = None

    @property
    def y(self) -> Array:
        return plot_scores(self.probability)


def make_points(x: Array, side: Side, intervals: Any, limits: Any) -> Points:
    """From values in inward order: median ranks, or the midpoints of groups."""
    n = x.size
    if intervals is None:
        # A quarter of n runs from the fewest at n = 31 to the paper's 25 at 100.
        usual = min(max(n // 4, _FEWEST_INTERVALS), _MOST_INTERVALS)
        intervals = usual if n > LARGEST_UNGROUPED else 0
    intervals = check.integer("intervals", intervals)
    if intervals and not _FEWEST_INTERVALS <= intervals <= _MOST_INTERVALS:
        raise InputError(
            f"intervals must be from {_FEWEST_INTERVALS} to {_MOST_INTERVALS}, or 0 "
            f"for no grouping; got {intervals}."
        )
    frame = Frame.of(x)
    if intervals:
        span = frame if limits is None else _limits(limits, x, side)
        return _grouped(x, span, intervals)
    if limits is not None:
        raise InputError("limits apply to grouped data: give intervals too.")
    positions = (ranks(n) - 0.3) / (n + 0.4)
    return Points(frame, x, frame.depth(x), np.ones(n, dtype=int), positions)


def _limits(limits: Any, x: Array, side: Side) -> Frame:
    ends = check.numbers(limits, "limits")
    if ends.shape != (2,) or ends[0] > x.min() or ends[1] < x.max():
        raise InputError(
            "limits must be a pair (low, high) that encloses the data, which run "
            f"from {x.min():g} to {x.max():g}; got {ends.tolist()}."
        )
    return Frame(*ends[:: side.sign].tolist())


def _grouped(x: Array, span: Frame, intervals: int) -> Points:
    # A value on an edge joins the interval nearer the bound, so that the count up
    # to an edge includes it.
    place = np.ceil(span.depth(x) * intervals - _ON_THE_EDGE) - 1
    filled, count = np.unique(np.clip(place, 0, intervals - 1), return_counts=True)
    if filled.size < 3:
        raise NoEstimate(
            f"The values fill only {filled.size} of the {intervals} intervals, and "
            "the grid needs 3 points. Look for an outlier."
        )
    # An empty interval joins the filled one before it, or else the first of them.
    edges = np.concatenate([[0], filled[1:], [intervals]]) / intervals
    middle = (edges[:-1] + edges[1:]) / 2
    values = span.value(middle)
    return Points(
        Frame.of(values),
        values,
        (middle - middle[0]) / (middle[-1] - middle[0]),
        count,
        np.cumsum(count) / (x.size + 1),
        span.value(edges),
    )


def smooth_curve(points: Points, y: Array | np.floating) -> Array:
    """Depths on the least-squares parabola of depth in Y.

    The paper draws this curve by eye, over lg X. A curve in X itself does not
    depend on the origin, and needs no positive values.
    """
    return np.polyval(np.polyfit(points.y, points.depth, 2), y)


def middle_point(points: Points) -> tuple[float, float]:
    """The depth of X₃, and Y₃, which lies halfway between the extreme points."""
    y = points.y[[0, -1]].mean()
    return float(smooth_curve(points, y)), float(y)


def three_point(points: Points, side: Side) -> float:
    """t from c = (X₁X₂ − X₃²)/(X₁ + X₂ − 2X₃), with X₁ and X₂ at depths 0 and 1."""
    middle = middle_point(points)[0]
    if abs(1 - 2 * middle) < 1e-9:
        raise no_finite_shift(side, "the plot of Y against the values is straight")
    if middle > 0.5:
        raise no_finite_shift(side, "the plot bends away from the bound")
    if middle <= 0:
        raise NoEstimate(
            "The three-point shift falls inside the data: the curve through the "
            f"points passes {side.beyond} the {side.extreme} of them."
        )
    return (1 - 2 * middle) / middle**2


def straightest(points: Points, side: Side) -> float:
    """The t with the highest correlation between Y and ln |shift − X|."""
    d, y = points.depth, centred(points.y)
    second = d[d > 0].min()
    if second > 1 - _ONE_POINT:
        raise NoEstimate(
            f"Every shift gives an equally straight plot: seen from the {side.extreme} "
            "value, all the others coincide. Look for an outlier."
        )

    def fit(*v: float) -> tuple[Array, Array]:
        """The explained sum of squares, and a positive multiple of its slope in v."""
        t = np.expm1(v)[:, None]
        # z and tz give the same line, and each keeps its digits at one end.
        if v[0] < 1:
            z = straighten(d, t)
            change = derivatives(d, t, z)[1]
        else:
            z, change = np.log1p(t * d), t * d / (1 + t * d)
        z = centred(z)
        slope = dot(z, y) / dot(z, z)
        return slope * dot(z, y), dot(y - slope[:, None] * z, change)

    # Each point that the bound passes can make a peak. Beyond the second point, only
    # the first still moves, which makes one at most.
    last = min(5 - np.log(second), _NEAREST)
    scan = np.append(np.arange(0, last, 0.25), np.geomspace(last, _NEAREST, 20))
    ends = scan[scan < 1], scan[scan >= 1]
    runs = (end[k] for end in ends for k in blocks(end.size, d.size))
    rising = np.concatenate([fit(*run)[1] > 0 for run in runs])
    peaks = [
        brentq(lambda v: fit(v)[1][0], scan[i], scan[i + 1], xtol=1e-15)
        for i in np.flatnonzero(rising[:-1] & ~rising[1:])
    ]
    peaks += [end for end, peak in ((0, not rising[0]), (_NEAREST, rising[-1])) if peak]
    best = max(peaks, key=lambda v: fit(v)[0][0])
    if best < 1e-9:
        raise no_finite_shift(
            side, "the plot only gets straighter as the bound recedes"
        )
    return float(np.expm1(best)) if best < _NEAREST else np.inf


def line(points: Points, z: Array) -> tuple[float, float, float]:
    """Regress Y on z: the slope, the z at which Y is 0, and r²."""
    dz, dy = centred(z), centred(points.y)
    slope = dot(dz, dy) / dot(dz, dz)
    crossing = z.mean() - points.y.mean() / slope
    return float(slope), float(crossing), float(slope * dot(dz, dy) / dot(dy, dy))


def shape_scale(shapes: Array) -> Array:
    """lg X of the marks on the line Y = 1 that read a slope through the origin."""
    return np.log10(np.e) / shapes
