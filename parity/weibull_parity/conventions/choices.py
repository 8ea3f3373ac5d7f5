"""The choices, and the mistakes, that ports make."""

import math
from collections.abc import Callable

from ..case import Case
from ..model.order_means import POSITIONS
from ..model.statistic import FACTORS
from ..tolerance import LOOSEST_SOLVER
from .base import (
    ANY_TAILS,
    Convention,
    NOT_A_FIT,
    ORDER_MEANS,
    always,
    both,
    censored,
    either,
    estimator,
    exponential,
    fitted,
    kind,
    weibull,
)


def _numbers(count: int, low: float, high: float) -> Callable[[str], bool]:
    def accepts(text: str) -> bool:
        try:
            numbers = [float(word) for word in text.split(",")]
        except ValueError:
            return False
        return len(numbers) == count and all(low < x <= high for x in numbers)

    return accepts


def _whole_number(text: str) -> bool:
    return text.isascii() and text.isdigit() and 0 < int(text) <= 10_000


def _has_law(case: Case) -> bool:
    return case.kind != "fit" and (fitted(case) or case.distribution == "exponential")


CHOICES = (
    Convention(
        "unfitted", "does not fit the parameters", "β = η = 1", _has_law, group="fit"
    ),
    Convention(
        "params",
        "fixes the shape and scale at {}",
        "β and η are given, not fitted",
        _has_law,
        accepts=_numbers(2, 0, math.nextafter(math.inf, 0)),
        group="fit",
    ),
    Convention(
        "estimator",
        "fits by {}",
        "another of the four estimators",
        fitted,
        values=("mle", "lse", "me", "blom"),
        group="fit",
    ),
    Convention(
        "scipy-fit",
        "fits by SciPy's general optimizer, which stops short of the maximum",
        "β and η from scipy.stats.weibull_min.fit(x, floc=0)",
        both(fitted, kind("fit", "statistic"), lambda case: not censored(case)),
        group="fit",
    ),
    Convention(
        "unscaled",
        "leaves out the {factor}",
        "the statistic without its factor or standardization",
        either(
            weibull("ks", "cvm", "watson", "ad", "ok"), exponential("ks", "cvm", "ad")
        ),
    ),
    Convention(
        "unlogged",
        "uses the raw values in place of their logarithms",
        "zᵢ = xᵢ",
        lambda case: case.distribution == "weibull",
    ),
    Convention(
        "reversed",
        "sorts the wrong way, from the largest down",
        "x₁ ≥ … ≥ xₙ",
        NOT_A_FIT,
        group="order",
    ),
    Convention(
        "window",
        "uses a window of {}",
        "a fixed w in yᵢ₊w − yᵢ₋w",
        weibull("kl"),
        values=tuple(map(str, range(1, 21))),
        accepts=_whole_number,
        group="window",
    ),
    Convention(
        "cells",
        "uses {} cells",
        "a fixed number of equiprobable cells",
        weibull("chi2"),
        values=tuple(map(str, range(2, 21))),
        accepts=_whole_number,
    ),
    Convention(
        "positions",
        "uses the {} plotting positions",
        "(i − a)/(n + b), with (a, b) = "
        + ", ".join(f"{k} ({a:.4g}, {b:.4g})" for k, (a, b) in POSITIONS.items()),
        either(weibull("rsb", "rejg"), fitted),
        values=tuple(POSITIONS),
    ),
    Convention(
        "regress-on-data",
        "regresses the plot's scores on the data",
        "lse takes β as the slope of ln(−ln(1 − p)) on z",
        fitted,
    ),
    Convention(
        "unordered-fit",
        "fits to the values in the order that it holds them, not the rising one",
        "lse and blom weight the values as if they were sorted",
        fitted,
    ),
    Convention(
        "variance-over-n",
        "divides the variance by n, not n − 1",
        "me uses Σ(z − mean z)²/n",
        fitted,
    ),
    Convention(
        "variance-over-n-1",
        "divides the variance by n − 1, not n",
        "Σ(z − mean z)²/(n − 1)",
        weibull("sb", "st1", "st2"),
    ),
    Convention(
        "order-means",
        "takes the quantiles at the {} positions for the order-statistic means",
        "mᵢ = ln(−ln(1 − pᵢ))",
        ORDER_MEANS,
        values=tuple(POSITIONS),
        group="order-means",
    ),
    Convention(
        "factor",
        "multiplies the statistic by {}",
        "an extra factor",
        kind("statistic"),
        values=tuple(FACTORS),
    ),
    Convention(
        "rounded-survival",
        "takes 1 − u from the rounded u, which loses the digits of a high outlier",
        "ln(1 − u) in double precision, not −t",
        ANY_TAILS,
        lambda case: case.reference == "goftest::ad.test",
        pinned=("high-outlier", "reference"),
    ),
    Convention(
        "single-precision-input",
        "rounds its input to single precision",
        "x is rounded to 24 bits; the arithmetic is exact",
        always,
        group="precision",
    ),
    Convention(
        "single-precision",
        "computes in single precision",
        "bounded by nudging each x and ln x by a step of 24-bit rounding",
        always,
        group="precision",
        bounded=True,
    ),
    Convention(
        "inexact-solver",
        "errs no more than a solver with a relative tolerance of {}",
        "bounded by moving the shape and the scale by that share either way",
        estimator("mle"),
        values=tuple(f"1e-{k}" for k in range(8, 1, -1)),
        accepts=_numbers(1, 0, LOOSEST_SOLVER),
        group="solver",
        bounded=True,
    ),
)
