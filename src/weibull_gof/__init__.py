"""Goodness-of-fit tests for the Weibull distribution and its relatives.

>>> import weibull_gof as gof
>>> lives = [17.9, 33.0, 45.6, 54.1, 68.6, 93.1, 128.0]
>>> gof.goodness_of_fit(lives, "ad", rng=0).pvalue > 0.05
True
"""

import importlib
from typing import TYPE_CHECKING, Any

from ._data.lifetimes import Lifetimes
from ._data.survival import SurvivalCurve, survival_curve
from ._inference.fitting import confidence_intervals, fit
from ._inference.intervals import ConfidenceIntervals, Interval
from ._inference.results import BatteryResult, Fit, GoodnessOfFitResult
from ._inference.statistic import laplace_process, oreilly_stephens, statistic
from ._inference.testing import battery, critical_value, goodness_of_fit
from ._shared import old_pickles as _old_pickles
from ._shared.errors import InputError, TiesWarning

__version__ = "0.2.0"

__all__ = [
    "BatteryResult",
    "BoundedFit",
    "ConfidenceIntervals",
    "CriticalValue",
    "FileLifetimes",
    "Fit",
    "GeneralizedWeibullFit",
    "GoodnessOfFitResult",
    "InputError",
    "Interval",
    "Lifetimes",
    "Rate",
    "Rival",
    "Rivals",
    "StudyResult",
    "SurvivalCurve",
    "Table",
    "TiesWarning",
    "battery",
    "confidence_intervals",
    "critical_value",
    "fit",
    "fit_fisher_tippett",
    "fit_generalized_weibull",
    "fit_weibull3",
    "generalized_weibull",
    "goodness_of_fit",
    "laplace_process",
    "oreilly_stephens",
    "read",
    "rivals",
    "statistic",
    "study",
    "survival_curve",
]

_old_pickles.register_old_modules()

# Loaded on first use: these would double the time to import.
_ON_DEMAND = {
    "._data.reader": "FileLifetimes read",
    "._distributions.fisher_tippett": "BoundedFit Table fit_fisher_tippett "
    "fit_weibull3",
    "._distributions.generalized": "GeneralizedWeibullFit fit_generalized_weibull "
    "generalized_weibull",
    "._inference.rivals": "Rival Rivals rivals",
    "._study": "CriticalValue Rate StudyResult study",
}

if TYPE_CHECKING:
    from . import plots as plots  # noqa: F401
    from ._data.reader import FileLifetimes, read
    from ._distributions.fisher_tippett import (
        BoundedFit,
        Table,
        fit_fisher_tippett,
        fit_weibull3,
    )
    from ._distributions.generalized import (
        GeneralizedWeibullFit,
        fit_generalized_weibull,
        generalized_weibull,
    )
    from ._inference.rivals import Rival, Rivals, rivals
    from ._study import CriticalValue, Rate, StudyResult, study
else:  # a type checker that saw this would accept any name

    def __getattr__(name: str) -> Any:
        if name == "plots":
            return importlib.import_module(".plots", __name__)
        for module, names in _ON_DEMAND.items():
            if name in names.split():
                return getattr(importlib.import_module(module, __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
