"""Results that an earlier release pickled still open.

A pickle names the module of each class and function that it holds. For a module that
has moved since, a stand-in under the old name hands on to the new one.
"""

import importlib
import sys
from functools import partial
from types import ModuleType
from typing import Any

_PACKAGE = "weibull_gof"
_MOVED = {
    "_censoring": "_distributions.censored",
    "_censoring.estimates": "_data.survival",
    "_censoring.likelihood": "_distributions.censored.likelihood",
    "_censoring.profile": "_distributions.censored.profile",
    "_errors": "_shared.errors",
    "_files": "_data.reader",
    "_files.sample": "_data.reader",
    "_fisher_tippett": "_distributions.fisher_tippett",
    "_fisher_tippett.frame": "_distributions.fisher_tippett.frame",
    "_fisher_tippett.grid": "_distributions.fisher_tippett.grid",
    "_fisher_tippett.intervals": "_distributions.fisher_tippett.intervals",
    "_fisher_tippett.results": "_distributions.fisher_tippett.results",
    "_generalized": "_distributions.generalized",
    "_generalized.fitting": "_distributions.generalized.fitting",
    "_generalized.intervals": "_distributions.generalized.intervals",
    "_generalized.law": "_distributions.generalized.functions",
    "_intervals": "_inference.intervals",
    "_lifetimes": "_data.lifetimes",
    "_results": "_inference.results",
    "_weibull": "_distributions.weibull.intervals",
}


def register_old_modules() -> None:
    """A new module is imported only when a pickle asks for one of its names."""
    for old, new in _MOVED.items():
        stand_in = ModuleType(f"{_PACKAGE}.{old}")
        vars(stand_in)["__getattr__"] = partial(_look_up, f"{_PACKAGE}.{new}")
        sys.modules[stand_in.__name__] = stand_in


def _look_up(module: str, name: str) -> Any:
    if name.startswith("__"):  # asked by tools that scan every loaded module
        raise AttributeError(name)
    return getattr(importlib.import_module(module), name)


def upgraded_intervals(state: dict[str, Any]) -> dict[str, Any]:
    """The fields of `ConfidenceIntervals`. The first release kept only the pivots."""
    if "_shapes" not in state:
        return state
    from .._distributions.weibull.intervals import pivotal_limits

    pivots = state.pop("_shapes"), state.pop("_locations")
    limits = pivotal_limits(state["fit"], state["level"], *pivots, "simulation")
    return state | {
        "parameters": limits.parameters,
        "_quantile": limits.quantile,
        "_reliability": limits.reliability,
        "_mean": limits.mean,
    }
