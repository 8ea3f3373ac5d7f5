"""What the model can be asked to do differently."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...engine.values.value import Array
from ..numbers import EPSILON, SINGLE_EPSILON

# A convention's name, and its value where it takes one: {"window": "2"}.
Switches = dict[str, str]


@lru_cache(maxsize=2**16)
def _parsed(conventions: tuple[str, ...]) -> Switches:
    return {name: value for name, _, value in (c.partition("=") for c in conventions)}


def switches(conventions: Iterable[str]) -> Switches:
    return _parsed(tuple(conventions))


class Tweak(NamedTuple):
    """A small disturbance, to see how far rounding or a solver can move a value.

    `nudge` moves each value as far as rounding can: that of x ("x"), of x and ln x
    ("logs"), or of both in single precision ("single"). `pattern` says which way each
    goes: "all" up, by one bit of its rank, or as a tuple lists; "merge" joins
    neighbours. `sign` turns them all. With `hold_fit` the fit stays that of the values
    as given, which is how the rounding of the fitted scale itself acts.
    """

    nudge: str = ""
    pattern: str | int | tuple[float, ...] = "all"
    sign: int = 1
    hold_fit: bool = False
    sums: bool = False  # the sums that a statistic takes from 1 are rounded too
    pairs: bool = False  # a sum over all pairs rounds up at each of its n² additions
    shape: float = 0.0  # relative
    location: float = 0.0  # added to ln η
    search: int = 0  # ±1: a bounded search ends as far off as its tolerance allows
    theta: int = 0  # the same for the third parameter
    exp: int = 0  # ±1: exp() rounds one step the other way

    @property
    def step(self) -> float:
        return SINGLE_EPSILON if self.nudge == "single" else EPSILON

    def moved(self, values: Array, reach: Array) -> Array:
        """Each value moves by up to its `reach`, and equal values move alike."""
        if self.pattern == "all":
            return values + self.sign * reach
        distinct, first, rank = np.unique(values, True, True)
        if self.pattern == "merge":  # neighbours that can round to one value do
            near = np.diff(distinct) <= reach[first][1:] + reach[first][:-1]
            kept = distinct[np.append(True, ~near)]
            return kept[np.append(0, (~near).cumsum())][rank]
        if isinstance(self.pattern, tuple):
            return values + self.sign * reach * np.take(self.pattern, rank, mode="clip")
        return values + self.sign * reach * (1 - 2 * (rank >> int(self.pattern) & 1))


class NoDefinition(Exception):
    """The definitions give these options no meaning, so a port should refuse."""
