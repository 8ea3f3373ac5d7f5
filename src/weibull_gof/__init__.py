"""Goodness-of-fit tests for the Weibull and exponential laws.

>>> import weibull_gof as gof
>>> lives = [17.9, 33.0, 45.6, 54.1, 68.6, 93.1, 128.0]
>>> gof.goodness_of_fit(lives, "ad", rng=0).pvalue > 0.05
True
"""

import importlib
from typing import Any

from ._errors import InputError, TiesWarning
from ._inference import battery, critical_value, goodness_of_fit
from ._lifetimes import Lifetimes
from ._results import BatteryResult, Fit, GoodnessOfFitResult
from ._statistic import fit, laplace_process, oreilly_stephens, statistic

__version__ = "0.1.0"

# Loaded on first use: these bring scipy.stats, which doubles the time to import.
_ON_DEMAND = {
    "confidence_intervals": "._intervals",
    "read": "._files",
    "study": "._study",
    "generalized_weibull": "._generalized",
    "fit_generalized_weibull": "._generalized",
    "fit_fisher_tippett": "._fisher_tippett",
    "fit_weibull3": "._fisher_tippett",
}

__all__ = [
    "BatteryResult",
    "Fit",
    "GoodnessOfFitResult",
    "InputError",
    "Lifetimes",
    "TiesWarning",
    "battery",
    "critical_value",
    "fit",
    "goodness_of_fit",
    "laplace_process",
    "oreilly_stephens",
    "statistic",
    *_ON_DEMAND,
]


def __getattr__(name: str) -> Any:
    if name == "plots":
        return importlib.import_module(".plots", __name__)
    if name not in _ON_DEMAND:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(_ON_DEMAND[name], __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
