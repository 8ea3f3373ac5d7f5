"""The built-in cases."""

from dataclasses import replace
from functools import cache

from ..case import Case
from . import (
    ewgof,
    life_data,
    listed_lives,
    other_references,
    shared_draws,
    simulation,
    three_parameter,
)
from .titles import title


@cache
def built_in() -> dict[str, Case]:
    """Every case by its id: fits, statistics, p-values, then the rest."""
    cases = [
        *ewgof.cases(),
        *other_references.cases(),
        *life_data.cases(),
        *listed_lives.cases(),
        *simulation.cases(),
        *three_parameter.cases(),
        *shared_draws.cases(),
    ]
    order = ["fit", "weibull", "exponential", "pvalue", "simulation", "life"]

    def place(case: Case) -> int:
        group = case.id.partition("/")[0]
        return order.index(group) if group in order else len(order)

    titled = (replace(case, title=case.title or title(case)) for case in cases)
    return {case.id: case for case in sorted(titled, key=place)}


def other_spellings(id: str) -> tuple[str, ...]:
    """Where mle is the only estimator, it may be left out or put in."""
    return id.replace("/gg1/", "/gg1/mle/"), id.replace("/spp/mle", "/spp")
