"""A case for each function, type, estimator and procedure that EWGoF exports."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any

from ...engine.cases.case import RCall
from ...engine.generate.domains import Domain
from ...engine.values.tolerance import RELATIVE_ONLY
from ..case import COMBINED, EWGOF, RESAMPLES, Case
from .resampled import FEW, MORE, Resampled

ESTIMATORS = ("mle", "lse", "me")
CENSORED = 5

_FITS = {"mle": "MLEst", "lse": "LSEst", "me": "MEst", "blom": "BLOMEst"}
_PROCEDURES = {"score": "S", "wald": "W", "lr": "LR"}
_FAMILIES = ("gg1", "gg2", "ew", "pgw", "mo", "mw")

# Our name, then EWGoF's function and type.
_TYPES = {
    "weibull": {
        "WEDF.test": "ks:KS cvm:CM watson:W ad:AD liao_shimokawa:LS kl:KL",
        "WPP.test": "sb:SB ok:OK rsb:RSB rejg:REJG spp:SPP st1:ST1 st2:ST2",
        "WNS.test": "ts:TS los:LOS msf:MSF",
        "WLP.test": "lt:LT cq_star:CQ* cq:CQ",
        "WLK.test": "gg1:GG1 gg2:GG2 ew:EW pgw:PGW mo:MO mw:MW t1:T1 t2:T2 g:G",
    },
    "exponential": {
        "EDF_NS.test": "ks:KS cvm:CM ad:AD sw:SW patwardhan:PA gnedenko:Gn gini:G",
        "LK.test": "cox_oakes:CO wald:W lr:LR",
        "CF.test": "epps_pulley:EP hm1:W1 hm2:W2 mi1:T1 mi2:T2",
        "LRI.test": "bh:BH henze:He klar:Kl bhc:BHC bhk:BHK",
    },
}
_CALLS = {
    (distribution, pair.split(":")[0]): (function, pair.split(":")[1])
    for distribution, functions in _TYPES.items()
    for function, pairs in functions.items()
    for pair in pairs.split()
}

# EWGoF takes O(n⁴) steps for hm1 and hm2: seconds for one value at n = 100.
_QUARTIC = Domain(max_n=12, whole=("reference",))
# It takes O(n²) slow ones for mi1 and mi2: 8 s at n = 2,000.
_DOMAINS = {"hm1": _QUARTIC, "hm2": _QUARTIC}
_DOMAINS |= dict.fromkeys(("mi1", "mi2"), Domain(longest=600))

# Each shows what one of R's conventions does to a conclusion.
_TELLING = """weibull/rsb weibull/rejg weibull/spp weibull/los weibull/ok
    weibull/kl/me weibull/mw/me/wald weibull/ts/right-censored
    weibull/ew/mle/lr/censored exponential/bhk exponential/epps_pulley
    exponential/henze weibull/cq/mle/s=-0.5,0.25""".split()


def _case(
    distribution: str,
    test: str,
    variant: str = "",
    r: str = "",
    function: str = "",
    **options: Any,
) -> Case:
    default_function, kind = _CALLS[distribution, test]
    words, arguments = [distribution, test], ["x", f'type = "{kind}"']
    if "estimator" in options:
        words.append(options["estimator"])
        arguments.append(f'funEstimate = "{options["estimator"].upper()}"')
    if "procedure" in options:
        words.append(options["procedure"])
        arguments.append(f'procedure = "{_PROCEDURES[options["procedure"]]}"')
    code = ", ".join(filter(None, [*arguments, r, "nsim = 0"]))
    return Case(
        id="/".join(filter(None, [*words, variant])),
        call=RCall(f"{function or default_function}({code})", "statistic", EWGOF),
        distribution=distribution,
        test=test,
        options=options,
        domain=_DOMAINS.get(test, Domain()),
    )


def scale_of(fit: Case, id: str, field: str) -> Case:
    """The case that reads the scale from the same R call as a shape's case."""
    call = replace(fit.call, field=field)
    return replace(fit, id=id, call=call, output="scale", tolerance=RELATIVE_ONLY)


def _fits() -> Iterator[Case]:
    for estimator, function in _FITS.items():
        call = RCall(f"{function}(x)", "beta", EWGOF)
        options = {"estimator": estimator}
        case = Case(
            id=f"fit/{estimator}",
            call=call,
            kind="fit",
            options=options,
            output="shape",
        )
        yield case
        yield scale_of(case, f"{case.id}/scale", "eta")


