"""A test's null distribution, with the observed value."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .._errors import InputError
from .._results import GoodnessOfFitResult
from ._axes import BAND, DATA, GRID, MODEL, get_axes, literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LEVEL = 0.05


def null_plot(result: GoodnessOfFitResult, *, ax: Axes | None = None) -> Axes:
    """The simulated statistics of a test, its 5% rejection region and the observed one.

    `result` comes from `goodness_of_fit`, or is one test of a battery. An observed
    value far beyond the simulated ones is shown by an arrow at the edge.
    """
    if not isinstance(result, GoodnessOfFitResult):
        raise InputError(
            "null_plot takes the result of one test: goodness_of_fit(x), or "
            "battery(x)['ad']."
        )
    null, observed = result.null_distribution, result.statistic
    if null is None or np.isfinite(null).sum() < 2:
        raise InputError(
            f"This result ({result.method}) has no simulated statistics to draw."
        )
    ax = get_axes(ax)
    # A few wild values would squeeze all the others into one bar.
    low, high = np.quantile(null[np.isfinite(null)], [0.002, 0.998])
    first, third = np.quantile(null[np.isfinite(null)], [0.02, 0.98])
    span = (third - first) or abs(first) or 1.0
    low, high = max(low, first - span), min(high, third + span)
    near = low - 2 * span <= observed <= high + 2 * span
    if near:
        low, high = min(low, observed), max(high, observed)
    low, high = low - 0.05 * span, high + 0.05 * span
    bins = int(np.clip(np.sqrt(null.size), 10, 70))
    extent = max(low, null.min()), high  # many statistics pile up at zero
    counts, edges = np.histogram(null[np.isfinite(null)], bins, extent)
    name = f"{null.size:,} simulated samples"
    density = counts / null.size / np.diff(edges)
    ax.stairs(density, edges, fill=True, color=DATA, alpha=0.75, label=name)
    _rejection_region(ax, result, low, high)
    name = f"observed: {observed:.4g}"
    if near:
        ax.axvline(observed, color=MODEL, linewidth=2, label=name)
    else:
        edge, arrow = (high, ">") if observed > high else (low, "<")
        name += ", off the axis"
        height = density.max() / 10
        ax.plot(edge, height, arrow, color=MODEL, ms=10, clip_on=False, label=name)
    ax.set(
        xlim=(low, high), xlabel=literal(result.name), ylabel="density under the law"
    )
    ax.set_ylim(0, 1.3 * density.max())
    ax.set_title(f"{result.title} test\n{result.conclusion}", size="medium")
    ax.grid(color=GRID)
    ax.set_axisbelow(True)
    ax.legend(loc="upper left" if result.tail == "lower" else "upper right")
    return ax


def _rejection_region(
    ax: Axes, result: GoodnessOfFitResult, low: float, high: float
) -> None:
    bound = result.critical_values.get(_LEVEL)
    if bound is None:
        return
    ends = np.clip(np.atleast_1d(bound), low, high)
    regions = [(low, ends[0])] if result.tail != "upper" else []
    regions += [(ends[-1], high)] if result.tail != "lower" else []
    for region, name in zip(regions, (f"rejects at {_LEVEL:.0%}", None)):
        ax.axvspan(*region, color=BAND, zorder=0, label=name)
