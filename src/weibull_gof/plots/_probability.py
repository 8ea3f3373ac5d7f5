# mypy: enable-incomplete-feature=Unpack
"""Weibull probability paper, and the Q-Q and P-P plots."""

from collections.abc import Callable, Iterator
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from .._data.lifetimes import Lifetimes
from .._distributions.weibull.estimators import plot_scores
from .._shared import validation as check
from .._shared.errors import InputError, refusal
from .._shared.types import Array, PlotOptions
from ._axes import BAND, DATA, MARKS, MODEL, Axes, documented, finish, get_axes, literal
from ._comparison import Comparison, compare, thinned

# In order of preference: a mark is drawn if those before it have left it room.
_PERCENTS = (63.2, 10, 1, 99, *(10.0**-k for k in range(1, 9)), 90, 30, 5, 2, 20, 50)
_PERCENTS += (99.99, 99.9, 0.5, 0.2, 80, 3, 40)
_FOOT_MARKS = (
    ("censored: still running", ">", 0.02),
    ("censored: failed before this time", "<", 0.045),
    ("entry age", "|", 0.07),
)

_documented = documented("docs/plots.md defines the positions and the band.")


@_documented
def probability_plot(
    x: ArrayLike | Lifetimes,
    *,
    ax: Axes | None = None,
    label: str = "lifetime",
    **options: Unpack[PlotOptions],
) -> Axes:
    """A sample on Weibull paper, with its fitted line and a simultaneous band.

    Weibull data lie near a straight line. If the distribution holds, all the points
    stay inside the band together with probability `level`; those outside are marked.

    Parameters
    ----------
    x
        One sample. Points stand at their median ranks, (i − 0.3)/(n + 0.4). Under
        censoring other than type II they stand on the Kaplan-Meier or Turnbull
        estimate. Censored units and entry ages are marked along the foot.
    ax, label
        The axes to draw on, or None for new ones; and the name of the values.
    **options
        `distribution`, `estimator`, `params`, `theta0` to `theta2`, `left_censored`,
        `right_censored`, `resolution`, `rng` and `progress`, as for a test; `level`
        (0.95, or None for no band); `n_resamples` (1999).
    """
    ax = get_axes(ax)
    c = compare(x, **options)
    check.require_positive(c.model.listed, "Weibull paper")
    y = plot_scores(c.positions)
    ends = np.array([y.min() - 0.35, y.max() + 0.25])
    if isinstance(x, Lifetimes) and x.count(x.truncated):
        ends[0] -= 0.06 * np.ptp(ends)  # room for the marks of the entry ages
    logs = np.log(c.x[[0, -1]])
    # A unit censored far from all failures is marked at the edge.
    reach = logs + np.array([-1, 1]) * max(np.ptp(logs), 1)
    marks = {kind: np.log(times).clip(*reach) for kind, times in _foot_marks(x)}
    logs = np.concatenate([logs, *marks.values()])
    if c.frozen is not None:
        # A given distribution may lie far from the data, and both must be seen.
        lives = c.life(np.array([y.min(), y.max()]))
        logs = np.append(logs, np.log(lives[lives > 0]))
    margin = 0.12 * (np.ptp(logs) or 1)
    limits = np.exp(np.clip([logs.min() - margin, logs.max() + margin], -690, 690))
    _require_drawable(c.x, limits)
    ax.set(xscale="log", xlim=limits, ylim=ends)
    _band(c, ax.fill_betweenx, y, lambda band: np.clip(c.life(band), *limits))
    if c.frozen is not None:
        low, high = np.clip(ends, *c.residual(limits))
        line = np.linspace(low, high, 200)
        _line(ax, c, c.life(line), line)
    _points(ax, c, c.x, y)
    style: dict[str, Any] = {"fillstyle": "none", "markersize": 5, "color": MARKS}
    style["transform"] = ax.get_xaxis_transform()
    for (name, marker, foot), at in marks.items():
        ax.plot(np.exp(at), np.full(at.size, foot), marker, label=name, **style)
    life_axis(ax, limits)
    _percent_axis(ax, ends)
    ax.set(xlabel=literal(label), ylabel="failed")
    return _finish(ax, c, "probability plot")


@_documented
def qq_plot(
    x: ArrayLike | Lifetimes,
    *,
    ax: Axes | None = None,
    label: str = "lifetime",
    **options: Unpack[PlotOptions],
) -> Axes:
    """A sample against the fitted quantiles, which shows the upper tail best.

    The arguments and the band are those of `probability_plot`.
    """
    ax = get_axes(ax)
    c = _fitted(x, options)
    expected = c.life(plot_scores(c.positions))
    ends = np.array([min(c.x[0], expected.min()), max(c.x[-1], expected.max())])
    _require_drawable(np.abs(ends).max(keepdims=True), np.sort(np.abs(ends)))
    reach = ends + np.array([-2, 2]) * np.ptp(ends)
    _band(c, ax.fill_between, expected, lambda band: np.clip(c.life(band), *reach))
    diagonal = [expected.min(), expected.max()]
    _line(ax, c, diagonal, diagonal)
    _points(ax, c, expected, c.x)
    ax.set(xlabel="quantile of the distribution", ylabel=literal(label))
    return _finish(ax, c, "Q–Q plot")


