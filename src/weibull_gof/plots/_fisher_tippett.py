"""The three figures of the probability grid method (Kotesov 2025).

Each takes a sample and a fit of it, from `fit_fisher_tippett` or `fit_weibull3`.
Without one, it fits the Fisher-Tippett distribution by the grid.
"""

import math
import textwrap
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._data.lifetimes import Lifetimes
from .._distributions.fisher_tippett import BoundedFit, fit_fisher_tippett, grid
from .._distributions.weibull.estimators import plot_scores
from .._inference.results import TITLES
from .._shared.errors import InputError
from ._axes import DATA, GREEN, MODEL, Axes, documented, finish, get_axes, literal
from ._comparison import plotted

_RAW = "#777777"
_OWN_FIT = "Give a fit of this sample."
_PERCENTS = np.array([1e-4, 1e-3, 0.01, 0.1, 0.5, 1, 2, 5, 10, 20, 40, 63.2, 90, 99.9])
_SHAPES = np.array([0.5, 1, 2, 3, 4, 5, 6])

_documented = documented("Kotesov (2025). docs/fisher-tippett.md follows its steps.")


@_documented
def fisher_tippett_distribution(
    x: ArrayLike | Lifetimes,
    fit: BoundedFit | None = None,
    *,
    ax: Axes | None = None,
    label: str = "value",
) -> Axes:
    """The empirical distribution, counted from the bound, beside the fitted one."""
    fit, points = _prepare(x, fit)
    ax = get_axes(ax)
    if points.edges is None:
        edges, name = np.append(points.x, points.x[-1]), "median rank"
    else:
        edges, name = points.edges, "midpoint of an interval"
    steps = np.append(points.probability, points.probability[-1])
    ax.step(edges, steps, where="post", color=DATA, linewidth=1, label="empirical")
    ax.plot(points.x, points.probability, "o", color=DATA, markersize=4, label=name)
    model = _model(fit, points)
    ax.plot(model["x"], model["probability"], color=MODEL, label="fitted distribution")
    ax.set(xlabel=literal(label), ylim=(0, 1))
    corner = "upper right" if fit._sign < 0 else "lower right"
    return _finish(ax, fit, "Empirical distribution", corner)


@_documented
def fisher_tippett_grid(
    x: ArrayLike | Lifetimes,
    fit: BoundedFit | None = None,
    *,
    ax: Axes | None = None,
    label: str = "value",
) -> Axes:
    """The grid: the points before and after the shift, the line, and its readings.

    The abscissa is a decimal logarithm. The scale is read where the line crosses
    63.2%, and the shape where its parallel through the origin meets the shape
    scale. The points before the shift are left out unless all are positive, and
    near enough to leave the others a third of the range.
    """
    fit, points = _prepare(x, fit)
    distance = fit._sign * (points.x - fit.shift)
    if distance[0] <= 0:
        raise InputError(f"The shift, {fit.shift:g}, falls inside the data. {_OWN_FIT}")
    ax = get_axes(ax)
    after, y = np.log10(distance), points.y
    shown = after
    if (points.x > 0).all() and np.ptp([after, np.log10(points.x)]) < 3 * np.ptp(after):
        shown = np.append(after, np.log10(points.x))
        _before_the_shift(ax, fit, points)
    ax.plot(after, y, "o", color=DATA, markersize=4, label="after the shift")
    bottom, top = y[0] - 0.5, max(y[-1], 1.5) + 0.5
    ends, reading = np.array([bottom, top]), math.log10(fit.scale)
    run = grid.shape_scale(np.array(fit.shape))
    ax.plot(reading + ends * run, ends, color=MODEL, label="line")
    # The paper's shape scale ends at 6, and is stretched by tens to hold the shape.
    # Its origin, 0, would squeeze most data into a sliver; any other serves as well.
    stretch = 10.0 ** math.ceil(math.log10(fit.shape / _SHAPES[-1]))
    origin = math.floor(10 * (shown.min() * stretch - 0.9)) / 10 / stretch
    if 0 <= origin < np.ptp(after):
        origin = 0
    name = f"scale {fit.scale:.4g}, read at 63.2%"
    path = [origin, reading, reading], [0, 0, bottom]
    ax.plot(*path, "--", color=MODEL, linewidth=1, label=name)
    _shape_scale(ax, fit.shape, origin, stretch)
    _probability_axis(ax, bottom, top)
    name = literal(label)
    after_name = f"lg(shift − {name})" if fit._sign < 0 else f"lg({name} − shift)"
    both = f"lg({name}) before the shift, {after_name} after it"
    ax.set_xlabel(both if shown.size > after.size else after_name)
    return _finish(ax, fit, "Probability grid", "best")


