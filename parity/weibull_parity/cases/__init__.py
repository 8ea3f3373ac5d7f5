"""The built-in cases."""

from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase
from functools import cache

from ..case import Case
from ..errors import UsageError, nearest
from . import ewgof, second, three_parameter


@cache
def built_in() -> dict[str, Case]:
    """Every case by its id: fits, statistics, p-values, then the other laws."""
    cases = [*ewgof.cases(), *second.cases(), *three_parameter.cases()]
    order = ["fit", "weibull", "exponential", "pvalue"]

    def place(case: Case) -> int:
        group = case.id.partition("/")[0]
        return order.index(group) if group in order else len(order)

    return {case.id: case for case in sorted(cases, key=place)}


def lookup(id: str) -> Case | None:
    """The case with this id. Where mle is the only estimator, it may be left out."""
    cases = built_in()
    spellings = id, id.replace("/gg1/", "/gg1/mle/"), id.replace("/spp/mle", "/spp")
    return next((cases[s] for s in spellings if s in cases), None)


def select(cases: Iterable[Case], patterns: Sequence[str]) -> list[Case]:
    """The cases that match any of the globs; all of them when there is none."""
    cases = list(cases)

    def matches(case: Case, pattern: str) -> bool:
        return fnmatchcase(case.id, pattern) or lookup(pattern) is case

    for pattern in patterns:
        if not any(matches(case, pattern) for case in cases):
            hint = nearest(pattern, (case.id for case in cases))
            raise UsageError(
                f"No case matches {pattern!r}, so nothing would be checked. {hint}"
            )
    return [c for c in cases if not patterns or any(matches(c, p) for p in patterns)]
