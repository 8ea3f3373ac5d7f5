"""The sets of conventions that a search tries."""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations

from ...engine.cases.model import Conventions
from ...engine.cases.sample import Sample
from .. import model
from ..case import Case
from ..cases import built_in
from ..conventions import CONVENTIONS, compatible, convention, of_reference
from ..model import rules
from ..model.switches import switches

LARGEST = 3  # conventions in a set, apart from sets of EWGoF's own

_OUTER = ("factor=", "result=")  # act on the finished value


@cache
def words(case: Case) -> list[str]:
    """Each exact convention of the case, with each of its usual values."""
    found = []
    for c in CONVENTIONS.values():
        if c.applies(case) and not c.bounded and (c.values or not c.accepts):
            found += [f"{c.name}={value}" for value in c.values] or [c.name]
    found = [word for word in found if word != f"estimator={case.estimator}"]
    return sorted(found, key=lambda word: (convention(word).late, word != "unfitted"))


def sensible(case: Case, chosen: Sequence[str]) -> bool:
    """Whether the words can hold together, and each has something to act on."""
    on = switches(chosen)
    fixed = on.keys() & {"unfitted", "params", "scipy-fit"}
    estimator = None if fixed else on.get("estimator", case.estimator)
    for name in on:
        needs = CONVENTIONS[name].needs
        plotted = name == "positions" and case.test in ("rsb", "rejg", "spp")
        if needs and estimator not in needs and not plotted:
            return False
    solvers = on.keys() & {"shape-search", "stuck-shape", "shape-at-most"}
    return compatible(chosen) and len(solvers) < 2


def is_rare(word: str) -> bool:
    """Whether it shows only on samples of an unusual shape."""
    return word.startswith("shape-at-")


@cache
def sets(case: Case, size: int, late: bool = True) -> list[Conventions]:
    """Those of this size; without the `late` conventions, if so told."""
    largest = LARGEST - (case.kind == "pvalue")  # which costs twenty times as much
    pool = words(case) if size <= largest else of_reference(case)
    pool = [w for w in pool if (late or not convention(w).late) and not is_rare(w)]
    return [chosen for chosen in combinations(pool, size) if sensible(case, chosen)]


def sizes(case: Case) -> range:
    return range(max(LARGEST, len(of_reference(case))) + 1)


def weight(chosen: Conventions) -> int:
    """How far-fetched a set is. A late convention counts twice."""
    return sum(1 + convention(word).late for word in chosen)


def solvable(case: Case, size: int) -> Iterator[tuple[Conventions, str]]:
    """Each whole-number option, with each set of `size` words that can go with it."""
    for c in CONVENTIONS.values():
        if (
            c.solved
            and c.applies(case)
            and 0 <= size < LARGEST - (case.kind == "pvalue")
        ):
            for base in sets(case, size, late=False):
                if compatible((*base, c.name)):
                    yield base, c.name


def other_statistics(case: Case, size: int) -> Iterator[Conventions]:
    """Another case's definition, with `size` words of its own."""
    if CONVENTIONS["statistic"].applies(case) and 0 <= size <= 1:
        for other in built_in().values():
            alike = other.kind == case.kind and other.estimator in (
                case.estimator,
                None,
            )
            if other.is_plain and other is not case:
                if alike or other.kind == case.kind and not case.estimator:
                    for base in sets(other, size, late=False):
                        yield f"statistic={other.id}", *base


def predict(case: Case, sample: Sample, chosen: Sequence[str]) -> float:
    """The model's value; NaN also where the words leave it without a definition."""
    inner = tuple(word for word in chosen if not word.startswith(_OUTER))
    if (key := ("predicted", case, inner)) not in sample.memo:
        try:
            sample.memo[key] = model.value(case, sample, inner)
        except model.NoDefinition:
            sample.memo[key] = math.nan
    return rules.finished(sample.memo[key], switches(chosen), len(sample))