@_documented
def fisher_tippett_check(
    x: ArrayLike | Lifetimes,
    fit: BoundedFit | None = None,
    *,
    ax: Axes | None = None,
    label: str = "value",
) -> Axes:
    """The check of the model: its inverse function through the unshifted points."""
    fit, points = _prepare(x, fit)
    ax = get_axes(ax)
    model = _model(fit, points)
    ax.plot(points.x, points.y, "o", color=DATA, markersize=4, label="data")
    ax.plot(model["x"], model["y"], color=MODEL, label="inverse function")
    ax.axvline(fit.shift, color=_RAW, linestyle=":", label="shift")
    _probability_axis(ax, model["y"][0], model["y"][-1])
    ax.set_xlabel(literal(label))
    corner = "lower left" if fit._sign < 0 else "lower right"
    return _finish(ax, fit, "Check of the model", corner)


def _prepare(x: ArrayLike | Lifetimes, fit: Any) -> tuple[BoundedFit, grid.Points]:
    """The fit, and its own points; or, where it has none, each value's."""
    if fit is None:
        fit = fit_fisher_tippett(x, "grid")
    if not isinstance(fit, BoundedFit):
        raise InputError(
            "fit must come from fit_fisher_tippett or fit_weibull3; got "
            f"{type(fit).__name__}."
        )
    model: Any = plotted(x, fit.distribution)
    data = model.fitter
    points = fit._points or grid.make_points(data.values, data.side, 0, None)
    if (n := points.count.sum()) != model.n:
        raise InputError(f"The fit is of {n} values, and x has {model.n}. {_OWN_FIT}")
    return fit, points


def _model(fit: BoundedFit, points: grid.Points) -> Any:
    y = np.linspace(points.y[0] - 1, points.y[-1] + 0.3, 200)
    return fit.inverse_check(-np.expm1(-np.exp(y)))


def _before_the_shift(ax: Axes, fit: BoundedFit, points: grid.Points) -> None:
    style: dict[str, Any] = {"color": _RAW, "markersize": 4, "fillstyle": "none"}
    ax.plot(np.log10(points.x), points.y, "s", label="before the shift", **style)
    if fit.shift_rule != "three_point":
        return
    y = np.linspace(points.y[0], points.y[-1], 100)
    curve = points.frame.value(grid.smooth_curve(points, y))
    ax.plot(np.log10(curve[curve > 0]), y[curve > 0], color=_RAW, linewidth=0.8)
    depth, height = grid.middle_point(points)
    middle = np.log10(points.frame.value(np.array(depth)))
    ax.plot(middle, height, "x", color="black", label="middle point of the three")


def _shape_scale(ax: Axes, shape: float, origin: float, stretch: float) -> None:
    """Marks on the line Y = 1, and the parallel through the origin that meets it."""
    marks = origin + grid.shape_scale(_SHAPES * stretch)
    ax.plot(marks, np.ones_like(marks), "|-", color="black", linewidth=0.8)
    style = {"textcoords": "offset points", "ha": "center", "fontsize": "x-small"}
    for value, mark in zip(_SHAPES, marks):
        if value not in (4, 5):  # their numbers would overlap
            ax.annotate(f"{value * stretch:g}", (mark, 1), xytext=(0, 6), **style)
    name = f"shape {shape:.3g}, by the parallel from ({origin:.10g}, 0)"
    end = origin + grid.shape_scale(np.array(shape))
    ax.plot([origin, end], [0, 1], "o-", color=GREEN, markersize=3, label=name)


def _probability_axis(ax: Axes, bottom: float, top: float) -> None:
    ax.set_yticks(plot_scores(_PERCENTS / 100), [f"{p:g}%" for p in _PERCENTS])
    ax.set_ylim(bottom, top)


def _finish(ax: Axes, fit: BoundedFit, title: str, corner: str) -> Axes:
    ax.set_ylabel(f"probability of {'exceeding' if fit._sign < 0 else 'not exceeding'}")
    title += f": {TITLES[fit.distribution]} distribution\n{textwrap.fill(str(fit), 80)}"
    return finish(ax, title, loc=corner, fontsize="small")
