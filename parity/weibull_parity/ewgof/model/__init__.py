"""The model: a slow, literal statement of each definition, with named switches.

It shares no code with the library. `value` gives its number under a set of
conventions, and under a `Tweak` that stands for rounding or a solver.
"""

import math
from collections.abc import Sequence

import numpy as np

from ...engine.cases.sample import Sample
from ..case import Case
from ..cases import built_in
from . import rules
from .problem import Problem
from .pvalue import pvalue
from .statistic import parameter, statistic
from .switches import NoDefinition, Tweak, switches

__all__ = ["NoDefinition", "fit", "value"]


def value(
    case: Case,
    sample: Sample,
    conventions: Sequence[str] = (),
    tweak: Tweak = Tweak(),
) -> float:
    """The case's value, or NaN where the arithmetic has none.

    Raises `NoDefinition` for options that the definitions do not cover.
    """
    on = switches(conventions)
    case = built_in()[on["statistic"]] if "statistic" in on else case
    problem = Problem(sample, case.options, on, tweak)
    try:
        with np.errstate(all="ignore"):
            if case.kind == "fit":
                plain = parameter(case.output, problem)
            elif case.kind == "pvalue":
                plain = pvalue(case, problem)
            else:
                plain = statistic(case.distribution, case.test, problem)
        return rules.finished(float(plain), on, problem.n)
    except ArithmeticError:
        return math.nan


def fit(case: Case, sample: Sample, conventions: Sequence[str]) -> tuple[float, ...]:
    """The shape and the scale behind the case's value."""
    problem = Problem(sample, case.options, switches(conventions))
    with np.errstate(all="ignore"):
        return tuple(float(parameter(name, problem)) for name in ("shape", "scale"))
