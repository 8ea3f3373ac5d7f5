"""One-parameter families that hold the standard distribution, for the likelihood tests.

Each function gives the log-likelihood ℓ(θ) of the residuals as a `Likelihood`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import Polynomial
from scipy import special

from .._distributions.weibull.samples import Residuals
from .._shared.numerics import dot, exp_remainders, mean, positive_root, total
from .._shared.types import Array, Step


@dataclass
class Likelihood:
    """ℓ′ and −ℓ″ at θ₀, a search for the maximum, and gain(θ) = ℓ(θ) − ℓ(θ₀)."""

    score: Array
    information: Array
    search: Callable[[], Array]
    gain: Callable[[Array], Array]
    null_value: float = 1.0

    @cached_property
    def estimate(self) -> Array:
        return self.search()


def generalized_gamma(r: Residuals) -> Likelihood:
    """Density exp(θy − e^y) / Γ(θ)."""
    centre = mean(r.y)

    def improve(theta: Array, centre: Array) -> Step:
        score = centre - special.digamma(theta)
        return score, theta + score / special.zeta(2, theta)

    def search() -> Array:
        # The two asymptotes of the digamma function, which cross near −2.2.
        small, large = -1 / (centre + np.euler_gamma), np.exp(centre) + 0.5
        return positive_root(improve, np.where(centre < -2.2, small, large), (centre,))

    return Likelihood(
        r.n * (centre + np.euler_gamma),
        np.full_like(centre, r.n * np.pi**2 / 6),
        search,
        lambda theta: r.n * ((theta - 1) * centre - special.gammaln(theta)),
    )


def _stirling_series() -> list[Array]:
    coefficients = np.zeros(31)
    k = np.arange(2, 17, 2)
    coefficients[2 * k - 2] = special.bernoulli(16)[k] / (k * (k - 1))
    return [Polynomial(coefficients).deriv(order).coef for order in range(3)]


_STIRLING_SERIES = _stirling_series()


def _stirling_error(q: Array) -> Array:
    """ln Γ(θ) less Stirling's formula at θ = 1/q², and two derivatives in q."""
    theta, log = 1 / (q * q), -2 * np.log(q)
    value = special.gammaln(theta) - (theta - 0.5) * log + theta - np.log(2 * np.pi) / 2
    first = special.digamma(theta) - log + 0.5 / theta
    second = special.zeta(2, theta) - (1 + 0.5 / theta) / theta
    bend = theta * theta * (6 * first + 4 * theta * second)
    out = np.array([value, -2 * theta * first / q, bend])
    small = q < 0.3  # the differences above cancel there
    if small.any():
        out[:, small] = [np.polyval(c[::-1], q[small]) for c in _STIRLING_SERIES]
    return out


def prentice_gamma(r: Residuals) -> Likelihood:
    """Density θ^(θ − ½) exp(√θ y − θ e^(y/√θ)) / Γ(θ), worked in q = 1/√θ.

    As θ grows it tends to the standard normal distribution. The maximum is that limit,
    θ = ∞, exactly when Σy³ ≥ 0.
    """

    def derivatives(q: Array, y: Array) -> tuple[Array, Array]:
        _, _, phi2, phi3, phi4 = exp_remainders(q[..., None] * y, 4)
        _, first, second = r.n * _stirling_error(q)
        cube = y * y * y
        slope = -first - dot(cube, phi2 - 2 * phi3)
        return slope, -second - dot(cube * y, phi2 - 4 * phi3 + 6 * phi4)

    def improve(q: Array, y: Array) -> Step:
        slope, bend = derivatives(q, y)
        return slope, q - slope / bend

    def log_likelihood(q: Array) -> Array:
        phi2 = exp_remainders(q[:, None] * r.y, 2)[2]
        return -r.n * _stirling_error(q)[0] - dot(r.y * r.y, phi2)

    one = np.ones(len(r.y))
    slope, bend = derivatives(one, r.y)

    def search() -> Array:
        finite = dot(r.y * r.y, r.y) < 0
        start = np.fmin(np.fmax(1 - slope / bend, 0.25), 4)
        q = np.zeros_like(one)
        if finite.any():
            q[finite] = positive_root(improve, start[finite], (r.y[finite],))
        return 1 / (q * q)

    return Likelihood(
        -slope / 2,
        -(bend + 3 * slope) / 4,
        search,
        lambda theta: log_likelihood(1 / np.sqrt(theta)) - log_likelihood(one),
    )


