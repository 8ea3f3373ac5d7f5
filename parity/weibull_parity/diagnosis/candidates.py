"""The sets of conventions that a search tries, and `explain`'s search."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal, InvalidOperation
from itertools import combinations

from .. import model
from ..case import Case
from ..conventions import CONVENTIONS, compatible, of_reference
from ..errors import UsageError
from ..samples import Sample
from ..tolerance import Tolerance

Words = tuple[str, ...]

LARGEST = 3  # conventions in a set, apart from sets of EWGoF's own

# These only have an effect through one estimator.
_NEEDS = {
    "shape-search": ("mle",),
    "regress-on-data": ("lse",),
    "positions": ("lse",),
    "unordered-fit": ("lse", "blom"),
    "variance-over-n": ("me",),
}
# Where two sets give the same numbers, these are named last.
_LAST = ("factor", "single-precision-input")


def words(case: Case) -> list[str]:
    """Each exact convention of the case, with each of its usual values."""
    found = []
    for c in CONVENTIONS.values():
        if c.applies(case) and not c.bounded and (c.values or not c.accepts):
            found += [f"{c.name}={value}" for value in c.values] or [c.name]
    found = [word for word in found if word != f"estimator={case.estimator}"]
    return sorted(found, key=lambda word: (word.startswith(_LAST), word != "unfitted"))


def sensible(case: Case, chosen: Sequence[str]) -> bool:
    """Whether the words can hold together, and each has something to act on."""
    on = {name: value for name, _, value in (word.partition("=") for word in chosen)}
    fixed = on.keys() & {"unfitted", "params", "scipy-fit"}
    estimator = None if fixed else on.get("estimator", case.estimator)
    for name in on.keys() & _NEEDS.keys():
        plotted = name == "positions" and case.test in ("rsb", "rejg", "spp")
        if estimator not in _NEEDS[name] and not plotted:
            return False
    return compatible(chosen)


def sets(case: Case, size: int) -> Iterator[Words]:
    largest = LARGEST - (case.kind == "pvalue")  # which costs twenty times as much
    pool = words(case) if size <= largest else of_reference(case)
    return (chosen for chosen in combinations(pool, size) if sensible(case, chosen))


def sizes(case: Case) -> range:
    return range(max(LARGEST, len(of_reference(case))) + 1)


def predict(case: Case, sample: Sample, chosen: Sequence[str]) -> float:
    """The model's value; NaN also where the words leave it without a definition."""
    try:
        return model.value(case, sample, chosen)
    except model.NoDefinition:
        return math.nan


def printed_range(text: str) -> tuple[float, float]:
    """The values that print as `text`, when rounded or when cut off."""
    try:
        number = Decimal(text.strip().replace("−", "-").replace(",", "."))
    except InvalidOperation:
        number = Decimal("NaN")
    if not (number.is_finite() and abs(number.adjusted()) < 308):
        raise UsageError(f"--value must be a number as it was printed; got {text!r}.")
    unit = Decimal(1).scaleb(int(number.as_tuple().exponent))
    ends = (abs(number) - unit / 2, abs(number) + unit)
    low, high = sorted(float(-end if number.is_signed() else end) for end in ends)
    return low, high


def explain(case: Case, sample: Sample, text: str) -> list[tuple[Words, float]]:
    """Each set that gives the printed number, simplest first.

    A set that holds a smaller one which fits is left out: it adds nothing.
    """
    low, high = printed_range(text)
    # More digits may be printed than two sound computations share.
    slack = Tolerance(absolute=0).allowance(high)
    found: list[tuple[Words, float]] = []
    for size in sizes(case):
        for chosen in sets(case, size):
            if not any(set(smaller) <= set(chosen) for smaller, _ in found):
                value = predict(case, sample, chosen)
                if low - slack <= value <= high + slack:
                    found.append((chosen, value))
    return found
