"""Exponential tests that integrate a squared empirical transform."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import special

from .._distributions.weibull.samples import ExponentialSample
from .._shared.errors import InputError
from .._shared.numerics import blocks, dot, exp_remainders, mean, total
from .._shared.types import Array
from .catalogue import register, weight_option

MAX_N = 20_000  # one pairwise sum takes seconds here, and a p-value hours

_MAX_TERMS = 2e9  # sines and cosines in one Henze-Meintanis integral
_DECAY = 40  # an integral stops where its weight has fallen to e^−40
_NODES, _WEIGHTS = special.roots_legendre(64)
_PANEL_PHASE = 140  # radians that one panel of those nodes integrates exactly

_integral = partial(register, "exponential", zeros=True, options=weight_option())
_pairwise = partial(_integral, max_n=MAX_N)

Kernel = Callable[[Array, Array], Array]
Term = Callable[[Array], Array]


def _pair_sum(y: Array, kernel: Kernel) -> Array:
    """(1/n) ΣΣ kernel(yⱼ, yₖ) for a symmetric kernel, in O(n) memory a row.

    Turning a row by 1 ... n/2 places brings every pair together once.
    """
    n = y.shape[-1]
    doubled = np.concatenate([y, y], axis=-1)
    turned = np.lib.stride_tricks.sliding_window_view(doubled, n, axis=-1)
    turns = np.arange(n // 2 + 1)
    sums = np.empty((len(y), turns.size))
    for block in blocks(turns.size, y.size):
        sums[:, block] = total(kernel(y[:, None, :], turned[:, block]))
    return dot(sums, np.where((turns == 0) | (2 * turns == n), 1.0, 2.0)) / n


def _characteristic_distance(y: Array, a: float, power: int) -> Array:
    """2n ∫ (C² + S² − C)² exp(−a t^power) dt, by Gauss-Legendre panels.

    The closed form has n⁴ terms. But the integrand holds no frequency above twice
    the largest y, so panels sized to that give full precision at O(n) a node.
    """
    n, end = y.shape[-1], (_DECAY / a) ** (1 / power)
    panels = np.ceil((2 * y[:, -1] * end + _DECAY) / _PANEL_PHASE)
    if panels.max() * _NODES.size * n > _MAX_TERMS:
        raise InputError(
            f"The largest value is {y.max():.0f} times the mean, which makes this "
            "integral oscillate too fast to compute. Use a larger a, or another test."
        )
    out = np.full(len(y), np.nan)
    for count in np.unique(panels[np.isfinite(panels)]):
        half = end / (2 * count)
        t = (half * (2 * np.arange(count)[:, None] + 1 + _NODES)).ravel()
        weights = half * np.tile(_WEIGHTS, int(count)) * np.exp(-a * t**power)
        rows = y[panels == count]
        distance = np.empty((len(rows), t.size))
        for block in blocks(t.size, rows.size):
            phase = t[block, None] * rows[:, None, :]
            cosine, sine = mean(np.cos(phase)), mean(np.sin(phase))
            distance[:, block] = cosine * (cosine - 1) + sine * sine
        out[panels == count] = 2 * n * dot(distance * distance, weights)
    return out


@_pairwise("hm1", "Henze-Meintanis 1", "Henze and Meintanis 2002")
def henze_meintanis_1(s: ExponentialSample, a: float) -> Array:
    """2n ∫ (C² + S² − C)² e^−at dt."""
    return _characteristic_distance(s.y, a, 1)


@_pairwise("hm2", "Henze-Meintanis 2", "Henze and Meintanis 2002")
def henze_meintanis_2(s: ExponentialSample, a: float) -> Array:
    """2n ∫ (C² + S² − C)² e^−at² dt."""
    return _characteristic_distance(s.y, a, 2)


def _sine_cosine_distance(y: Array, at_difference: Term, at_sum: Term) -> Array:
    """n ∫ (S − tC)² w dt.

    Expanding the square leaves two integrals for each pair: of (t² + 1) cos at
    their difference, and of (t² − 1) cos − 2t sin at their sum.
    """
    return _pair_sum(y, lambda p, q: at_difference(p - q) + at_sum(p + q)) / 2


@_pairwise("mi1", "Meintanis-Iliopoulos 1", "Meintanis and Iliopoulos 2003")
def meintanis_iliopoulos_1(s: ExponentialSample, a: float) -> Array:
    """n ∫ (S − tC)² e^−at dt."""

    def term(x: Array, linear: Array | float, constant: int) -> Array:
        inverse = 1 / (a * a + x * x)
        return a * inverse * (inverse * (8 * a * a * inverse - 6 - linear) + constant)

    return _sine_cosine_distance(
        s.y, lambda x: term(x, 0, 1), lambda x: term(x, 4 * x, -1)
    )


@_pairwise("mi2", "Meintanis-Iliopoulos 2", "Meintanis and Iliopoulos 2003")
def meintanis_iliopoulos_2(s: ExponentialSample, a: float) -> Array:
    """n ∫ (S − tC)² e^−at² dt."""

    def term(x: Array, rest: Array | float) -> Array:
        exponent = x * x / (4 * a)
        return np.exp(-exponent) * ((0.5 - exponent) / a + rest)

    pairs = _sine_cosine_distance(
        s.y, lambda x: term(x, 1), lambda x: term(x, -1 - x / a)
    )
    return math.sqrt(np.pi / a) / 2 * pairs


@_pairwise("bh", "Baringhaus-Henze", "Baringhaus and Henze 1991")
def baringhaus_henze(s: ExponentialSample, a: float) -> Array:
    """n ∫ ((1 + t)L′ + L)² e^−at dt."""

    def kernel(p: Array, q: Array) -> Array:
        inverse, product = 1 / (p + q + a), p * q
        linear = 2 * product * (1 + inverse) - p - q
        return inverse * ((1 - p) * (1 - q) + inverse * linear)

    return _pair_sum(s.y, kernel)


def _scaled_exp1(x: Array) -> Array:
    """e^x E₁(x), by its asymptotic series where e^x would overflow."""
    series = np.polyval([-5040, 720, -120, 24, -6, 2, -1, 1, 0], 1 / x)
    return np.where(x < 500, np.exp(x) * special.exp1(x), series)


@_pairwise("henze", "Henze", "Henze 1993")
def henze(s: ExponentialSample, a: float) -> Array:
    """n ∫ (L − 1/(1 + t))² e^−at dt."""
    pairs = _pair_sum(s.y, lambda p, q: 1 / (p + q + a))
    constant = 1 - a * _scaled_exp1(np.array(a))
    return pairs - 2 * total(_scaled_exp1(s.y + a)) + s.n * constant


@_integral("klar", "Klar", "Klar 2001", options=weight_option(zero=True))
def klar(s: ExponentialSample, a: float) -> Array:
    """n a³ ∫ (mean max(y − t, 0) − e^−t)² e^−at dt; without the a³ at a = 0.

    A pair's integral ends at its smaller value, so sorting makes the sum O(n).
    """
    y = s.y
    _, _, phi2, phi3 = exp_remainders(-a * y, 3)
    ramp, parabola = y * y * phi2, 2 * y * y * y * phi3
    later = np.arange(s.n - 1.0, -1, -1)
    excess = np.cumsum(y[:, ::-1], axis=-1)[:, ::-1] - (later + 1) * y
    pairs = (dot(parabola, 2 * later + 1) + 2 * dot(ramp, excess)) / s.n
    cross = dot(y * y, exp_remainders(-(a + 1) * y, 2)[2])
    return (a**3 or 1.0) * (pairs - 2 * cross + s.n / (a + 2))
