"""The conventions: each with its reason, its cases and its pinned samples.

A convention is a named switch in the model. EWGoF's departures from the
definitions come first; then the choices that ports make.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache

from .case import EWGOF, Case
from .errors import UsageError, nearest
from .model.order_means import POSITIONS
from .model.statistic import FACTORS
from .tolerance import LOOSEST_SOLVER, THIRD_PARAMETER_SEARCH

Filter = Callable[[Case], bool]


@dataclass(frozen=True)
class Convention:
    """`says` completes "The port ...", with {} for the convention's value.

    `applies` tells where the switch means something, and `in_r` where R has it on.
    `values` are those that a diagnosis tries, and `accepts` checks any other. At
    most one convention of a `group` is on. A `bounded` one gives a range, not a
    number. One that is `in_pvalue` acts on the p-value, not on the statistic.
    """

    name: str
    says: str
    formula: str
    applies: Filter
    in_r: Filter | None = None
    pinned: tuple[str, ...] = ("reference",)
    values: tuple[str, ...] = ()
    accepts: Callable[[str], bool] | None = None
    group: str = ""
    bounded: bool = False
    in_pvalue: bool = False


def _weibull(*tests: str) -> Filter:
    return lambda case: case.is_one_of("weibull", *tests)


def _exponential(*tests: str) -> Filter:
    return lambda case: case.is_one_of("exponential", *tests)


def _either(*filters: Filter) -> Filter:
    return lambda case: any(test(case) for test in filters)


def _both(*filters: Filter) -> Filter:
    return lambda case: all(test(case) for test in filters)


def _estimator(*names: str) -> Filter:
    return lambda case: case.estimator in names


def _kind(*kinds: str) -> Filter:
    return lambda case: case.kind in kinds


def _ewgof(case: Case) -> bool:
    return case.reference == EWGOF


def _censored(case: Case) -> bool:
    return bool(case.left_censored or case.right_censored)


def _searches_theta(case: Case) -> bool:
    direct = (
        case.test in THIRD_PARAMETER_SEARCH and case.options["procedure"] != "score"
    )
    return direct or case.test in ("t1", "t2")


def _fitted(case: Case) -> bool:
    return case.estimator is not None or "params" in case.options


def _drops_censoring(case: Case) -> bool:
    return _censored(case) and (
        case.estimator in ("lse", "me") or case.test in ("t1", "t2")
    )


def _always(case: Case) -> bool:
    return True


_SPACINGS = _weibull("ts", "los", "msf")
_ORDER_MEANS = _either(_SPACINGS, _estimator("blom"))
_TAILS = _either(_weibull("ad", "liao_shimokawa", "spp", "ew"), _exponential("ad"))
_ANY_TAILS = _either(_TAILS, _weibull("modified_cvm"))
_FITS_CENSORED = _both(_censored, _estimator("mle"), lambda c: not _drops_censoring(c))
_CQ_MLE = _both(_weibull("cq"), _estimator("mle"))
_NOT_A_FIT = _kind("statistic", "pvalue")


def _departure(
    name: str, says: str, formula: str, where: Filter, **traits: object
) -> Convention:
    """One of EWGoF's. Unless `traits` say more, a port can share it just there."""
    fields: dict = {"applies": where, "in_r": _both(where, _ewgof), **traits}
    return Convention(name, says, formula, **fields)


