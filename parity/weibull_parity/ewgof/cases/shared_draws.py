"""Intervals, bootstraps and limit distributions, on draws that both sides share.

Each side then does all the arithmetic of a simulation by itself, and the two can be
compared to nine digits. A few fixed samples serve, as the fits have cases of their own.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ...engine.cases.case import OWN_R, RCall, fields
from ...engine.generate.domains import Domain
from ...paths import R_SCRIPTS
from ..case import Case
from .powers import Powers

_GENERALIZED = "generalized_weibull"
_INTERVALS = ("parameters", "quantiles", "reliability", "mean")
_TEST = ("statistic", "pvalue", "null", "error", "critical")
_SCRIPTS = {
    "simulation": ("simulation.R",),
    "life": ("censoring.R", "shared_censoring.R"),
    "weibull3": ("simulation.R", "fisher_tippett.R", "spacings.R"),
    "fisher_tippett": ("simulation.R", "fisher_tippett.R", "spacings.R"),
    _GENERALIZED: ("generalized.R", "generalized_limits.R"),
}
# Two of the paper's models, for theta0 and theta2 estimated.
_PRINTED = (
    ("cvm", 3, "beta3", (4.9109, 4.8805, 11.3991, 0.5400, 0.0058)),
    ("ad", 0.5, "johnson_sb", (3.8953, 1.6481, 3.5052, 0.0513)),
)


def _case(
    id: str,
    title: str,
    code: str,
    outputs: tuple[str, ...],
    domain: Domain = Powers(),
    **options: Any,
) -> Case:
    group = id.partition("/")[0]
    if group not in ("simulation", "life"):
        options["distribution"] = group
    scripts = (*_SCRIPTS[group], "shared_draws.R")
    return Case(
        id=id,
        title=title,
        call=RCall(code, scripts=tuple(R_SCRIPTS / name for name in scripts)),
        reference=OWN_R,
        domain=domain,
        outputs=fields(*outputs),
        kind="shared draws",
        options=options,
        ours=f"shared_draws:{'intervals' if outputs == _INTERVALS else 'test'}",
    )


def _weibull() -> Iterator[Case]:
    id, title = "simulation/reliability", "Reliability and mean life by pivots"
    yield _case(id, title, "shared_weibull(x, 7)", _INTERVALS, right_censored=7)
    id, title = "simulation/large/intervals", "Intervals above 5,000 values"
    code = "shared_weibull(x, 900, copies = 200)"
    yield _case(id, title, code, _INTERVALS, right_censored=900, copies=200)
    id, title = "simulation/large/gini", "A null distribution above 5,000 values"
    options: dict[str, Any] = {"test": "gini", "distribution": "exponential"}
    yield _case(id, title, "shared_large_test(x, 200)", _TEST, copies=200, **options)
    for name, offset in (("multiples", 0), ("midpoints", 0.5)):
        id, title = f"simulation/rounded/{name}", f"A null rounded to {name} of a step"
        code = f"shared_rounded_exponential(x, 0.25, {offset})"
        options = {"test": "cvm", "distribution": "exponential", "resolution": 0.25}
        domain = Powers(power=1.3, step=0.25, offset=offset)
        yield _case(id, title, code, _TEST, domain, **options)


def _censored() -> Iterator[Case]:
    id, title = "life/bootstrap/random", "Bootstrap under random censoring"
    case = _case(id, title, "shared_censored_test(x)", _TEST)
    yield replace(case, ours="shared_draws:censored_test")
    id, title = "life/bootstrap/inspected", "Bootstrap of inspected units"
    times = (0.3, 0.6, 0.9, 1.3)
    code = f"shared_inspected_test(x, c{times})"
    case = _case(id, title, code, _TEST, Powers(n=50), times=list(times))
    yield replace(case, ours="shared_draws:inspected_test")


def _bounded() -> Iterator[Case]:
    for name, sign, mirror in (
        ("weibull3", 1, "TRUE"),
        ("fisher_tippett", -1, "FALSE"),
    ):
        # The two methods, and a sample with a clear bound and one with none.
        method, power = ("mps", 1.0) if sign > 0 else ("mle", 0.3)
        domain, arguments = Powers(power=power, sign=sign), f'x, {mirror}, "{method}"'
        code, title = f"shared_bounded({arguments})", f"Generalized pivots, {method}"
        yield _case(f"{name}/intervals", title, code, _INTERVALS, domain, method=method)
        code, title = f"shared_bounded_test({arguments})", f"Bootstrap, {method}"
        yield _case(f"{name}/bootstrap", title, code, _TEST, domain, estimator=method)
        id, title = f"{name}/intervals/given-shift", "Intervals with a given shift"
        code = f"shared_weibull(x, shift = {-sign}, side = {sign})"
        yield _case(id, title, code, _INTERVALS, domain, shift=-sign)
    id, title = "weibull3/bootstrap/rounded", "Bootstrap of a rounded sample"
    code, domain = "shared_rounded_test(x, 0.125)", Powers(n=50, power=0.4, step=0.125)
    yield _case(id, title, code, _TEST, domain, resolution=0.125)


def _generalized(**given: float) -> Iterator[Case]:
    """The parameters that are not given are estimated."""
    estimated = [name for name in ("theta0", "theta1", "theta2") if name not in given]
    held = "".join(f", {name} = {value:g}" for name, value in given.items())

    def case(
        kind: str, title: str, code: str, outputs: tuple[str, ...], **options: Any
    ) -> Case:
        id = f"{_GENERALIZED}/{kind}/{'+'.join(estimated)}"
        title = f"{title}; {', '.join(estimated)} estimated"
        return _case(id, title, code, outputs, Powers(n=50), **given, **options)

    code = f"shared_generalized(x{held})"
    yield case("intervals", "Generalized pivots", code, _INTERVALS)
    code = f"shared_generalized_test(x{held})"
    yield case("bootstrap", "Bootstrap", code, _TEST)
    for test in ("cvm", "ad"):
        code, title = f'limit_quadratic(x, "{test}"{held})', f"Limit of {test}"
        outputs = ("pvalue", "points")
        yield case(f"limit/{test}", title, code, outputs, test=test, method="limit")
    code = f"limit_supremum(x{held})"
    yield case("limit/ks", "Limit of ks", code, _TEST, test="ks", method="limit")


def _printed_models() -> Iterator[Case]:
    for test, theta1, model, parameters in _PRINTED:
        id, title = f"{_GENERALIZED}/table/{test}", f"The printed {model} model"
        arguments = f'x, "{test}", "{model}", c{parameters}, theta1 = {theta1}'
        code = f"list(pvalue = limit_printed({arguments}))"
        options: dict[str, Any] = {"test": test, "method": "table", "theta1": theta1}
        yield _case(id, title, code, ("pvalue",), Powers(n=50), **options)


def cases() -> Iterator[Case]:
    yield from _weibull()
    yield from _censored()
    yield from _bounded()
    yield from _generalized()
    yield from _generalized(theta1=2)
    yield from _generalized(theta0=1.2)
    yield from _printed_models()
