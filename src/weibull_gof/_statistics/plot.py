"""Weibull tests on the probability plot and on the moments of the logarithms."""

import math
from functools import partial

import numpy as np

from .._distributions.weibull.estimators import plot_scores
from .._distributions.weibull.samples import Residuals, WeibullSample
from .._shared.numerics import centred, dot, mean, ranks
from .._shared.types import Array
from .catalogue import register

_weibull = partial(register, "weibull")


def _linear_scale(z: Array) -> Array:
    """n times D'Agostino's linear estimate of 1/β.

    The published constants are rounded, so the weights sum to 2e-5·n, not to zero.
    Centring the logarithms keeps that remainder from bringing in the unit.
    """
    n = z.shape[-1]
    w = -np.log1p(-ranks(n - 1) / (n + 1))
    v = w * (1 + np.log(w)) - 1
    w = np.append(w, n - w.sum())
    v = np.append(v, 0.4228 * n - v.sum())
    return dot(centred(z), 0.6079 * v - 0.257 * w)


def _squared_correlation(z: Array, positions: Array) -> Array:
    z, scores = centred(z), centred(plot_scores(positions))
    return dot(z, scores) ** 2 / (dot(z, z) * dot(scores, scores))


def _skewness_and_kurtosis(z: Array) -> tuple[Array, Array]:
    """Of −z, which follows the Gumbel distribution for maxima."""
    d = -centred(z)
    square = d * d
    variance = mean(square)
    return mean(square * d) / variance**1.5, mean(square * square) / variance**2


@_weibull("sb", "Shapiro-Brain", "Shapiro and Brain, in the PySATL report", tail="both")
def shapiro_brain(s: WeibullSample) -> Array:
    """The squared linear estimate of 1/β over the variance of the logarithms."""
    d = centred(s.z)
    return _linear_scale(s.z) ** 2 / (s.n * dot(d, d))


@_weibull("ok", "Öztürk-Korukoğlu", "Öztürk and Korukoğlu 1988", tail="both")
def ozturk_korukoglu(s: WeibullSample) -> Array:
    """The standardized ratio of two linear estimates of 1/β."""
    n, root = s.n, math.sqrt(s.n)
    ratio = math.log(2) * (n - 1) * _linear_scale(s.z) / dot(s.z, 2 * ranks(n) - n - 1)
    return (ratio - 1 - 0.13 / root + 1.18 / n) / (0.49 / root - 0.36 / n)


@_weibull("rsb", "Smith-Bain", "Smith and Bain 1976")
def smith_bain(s: WeibullSample) -> Array:
    """n(1 − r²) of the probability plot at the mean ranks."""
    return s.n * (1 - _squared_correlation(s.z, ranks(s.n) / (s.n + 1)))


@_weibull("rejg", "Evans-Johnson-Green", "Evans, Johnson and Green 1989", tail="lower")
def evans_johnson_green(s: WeibullSample) -> Array:
    """r² of the probability plot at the median ranks."""
    return _squared_correlation(s.z, (ranks(s.n) - 0.3175) / (s.n + 0.365))


@_weibull("spp", "Stabilized probability plot", "Coles 1989", estimators=("mle",))
def stabilized_plot(r: Residuals) -> Array:
    """The largest distance on the arcsine scale, where the variance is even."""
    expected = np.arcsin(np.sqrt((ranks(r.n) - 0.5) / r.n))
    # asin √u as an angle of √u and √(1 − u) keeps its digits as u nears 1.
    observed = np.arctan2(np.sqrt(r.u), np.exp(-r.t / 2))
    return 2 / np.pi * np.abs(expected - observed).max(axis=-1)


@_weibull("st1", "Smooth test of skewness", "Best, Rayner and Thas 2007")
def smooth_skewness(s: WeibullSample) -> Array:
    """The squared distance of the skewness from that of the Gumbel distribution."""
    skewness, _ = _skewness_and_kurtosis(s.z)
    return s.n * (skewness - 1.139547) ** 2 / 20


@_weibull("st2", "Smooth test of kurtosis", "Best, Rayner and Thas 2007")
def smooth_kurtosis(s: WeibullSample) -> Array:
    """The squared part of the kurtosis that the skewness does not predict."""
    skewness, kurtosis = _skewness_and_kurtosis(s.z)
    return s.n * (kurtosis - 7.55 * skewness + 3.21) ** 2 / 219.72
