"""Where EWGoF departs from the definitions: each with its reason, its cases and its
pinned samples."""

from ..case import COMBINED, EWGOF, Case
from ..numbers import THIRD_PARAMETER_SEARCH
from .base import (
    ANY_TAILS,
    Convention,
    Filter,
    NOT_A_FIT,
    ORDER_MEANS,
    SPACINGS,
    TAILS,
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


def _ewgof(case: Case) -> bool:
    return case.reference == EWGOF


def _searches_theta(case: Case) -> bool:
    direct = (
        case.test in THIRD_PARAMETER_SEARCH and case.options["procedure"] != "score"
    )
    return direct or case.test in ("t1", "t2")


def _drops_censoring(case: Case) -> bool:
    return censored(case) and (
        case.estimator in ("lse", "me") or case.test in ("t1", "t2")
    )


_FITS_CENSORED = both(censored, estimator("mle"), lambda c: not _drops_censoring(c))
_CQ_MLE = both(weibull("cq"), estimator("mle"))


def _departure(
    name: str, says: str, formula: str, where: Filter, **traits: object
) -> Convention:
    """One of EWGoF's. Unless `traits` say more, a port can share it just there."""
    fields: dict = {"applies": where, "in_r": both(where, _ewgof), **traits}
    return Convention(name, says, formula, **fields)


DEPARTURES = (
    _departure(
        "shape-search",
        "finds the shape by a coarse bounded search",
        "β minimises |score| over [1e-4, 50] to 1e-4, on unscaled powers of x",
        estimator("mle"),
        applies=fitted,
        pinned=("reference", "smallest-40", "wear-out", "late-cluster"),
        needs=("mle",),
        group="solver",
        ends=either_way("search"),
        numerical=True,
    ),
    _departure(
        "third-parameter-search",
        "finds the third parameter by a coarse bounded search",
        "θ minimises, to 1e-5: (θℓ′)² over [1e-4, 4] for gg2; |θ²ℓ′| over [1e-4, 10] "
        "for pgw; |θℓ′| over [1e-6, 10] for mo; |ℓ′| over [1e-5, 10] for mw",
        _searches_theta,
        pinned=("reference", "smallest-40", "wear-out", "high-outlier", "late-cluster"),
        ends=either_way("theta"),
        numerical=True,
    ),
    _departure(
        "kl-window-table",
        "takes the window from a table with holes, whatever window was asked for",
        "w = 14 at n = 6, 25, 40, 51, 70, 100, 120, 130, 160 and 190",
        weibull("kl"),
        pinned=("smallest-40",),
        group="window",
    ),
    _departure(
        "order-means-series",
        "approximates the order-statistic means by two terms of a series",
        "mᵢ = Q(p) + p(1 − p)Q″(p)/(2(n + 2)), p = i/(n + 1), Q = ln(−ln(1 − p))",
        ORDER_MEANS,
        group="order-means",
    ),
    _departure(
        "rounded-constants",
        "rounds a constant to six decimals",
        "ln 2 = 0.693147 in ok; ζ(3) = 1.202057 in cq with me",
        either(weibull("ok"), both(weibull("cq"), estimator("me"))),
    ),
    _departure(
        "uncentred-logs",
        "weights logarithms that are not centred, so the value depends on the unit",
        "b = Σ aᵢ ln xᵢ, although the rounded weights aᵢ sum to 2.012e-5·n, not 0",
        weibull("sb", "ok"),
    ),
    Convention(
        "rounded-tails",
        "forms u as 1 − exp(−t), which loses the digits of a far outlier",
        "u = 1 − exp(−t) in double precision; the exponential ad then "
        "takes 1 − u from that u",
        ANY_TAILS,
        both(TAILS, lambda case: case.reference == EWGOF),
        pinned=("low-outlier", "far-low-outlier", "high-outlier"),
        ends=either_way("exp"),
        numerical=True,
    ),
    _departure(
        "underflowed-survival",
        "forms exp(−t) before its logarithm, which underflows for a far high outlier",
        "ln(1 − u) = ln exp(−t), which loses digits past t = 708 and is −∞ past 745",
        # With mle no t is above n, so only a long sample with one far value shows it.
        both(weibull("ad", "liao_shimokawa"), estimator("lse", "me")),
        applies=TAILS,
        pinned=("underflow-lse", "underflow-me"),
        numerical=True,
    ),
    Convention(
        "unsorted",
        "does not sort the sample",
        "x₁ … xₙ are taken in the order given",
        NOT_A_FIT,
        both(weibull("rsb"), _ewgof),
        group="order",
    ),
    _departure("rejg-squared", "squares r² again", "r⁴ for r²", weibull("rejg")),
    _departure(
        "spp-reversed",
        "pairs falling u with rising positions",
        "(2/π) max |asin √((i − ½)/n) − asin √uₙ₊₁₋ᵢ|",
        weibull("spp"),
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
        applies=censored,
    ),
    _departure(
        "censoring-sides",
        "swaps left and right censoring",
        "r counts on the left and s on the right, against the help page",
        both(SPACINGS, censored),
    ),
    _departure(
        "bhk-first-step",
        "starts the supremum from the second value",
        "the first candidate for sup R is y₂, not y₁",
        exponential("bhk"),
        pinned=("late-cluster",),
    ),
    _departure(
        "henze-quadrature",
        "computes the exponential integral by loose quadrature",
        "E₁(x) = ∫ e^−t/t dt by QUADPACK, to a tolerance of 1.2e-4",
        exponential("henze"),
    ),
    _departure(
        "pooled-null",
        "mixes the two parts' simulated values",
        "both parts, less the last value and plus a 0, are sorted into one list, "
        "whose alternate entries stand for the parts",
        weibull(*COMBINED),
        pinned=("reference", "wear-out", "smallest-40"),
        in_pvalue=True,
    ),
    _departure(
        "uncensored-null",
        "simulates complete samples for censored data",
        "complete null samples of the observed size are fitted as if censored",
        both(kind("pvalue"), _FITS_CENSORED),
        pinned=("smallest-40", "reference", "wear-out", "late-cluster"),
        in_pvalue=True,
    ),
    Convention(
        "upper-tail",
        "rejects in the upper tail only",
        "p = P(T ≥ t), where small values also speak against the distribution",
        kind("pvalue"),
        both(
            kind("pvalue"),
            either(weibull("rejg"), exponential("epps_pulley", "gnedenko")),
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
