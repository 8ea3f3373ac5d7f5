"""Takes each output from what a port has returned."""

import reprlib
from collections.abc import Collection, Sequence
from functools import reduce
from numbers import Real
from typing import Any

import numpy as np

from ..cases.port import Place
from ..values.from_python import from_python
from ..values.result import MOST_NUMBERS
from ..values.value import ERROR_CLASS, Opaque, Value, number, size_of
from .expressions import Expression, Names, describe


class Unusable(Exception):
    """What the port returned cannot be compared. The message says what it was."""


def pick(result: Any, name: str) -> Any:
    """An attribute; or, in brackets or as a number, a key or a position."""
    if name.isdigit():
        return result[int(name)]
    if name.startswith("["):
        return result[name[1:-1]]
    if name and isinstance(result, dict):
        return result[name]
    return reduce(getattr, name.split("."), result) if name else result


class Outputs:
    """With `one_number`, as in a case with a model, nothing else will do."""

    def __init__(self, places: Sequence[Place], one_number: bool):
        self._places, self._one_number = places, one_number
        self._expressions = {p.code: Expression(p.code) for p in places if p.code}

    def check_names(self, names: Names, given: Collection[str], where: str) -> None:
        for code, expression in self._expressions.items():
            key = f"python = {code!r} in outputs of {where}"
            expression.check_names(names, {*given, "result"}, key)

    def __call__(self, result: Any, names: Names) -> tuple[Value, ...]:
        values = tuple(self._value(place, result, names) for place in self._places)
        if (size := sum(map(size_of, values))) > MOST_NUMBERS:
            raise Unusable(
                f"returned {size:,} numbers, and the most is {MOST_NUMBERS:,}"
            )
        return values

    def _value(self, place: Place, result: Any, names: Names) -> Value:
        if not place.code:
            picked = pick(result, place.name)
            return _one_number(picked) if self._one_number else from_python(picked)
        try:
            return from_python(
                self._expressions[place.code]({**names, "result": result})
            )
        except Exception as error:  # the other outputs are still compared
            return Opaque(ERROR_CLASS, describe(error))


def _one_number(value: Any) -> Value:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, Real) and not isinstance(value, bool):
        return number(float(value))
    shown = f"{reprlib.repr(value)} ({type(value).__name__})"
    hint = "; `result` can pick a part" if isinstance(value, (tuple, dict)) else ""
    raise Unusable(f"returned {shown}, which is not a number{hint}")
