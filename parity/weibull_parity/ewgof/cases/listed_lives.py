"""The methods for life data, on a list of failures that is complete or of type II."""

from collections.abc import Iterator
from typing import Any

from ...engine.cases.case import OWN_R, RCall, fields
from ...paths import R_SCRIPTS
from ..case import Case
from .powers import Powers

_SCRIPTS = ("censoring.R", "reliability.R", "fisher_tippett.R", "generalized.R")
_RUNNING = 7  # units that outlive the last failure
_ROWS = f"c(x, max(x)), c(x, NA), c(rep(1, length(x)), {_RUNNING})"
_RANKING = ("log_likelihood", "aic", "b10", "rank")


def _case(
    id: str,
    title: str,
    code: str,
    ours: str,
    outputs: tuple[str, ...],
    reference: str = OWN_R,
    **options: Any,
) -> Case:
    return Case(
        id=f"life/{id}",
        title=title,
        call=RCall(code, scripts=tuple(R_SCRIPTS / name for name in _SCRIPTS)),
        reference=reference,
        domain=Powers(n=50, power=0.4),  # on which every rival has a fit
        outputs=fields(*outputs),
        kind="life",
        options=options,
        ours=f"life_data:{ours}",
    )


def cases() -> Iterator[Case]:
    yield _case(
        "rivals/three-parameter",
        "Three-parameter rival fits",
        "life_three_parameter_rivals(x)",
        "three_parameter_rivals",
        _RANKING,
    )
    yield _case(
        "rivals/type-ii",
        "Rival fits under type II censoring",
        f"life_rivals({_ROWS})",
        "type_ii_rivals",
        _RANKING,
        reference="survival::survreg",
        running=_RUNNING,
    )
    for name, title, shape in (
        ("weibull", "Weibull", "NA"),
        ("exponential", "exponential", "1"),
    ):
        yield _case(
            f"{name}/tests/type-ii",
            f"Tests of the hazard under type II censoring, {title}",
            f"life_statistics({_ROWS}, shape = {shape})",
            "type_ii_statistics",
            ("ttt", "curvature"),
            running=_RUNNING,
            distribution=name,
        )
