"""The choices, and the mistakes, that ports make."""

import math
from collections.abc import Callable
from itertools import product

from ..case import Case
from ..cases import built_in
from ..model import rules
from ..model.order_means import POSITION_NAMES, POSITIONS
from ..model.switches import Tweak
from ..numbers import LOOSEST_SOLVER
from .base import (
    ANY_TAILS,
    Convention,
    NOT_A_FIT,
    ORDER_MEANS,
    always,
    both,
    censored,
    either,
    either_way,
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


def _whole_or_rule(text: str) -> bool:
    digits = text.isascii() and text.isdigit() and len(text) < 6
    return text in rules.WHOLE or digits and 0 < int(text) <= 10_000


def _left_out_factor(case: Case) -> str:
    factors = {
        ("weibull", "ks"): "√n factor",
        ("weibull", "ok"): "standardization",
        ("exponential", "ks"): "small-sample correction",
        ("exponential", "cvm"): "1 + 0.16/n factor",
        ("exponential", "ad"): "1 + 0.6/n factor",
    }
    usual = "1 + 0.2/√n factor" if case.test in ("cvm", "watson", "ad") else ""
    factor = factors.get((case.distribution, case.test), usual)
    return f"leaves out the {factor or 'small-sample factor'}"


def _corners(size: str) -> list[Tweak]:
    """With no error of its own, the scale follows from the shape that erred."""
    step = float(size)
    corners = product((-step, step), (-step, 0, step))
    return [Tweak(shape=shape, location=location) for shape, location in corners]


def _is_plain_case(id: str) -> bool:
    return id in built_in() and built_in()[id].is_plain


def _guard(place: str, says: str, formula: str) -> Convention:
    return Convention(
        f"guarded-{place}",
        f"adds {{}} to {says}, to guard a division",
        formula,
        weibull("liao_shimokawa"),
        pinned=("high-outlier", "low-outlier", "reference"),
        group="guard",
        values=("1e-6", "1e-8", "1e-9", "1e-10", "1e-12", "1e-15"),
        accepts=_numbers(1, 0, 1e-3),
        numerical=True,
    )


def _bracket(name: str, says: str, formula: str, values: str) -> Convention:
    return Convention(
        name,
        says,
        formula,
        fitted,
        needs=("mle",),
        pinned=("wear-out", "reference", "low-outlier"),
        values=tuple(values.split()),
        accepts=_numbers(1, 0, 1e6),
    )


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
        numerical=True,
    ),
    Convention(
        "unscaled",
        _left_out_factor,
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
        "that w in yᵢ₊w − yᵢ₋w",
        weibull("kl"),
        accepts=_whole_or_rule,
        solved=True,
        group="window",
    ),
    Convention(
        "cells",
        "uses {} cells",
        "that number of equiprobable cells",
        weibull("chi2"),
        accepts=_whole_or_rule,
        solved=True,
    ),
    Convention(
        "split",
        "splits the spacings after number {}",
        "the early part ends there, not at floor(n/2)",
        either(weibull("msf"), exponential("gnedenko")),
        pinned=("reference", "smallest-40", "late-cluster"),
        accepts=_whole_or_rule,
        solved=True,
    ),
    Convention(
        "positions",
        "uses the {} plotting positions",
        "(i − a)/(n + b), with (a, b) = "
        + ", ".join(f"{k} ({a:.4g}, {b:.4g})" for k, (a, b) in POSITIONS.items())
        + "; or median, the exact median of the i-th of n uniform values",
        either(weibull("rsb", "rejg"), fitted),
        needs=("lse",),
        values=POSITION_NAMES,
    ),
    Convention(
        "regress-on-data",
        "regresses the plot's scores on the data",
        "lse takes β as the slope of ln(−ln(1 − p)) on z",
        fitted,
        needs=("lse",),
    ),
    Convention(
        "unordered-fit",
        "fits to the values in the order that it holds them, not the rising one",
        "lse and blom weight the values as if they were sorted",
        fitted,
        needs=("lse", "blom"),
    ),
    Convention(
        "variance-over-n",
        "divides the variance by n, not n − 1",
        "me uses Σ(z − mean z)²/n",
        fitted,
        needs=("me",),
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
        values=POSITION_NAMES,
        group="order-means",
    ),
    Convention(
        "order-means-longer-series",
        "approximates the order-statistic means by one more term of the series",
        "mᵢ as for order-means-series, plus pq((q − p)Q‴/3 + pqQ⁗/8)/(n + 2)², "
        "with q = 1 − p",
        ORDER_MEANS,
        group="order-means",
    ),
    Convention(
        "raw-score",
        "gives the score itself, not its square over its variance",
        "n + Σ(1 − y) ln y",
        exponential("cox_oakes"),
    ),
    Convention(
        "unknown-origin",
        "uses Shapiro and Wilk's form for a distribution with an unknown origin",
        "n(mean x − x₁)²/((n − 1)Σ(x − mean x)²)",
        exponential("sw"),
    ),
    _guard("survival", "1 − u", "the weight is 1/√(u(1 − u + ε))"),
    _guard("variance", "u(1 − u)", "the weight is 1/√(u(1 − u) + ε)"),
    _guard("divisor", "√(u(1 − u))", "the weight is 1/(√(u(1 − u)) + ε)"),
    _bracket(
        "stuck-shape",
        "has its solver stuck at a shape of {}, an end of its bracket",
        "β is that value whatever the sample, and η follows from it",
        "0.0001 0.01 0.1 10 20 50 100",
    ),
    _bracket(
        "shape-at-most",
        "stops its solver at a shape of {}, the upper end of its bracket",
        "β is the root of the score, or that value if the root is above it",
        "5 10 15 20 25 30 40 50 100 200 500 1000",
    ),
    _bracket(
        "shape-at-least",
        "stops its solver at a shape of {}, the lower end of its bracket",
        "β is the root of the score, or that value if the root is below it",
        "0.1 0.2 0.5",
    ),
    Convention(
        "statistic",
        "computes {} under this case's name",
        "the definition of that case, to which the other conventions then apply",
        kind("statistic", "fit"),
        accepts=_is_plain_case,
        late=True,
    ),
    Convention(
        "factor",
        "multiplies the statistic by {}",
        "an extra factor: a sum of terms in powers of √n, such as 1+0.2/sqrt(n)",
        kind("statistic"),
        values=rules.USUAL_FACTORS,
        accepts=rules.is_factor,
        late=True,
    ),
    Convention(
        "result",
        "returns the {} of the right value",
        f"one of: {', '.join(rules.RESULTS)}; the complement of T is 1 − T",
        always,
        values=tuple(rules.RESULTS),
        late=True,
    ),
    Convention(
        "rounded-survival",
        "takes 1 − u from the rounded u, which loses the digits of a high outlier",
        "ln(1 − u) in double precision, not −t",
        ANY_TAILS,
        lambda case: case.reference == "goftest::ad.test",
        pinned=("high-outlier", "reference"),
        ends=either_way("exp"),
        numerical=True,
    ),
    Convention(
        "single-precision-input",
        "rounds its input to single precision",
        "x is rounded to 24 bits; the arithmetic is exact",
        always,
        group="precision",
        late=True,
        numerical=True,
    ),
    Convention(
        "single-precision",
        "computes in single precision",
        "bounded by the worst that 24-bit rounding of each x and ln x can do",
        always,
        group="precision",
        bounded=True,
        numerical=True,
    ),
    Convention(
        "inexact-solver",
        "errs no more than a solver with a relative tolerance of {}",
        "bounded by moving the shape and the scale by that share either way",
        estimator("mle"),
        values=tuple(f"1e-{k}" for k in range(8, 1, -1)),
        accepts=_numbers(1, 0, LOOSEST_SOLVER),
        group="solver",
        ends=_corners,
        bounded=True,
        numerical=True,
    ),
)