@_documented
def pp_plot(
    x: ArrayLike | Lifetimes,
    *,
    ax: Axes | None = None,
    label: str = "lifetime",
    **options: Unpack[PlotOptions],
) -> Axes:
    """The fitted probabilities against the ranks, which shows the middle best.

    The arguments and the band are those of `probability_plot`.
    """

    def probability(residual: Array) -> Array:
        return -np.expm1(-np.exp(np.minimum(residual, 10)))

    ax = get_axes(ax)
    c = _fitted(x, options)
    _band(c, ax.fill_between, c.positions, probability)
    end = c.positions.max() if c.model.units > c.model.left_censored + c.model.n else 1
    _line(ax, c, [0, end], [0, end])
    _points(ax, c, c.positions, probability(c.residual(c.x)))
    ax.set_xlabel("median rank" if c.ranked else "estimated share failed")
    ax.set_ylabel(f"probability of {literal(label)} under the distribution")
    return _finish(ax, c, "P–P plot")


def _fitted(x: Any, options: PlotOptions) -> Comparison:
    comparison = compare(x, **options)
    if comparison.frozen is None:
        raise refusal(
            "This plot needs a distribution, and left censoring gives no fit. Give "
            "{params=}, or draw the probability plot."
        )
    return comparison


def _require_drawable(values: Array, limits: Array) -> None:
    """Matplotlib's own arithmetic fails near the ends of the floating-point range."""
    if values.min() < 1e-150 or limits[1] > 1e150:
        raise InputError(
            "The values or their distribution reach beyond 1e-150 to 1e150, and cannot "
            "be drawn. Change the unit."
        )


def _foot_marks(data: Any) -> Iterator[tuple[tuple[str, str, float], Array]]:
    """Each kind of mark, as its name, marker and height, with its times."""
    if not isinstance(data, Lifetimes):
        return
    kinds = (
        (data.lower, data.running),
        (data.upper, data.before),
        (data.entry, data.truncated),
    )
    for mark, (times, rows) in zip(_FOOT_MARKS, kinds):
        at = np.unique(times[rows & (data.counts > 0) & (times > 0)])
        if at.size:
            yield mark, at[thinned(at.size)]


def _band(c: Comparison, fill: Any, at: Array, edges: Callable[[Array], Array]) -> None:
    if c.band is not None:
        name = f"{100 * c.level:g}% simultaneous band"
        fill(at, *edges(c.band), color=BAND, label=name)


def _line(ax: Axes, c: Comparison, x: ArrayLike, y: ArrayLike) -> None:
    name = str(c.model.fitted(c.estimator) or c.model.subject(c.estimator))
    ax.plot(x, y, color=MODEL, label=name)


def _points(ax: Axes, c: Comparison, x: Array, y: Array) -> None:
    censored = c.model.units - c.model.n
    name = f"{c.model.n:,} values"
    if censored:
        name = f"{c.model.n:,} failures, {censored:,} censored"
    if x.size < c.model.x.size:
        name += f" ({x.size} drawn)"
    size = 4.5 if x.size <= 100 else 2.5
    ax.plot(x, y, "o", color=DATA, markersize=size, label=name)
    if (out := c.outside).any():
        style: dict[str, Any] = {"fillstyle": "none", "markeredgewidth": 0.8}
        name = f"{out.sum()} outside the band"
        ax.plot(x[out], y[out], "ko", markersize=size + 3, label=name, **style)


def life_axis(ax: Axes, limits: Array) -> None:
    """Plain numbers on the logarithmic axis, however few or many decades it spans."""
    from matplotlib import ticker

    decades = np.log10(limits[1]) - np.log10(limits[0])
    if decades < 0.9:
        ax.xaxis.set_major_locator(ticker.MaxNLocator(6))
        ax.xaxis.set_minor_locator(ticker.NullLocator())
    elif decades < 3.5:
        short = 0.001 < limits[0] and limits[1] < 20_000
        steps = (1, 2, 5) if decades < (2.6 if short else 1.7) else (1, 3)
        ax.xaxis.set_major_locator(ticker.LogLocator(subs=steps))
    style = ",.10g" if 1e-4 < limits[0] and limits[1] < 1e7 else ".6g"
    ax.xaxis.set_major_formatter(ticker.StrMethodFormatter(f"{{x:{style}}}"))
    ax.xaxis.set_minor_formatter(ticker.NullFormatter())


def _percent_axis(ax: Axes, ends: Array) -> None:
    marks: dict[float, str] = {}
    for percent, y in zip(_PERCENTS, plot_scores(np.array(_PERCENTS) / 100)):
        room = all(abs(y - other) > (ends[1] - ends[0]) / 20 for other in marks)
        if room and ends[0] <= y <= ends[1]:
            marks[y] = f"{np.format_float_positional(percent, 8, trim='-')}%"
    ax.set_yticks(sorted(marks), [marks[y] for y in sorted(marks)])


def _finish(ax: Axes, c: Comparison, kind: str) -> Axes:
    model = c.model.title
    title = f"{model[0].upper()}{model[1:]} {kind}"
    return finish(ax, title, loc="upper left", fontsize="small", framealpha=1)