def exponentiated_weibull(r: Residuals) -> Likelihood:
    """Distribution function (1 − exp(−e^y))^θ."""
    log_sum = total(r.log_u)
    return Likelihood(
        r.n + log_sum,
        np.full_like(log_sum, r.n),
        lambda: r.n / np.abs(log_sum),
        lambda theta: r.n * np.log(theta) + (theta - 1) * log_sum,
    )


def power_generalized_weibull(r: Residuals) -> Likelihood:
    """Survival exp(1 − (1 + e^y)^(1/θ)), worked in k = 1/θ, where ℓ is concave."""
    log = np.log1p(r.t)

    def improve(k: Array, log: Array) -> Step:
        excess = np.expm1(k[..., None] * log)
        score = r.n / k - dot(log, excess)
        return score, k + score / (r.n / (k * k) + dot(log * log, excess + 1))

    def gain(theta: Array) -> Array:
        powers = total(np.expm1(log / theta[:, None]) - r.t)
        return (1 / theta - 1) * total(log) - r.n * np.log(theta) - powers

    slope = r.n - dot(log, r.t)
    return Likelihood(
        -slope,
        r.n + dot(log * log, 1 + r.t) - 2 * slope,
        lambda: 1 / positive_root(improve, np.ones_like(slope), (log,)),
        gain,
    )


def marshall_olkin(r: Residuals) -> Likelihood:
    """Survival θG / (1 − (1 − θ)G) with G = exp(−e^y); ℓ is concave in ln θ."""
    survival = np.exp(-r.t)

    def improve(theta: Array, odds: Array) -> Step:
        tilted = theta[..., None] / (theta[..., None] + odds)
        score = r.n - 2 * total(tilted)
        step = score / (2 * dot(tilted, 1 - tilted))
        return score, theta * np.exp(np.minimum(np.maximum(step, -2), 2))

    def gain(theta: Array) -> Array:
        return r.n * np.log(theta) - 2 * total(np.log(r.u + theta[:, None] * survival))

    return Likelihood(
        r.n - 2 * total(survival),
        r.n - 2 * dot(survival, survival),
        lambda: positive_root(improve, np.ones(len(r.y)), (r.u / survival,)),
        gain,
    )


def modified_weibull(r: Residuals) -> Likelihood:
    """Survival exp(−e^y exp(θe^y)) for θ ≥ 0, with θ₀ = 0."""
    square = r.t * r.t
    slope, information = total(2 * r.t - square), dot(square, 1 + r.t)

    def improve(theta: Array, t: Array) -> Step:
        tilt = theta[..., None] * t
        damped, hazard = t / (1 + tilt), t * t * np.exp(tilt)
        score = total(t + damped - hazard)
        return score, theta + score / (dot(damped, damped) + dot(hazard, t))

    def search() -> Array:
        theta = np.zeros_like(slope)
        inside = slope > 0
        if inside.any():
            start = np.minimum(slope / information, 1 / r.t[:, -1])
            theta[inside] = positive_root(improve, start[inside], (r.t[inside],))
        return theta

    def gain(theta: Array) -> Array:
        tilt = theta[:, None] * r.t
        return total(tilt + np.log1p(tilt) - r.t * np.expm1(tilt))

    return Likelihood(slope, information, search, gain, null_value=0.0)
