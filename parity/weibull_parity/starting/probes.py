"""A few small data sets, which every function on both sides is given.

Two functions that give the same numbers on them compute the same thing. An example
tells which kind of data an export takes.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.random import RandomState

from ..engine.cases.sample import PLAIN, Sample
from ..engine.values.value import DOUBLE, INTEGER, List, Opaque, Value, Vector
from ..engine.values.value import inherits, names_of, row_count
from .harvest import Argument, Call

DRAWS = 3  # of each kind


@dataclass(frozen=True)
class Form:
    """One way to hand an example's first data to both sides. In each text, {0} and {1}
    stand for the names of the inputs."""

    probe: str  # the kind of probe
    inputs: int  # how many of the example's data it takes
    r_on_probe: str
    python_on_probe: str
    python: str  # on the example's inputs
    r: str = ""  # if not the inputs in order

    @property
    def count(self) -> int:
        """Of the Python call's arguments."""
        return self.python_on_probe.count(",") + 1


_GROUPS = "c(a, b, c), factor(rep(1:3, each = length(a)))"
ONE = Form("one", 1, "a", "a", "{0}")
SHARES = Form("shares", 1, "a", "a", "{0}")
COUNTS = Form("counts", 1, "a", "a", "{0}")
PAIRS = Form("pairs", 2, "a, b", "a, b", "{0}, {1}")
TWO = Form("two", 2, "a, b", "a, b", "{0}, {1}")
TRIALS = Form("trials", 2, "a, b", "a, b", "{0}, {1}")
TABLE = Form("table", 1, "a", "a", "{0}")
COUNT_MATRIX = Form("count matrix", 1, "a", "a", "{0}")
MATRIX = Form("matrix", 1, "a", "a", "{0}")
COLUMNS = Form("groups", 1, "cbind(a, b, c)", "a, b, c", "*{0}.T")
LISTED = Form("groups", 1, "list(a, b, c)", "a, b, c", "*{0}")
LABELLED = Form(
    "groups", 2, _GROUPS, "a, b, c", "*({0}[{1} == k] for k in {1}.categories)"
)
MODEL = Form(
    "groups",
    2,
    "y ~ g, data.frame(y = c(a, b, c), g = gl(3, length(a)))",
    "a, b, c",
    "*(part for _, part in {0}.groupby({g!r}, observed=True)[{y!r}])",
    "{y} ~ {g}, {0}",
)
FORMS = ONE, SHARES, COUNTS, PAIRS, TWO, TRIALS, TABLE, COUNT_MATRIX, MATRIX, COLUMNS


@cache
def samples(probe: str) -> list[Sample]:
    return [_sample(probe, draw) for draw in range(DRAWS)]


def _sample(probe: str, draw: int) -> Sample:
    rng, n = RandomState(draw), 17 + 6 * draw
    a, b, c = (rng.gamma(4, scale, n) for scale in (0.25, 0.3, 0.35))
    kinds: dict[str, list[Any]] = {
        "one": [a],
        "shares": [rng.uniform(0, 1, n) ** 2],
        "counts": [rng.randint(8, 40, 4 + draw)],
        "pairs": [a, b + a / 3],
        "two": [a, b[: n - 5]],
        "trials": [rng.randint(5, 15), 31 + draw],
        "table": [rng.randint(3, 16, (2, 2))],
        "count matrix": [rng.poisson(np.outer(30 * a, [1, 2, 1.5, 3])) + 1],
        "matrix": [np.column_stack([a, b + a, c])],
        "groups": [a, b, c],
    }
    return Sample.of_arrays(f"{probe} {draw}", PLAIN, dict(zip("abc", kinds[probe])))


def _is_numeric(value: Value) -> bool:
    return (
        isinstance(value, Vector)
        and value.type in (DOUBLE, INTEGER)
        and not value.is_text
    )


def _is_a_sample(value: Value) -> bool:
    return (
        isinstance(value, Vector)
        and _is_numeric(value)
        and value.shape[1:] == ()
        and len(value) > 2
    )


def _is_whole(vector: Vector) -> bool:
    x = vector.floats()
    return bool(((x >= 0) & (x == np.round(x))).all())


def forms_of(call: Call) -> list[Form]:
    """Those that suit the call's first data."""
    first, second, *_ = [*(argument.value for argument in call.data), None, None]
    if isinstance(first, Opaque):
        return [MODEL] if group_model(call.data) else []
    if isinstance(first, List):
        is_plain = not (inherits(first, "data.frame") or names_of(first))
        return [LISTED] if is_plain and all(map(_is_a_sample, first.items)) else []
    if not (isinstance(first, Vector) and _is_numeric(first)):
        return []
    if len(first.shape) == 2:
        if not _is_whole(first):
            return [MATRIX, COLUMNS]
        return [TABLE] if first.shape == (2, 2) else [COUNT_MATRIX, COLUMNS]
    if len(first) == 1:
        are_counts = (
            isinstance(second, Vector) and _is_numeric(second) and len(second) == 1
        )
        return [TRIALS] if are_counts and _is_whole(first) else []
    if not _is_a_sample(first):
        return []
    if isinstance(second, Vector) and "levels" in second.attributes:
        return [LABELLED]
    if _is_a_sample(second):
        return [TWO, PAIRS] if row_count(second) != len(first) else [PAIRS, TWO]
    if _is_whole(first):
        return [ONE, COUNTS]
    return (
        [SHARES, ONE]
        if 0 <= first.floats().min() and first.floats().max() <= 1
        else [ONE]
    )


def group_model(data: list[Argument]) -> dict[str, str]:
    """The response y and the factor g, if the data are such a formula and its table."""
    formula, table, *_ = [*(argument.value for argument in data), None]
    if not (isinstance(formula, Opaque) and isinstance(table, List)):
        return {}
    y, _, g = formula.text.partition(" ~ ")
    columns = dict(zip(names_of(table) or (), table.items))
    factor = columns.get(g)
    is_a_factor = isinstance(factor, Vector) and "levels" in factor.attributes
    return {"y": y, "g": g} if is_a_factor and _is_a_sample(columns.get(y)) else {}
