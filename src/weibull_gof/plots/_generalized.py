"""Generalized Weibull plots: the shapes of the hazard, and a fit against data."""

from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .._data.lifetimes import Lifetimes
from .._shared import validation as check
from .._shared.errors import InputError
from ._axes import DATA, GREEN, MODEL, Axes, documented, finish, get_axes, literal
from ._comparison import plotted, ranked
from ._probability import life_axis

if TYPE_CHECKING:
    from .._distributions.generalized import GeneralizedWeibullFit

_ONE_OF_EACH = ((1.5, 1.0), (0.7, 1.5), (4.0, 8.0), (0.75, 0.05), (1.0, 1.0))
_COLOURS = (DATA, MODEL, GREEN, "#cc79a7", "#555555", "#e69f00")
_DASHES = ("-", "--", "-.", (0, (5, 1, 1, 1, 1, 1)), ":")
_MOST_MARKERS = 2000

_documented = documented(
    "docs/generalized-weibull.md defines the distribution and its hazard."
)


def _hazard_shape(theta0: float, theta1: float) -> str:
    """The hazard starts as x^(θ₀ − 1), ends as x^(θ₀/θ₁ − 1) and turns once at most."""
    early, late = np.sign(theta0 - 1), np.sign(theta0 - theta1)
    if early * late < 0:
        return "hump" if early > 0 else "bathtub"
    return ("falling", "constant", "rising")[int(np.sign(early + late)) + 1]


@_documented
def generalized_weibull_hazards(
    shapes: ArrayLike | None = None, *, ax: Axes | None = None
) -> Axes:
    """The hazard for each pair (θ₀, θ₁) in `shapes`, with the median life as the unit.

    By default there is one of each kind: rising, falling, hump, bathtub, constant.
    """
    from .._distributions.generalized import generalized_weibull

    pairs = check.numbers(_ONE_OF_EACH if shapes is None else shapes, "shapes")
    if pairs.shape[1:] != (2,):
        raise InputError("shapes must hold one or more pairs (theta0, theta1).")
    check.require_positive(pairs, "The generalized Weibull distribution", name="shapes")
    ax = get_axes(ax)
    columns = pairs[:, :1], pairs[:, 1:]
    # At one θ₂ the distributions would live for very different times.
    scale = 1 / generalized_weibull.median(*columns)
    # A steep distribution's hazard must be seen where its lives end, not far beyond
    # them all.
    first, last = generalized_weibull.ppf([0.001, 0.999], *columns, scale=scale).T
    low = first.min() if first.min() > 0.3 else 0
    high = min(last.max(), 3)
    x = low + (high - low) * np.linspace(0, 1, 601)[1:] ** 2
    rates = generalized_weibull.hazard(x, *columns, scale=scale)
    styles = zip(cycle(_COLOURS), cycle(_DASHES))
    for (theta0, theta1), rate, (colour, dashes) in zip(pairs, rates, styles):
        name = f"{_hazard_shape(theta0, theta1)}: θ₀ = {theta0:g}, θ₁ = {theta1:g}"
        ax.plot(x, rate, color=colour, linestyle=dashes, label=name)
    # Many hazards have a pole at zero, which must not set the height.
    shown = rates[:, x > 0.1]
    ax.set_ylim(0, 1.3 * np.max(shown, where=shown < 1e300, initial=1e-300))
    ax.set(xlim=(low, high), xlabel="age, in median lives", ylabel="hazard")
    title = "Hazards of the generalized Weibull distribution"
    return finish(ax, title, loc="upper center", ncols=2, framealpha=1)


@_documented
def generalized_weibull_fit(
    x: ArrayLike | Lifetimes,
    fit: "GeneralizedWeibullFit | None" = None,
    *,
    ax: Axes | None = None,
    label: str = "lifetime",
) -> Axes:
    """The data and a fitted distribution as cumulative hazards, on logarithmic axes.

    A Weibull distribution is a straight line there, and θ₁ bends it: down when above 1,
    up when below. `fit` comes from `fit_generalized_weibull`; None fits all three
    parameters. `label` names the values.
    """
    from .._distributions.generalized import GeneralizedWeibullFit

    model = plotted(x, "generalized_weibull")
    fit = model.fit("mle") if fit is None else fit
    if not isinstance(fit, GeneralizedWeibullFit) or np.ndim(fit.theta0):
        raise InputError("fit must be fit_generalized_weibull's result for one sample.")
    values, positions, _ = ranked(model, _MOST_MARKERS)
    spent, grid = -np.log1p(-positions), np.geomspace(values[0], values[-1], 400)
    ax = get_axes(ax)
    ax.loglog(values, spent, "o", color=DATA, ms=4, label=f"{model.n:,} values")
    name = f"θ₀ = {fit.theta0:.4g}, θ₁ = {fit.theta1:.4g}, θ₂ = {fit.theta2:.4g}"
    ax.plot(grid, -fit.law.logsf(grid), color=MODEL, label=name)
    ax.set_ylim(spent[0] / 4, spent[-1] * 2)
    life_axis(ax, values[[0, -1]])
    ax.set(xlabel=literal(label), ylabel="cumulative hazard, −ln(1 − F)")
    return finish(ax, "Generalized Weibull fit", loc="upper left")
