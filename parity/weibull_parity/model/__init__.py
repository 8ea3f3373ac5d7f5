"""The model: a slow, literal statement of each definition, with named switches.

It shares no code with the library. `value` gives its number under a set of
conventions; `bounds` tells how far a solver or rounding could move that number.
"""

import math
from collections.abc import Sequence

import numpy as np

from ..case import Case
from ..samples import Sample
from .problem import Problem
from .pvalue import pvalue
from .statistic import parameter, statistic
from .switches import NoDefinition, Tweak, switches

__all__ = ["NoDefinition", "value"]


def value(
    case: Case,
    sample: Sample,
    conventions: Sequence[str] = (),
    tweak: Tweak = Tweak(),
) -> float:
    """The case's value, or NaN where the arithmetic has none.

    Raises `NoDefinition` for options that the definitions do not cover.
    """
    problem = Problem(sample, case.options, switches(conventions), tweak)
    try:
        with np.errstate(all="ignore"):
            if case.kind == "fit":
                return float(parameter(case.output, problem))
            if case.kind == "pvalue":
                return float(pvalue(case, problem))
            return float(statistic(case.distribution, case.test, problem))
    except ArithmeticError:
        return math.nan
