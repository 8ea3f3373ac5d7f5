"""Score, Wald and likelihood-ratio tests of Weibull within a larger family.

The formulas are applied as they stand, to observed and simulated samples alike.
Where the information −ℓ″(θ₀) is negative, so are the score and Wald statistics.
Where θ̂ is infinite, Wald's is infinite and the ratio takes its finite limit.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from .._distributions.weibull.samples import Residuals
from .._shared import validation as check
from .._shared.types import Array
from . import families
from .catalogue import ALL_ESTIMATORS, Option, register

PROCEDURES = ("score", "wald", "lr")

_SOURCE = "Krit, Gaudoin, Xie and Remy 2016"
_FAMILIES = {
    "gg1": ("Generalized gamma", families.generalized_gamma),
    "gg2": ("Generalized gamma, Prentice's form", families.prentice_gamma),
    "ew": ("Exponentiated Weibull", families.exponentiated_weibull),
    "pgw": ("Power generalized Weibull", families.power_generalized_weibull),
    "mo": ("Marshall-Olkin", families.marshall_olkin),
    "mw": ("Modified Weibull", families.modified_weibull),
}


def likelihood_test(
    family: Callable[[Residuals], families.Likelihood], r: Residuals, procedure: str
) -> Array:
    """How far the residuals pull the family's parameter from its null value."""
    fit = r.shared(family)
    if procedure == "score":
        return fit.score**2 / fit.information
    if procedure == "wald":
        return fit.information * (fit.estimate - fit.null_value) ** 2
    return 2 * fit.gain(fit.estimate)


def _procedure(value: Any, n: int) -> str:
    return check.choice("procedure", value, PROCEDURES)


_likelihood = partial(register, "weibull", censoring=("right_censored",))

for _name, (_title, _family) in _FAMILIES.items():
    _likelihood(
        _name,
        _title,
        _SOURCE,
        estimators=("mle",) if _name == "gg1" else ALL_ESTIMATORS,
        options={"procedure": Option("score", _procedure, PROCEDURES)},
    )(partial(likelihood_test, _family))

_HAZARD_PARTS = ("mw/mle/wald", "pgw/me/wald")


@register("weibull", "t1", "Larger of mw and pgw", _SOURCE, parts=_HAZARD_PARTS)
def largest_part(distances: Array) -> Array:
    """The largest of the parts' standardized distances."""
    return np.max(distances, axis=0)


@_likelihood("g", "Mean of two gg1 tests", _SOURCE, parts=("gg1/wald", "gg1/lr"))
@register("weibull", "t2", "Mean of mw and pgw", _SOURCE, parts=_HAZARD_PARTS)
def mean_part(distances: Array) -> Array:
    """The mean of the parts' standardized distances."""
    return np.mean(distances, axis=0)
