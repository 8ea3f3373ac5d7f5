"""A study's rejection rates and critical values, against the sample size."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._shared.errors import InputError
from ._axes import COLOURS
from ._axes import Axes, Figure, documented, finish, get_axes, literal, new_figure

if TYPE_CHECKING:
    from .._study import Rate, StudyResult

# Each colour has a marker of its own, for print in grey.
_MARKERS = "os^vDPX"
_OTHERS = {"color": "#bbbbbb", "linewidth": 0.7, "marker": ".", "zorder": 1}
_BATTERY = {"color": "black", "linewidth": 2.2, "marker": "*", "zorder": 3}

_documented = documented("docs/studies.md defines the rates and the critical values.")


@_documented
def power_curves(
    result: StudyResult,
    *,
    ax: Axes | None = None,
    alternative: str | None = None,
    alpha: float | None = None,
) -> Axes:
    """Draw each test's rejection rate against n, from the result of `study`.

    One `alternative` is drawn with its 95% intervals. Without one, the curves show
    the mean power over the study's alternatives, or the size if it has only that.
    `alpha` is the study's first level unless given. Of many tests, the seven with
    the most power are named and the rest are grey.
    """
    from .._study.results import distinct, matching  # brings scipy.stats

    if not getattr(result, "rates", None):
        raise InputError("power_curves needs the result of a study with alternatives.")
    alpha = result.rates[0].alpha if alpha is None else alpha
    rates = matching(result.rates, alternative=alternative, alpha=alpha)
    rates = [rate for rate in rates if rate.kind == "power"] or rates
    alternatives = distinct(rate.alternative for rate in rates)
    by_test: dict[str, dict[int, list[Rate]]] = {}
    for rate in rates:
        by_test.setdefault(rate.test, {}).setdefault(rate.n, []).append(rate)

    ax = get_axes(ax)
    styles = _styles(result)
    for test, by_n in by_test.items():
        cells = np.array([[(r.rate, r.low, r.high) for r in c] for c in by_n.values()])
        mean, low, high = cells.mean(axis=1).T
        ax.plot(list(by_n), mean, markersize=5, **styles[test])
        if len(alternatives) == 1 and styles[test]["color"] != _OTHERS["color"]:
            ax.vlines(list(by_n), low, high, color=styles[test]["color"], linewidth=1)
    ax.axhline(alpha, color="#555555", linestyle=":", linewidth=1)
    kind = rates[0].kind
    top = 1.02 if kind == "power" else max(2 * alpha, *(1.05 * r.high for r in rates))
    title = (
        literal(alternatives[0])
        if len(alternatives) == 1
        else f"Mean over {len(alternatives)} distributions"
    )
    ax.set(ylim=(0, top), ylabel=f"{kind} at α = {alpha:g}")
    return _finish(ax, title, distinct(rate.n for rate in rates))


@_documented
def critical_value_curves(
    result: StudyResult, *, ax: Axes | None = None, test: str | None = None
) -> Axes:
    """Draw a test's critical values against n, a curve for each level and side.

    `test` is the study's first unless given.
    """
    from .._study.results import distinct, matching

    if not getattr(result, "critical_values", None):
        raise InputError("critical_value_curves needs a study with critical values.")
    values = matching(result.critical_values, test=test or _tests(result)[0])
    ax = get_axes(ax)
    for i, alpha in enumerate(distinct(value.alpha for value in values)):
        rows = [value for value in values if value.alpha == alpha]
        label = f"α = {alpha:g}"
        for side in ("upper", "lower"):
            points = [(r.n, b) for r in rows if (b := getattr(r, side)) is not None]
            if points:
                ax.plot(*zip(*points), markersize=5, label=label, **_style(i))
                label = "_the other side"
    ax.set_ylabel("critical value")
    return _finish(ax, literal(values[0].test), distinct(value.n for value in values))


def study_figure(result: StudyResult) -> Figure:
    """A panel for each alternative and level or, with no rates, for each test."""
    panels: list[dict[str, Any]] = [{"test": test} for test in _tests(result)]
    draw: Any = critical_value_curves
    if result.rates:
        cells = dict.fromkeys((rate.alternative, rate.alpha) for rate in result.rates)
        panels = [
            {"alternative": alternative, "alpha": alpha} for alternative, alpha in cells
        ]
        draw = power_curves
    rows = math.ceil(len(panels) / 4)
    columns = math.ceil(len(panels) / rows)
    figure = new_figure(max(3.1 * columns, 6), max(2.8 * rows, 4))
    figure.set_layout_engine("constrained", wspace=0.06, hspace=0.08)
    for place, panel in enumerate(panels, 1):
        ax = draw(result, ax=figure.add_subplot(rows, columns, place), **panel)
        if ax.get_legend():
            ax.get_legend().remove()
    # The panels share one legend: in a spare cell, or else beside the last panel.
    if len(panels) < rows * columns:
        spare = figure.add_subplot(rows, columns, len(panels) + 1)
        spare.legend(*ax.get_legend_handles_labels(), loc="center", frameon=False)
        spare.set_axis_off()
    else:
        ax.legend(loc="center left", bbox_to_anchor=(1.04, 0.5), frameon=False)
    return figure


def _tests(result: StudyResult) -> list[str]:
    rows: Sequence[Any] = result.critical_values or result.rates
    return list(dict.fromkeys(row.test for row in rows if row.test != "overall"))


def _style(index: int) -> dict[str, Any]:
    index %= len(COLOURS)
    return {"color": COLOURS[index], "marker": _MARKERS[index], "linewidth": 1.2}


def _styles(result: StudyResult) -> dict[str, dict[str, Any]]:
    """How to draw each test: the same in every panel of one study."""
    power = dict.fromkeys((rate.test for rate in result.rates), 0.0)
    for rate in result.rates:
        power[rate.test] += rate.rate if rate.kind == "power" else 0
    tests = _tests(result)
    strongest = sorted(tests, key=lambda test: -power[test])[: len(COLOURS)]
    named = [test for test in tests if test in strongest]
    others = [test for test in tests if test not in strongest]
    styles = {test: _BATTERY | {"label": test} for test in power}
    styles |= {test: _style(i) | {"label": test} for i, test in enumerate(named)}
    styles |= dict.fromkeys(others, _OTHERS)
    if others:
        styles[others[-1]] = _OTHERS | {"label": f"{len(others)} more"}
    return styles


def _finish(ax: Axes, title: str, sizes: Sequence[int]) -> Axes:
    ax.set(xscale="log", xlabel="sample size n")
    # Label the sizes themselves, but for those that would run into a neighbour.
    ticks, least_step = [sizes[0]], (sizes[-1] / sizes[0]) ** (1 / 8)
    for n in sizes[1:]:
        if n >= ticks[-1] * least_step:
            ticks.append(n)
    ax.set_xticks(ticks, [f"{n:,}" for n in ticks])
    ax.minorticks_off()
    ax.grid(linewidth=0.6)
    return finish(ax, title, fontsize="small")
