"""A test's null distribution, with the observed value."""

import numpy as np

from .._inference.results import GoodnessOfFitResult
from .._shared.errors import InputError
from ._axes import BAND, DATA, MODEL, Axes, documented, finish, get_axes, literal

_LEVEL = 0.05


@documented("docs/statistics.md gives each statistic and its source.")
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
    if null is None or (finite := null[np.isfinite(null)]).size < 2:
        raise InputError(
            f"This result ({result.method}) has no simulated statistics to draw."
        )
    ax = get_axes(ax)
    # A few wild values would squeeze all the others into one bar.
    low, first, third, high = np.quantile(finite, [0.002, 0.02, 0.98, 0.998])
    span = (third - first) or abs(first) or 1.0
    low, high = max(low, first - span), min(high, third + span)
    near = low - 2 * span <= observed <= high + 2 * span
    if near:
        low, high = min(low, observed), max(high, observed)
    low, high = low - 0.05 * span, high + 0.05 * span
    bins = int(np.clip(np.sqrt(null.size), 10, 70))
    extent = max(low, null.min()), high  # many statistics pile up at zero
    counts, edges = np.histogram(finite, bins, extent)
    name = f"{null.size:,} simulated samples"
    density = counts / null.size / np.diff(edges)
    ax.stairs(density, edges, fill=True, color=DATA, alpha=0.75, label=name)
    if (bound := result.critical_values.get(_LEVEL)) is not None:
        ends = np.clip(np.atleast_1d(bound), low, high)
        regions = [(low, ends[0])] if result.tail != "upper" else []
        regions += [(ends[-1], high)] if result.tail != "lower" else []
        for region, words in zip(regions, (f"rejects at {_LEVEL:.0%}", None)):
            ax.axvspan(*region, color=BAND, zorder=0, label=words)
    name = f"observed: {observed:.4g}"
    if near:
        ax.axvline(observed, color=MODEL, linewidth=2, label=name)
    else:
        edge, arrow = (high, ">") if observed > high else (low, "<")
        name += ", off the axis"
        height = density.max() / 10
        ax.plot(edge, height, arrow, color=MODEL, ms=10, clip_on=False, label=name)
    ax.set(xlim=(low, high), ylim=(0, 1.3 * density.max()))
    ax.set(xlabel=literal(result.name), ylabel="density under the distribution")
    corner = "upper left" if result.tail == "lower" else "upper right"
    return finish(ax, f"{result.title} test\n{result.conclusion}", loc=corner)
