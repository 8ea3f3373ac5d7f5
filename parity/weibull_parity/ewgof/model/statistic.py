"""The value of one statistic or fit."""

from collections.abc import Callable, Mapping

import numpy as np

from . import exponential, laplace, likelihood, weibull
from .problem import Problem

_FORMULAS: dict[str, Mapping[str, Callable[[Problem], float]]] = {
    "weibull": {**weibull.FORMULAS, **laplace.FORMULAS, **likelihood.FORMULAS},
    "exponential": exponential.FORMULAS,
}


def statistic(distribution: str, test: str, p: Problem) -> float:
    return _FORMULAS[distribution][test](p)


def parameter(name: str, p: Problem) -> float:
    shape, location = p.view.fit
    if name == "shape":
        return shape / p.view.stretch
    return p.view.origin * np.exp(location * p.view.stretch)
