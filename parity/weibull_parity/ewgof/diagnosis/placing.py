"""Which case a function computes, from its numbers on a few samples of one size."""

import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from ...engine.cases.model import Conventions
from ...engine.cases.sample import PLAIN, Sample
from ...engine.diagnose.error_patterns import rank_correlation
from ...engine.generate.recipes import DISTRIBUTIONS, Recipe
from ...engine.values.value import Array
from ..case import Case
from ..cases import built_in
from ..cases.titles import TESTS
from ..conventions import convention, of_reference
from ..model import rules
from . import candidates

_N = 14  # small, since some code takes n⁴ steps
_SAME = 1e-4  # relative; wide enough for a loose solver, or single precision
_FAR_FETCHED = 4  # degrees of doubt
_COMMON = {
    "test",
    "on",
    "the",
    "with",
    "a",
    "weighted",
    "weibull",
    "form",
    "s",
    "ratio",
}


@dataclass(frozen=True)
class Placing:
    """`case` is None if nothing is near enough. `nearest` gives rank correlations, and
    `doubt` orders placings from the surest."""

    case: Case | None
    nearest: tuple[tuple[str, float], ...] = ()
    doubt: float = math.inf


@cache
def probes() -> list[Sample]:
    laws, shapes = list(DISTRIBUTIONS), (1.3, 0.8, 2.0, 1.1, 3.0)
    recipes = (
        Recipe(_N, laws[k % len(laws)], "", "shuffled", shapes[k % len(shapes)], 0, k)
        for k in range(30)
    )
    return [Sample.of(str(recipe), PLAIN, recipe.values()) for recipe in recipes]


def _cases() -> list[Case]:
    return [case for case in built_in().values() if case.is_plain]


def _values(case: Case, words: Conventions, count: int | None = None) -> Array:
    return np.array([candidates.predict(case, s, words) for s in probes()[:count]])


@cache
def _table() -> tuple[list[tuple[Case, Conventions]], Array]:
    """Every case under every small set of conventions, on the first three probes."""
    rows: list[tuple[Case, Conventions]] = []
    for case in _cases():
        sets = [s for size in range(3) for s in candidates.sets(case, size, late=False)]
        sets = [s for s in sets if not any(map(_is_minor, s))] + [of_reference(case)]
        for size in range(2):
            sets += [
                (*base, f"{name}={k}")
                for base, name in candidates.solvable(case, size)
                for k in range(1, _N)
            ]
        rows += ((case, words) for words in sets)
    return rows, np.array([_values(case, words, 3) for case, words in rows])


def _is_minor(word: str) -> bool:
    """Another case covers it, or its effect is too small to matter here."""
    return word.startswith("estimator=") or convention(word).numerical


def _tokens(text: str) -> set[str]:
    text = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    words = re.findall(r"[A-Z]+(?![a-z])\d*|[A-Za-z][a-z]*\d*", text)
    return {word.lower() for word in words}


def _agreement(name: str, case: Case) -> tuple[float, int]:
    """How much of the test's name is in `name`; and of its law and its options."""
    tokens = _tokens(name.rpartition(":")[2])
    title = _tokens(TESTS.get(case.test, "fit")) - _COMMON
    own = title - {
        word for t in TESTS.values() if t != TESTS.get(case.test) for word in _tokens(t)
    }
    short = _tokens(case.test) if case.test else {"fit"}
    share = 1.0 if short <= tokens else len(title & tokens) / len(title)
    law = case.distribution[:5] in name.lower()
    rest = len(_tokens(case.id) & tokens)
    return max(share, 0.5 * bool(own & tokens)), 2 * law + rest


def _same(values: Array, wanted: Array) -> Array:
    return (np.abs(values - wanted) <= _SAME * np.abs(wanted)).mean(axis=-1) > 0.8


def _in_line(values: Array, wanted: Array) -> Array:
    """Whether they differ by a constant and a factor, which at one n may be in n."""
    steps, rises = values[..., 1:] - values[..., :1], wanted[1:] - wanted[0]
    return _same(steps / steps[..., :1] * rises[0], rises) & (rises[0] != 0)


def _reproducing(numbers: Array) -> Iterator[tuple[Case, int]]:
    """Each case that gives the numbers, with how far-fetched the way is."""
    rows, table = _table()

    def tests(values: Array, wanted: Array) -> Iterator[tuple[Array, int]]:
        yield _same(values, wanted), 0
        yield _in_line(values, wanted), 2
        for function in rules.RESULTS.values():
            yield _same(np.vectorize(function, [float])(values), wanted), 2

    for place, (hits, cost) in enumerate(tests(table, numbers[:3])):
        for case, words in (rows[k] for k in np.flatnonzero(hits)[:200]):
            # A shape near zero makes several statistics alike but for a factor.
            if cost and any(word.startswith("stuck-shape") for word in words):
                continue
            if list(tests(_values(case, words), numbers))[place][0]:
                yield case, cost + len(words)


def _likeness(case: Case, numbers: Array) -> float:
    """The best rank correlation under the commonest mistakes."""
    usual = [(), of_reference(case), ("unfitted",), ("unfitted", "unlogged")]
    possible = {*candidates.words(case), *of_reference(case)}
    found = []
    for values in (_values(case, words) for words in usual if {*words} <= possible):
        known = np.isfinite(values + numbers)
        if known.sum() >= 10 and np.ptp(values[known]) and np.ptp(numbers[known]):
            found.append(rank_correlation(values[known], numbers[known]))
    return max(found, default=0.0)


def place(name: str, numbers: Array) -> Placing:
    """By the numbers. The name only chooses among cases that fit equally. Numbers
    that merely move alike place nothing."""
    with np.errstate(all="ignore"):
        named = {case: _agreement(name, case) for case in _cases()}
        # Enough mistakes at once turn some statistic into a constant, or into the mean.
        varied = len(set(numbers[np.isfinite(numbers)].round(9))) > len(numbers) / 6
        exact = [
            (case, cost)
            for case, cost in _reproducing(numbers)
            if varied and cost < _FAR_FETCHED or named[case][0] >= 0.5
        ]
        if exact:
            case, cost = min(
                exact,
                key=lambda hit: (hit[1] - 2 * named[hit[0]][0], -named[hit[0]][1]),
            )
            return Placing(case, doubt=cost)
        likeness = {case: _likeness(case, numbers) for case in _cases()}
    ranked = sorted(likeness, key=lambda case: -likeness[case])
    by_name = [max(named, key=named.__getitem__)]
    shown = dict.fromkeys([c for c in by_name if named[c][0] >= 0.5] + ranked[:3])
    nearest = tuple((case.id, likeness[case]) for case in shown)
    return Placing(None, nearest)
