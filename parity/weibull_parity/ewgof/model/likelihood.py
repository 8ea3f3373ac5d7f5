"""The likelihood tests: ℓ(θ), ℓ′(θ) and −ℓ″(θ₀) of each family, written out."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special

from ...engine.values.value import Array
from ..numbers import THIRD_PARAMETER_SEARCH, search_bound
from .problem import Problem
from .search import bounded_minimum, root

_TRIGAMMA_AT_ONE = math.pi**2 / 6
_EXCESS_TERMS = [(k > 1) / math.factorial(k) for k in range(18, -1, -1)]
_SCORE_TERMS = [max(k / 2 - 1, 0) / math.factorial(k) for k in range(18, -1, -1)]

# EWGoF's search minimises |θ^weight · ℓ′(θ)|^power. Its path depends on both.
_SEARCHED_SCORES = {"gg2": (1, 2), "pgw": (2, 1), "mo": (1, 1), "mw": (0, 1)}


class Family(NamedTuple):
    log_likelihood: Callable[[float], float]
    score: Callable[[float], float]
    information: float
    null_value: float = 1.0
    edge: float | None = None  # θ̂, where the maximum is at an end of the range


def _gg1(p: Problem) -> Family:
    total = p.view.y.sum()
    return Family(
        lambda theta: theta * total - p.n * special.gammaln(theta),
        lambda theta: total - p.n * special.digamma(theta),
        p.n * _TRIGAMMA_AT_ONE,
    )


def _series(w: Array, terms: list[float], direct: Array) -> Array:
    """The power series, where |w| is small and `direct` would cancel."""
    return np.where(np.abs(w) < 0.5, np.polyval(terms, w), direct)


def _gg2(p: Problem) -> Family:
    n, y, t = p.n, p.view.y, p.view.t

    def log_likelihood(theta: float) -> float:
        if theta == math.inf:  # the standard normal law
            return -n * math.log(2 * math.pi) / 2 - float(y @ y) / 2
        w = y / np.sqrt(theta)
        excess = np.expm1(w) - w
        if theta < 30:
            norm = (theta - 0.5) * np.log(theta) - special.gammaln(theta) - theta
        else:
            excess = _series(w, _EXCESS_TERMS, excess)
            stirling = np.polyval([-1 / 1680, 1 / 1260, -1 / 360, 1 / 12], theta**-2)
            norm = -math.log(2 * math.pi) / 2 - stirling / theta
        return n * norm - theta * excess.sum()

    def score(theta: float) -> float:
        w = y / np.sqrt(theta)
        terms = w + (0.5 * w - 1.0) * np.expm1(w)
        if theta < 30:
            norm = np.log(theta) - 0.5 / theta - special.digamma(theta)
        else:
            terms = _series(w, _SCORE_TERMS, terms)
            bernoulli = [1 / 132, -1 / 240, 1 / 252, -1 / 120, 1 / 12, 0]
            norm = np.polyval(bernoulli, theta**-2)
        return n * norm + terms.sum()

    information = n * (_TRIGAMMA_AT_ONE - 1.5) + (y + t * y * (y - 1)).sum() / 4
    edge = math.inf if (y**3).sum() >= 0 else None
    return Family(log_likelihood, score, information, edge=edge)


def _ew(p: Problem) -> Family:
    total = p.tails().log_u.sum()
    return Family(
        lambda theta: p.n * np.log(theta) + (theta - 1) * total,
        lambda theta: p.n / theta + total,
        p.n,
        edge=p.n / abs(total),  # the closed form
    )


def _pgw(p: Problem) -> Family:
    n, t = p.n, p.view.t
    log = np.logaddexp(0, p.view.y)
    total = log.sum()
    return Family(
        lambda theta: total / theta - n * np.log(theta) - np.exp(log / theta).sum(),
        lambda theta: -n / theta + log.dot(np.expm1(log / theta)) / theta / theta,
        (log * (2 * t + log * (1 + t))).sum() - n,
    )


def _mo(p: Problem) -> Family:
    n, survival, u = p.n, np.exp(-p.view.t), -np.expm1(-p.view.t)
    return Family(
        lambda theta: n * np.log(theta) - 2 * np.log(u + theta * survival).sum(),
        lambda theta: n / theta - 2 * survival.dot(1.0 / (u + theta * survival)),
        n - 2 * np.dot(survival, survival),
    )


def _mw(p: Problem) -> Family:
    t = p.view.t

    def log_likelihood(theta: float) -> float:
        return (theta * t + np.log1p(theta * t) - t * np.expm1(theta * t)).sum()

    def score(theta: float) -> float:
        tilt = theta * t
        return t.dot(1.0 + 1.0 / (1.0 + tilt) - t * np.exp(tilt))

    edge = 0.0 if score(0) <= 0 else None
    return Family(log_likelihood, score, (t**2 + t**3).sum(), 0.0, edge)


_FAMILIES = {"gg1": _gg1, "gg2": _gg2, "ew": _ew, "pgw": _pgw, "mo": _mo, "mw": _mw}


def _estimate(name: str, family: Family, p: Problem) -> float:
    if name == "ew":  # a closed form, which depends on how u is rounded
        return family.edge or 0.0
    searched = "third-parameter-search" in p.on and name in THIRD_PARAMETER_SEARCH
    if (name, searched) not in p.view.memo:
        if searched:
            weight, power = _SEARCHED_SCORES[name]
            theta = bounded_minimum(
                lambda theta: abs(theta**weight * family.score(theta)) ** power,
                THIRD_PARAMETER_SEARCH[name],
            )
        else:
            theta = root(family.score, 1.0) if family.edge is None else family.edge
        p.view.memo[name, searched] = np.float64(theta)
    theta = p.view.memo[name, searched]
    if searched and p.tweak.theta:
        search = THIRD_PARAMETER_SEARCH[name]
        theta = np.clip(
            theta + p.tweak.theta * search_bound(theta, search), *search[:2]
        )
    return theta


def _test(name: str, p: Problem) -> float:
    family = _FAMILIES[name](p)
    procedure = p.options.get("procedure", "score")
    if procedure == "score":
        return family.score(family.null_value) ** 2 / family.information
    theta = _estimate(name, family, p)
    if procedure == "wald":
        return family.information * (theta - family.null_value) ** 2
    return 2 * (family.log_likelihood(theta) - family.log_likelihood(family.null_value))


FORMULAS = {name: partial(_test, name) for name in _FAMILIES}
