"""The value of one statistic or fit."""

import math
from collections.abc import Callable, Mapping

import numpy as np

from . import exponential, laplace, likelihood, weibull
from .problem import Problem

_FORMULAS: dict[str, Mapping[str, Callable[[Problem], float]]] = {
    "weibull": {**weibull.FORMULAS, **laplace.FORMULAS, **likelihood.FORMULAS},
    "exponential": exponential.FORMULAS,
}

# Factors that ports add to a statistic, or take from it.
FACTORS: dict[str, Callable[[int], float]] = {
    "sqrt(n)": math.sqrt,
    "n": float,
    "1/sqrt(n)": lambda n: 1 / math.sqrt(n),
    "1/n": lambda n: 1 / n,
    "1+0.2/sqrt(n)": lambda n: 1 + 0.2 / math.sqrt(n),
    "1+0.16/n": lambda n: 1 + 0.16 / n,
    "1+0.5/n": lambda n: 1 + 0.5 / n,
    "1+0.6/n": lambda n: 1 + 0.6 / n,
    "1+0.75/n+2.25/n^2": lambda n: 1 + 0.75 / n + 2.25 / n**2,
    "2": lambda n: 2,
    "1/2": lambda n: 0.5,
}


def statistic(distribution: str, test: str, p: Problem) -> float:
    value = _FORMULAS[distribution][test](p)
    return value * FACTORS[p.on["factor"]](p.n) if "factor" in p.on else value


def parameter(name: str, p: Problem) -> float:
    shape, location = p.view.fit
    if name == "shape":
        return shape / p.view.stretch
    return p.view.origin * np.exp(location * p.view.stretch)