def _configurations() -> Iterator[Case]:
    for (distribution, test), (function, _) in _CALLS.items():
        if test in _FAMILIES:
            estimators = ("mle",) if test == "gg1" else ESTIMATORS
            for estimator, procedure in product(estimators, _PROCEDURES):
                yield _case("weibull", test, estimator=estimator, procedure=procedure)
        elif function in ("WEDF.test", "WLP.test"):
            for estimator in ("mle", "me") if test == "cq" else ESTIMATORS:
                yield _case("weibull", test, estimator=estimator)
        else:
            yield _case(distribution, test)
    yield _case("exponential", "klar", "cf", function="CF.test")


def _censored() -> Iterator[Case]:
    right: dict[str, Any] = {"r": f"r = {CENSORED}", "right_censored": CENSORED}
    settings = [*product(_FAMILIES, ["mle"], _PROCEDURES)]
    for test, estimator, how in [*settings, ("ew", "lse", "lr"), ("mo", "me", "score")]:
        yield _case(
            "weibull", test, "censored", estimator=estimator, procedure=how, **right
        )
    for test in ("t1", "g"):
        yield _case("weibull", test, "censored", **right)
    # These calls follow the help page: s counts on the left, and r on the right.
    for test in ("ts", "los", "msf"):
        yield _case("weibull", test, "right-censored", **right)
    for test in ("ts", "los"):
        yield _case("weibull", test, "left-censored", "s = 3", left_censored=3)
        both: dict[str, Any] = {"left_censored": 2, "right_censored": 7}
        yield _case("weibull", test, "censored", "s = 2, r = 7", **both)


def _other_options() -> Iterator[Case]:
    yield _case("weibull", "kl", "paramKL=1", "paramKL = 1", estimator="me", window=1)
    yield _case("weibull", "lt", "a=-2", "a = -2", estimator="mle", a=-2.0)
    for estimator, count in (("me", 40), ("lse", 7)):
        points = [k / count for k in range(-count, 0)]
        variant = f"mr={count}", f"mr = {count}"
        yield _case("weibull", "lt", *variant, estimator=estimator, points=points)
    for estimator in ("mle", "me"):
        variant = "s=-0.5,0.25", "s1 = -0.5, s2 = 0.25"
        yield _case("weibull", "cq", *variant, estimator=estimator, points=[-0.5, 0.25])
    for test in ("hm1", "hm2", "mi1", "mi2", "bh", "henze", "klar"):
        yield _case("exponential", test, "a=2.5", "a = 2.5", a=2.5)
    yield _case("exponential", "klar", "a=0", "a = 0", a=0.0)
    for test in ("ks", "gini", "bh"):
        case = _case("exponential", test, "zeros")
        yield replace(case, domain=Domain("nonnegative"))


def _pvalue(case: Case, output: str = "pvalue") -> Case:
    code = case.call.code.replace("nsim = 0", f"nsim = {RESAMPLES}")
    call = RCall(
        f"set.seed(length(x)); {code}",
        "p.value" if output == "pvalue" else "statistic",
        EWGOF,
    )
    # No other case sees the combined tests, so they get every sample.
    sole = case.test in COMBINED and output == "pvalue" and not case.options
    telling, slow = case.id in _TELLING, case.test in _DOMAINS
    domain = Resampled(longest=1 if slow else 1500 if sole else 600, telling=telling)
    return replace(
        case,
        id=f"pvalue/{case.id}" + ("" if output == "pvalue" else f"/{output}"),
        kind="pvalue",
        call=call,
        output=output,
        domain=replace(domain, sizes=(5, 12)) if case.domain == _QUARTIC else domain,
        examples=None if sole else MORE if telling else FEW,
    )


def cases() -> Iterator[Case]:
    yield from _fits()
    plain, censored = list(_configurations()), list(_censored())
    yield from (c for c in plain + censored if c.test not in COMBINED)
    yield from _other_options()
    yield from map(_pvalue, plain)
    for case in censored:
        if case.options.get("procedure", "lr") == "lr":
            yield _pvalue(case)
    for case in _other_options():
        if case.id in _TELLING:
            yield replace(_pvalue(case), in_format_1=False)
    yield from (_pvalue(c, "statistic") for c in plain if c.test in COMBINED)
