"""Exponential tests on the distribution function, spacings and likelihood."""

import math
from functools import partial

import numpy as np

from .._distributions.weibull.samples import ExponentialSample
from .._shared.numerics import dot, mean, ranks, total
from .._shared.types import Array
from . import edf
from .catalogue import register

_logged = partial(register, "exponential")
_exponential = partial(_logged, zeros=True)

_STEPHENS = "D'Agostino and Stephens 1986"


@_exponential("ks", "Kolmogorov-Smirnov", _STEPHENS)
def kolmogorov_smirnov(s: ExponentialSample) -> Array:
    """The largest gap, in Stephens's modified form."""
    root = math.sqrt(s.n)
    largest = edf.kolmogorov_smirnov(s.residuals("mle"))
    return (largest - 0.2 / s.n) * (root + 0.26 + 0.5 / root)


@_exponential("cvm", "Cramér-von Mises", _STEPHENS)
def cramer_von_mises(s: ExponentialSample) -> Array:
    """W², in Stephens's modified form."""
    return edf.cramer_von_mises(s.residuals("mle")) * (1 + 0.16 / s.n)


@_logged("ad", "Anderson-Darling", _STEPHENS)
def anderson_darling(s: ExponentialSample) -> Array:
    """A², in Stephens's modified form."""
    return edf.anderson_darling(s.residuals("mle")) * (1 + 0.6 / s.n)


@_exponential("sw", "Shapiro-Wilk", "Shapiro and Wilk 1972", tail="both")
def shapiro_wilk(s: ExponentialSample) -> Array:
    """The squared mean against the variance, for a known origin."""
    return s.n / ((s.n + 1) * dot(s.y, s.y) - s.n**2)


@_exponential("patwardhan", "Patwardhan", "Patwardhan 1988")
def patwardhan(s: ExponentialSample) -> Array:
    """The sum of the squared normalized spacings."""
    return (s.n + 1) / s.n * dot(s.spacings, s.spacings)


@_exponential(
    "gnedenko",
    "Gnedenko",
    "Gnedenko, Belyayev and Solovyev 1969",
    tail="both",
    infinite_with_ties=True,
)
def gnedenko(s: ExponentialSample) -> Array:
    """The mean of the early spacings over the mean of the late ones."""
    half = s.n // 2
    return mean(s.spacings[:, :half]) / mean(s.spacings[:, half:])


@_exponential("gini", "Gini", "Gail and Gastwirth 1978", tail="both")
def gini(s: ExponentialSample) -> Array:
    """Half the mean absolute difference, as a sum over the spacings."""
    return dot(s.spacings, ranks(s.n) - 1) / (s.n * (s.n - 1))


@_logged("cox_oakes", "Cox-Oakes", "Cox and Oakes 1984")
def cox_oakes(s: ExponentialSample) -> Array:
    """The score test of shape 1 within the Weibull family."""
    log = s.residuals("mle").y
    weighted = s.y * log
    information = s.n + dot(weighted, log) - total(weighted) ** 2 / s.n
    return (s.n + total(log - weighted)) ** 2 / information


@_logged("wald", "Wald", "Cox and Oakes 1984")
def wald(s: ExponentialSample) -> Array:
    """The squared distance of the Weibull shape from 1, over its variance."""
    shape, _ = s.weibull.parameters("mle")
    return s.n * np.pi**2 / 6 * (shape - 1) ** 2


@_logged("lr", "Likelihood ratio", "Cox and Oakes 1984")
def likelihood_ratio(s: ExponentialSample) -> Array:
    """Twice the log-likelihood that the Weibull fit gains over the exponential."""
    shape, _ = s.weibull.parameters("mle")
    change = total(s.weibull.residuals("mle").y - s.residuals("mle").y)
    return 2 * (s.n * np.log(shape) + change)


@_exponential("epps_pulley", "Epps-Pulley", "Epps and Pulley 1986", tail="both")
def epps_pulley(s: ExponentialSample) -> Array:
    """The standardized distance of the Laplace transform at 1 from ½."""
    return math.sqrt(48 * s.n) * (mean(np.exp(-s.y)) - 0.5)


def _residual_life_lines(s: ExponentialSample) -> tuple[Array, Array, Array]:
    """R(t) = mean min(y, t) − Fₙ(t) at both ends of each step, and its slope."""
    i = ranks(s.n)
    at_end = (np.cumsum(s.spacings, axis=-1) - (i - 1)) / s.n
    return at_end - s.spacings / s.n, at_end, (s.n + 1 - i) / s.n


@_exponential("bhc", "Baringhaus-Henze, integral", "Baringhaus and Henze 2000")
def baringhaus_henze_integral(s: ExponentialSample) -> Array:
    """n ∫ R² e^−t dt. R is linear between values, and zero past the last."""
    at_start, at_end, slope = _residual_life_lines(s)
    decay = np.exp(-s.y)
    before = np.concatenate([np.ones((len(decay), 1)), decay[:, :-1]], axis=-1)
    opening = before * ((at_start + slope) ** 2 + slope**2)
    return s.n * total(opening - decay * ((at_end + slope) ** 2 + slope**2))


@_exponential("bhk", "Baringhaus-Henze, supremum", "Baringhaus and Henze 2000")
def baringhaus_henze_supremum(s: ExponentialSample) -> Array:
    """√n sup |R|. R rises between values and drops at each."""
    at_start, at_end, _ = _residual_life_lines(s)
    return math.sqrt(s.n) * np.maximum(at_end, -at_start).max(axis=-1)
