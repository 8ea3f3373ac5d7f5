"""The estimators, on sorted logarithms: each gives the shape and ln(scale)."""

import math
import sys
import warnings
from typing import cast

import numpy as np

from ...engine.values.value import Array
from ..numbers import SHAPE_SEARCH
from .order_means import order_means, positions, scores
from .search import bounded_minimum, root
from .switches import Switches


def mle_shape(z: Array, censored: int) -> float:
    below = z - z.max()
    average = below.mean()

    def score(shape: float) -> float:
        powers = np.exp(shape * below)
        return 1 / shape + average - (below @ powers) / (powers.sum() + censored)

    return root(score, -1 / average)


def mle_location(z: Array, shape: float, censored: int) -> float:
    powers = np.exp(shape * (z - z.max()))
    return z.max() + np.log((powers.sum() + censored) / len(z)) / shape


def searched_shape(x: Array, censored: int) -> tuple[float, bool]:
    """Where EWGoF's search ends, and whether its powers of x stayed in range."""
    n, logs, last = len(x), np.log(x), x.max()
    total, log_last = logs.sum(), math.log(last)
    # Σ x^β and n·Σ x^β·ln x must keep all their digits in a double.
    room = math.log(n * (n + censored) * max(1, abs(log_last)))
    low, high = math.log(sys.float_info.min), math.log(sys.float_info.max)
    in_range = True

    def absolute_score(shape: float) -> float:
        nonlocal in_range
        in_range = in_range and low + room < shape * log_last < high - room
        powers, extra = x**shape, censored * last**shape if censored else 0
        tilted = (powers @ logs + extra * log_last) / (powers.sum() + extra)
        return abs(n / shape + total - n * tilted)

    return bounded_minimum(absolute_score, SHAPE_SEARCH), in_range


def scipy_fit(x: Array) -> tuple[float, float]:
    """The shape and the scale itself, as the most common kind of port finds them."""
    from scipy import stats  # slow to import, and seldom needed

    try:
        with warnings.catch_warnings(action="ignore"):
            shape, _, scale = stats.weibull_min.fit(x, floc=0)
    except (ValueError, RuntimeError):
        return math.nan, math.nan
    return float(shape), float(scale)


def least_squares(z: Array, on: Switches) -> tuple[float, float]:
    c = scores(positions(len(z), on.get("positions", "midpoint")))
    covariance = (c - c.mean()) @ (z - z.mean())
    if "regress-on-data" in on:
        slope = (z - z.mean()) @ (z - z.mean()) / covariance
    else:
        slope = covariance / ((c - c.mean()) @ (c - c.mean()))
    return cast(float, 1 / slope), cast(float, z.mean() - slope * c.mean())


def moments(z: Array, on: Switches) -> tuple[float, float]:
    deviation = z.std(ddof=0 if "variance-over-n" in on else 1)
    shape = math.pi / (math.sqrt(6) * deviation)
    return shape, z.mean() + np.euler_gamma / shape


def blom(z: Array, on: Switches) -> tuple[float, float]:
    q = 1 - positions(len(z), "mean")

    def differences(v: Array) -> Array:
        return np.diff([0, *(-q * np.log(q) * v), 0])

    design = np.column_stack(
        [differences(q**0), differences(order_means(len(z), on))]
    )
    if not np.isfinite(z).all():
        return math.nan, math.nan
    location, slope = np.linalg.lstsq(design, differences(z), rcond=None)[0]
    return 1 / slope, location


CLOSED_FORMS = {"lse": least_squares, "me": moments, "blom": blom}
