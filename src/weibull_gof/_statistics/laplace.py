"""Weibull tests on the Laplace transform of the residuals."""

import math
from functools import lru_cache, partial
from typing import Any

import numpy as np
from scipy import linalg, special

from .._distributions.weibull.samples import GIVEN, Residuals
from .._shared import validation as check
from .._shared.errors import InputError
from .._shared.numerics import dot, mean
from .._shared.types import Array
from .catalogue import ALL_ESTIMATORS, Option, register

Points = tuple[float, ...]
Rule = tuple[Points, Array]  # nodes, and the square roots of their weights

_fitted = partial(register, "weibull", estimators=ALL_ESTIMATORS)

_VARIANCE = np.pi**2 / 6  # of Y, the logarithm of a standard exponential


def parse_points(value: Any, n: int = 0) -> Points:
    """Points at which the transform has a finite variance."""
    points = check.numbers(
        (value,) if isinstance(value, (int, float)) else value, "points"
    )
    if points.ndim != 1 or not points.size:
        raise InputError("points must be a flat list of one number or more.")
    if points.max() >= 0.5 or points.min() < -20:
        raise InputError(
            "points must be at least -20 and below 0.5, where the variance of the "
            f"transform becomes infinite; got {points.min():g} to {points.max():g}."
        )
    return tuple(points.tolist())


def process(y: Array, points: Points) -> Array:
    """v(s) = √n (mean e^−sy − Γ(1 − s)), a column for each point."""
    terms = np.empty_like(y)
    means = [mean(np.exp(np.multiply(y, -s, out=terms), out=terms)) for s in points]
    expected = special.gamma(1 - np.array(points))
    return math.sqrt(y.shape[-1]) * (np.stack(means, axis=-1) - expected)


@lru_cache(maxsize=16)
def _rules(points: Points, a: float, size: int) -> tuple[Rule, Rule, float]:
    """The weighted points; Gauss's rule for that measure; and its error constant.

    v(s)² is smooth, so a few well-placed nodes give its sum over many points. The
    rule's error is the constant times the derivative of order 2·size.
    """
    exponent = a * np.array(points)
    root_weights = np.exp((exponent - np.exp(exponent)) / 2)
    whole = points, root_weights
    if len(points) <= size or min(points) < -1 or max(points) > 0:
        return whole, whole, math.inf
    bordered = np.diag((0, *points))
    bordered[0, 1:] = bordered[1:, 0] = root_weights
    jacobi = linalg.hessenberg(bordered)
    nodes, vectors = np.linalg.eigh(jacobi[1 : size + 1, 1 : size + 1])
    constant = np.prod(np.diag(jacobi, -1)[: size + 1]) ** 2 / math.factorial(2 * size)
    return whole, (tuple(nodes), jacobi[1, 0] * vectors[0]), constant


@_fitted(
    "lt",
    "Laplace transform",
    "Krit 2014",
    options={
        "points": Option(tuple((np.arange(-100, 0) / 100).tolist()), parse_points),
        "a": Option(-5.0, lambda value, n: check.real("a", value)),
    },
)
def laplace_transform(r: Residuals, points: Points, a: float) -> Array:
    """The weighted sum of v(s)² over the points."""
    size = 16 if r.n <= 2000 else 26  # a longer sample reaches further
    whole, gauss, constant = _rules(points, a, size)
    # For s in [−1, 0] no term e^−sy is above 1 + t, and each derivative multiplies
    # it by y. To this order, those of Γ(1 − s) grow as if |y| were 0.6·size.
    rate = 2 * np.maximum(np.maximum(-r.y[:, 0], r.y[:, -1]), 0.6 * size)
    bound = constant * rate ** (2 * size) * r.n * (2 + mean(r.t)) ** 2
    out = np.empty(len(r.y))
    for rows, (nodes, root_weights) in (
        (bound < 1e-13, gauss),
        (~(bound < 1e-13), whole),
    ):
        if rows.any():
            weighted = process(r.y[rows], nodes) * root_weights
            out[rows] = dot(weighted, weighted)
    return out


def _squared_length(v: Array, whitening: Array) -> Array:
    components = dot(v[:, None, :], whitening)
    return dot(components, components)


@_fitted("cq_star", "Cabaña-Quiroz, fixed matrix", "Cabaña and Quiroz 2005")
def cabana_quiroz_star(r: Residuals) -> Array:
    """vᵀA⁻¹v at s = (−0.1, 0.02), with a fixed A."""
    factor = np.linalg.cholesky([[1.59, 0.91], [0.91, 0.53]])
    return _squared_length(process(r.y, (-0.1, 0.02)), np.linalg.inv(factor))


def _limit_covariance(s: Array, estimator: str) -> Array:
    """The covariance of v at the points s as n grows."""
    gamma, digamma = special.gamma(1 - s), special.digamma(1 - s)
    unfitted = special.gamma(1 - s[:, None] - s) - np.outer(gamma, gamma)
    if estimator == GIVEN:
        return unfitted
    drift = s * gamma * np.stack([np.ones_like(s), digamma])
    euler = np.euler_gamma
    if estimator == "mle":
        information = [[1, 1 - euler], [1 - euler, _VARIANCE + (1 - euler) ** 2]]
        return unfitted - drift.T @ np.linalg.solve(information, drift)
    # The moment estimators' influence functions for location and scale are linear
    # in c = Y + γ and c², whose covariances with e^−sY come from derivatives of Γ.
    influence = np.array([[1, euler / (2 * _VARIANCE)], [0, 1 / (2 * _VARIANCE)]])
    third, fourth = -2 * special.zeta(3), 5.4 * _VARIANCE**2
    moments = np.array([[_VARIANCE, third], [third, fourth - _VARIANCE**2]])
    shifted = digamma + euler
    with_square = shifted**2 + special.polygamma(1, 1 - s) - _VARIANCE
    loading = drift.T @ influence
    cross = loading @ (gamma * np.stack([shifted, with_square]))
    return unfitted + cross + cross.T + loading @ moments @ loading.T


@lru_cache(maxsize=16)
def _whitening(points: Points, estimator: str) -> Array:
    """W such that WᵀW is the pseudo-inverse of the limit covariance."""
    s = np.array(points)
    # Each entry is a difference of terms near Γ(1 − 2s), which sets its rounding.
    size = np.sqrt(special.gamma(1 - 2 * s))
    covariance = _limit_covariance(s, estimator) / np.outer(size, size)
    variances, directions = np.linalg.eigh(covariance)
    kept = variances > 1e-13 * s.size
    if not kept.any():
        raise InputError(
            f"The transform does not vary at points={points} with {estimator}: "
            "choose points away from 0, and from -1 for mle."
        )
    return (directions[:, kept] / np.sqrt(variances[kept])).T / size


@register(
    "weibull",
    "cq",
    "Cabaña-Quiroz",
    "Cabaña and Quiroz 2005",
    estimators=("mle", "me"),
    options={"points": Option((-1.0, 0.4), parse_points)},
)
def cabana_quiroz(r: Residuals, points: Points) -> Array:
    """vᵀC⁺v, with C the limit covariance of v under the estimator used."""
    return _squared_length(process(r.y, points), _whitening(points, r.estimator))
