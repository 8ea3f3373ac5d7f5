"""Plots, as functions that take and return Matplotlib axes.

Without `ax=`, each makes a figure of its own, which pyplot does not know of: keep it
with `save`, or show `ax.figure` in a notebook. Matplotlib is the extra "plot".
"""

from ._axes import save
from ._fisher_tippett import (
    fisher_tippett_check,
    fisher_tippett_distribution,
    fisher_tippett_grid,
)
from ._generalized import generalized_weibull_fit, generalized_weibull_hazards
from ._null import null_plot
from ._power import critical_value_curves, power_curves
from ._probability import pp_plot, probability_plot, qq_plot

__all__ = [
    "critical_value_curves",
    "fisher_tippett_check",
    "fisher_tippett_distribution",
    "fisher_tippett_grid",
    "generalized_weibull_fit",
    "generalized_weibull_hazards",
    "null_plot",
    "power_curves",
    "pp_plot",
    "probability_plot",
    "qq_plot",
    "save",
]