_DEPARTURES = (
    _departure(
        "shape-search",
        "finds the shape by a coarse bounded search",
        "β minimises |score| over [1e-4, 50] to 1e-4, on unscaled powers of x",
        _estimator("mle"),
        applies=_fitted,
        pinned=("reference", "smallest-40", "wear-out", "late-cluster"),
        group="solver",
    ),
    _departure(
        "third-parameter-search",
        "finds the third parameter by a coarse bounded search",
        "θ minimises, to 1e-5: (θℓ′)² over [1e-4, 4] for gg2; |θ²ℓ′| over [1e-4, 10] "
        "for pgw; |θℓ′| over [1e-6, 10] for mo; |ℓ′| over [1e-5, 10] for mw",
        _searches_theta,
        pinned=("reference", "smallest-40", "wear-out", "high-outlier", "late-cluster"),
    ),
    _departure(
        "kl-window-table",
        "takes the window from a table with holes, whatever window was asked for",
        "w = 14 at n = 6, 25, 40, 51, 70, 100, 120, 130, 160 and 190",
        _weibull("kl"),
        pinned=("smallest-40",),
        group="window",
    ),
    _departure(
        "order-means-series",
        "approximates the order-statistic means by two terms of a series",
        "mᵢ = Q(p) + p(1 − p)Q″(p)/(2(n + 2)), p = i/(n + 1), Q = ln(−ln(1 − p))",
        _ORDER_MEANS,
        group="order-means",
    ),
    _departure(
        "rounded-constants",
        "rounds a constant to six decimals",
        "ln 2 = 0.693147 in ok; ζ(3) = 1.202057 in cq with me",
        _either(_weibull("ok"), _both(_weibull("cq"), _estimator("me"))),
    ),
    _departure(
        "uncentred-logs",
        "weights logarithms that are not centred, so the value depends on the unit",
        "b = Σ aᵢ ln xᵢ, although the rounded weights aᵢ sum to 2.012e-5·n, not 0",
        _weibull("sb", "ok"),
    ),
    Convention(
        "rounded-tails",
        "forms u as 1 − exp(−t), which loses the digits of a far outlier",
        "u = 1 − exp(−t) in double precision; the exponential ad then "
        "takes 1 − u from that u",
        _ANY_TAILS,
        _both(_TAILS, lambda case: case.reference == EWGOF),
        pinned=("low-outlier", "far-low-outlier", "high-outlier"),
    ),
    _departure(
        "underflowed-survival",
        "forms exp(−t) before its logarithm, which underflows for a far high outlier",
        "ln(1 − u) = ln exp(−t), which loses digits past t = 708 and is −∞ past 745",
        # With mle no t is above n, so only a longer sample than ours could show it.
        _both(_weibull("ad", "liao_shimokawa"), _estimator("lse", "me")),
        applies=_TAILS,
        pinned=("underflow-lse", "underflow-me"),
    ),
    Convention(
        "unsorted",
        "does not sort the sample",
        "x₁ … xₙ are taken in the order given",
        _NOT_A_FIT,
        _both(_weibull("rsb"), _ewgof),
        group="order",
    ),
    _departure("rejg-squared", "squares r² again", "r⁴ for r²", _weibull("rejg")),
    _departure(
        "spp-reversed",
        "pairs falling u with rising positions",
        "(2/π) max |asin √((i − ½)/n) − asin √uₙ₊₁₋ᵢ|",
        _weibull("spp"),
    ),
    _departure(
        "cq-covariance-sign",
        "has a wrong sign in the covariance",
        "the location term of the covariance enters as −sΓ(1 − s)·L(Y)",
        # With −1 among the points, as by default, the error cancels.
        lambda case: _CQ_MLE(case) and -1 not in case.options.get("points", [-1]),
    ),
    _departure(
        "censored-fit",
        "counts the censored units once for each failure in the shape equation",
        "the score's sums get n·r copies of the last value, not r",
        _FITS_CENSORED,
        pinned=("smallest-40", "reference"),
    ),
    _departure(
        "censoring-ignored",
        "drops the censoring without a word",
        "r = 0 for lse, me, t1 and t2, where the definitions have no censored form",
        _drops_censoring,
        applies=_censored,
    ),
    _departure(
        "censoring-sides",
        "swaps left and right censoring",
        "r counts on the left and s on the right, against the help page",
        _both(_SPACINGS, _censored),
    ),
    _departure(
        "bhk-first-step",
        "starts the supremum from the second value",
        "the first candidate for sup R is y₂, not y₁",
        _exponential("bhk"),
        pinned=("late-cluster",),
    ),
    _departure(
        "henze-quadrature",
        "computes the exponential integral by loose quadrature",
        "E₁(x) = ∫ e^−t/t dt by QUADPACK, to a tolerance of 1.2e-4",
        _exponential("henze"),
    ),
    _departure(
        "pooled-null",
        "mixes the two parts' simulated values",
        "both parts, less the last value and plus a 0, are sorted into one list, "
        "whose alternate entries stand for the parts",
        _weibull("t1", "t2", "g"),
        pinned=("reference", "wear-out", "smallest-40"),
        in_pvalue=True,
    ),
    _departure(
        "uncensored-null",
        "simulates complete samples for censored data",
        "complete null samples of the observed size are fitted as if censored",
        _both(_kind("pvalue"), _FITS_CENSORED),
        pinned=("smallest-40", "reference", "wear-out", "late-cluster"),
        in_pvalue=True,
    ),
    Convention(
        "upper-tail",
        "rejects in the upper tail only",
        "p = P(T ≥ t), where small values also speak against the law",
        _kind("pvalue"),
        _both(
            _kind("pvalue"),
            _either(_weibull("rejg"), _exponential("epps_pulley", "gnedenko")),
        ),
        pinned=("reference", "wear-out"),
        in_pvalue=True,
    ),
    _departure(
        "no-add-one",
        "leaves the observed sample out of the count, so that p can be 0",
        "p = #{T ≥ t}/B, and 2·min(p, 1 − p) for two sides",
        lambda case: case.kind == "pvalue" and case.output == "pvalue",
        pinned=("reference", "wear-out", "smallest-40", "late-cluster"),
        in_pvalue=True,
    ),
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
    return case.kind != "fit" and (_fitted(case) or case.distribution == "exponential")


_PORT_CHOICES = (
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
        _fitted,
        values=("mle", "lse", "me", "blom"),
        group="fit",
    ),
    Convention(
        "scipy-fit",
        "fits by SciPy's general optimizer, which stops short of the maximum",
        "β and η from scipy.stats.weibull_min.fit(x, floc=0)",
        _both(_fitted, _kind("fit", "statistic"), lambda case: not _censored(case)),
        group="fit",
    ),
    Convention(
        "unscaled",
        "leaves out the {factor}",
        "the statistic without its factor or standardization",
        _either(
            _weibull("ks", "cvm", "watson", "ad", "ok"), _exponential("ks", "cvm", "ad")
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
        _NOT_A_FIT,
        group="order",
    ),
    Convention(
        "window",
        "uses a window of {}",
        "a fixed w in yᵢ₊w − yᵢ₋w",
        _weibull("kl"),
        values=tuple(map(str, range(1, 21))),
        accepts=_whole_number,
        group="window",
    ),
    Convention(
        "cells",
        "uses {} cells",
        "a fixed number of equiprobable cells",
        _weibull("chi2"),
        values=tuple(map(str, range(2, 21))),
        accepts=_whole_number,
    ),
    Convention(
        "positions",
        "uses the {} plotting positions",
        "(i − a)/(n + b), with (a, b) = "
        + ", ".join(f"{k} ({a:.4g}, {b:.4g})" for k, (a, b) in POSITIONS.items()),
        _either(_weibull("rsb", "rejg"), _fitted),
        values=tuple(POSITIONS),
    ),
    Convention(
        "regress-on-data",
        "regresses the plot's scores on the data",
        "lse takes β as the slope of ln(−ln(1 − p)) on z",
        _fitted,
    ),
    Convention(
        "unordered-fit",
        "fits to the values in the order that it holds them, not the rising one",
        "lse and blom weight the values as if they were sorted",
        _fitted,
    ),
    Convention(
        "variance-over-n",
        "divides the variance by n, not n − 1",
        "me uses Σ(z − mean z)²/n",
        _fitted,
    ),
    Convention(
        "variance-over-n-1",
        "divides the variance by n − 1, not n",
        "Σ(z − mean z)²/(n − 1)",
        _weibull("sb", "st1", "st2"),
    ),
    Convention(
        "order-means",
        "takes the quantiles at the {} positions for the order-statistic means",
        "mᵢ = ln(−ln(1 − pᵢ))",
        _ORDER_MEANS,
        values=tuple(POSITIONS),
        group="order-means",
    ),
    Convention(
        "factor",
        "multiplies the statistic by {}",
        "an extra factor",
        _kind("statistic"),
        values=tuple(FACTORS),
    ),
    Convention(
        "rounded-survival",
        "takes 1 − u from the rounded u, which loses the digits of a high outlier",
        "ln(1 − u) in double precision, not −t",
        _ANY_TAILS,
        lambda case: case.reference == "goftest::ad.test",
        pinned=("high-outlier", "reference"),
    ),
    Convention(
        "single-precision-input",
        "rounds its input to single precision",
        "x is rounded to 24 bits; the arithmetic is exact",
        _always,
        group="precision",
    ),
    Convention(
        "single-precision",
        "computes in single precision",
        "bounded by nudging each x and ln x by a step of 24-bit rounding",
        _always,
        group="precision",
        bounded=True,
    ),
    Convention(
        "inexact-solver",
        "errs no more than a solver with a relative tolerance of {}",
        "bounded by moving the shape and the scale by that share either way",
        _estimator("mle"),
        values=tuple(f"1e-{k}" for k in range(8, 1, -1)),
        accepts=_numbers(1, 0, LOOSEST_SOLVER),
        group="solver",
        bounded=True,
    ),
)

CONVENTIONS = {c.name: c for c in _DEPARTURES + _PORT_CHOICES}


def convention(word: str) -> Convention:
    """The convention that a word such as "window=2" sets."""
    return CONVENTIONS[word.partition("=")[0]]


@cache
def of_reference(case: Case) -> tuple[str, ...]:
    """The conventions that R follows in this case."""
    if not case.has_model:
        return ()
    return tuple(c.name for c in CONVENTIONS.values() if c.in_r and c.in_r(case))


def compatible(words: Iterable[str]) -> bool:
    """Whether no two of the words set the same thing."""
    groups = [convention(word).group or convention(word).name for word in words]
    return len(groups) == len(set(groups))


def validate(word: str, case: Case) -> None:
    """Refuse a word that is no convention of this case."""
    name, assigned, value = word.partition("=")
    usable = {n: c for n, c in CONVENTIONS.items() if c.applies(case)}
    if name not in usable:
        problem = "does not apply to this case" if name in CONVENTIONS else "is unknown"
        raise UsageError(f"the convention {name!r} {problem}. {nearest(name, usable)}")
    found = usable[name]
    if not (found.values or found.accepts):
        if assigned:
            raise UsageError(f"the convention {name!r} takes no value.")
    elif value not in found.values and not (found.accepts and found.accepts(value)):
        examples = [f"{name}={v}" for v in found.values or ["1.5,100"]]
        raise UsageError(f"{word!r} has no valid value. {nearest(word, examples)}")


def sentence(words: Iterable[str], case: Case) -> str:
    """Such as "does not fit the parameters, and leaves out the 1 + 0.2/√n factor"."""
    factors = {
        ("weibull", "ks"): "√n factor",
        ("weibull", "ok"): "standardization",
        ("exponential", "ks"): "small-sample correction",
        ("exponential", "cvm"): "1 + 0.16/n factor",
        ("exponential", "ad"): "1 + 0.6/n factor",
    }
    factor = factors.get((case.distribution, case.test), "1 + 0.2/√n factor")
    *first, last = [
        convention(word).says.format(word.partition("=")[2], factor=factor)
        for word in words
    ] or ["follows the definition"]
    return f"{', '.join(first)}, and {last}" if first else last
