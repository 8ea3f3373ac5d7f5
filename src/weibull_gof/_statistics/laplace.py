"""Weibull tests on the Laplace transform of the residuals."""

import math
from functools import lru_cache, partial
from typing import Any

import numpy as np
from scipy import special

from .. import _validation as check
from .._catalogue import ALL_ESTIMATORS, Option, register
from .._errors import InputError
from .._numerics import dot, mean
from .._samples import GIVEN, Residuals
from .._types import Array

Points = tuple[float, ...]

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


def _weight(value: Any, n: int) -> float:
    return check.real("a", value)


def process(r: Residuals, points: Points) -> Array:
    """v(s) = √n (mean e^−sy − Γ(1 − s)), a column for each point."""
    s = np.array(points)
    step = (s[-1] - s[0]) / max(s.size - 1, 1)
    if s.size > 16 and s[-1] <= 0 < step and np.ptp(np.diff(s)) < 1e-15:
        # On an even grid, each e^−sy is a product of one of √k coarse factors and
        # one of √k fine ones, so all k means are one small matrix product.
        side = math.isqrt(s.size - 1) + 1
        coarse = np.exp(-s[::-side, None] * r.y[:, None, :])
        fine = np.exp(step * np.arange(side)[:, None] * r.y[:, None, :])
        sums = (coarse @ fine.swapaxes(1, 2)).reshape(len(r.y), -1)
        transform = sums[:, s.size - 1 :: -1] / r.n
    else:
        transform = np.stack([mean(np.exp(-point * r.y)) for point in s], axis=-1)
    return math.sqrt(r.n) * (transform - special.gamma(1 - s))


@_fitted(
    "lt",
    "Laplace transform",
    "Krit 2014",
    options={
        "points": Option(tuple((np.arange(-100, 0) / 100).tolist()), parse_points),
        "a": Option(-5.0, _weight),
    },
)
def laplace_transform(r: Residuals, points: Points, a: float) -> Array:
    """The weighted sum of v(s)² over the points."""
    exponent = a * np.array(points)
    weighted = process(r, points) * np.exp((exponent - np.exp(exponent)) / 2)
    return dot(weighted, weighted)


def _squared_length(v: Array, whitening: Array) -> Array:
    components = dot(v[:, None, :], whitening)
    return dot(components, components)


@_fitted("cq_star", "Cabaña-Quiroz, fixed matrix", "Cabaña and Quiroz 2005")
def cabana_quiroz_star(r: Residuals) -> Array:
    """vᵀA⁻¹v at s = (−0.1, 0.02), with a fixed A."""
    factor = np.linalg.cholesky([[1.59, 0.91], [0.91, 0.53]])
    return _squared_length(process(r, (-0.1, 0.02)), np.linalg.inv(factor))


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
    return _squared_length(process(r, points), _whitening(points, r.estimator))
