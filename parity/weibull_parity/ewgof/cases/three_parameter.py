"""The three-parameter laws, against independent R code. They have no model."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import Any

from ...engine.cases.case import OWN_R, RCall, fields
from ...engine.generate.domains import Domain
from ...engine.values.tolerance import RELATIVE_ONLY, STANDARD
from ...paths import R_SCRIPTS
from ..case import Case

_GIVEN = {"theta0": 1.8, "theta1": 3.0, "theta2": 2.0}

_ANY = Domain(max_n=60, longest=600)
_NEAR_GIVEN = replace(_ANY, support="standard")
# A third parameter has an estimate only in a fair-sized sample with a law of the
# right kind. Where there is none, R says NA and the library must refuse. So
# those cases pad their samples.
_BOUNDED = {
    "fisher_tippett": replace(_ANY, support="bounded-above", pad_to=20),
    "weibull3": replace(_ANY, support="bounded-below", pad_to=20),
}


def _case(
    id: str,
    code: str,
    output: str,
    test: str = "",
    domain: Domain = _ANY,
    **options: Any,
) -> Case:
    law = id.partition("/")[0]
    script = "generalized.R" if law == "generalized_weibull" else "fisher_tippett.R"
    return Case(
        id=id,
        call=RCall(code, scripts=(R_SCRIPTS / script,)),
        reference=f"{OWN_R}, with {'lm' if 'grid' in code else 'optim'}",
        domain=domain,
        tolerance=RELATIVE_ONLY if output in ("scale", "shift", "theta2") else STANDARD,
        kind="statistic" if test else "fit",
        distribution=law,
        test=test,
        options=options,
        output=output,
    )


def _generalized() -> Iterator[Case]:
    def given(estimated: tuple[str, ...]) -> tuple[dict[str, Any], str, Domain]:
        fixed = {name: value for name, value in _GIVEN.items() if name not in estimated}
        r = "".join(f", {name} = {value:g}" for name, value in fixed.items())
        domain = _NEAR_GIVEN if fixed.keys() - {"theta1"} else _ANY
        if {"theta1", "theta2"} <= set(estimated):
            domain = replace(domain, max_n=100, pad_to=80)
        return fixed, r, domain

    for size in (1, 2, 3):
        for estimated in combinations(_GIVEN, size):
            fixed, r, domain = given(estimated)
            field = "theta1" if "theta1" in estimated else estimated[-1]
            id = f"generalized_weibull/fit/{'+'.join(estimated)}"
            yield _case(id, f'gw_fit(x, "{field}"{r})', field, domain=domain, **fixed)
    for test, estimated in (
        ("ks", ()),
        ("cvm", ("theta2",)),
        ("ad", ("theta0", "theta2")),
    ):
        fixed, r, domain = given(estimated)
        id = f"generalized_weibull/{test}/{'+'.join(estimated) or 'given'}"
        code = f'gw_statistic(x, "{test}"{r})'
        yield _case(id, code, "", test, domain, **fixed)


def _fisher_tippett() -> Iterator[Case]:
    for law, r in (("fisher_tippett", ""), ("weibull3", ", mirror = TRUE")):
        case = partial(_case, domain=_BOUNDED[law])
        # The shape and the scale are fitted at the shift, so each checks it too.
        for method, field in zip(
            ("mle", "grid"), ("shape", "shift")[:: -1 if r else 1]
        ):
            code = f'ft_{method}(x, "{field}"{r})'
            yield case(f"{law}/{method}/{field}", code, field, method=method)
        code = f'ft_grid(x, "scale"{r}, shift = "straightest")'
        yield case(
            f"{law}/grid/straightest", code, "scale", method="grid", shift="straightest"
        )
        yield case(f"{law}/ad", f'ft_statistic(x, "ad"{r})', "", "ad", estimator="mle")


def _spacings() -> Iterator[Case]:
    scripts = R_SCRIPTS / "fisher_tippett.R", R_SCRIPTS / "spacings.R"
    variants: list[tuple[str, str, dict[str, Any]]] = [
        ("weibull3/mps", ", TRUE", {}),
        ("fisher_tippett/mps", "", {}),
        ("weibull3/mps/given-shift", ", TRUE, 0", {"shift": 0}),
    ]
    for id, arguments, options in variants:
        name = id.partition("/")[0]
        yield Case(
            id=id,
            title="Fit by the maximum product of spacings",
            call=RCall(f"mps_fit(x{arguments})[1:3]", scripts=scripts),
            reference=f"{OWN_R}, with optim",
            domain=_BOUNDED[name],
            outputs=fields("shape", "scale", "shift"),
            tolerance=RELATIVE_ONLY,
            kind="spacings",
            options={"distribution": name, "method": "mps", **options},
            ours="shared_draws:fit",
        )


def cases() -> Iterator[Case]:
    yield from _generalized()
    yield from _fisher_tippett()
    yield from _spacings()
