"""What a convention is, and the filters that say which cases it concerns."""

from collections.abc import Callable
from dataclasses import dataclass

from ..case import Case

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
