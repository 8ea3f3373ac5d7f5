"""The Weibull statistics on the Laplace transform."""

import math
from functools import cache
from typing import Any

import numpy as np
from scipy import special

from ...engine.values.value import Array
from .problem import Problem

_GAMMA = np.euler_gamma
_VARIANCE = math.pi**2 / 6
_POINTS = np.linspace(-1, -0.01, 100)


def _v(p: Problem, points: Any) -> Array:
    s = np.atleast_1d(points)
    transform = np.exp(-s[:, None] * p.view.y).sum(axis=1) / p.n
    return math.sqrt(p.n) * (transform - special.gamma(1 - s))


def laplace_process(p: Problem) -> float:
    return _v(p, p.options["points"])[0]


def lt(p: Problem) -> float:
    s = np.array(p.options.get("points", _POINTS))
    a = p.options.get("a", -5)
    return (np.exp(a * s - np.exp(a * s)) * _v(p, s) ** 2).sum()


def cq_star(p: Problem) -> float:
    v = _v(p, [-0.1, 0.02])
    form = 0.53 * v[0] ** 2 - 2 * 0.91 * v[0] * v[1] + 1.59 * v[1] ** 2
    return form / (1.59 * 0.53 - 0.91**2)


@cache
def _inverse_covariance(
    points: tuple[float, ...], estimator: str, wrong_sign: bool, rounded: bool
) -> Array:
    """Of e^−sY + sΓ(1−s)·L(Y) + sΓ′(1−s)·S(Y), by quadrature over the law of Y."""
    s = np.array(points)
    y = np.arange(-3200, 40) / 8
    t = np.exp(y)
    if estimator == "me":
        basis = np.array([y + _GAMMA, (y + _GAMMA) ** 2])
        to_scale = np.array([0, 1 / (2 * _VARIANCE)])
        influence = np.array([[1, 0] + _GAMMA * to_scale, to_scale])
    else:
        basis = np.array([t - 1, y * t - y - 1])  # the scores for location and scale
        weighted = basis * np.exp((y - t) / 2)
        influence = np.linalg.inv(weighted @ weighted.T / 8)
    terms = np.vstack([np.exp(-np.outer(s, y)), basis])
    means = terms @ np.exp(y - t) / 8
    weighted = (terms - means[:, None]) * np.exp((y - t) / 2)
    covariance = weighted @ weighted.T / 8
    if rounded:
        covariance[-1, -2] = covariance[-2, -1] = -2 * 1.202057
    drift = (s * special.gamma(1 - s))[:, None] * np.column_stack(
        [np.full(len(s), -1 if wrong_sign else 1), special.digamma(1 - s)]
    )
    fitted = drift @ influence * (estimator != "given")
    mixing = np.hstack([np.eye(len(s)), fitted])
    return np.linalg.pinv(mixing @ covariance @ mixing.T, 1e-12)


def cq(p: Problem) -> float:
    points = tuple(p.options.get("points", (-1, 0.4)))
    estimator = p.options.get("estimator", "given")
    if p.on.get("estimator") in ("mle", "me"):
        estimator = p.on["estimator"]
    wrong_sign = "cq-covariance-sign" in p.on and estimator == "mle"
    rounded = "rounded-constants" in p.on and estimator == "me"
    v = _v(p, points)
    return float(v @ _inverse_covariance(points, estimator, wrong_sign, rounded) @ v)


FORMULAS = {f.__name__: f for f in (laplace_process, lt, cq_star, cq)}
