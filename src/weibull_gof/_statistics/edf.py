"""Weibull tests on the fitted distribution function and the residuals' entropy."""

import math
from bisect import bisect_left
from functools import partial
from typing import Any

import numpy as np

from .._distributions.weibull.samples import Residuals
from .._shared import validation as check
from .._shared.errors import InputError
from .._shared.numerics import dot, mean, ranks, total
from .._shared.types import Array
from .catalogue import ALL_ESTIMATORS, Option, register

# The default Kullback-Leibler window, by the largest n that it serves.
_WINDOWS = {5: 2, 24: 3, 39: 4, 50: 5, 69: 6, 99: 7, 119: 8, 129: 9, 159: 10}
_WINDOWS |= {189: 12, 200: 13}
_WIDEST_WINDOW = 14

_STEPHENS = "D'Agostino and Stephens 1986"


def _flag(value: Any, n: int) -> bool:
    if not isinstance(value, (bool, np.bool_)):
        raise InputError(f"scaled must be True or False; got {value!r}.")
    return bool(value)


def _window(value: Any, n: int) -> int:
    if check.integer("window", value, 1) >= n:
        raise InputError(
            f"The sample is too short for window={value}: the window must be "
            f"below the number of values, {n}."
        )
    return int(value)


def _cells(value: Any, n: int) -> int:
    if check.integer("cells", value, 2) > 2**31:
        raise InputError(f"cells must be at most 2**31; got {value!r}.")
    return int(value)


_fitted = partial(register, "weibull", estimators=ALL_ESTIMATORS)
_scalable = partial(_fitted, options={"scaled": Option(True, _flag)})
_censorable = partial(_scalable, censoring=("right_censored",))


def _small_sample_factor(r: Residuals, scaled: bool) -> float:
    return 1 + 0.2 / math.sqrt(r.n) if scaled and not r.right_censored else 1.0


@_censorable("ks", "Kolmogorov-Smirnov", "Chandra, Singpurwalla and Stephens 1981")
def kolmogorov_smirnov(r: Residuals, scaled: bool = False) -> Array:
    """The largest distance between the empirical and the fitted distribution."""
    factor = math.sqrt(r.n) if scaled and not r.right_censored else 1.0
    return factor * r.gap.max(axis=-1)


@_censorable("cvm", "Cramér-von Mises", _STEPHENS)
def cramer_von_mises(r: Residuals, scaled: bool = False) -> Array:
    """W² = N ∫ (Fₙ − u)² du, up to the last observed u under censoring."""
    units = r.n + r.right_censored
    distance = r.u - (ranks(r.n) - 0.5) / units
    value = dot(distance, distance) + r.n / (12 * units**2)
    if r.right_censored:
        value += units / 3 * (r.u[:, -1] - r.n / units) ** 3
    return _small_sample_factor(r, scaled) * value


@_scalable("watson", "Watson", _STEPHENS)
def watson(r: Residuals, scaled: bool = False) -> Array:
    """U²: the Cramér-von Mises distance, centred on the mean of u."""
    value = cramer_von_mises(r) - r.n * (mean(r.u) - 0.5) ** 2
    return _small_sample_factor(r, scaled) * value


def anderson_darling_sum(log_u: Array, log_survival: Array) -> Array:
    """A² of a complete sample, from ln u and ln(1 − u) in rising order of u."""
    n = log_u.shape[-1]
    odd = 2 * ranks(n) - 1
    return -n - (dot(log_u, odd) + dot(log_survival, 2 * n - odd)) / n


@_censorable("ad", "Anderson-Darling", _STEPHENS)
def anderson_darling(r: Residuals, scaled: bool = False) -> Array:
    """A² = N ∫ (Fₙ − u)² / (u(1 − u)) du, up to the last u under censoring."""
    if not r.right_censored:
        return _small_sample_factor(r, scaled) * anderson_darling_sum(r.log_u, -r.t)
    units = r.n + r.right_censored
    odd = 2 * ranks(r.n) - 1
    steps = dot(r.t, 2 * units - odd) - dot(r.log_u, odd)
    end = r.right_censored**2 * r.t[:, -1] + r.n**2 * r.log_u[:, -1]
    return (steps + end) / units - units * r.u[:, -1]


@_fitted("liao_shimokawa", "Liao-Shimokawa", "Liao and Shimokawa 1999")
def liao_shimokawa(r: Residuals) -> Array:
    """The sum of the gaps, each over its standard deviation √(u(1 − u))."""
    return dot(r.gap, np.exp((r.t - r.log_u) / 2)) / math.sqrt(r.n)


@_fitted(
    "kl",
    "Kullback-Leibler",
    "Vaquera-Huerta and Villaseñor-Alva 2009",
    options={"window": Option(None, _window)},
    infinite_with_ties=True,
)
def kullback_leibler(r: Residuals, window: int | None = None) -> Array:
    """The divergence from the fit, by Vasicek's estimate of entropy."""
    if window is None:
        table = [*_WINDOWS.values(), _WIDEST_WINDOW]
        window = table[bisect_left(list(_WINDOWS), r.n)]
    i = np.arange(r.n)
    upper = r.y.take(i + window, axis=-1, mode="clip")
    lower = r.y.take(i - window, axis=-1, mode="clip")
    entropy = mean(np.log(upper - lower)) + math.log(r.n / (2 * window))
    return mean(r.t) - mean(r.y) - entropy


@_fitted(
    "modified_cvm", "Modified Cramér-von Mises", "Doostparast, in the PySATL report"
)
def modified_cramer_von_mises(r: Residuals) -> Array:
    """n ∫ (Fₙ − u)² / u du, which weights the early failures."""
    return 2 * total(r.u) - 1.5 * r.n - dot(r.log_u, 2 * ranks(r.n) - 1) / r.n


@_fitted(
    "chi2",
    "Pearson chi-square",
    _STEPHENS,
    options={"cells": Option(None, _cells)},
)
def chi_square(r: Residuals, cells: int | None = None) -> Array:
    """Pearson's statistic on cells of equal probability under the fit."""
    if cells is None:
        # Rounding first keeps an exact power, such as 2·32^0.4 = 8, from rising.
        cells = max(4, min(math.ceil(round(2 * r.n**0.4, 9)), r.n // 5))
    cell = np.minimum(np.floor(r.u * cells), cells - 1)
    # A run of k values in one cell adds 1 + 3 + ... + (2k − 1) = k².
    i = np.arange(r.n)
    opens = np.diff(cell, prepend=-1) > 0
    place_in_run = i - np.maximum.accumulate(opens * i, axis=-1)
    return (2 * place_in_run.sum(axis=-1) + r.n) * (cells / r.n) - r.n
