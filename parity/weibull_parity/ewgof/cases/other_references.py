"""Cases with a second reference, where EWGoF has no answer or a wrong one."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ...engine.cases.case import OWN_R, RCall
from ...engine.generate.domains import Domain
from ...paths import R_SCRIPTS
from ..case import RESAMPLES, Case
from .ewgof import CENSORED, ESTIMATORS, scale_of
from .resampled import FEW, Resampled

SURVREG = "survival::survreg"

_SCRIPTS = (R_SCRIPTS / "second_references.R",)
_GIVEN = [1.8, 2.0]
_R_GIVEN = "params = c(1.8, 2)"
_NEAR_GIVEN = Domain("standard")
_INTEGRATED = Domain(max_n=30, whole=("reference",))  # one `integrate` for each value


def _own(
    id: str,
    code: str,
    reference: str = OWN_R,
    domain: Domain = Domain(),
    **options: Any,
) -> Case:
    if "params" in options:
        domain = replace(domain, support="standard")
    call = RCall(code, scripts=_SCRIPTS)
    test = id.split("/")[0]
    return Case(
        id=f"weibull/{id}",
        call=call,
        reference=reference,
        domain=domain,
        test=test,
        options=options,
    )


def _survreg() -> Iterator[Case]:
    for variant, censored in (("survreg", 0), ("censored", CENSORED)):
        call = RCall(
            f"ref_survreg(x, censored = {censored})", "shape", scripts=_SCRIPTS
        )
        options = {"estimator": "mle", "right_censored": censored}
        id = f"fit/mle/{variant}"
        case = Case(
            id=id,
            call=call,
            reference=SURVREG,
            kind="fit",
            options=options,
            output="shape",
        )
        yield case
        yield scale_of(case, f"{id}-scale", "scale")


def _given() -> Iterator[Case]:
    for test, package, function in (
        ("ks", "stats", "ks.test"),
        ("cvm", "goftest", "cvm.test"),
        ("ad", "goftest", "ad.test"),
    ):
        code = f'{function}(x, "pweibull", shape = 1.8, scale = 2)'
        yield Case(
            id=f"weibull/{test}/given",
            call=RCall(code, "statistic", package),
            test=test,
            options={"params": _GIVEN, "scaled": False},
            reference=f"{package}::{function}",
            domain=_NEAR_GIVEN,
        )


def _pvalues() -> Iterator[Case]:
    def case(id: str, observed: str, null: str, **traits: Any) -> Case:
        code = f"ref_pvalue(x, {observed}, function(e) {null}, {RESAMPLES})"
        own = _own(
            id, f"set.seed(length(x)); {code}", domain=Resampled(longest=None), **traits
        )
        # No other case sees the null of a fully specified law.
        examples = None if "params" in traits else FEW
        id = f"pvalue/{own.id}"
        return replace(own, id=id, kind="pvalue", output="pvalue", examples=examples)

    # The only statistic with few values, so the only one that ties with its null.
    yield case(
        "chi2/mle",
        "ref_chi2(x)",
        "ref_chi2(e)",
        reference="stats::chisq.test",
        estimator="mle",
    )
    observed, null = f"ref_ad(x, {_R_GIVEN})", "ref_ad(e, params = c(1, 1))"
    yield case("ad/given", observed, null, params=_GIVEN, scaled=False)


def cases() -> Iterator[Case]:
    yield from _survreg()
    yield from _given()
    fits: dict[str, tuple[str, dict[str, Any]]]
    fits = {e: (f'estimator = "{e}"', {"estimator": e}) for e in ESTIMATORS}
    fits["given"] = _R_GIVEN, {"params": _GIVEN}
    for name, (r, options) in fits.items():
        yield _own(f"chi2/{name}", f"ref_chi2(x, {r})", "stats::chisq.test", **options)
        code = f"ref_modified_cvm(x, {r})"
        yield _own(
            f"modified_cvm/{name}", code, "stats::integrate", _INTEGRATED, **options
        )
    code = "ref_chi2(x, cells = 7)"
    yield _own("chi2/mle/cells=7", code, "stats::chisq.test", estimator="mle", cells=7)
    for test in ("ks", "cvm", "ad"):
        yield _own(
            f"{test}/mle/censored",
            f'ref_censored_edf(x, "{test}", censored = {CENSORED})',
            domain=_INTEGRATED,
            estimator="mle",
            right_censored=CENSORED,
        )
    for name, window in (("mle", 2), ("given", 1)):
        r, options = fits[name]
        code = f"ref_kl(x, window = {window}, {r})"
        yield _own(f"kl/{name}/window={window}", code, window=window, **options)
    # The PySATL report's range for the Laplace transform, which EWGoF cannot reach.
    code = 'ref_lt(x, s = (-25:4) / 10, a = -1, estimator = "me")'
    points = [k / 10 for k in range(-25, 5)]
    yield _own("lt/me/wide", code, estimator="me", points=points, a=-1.0)
    code = 'ref_laplace_process(x, s = -0.5, estimator = "me")'
    yield _own("laplace_process/me", code, estimator="me", points=-0.5)
    far = _own("ad/given/far", f"ref_ad(x, {_R_GIVEN})", params=_GIVEN, scaled=False)
    yield replace(far, domain=Domain())
    code = "ref_lt(x, s = (-20:9) / 20, a = -1)"
    points = [k / 20 for k in range(-20, 10)]
    yield _own("lt/mle/both-sides", code, estimator="mle", points=points, a=-1.0)
    yield from _pvalues()
    code = f"ref_cq_given(x, s = c(-1, 0.4), {_R_GIVEN})"
    yield _own("cq/given", code, params=_GIVEN)
