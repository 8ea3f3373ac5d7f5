"""What a convention is, and the filters that say which cases it concerns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from ..case import Case
from ..model.switches import Tweak

Filter = Callable[[Case], bool]


@dataclass(frozen=True)
class Convention:
    """`says` completes "The port ...", with {} for the convention's value.

    `applies` tells where the switch means something, and `in_r` where R has it on.
    It acts only through the estimators in `needs`, if any. `pinned` names the samples
    that show it. At most one convention of a `group` is on.

    `values` are those that a diagnosis tries, and `accepts` checks any other. The
    value of a `solved` one is a whole number or a rule in n, found by solving for it.
    A `late` one fits much by chance, so it is named only where no other serves.

    `ends` gives, for a value, the worst that can happen where the convention's path
    is not followed exactly. A `bounded` one has no exact path at all. A `numerical`
    one concerns arithmetic, not the definition, and one `in_pvalue` acts on the
    p-value, not on the statistic.
    """

    name: str
    says: str | Callable[[Case], str]
    formula: str
    applies: Filter
    in_r: Filter | None = None
    needs: tuple[str, ...] = ()
    pinned: tuple[str, ...] = ("reference",)
    group: str = ""
    values: tuple[str, ...] = ()
    accepts: Callable[[str], bool] | None = None
    solved: bool = False
    late: bool = False
    ends: Callable[[str], Sequence[Tweak]] | None = None
    bounded: bool = False
    numerical: bool = False
    in_pvalue: bool = False

    def wording(self, value: str, case: Case) -> str:
        return (self.says(case) if callable(self.says) else self.says).format(value)


def either_way(field: str) -> Callable[[str], Sequence[Tweak]]:
    ends: list[dict[str, Any]] = [{field: -1}, {field: 1}]
    return lambda _: [Tweak(**end) for end in ends]


def weibull(*tests: str) -> Filter:
    return lambda case: case.is_one_of("weibull", *tests)


def exponential(*tests: str) -> Filter:
    return lambda case: case.is_one_of("exponential", *tests)


def either(*filters: Filter) -> Filter:
    return lambda case: any(test(case) for test in filters)


def both(*filters: Filter) -> Filter:
    return lambda case: all(test(case) for test in filters)


def estimator(*names: str) -> Filter:
    return lambda case: case.estimator in names


def kind(*kinds: str) -> Filter:
    return lambda case: case.kind in kinds


def censored(case: Case) -> bool:
    return bool(case.left_censored or case.right_censored)


def fitted(case: Case) -> bool:
    return case.estimator is not None or "params" in case.options


def always(case: Case) -> bool:
    return True


SPACINGS = weibull("ts", "los", "msf")
ORDER_MEANS = either(SPACINGS, estimator("blom"))
TAILS = either(weibull("ad", "liao_shimokawa", "spp", "ew"), exponential("ad"))
ANY_TAILS = either(TAILS, weibull("modified_cvm"))
NOT_A_FIT = kind("statistic", "pvalue")
