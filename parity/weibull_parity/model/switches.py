"""What the model can be asked to do differently."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

import numpy as np

from ..samples import Array
from ..tolerance import EPSILON, SINGLE_EPSILON

# A convention's name, and its value where it takes one: {"window": "2"}.
Switches = dict[str, str]


@cache
def _parsed(conventions: tuple[str, ...]) -> Switches:
    return {name: value for name, _, value in (c.partition("=") for c in conventions)}


def switches(conventions: Iterable[str]) -> Switches:
    return _parsed(tuple(conventions))


@dataclass(frozen=True)
class Tweak:
    """A small disturbance, to see how far rounding or a solver can move a value.

    `nudge` moves each value by a rounding step: of x ("x"), of x and ln x ("logs"),
    or of both in single precision ("single"). `pattern` picks the directions: 0 is
    all upwards, −k the k-th smallest value alone, and any other a random mix. With
    `hold_fit` the fit stays that of the values as given, which is how the rounding
    of the fitted scale itself acts.
    """

    nudge: str = ""
    pattern: int = 0
    hold_fit: bool = False
    shape: float = 0.0  # relative
    location: float = 0.0  # added to ln η
    search: int = 0  # ±1: a bounded search ends as far off as its tolerance allows
    theta: int = 0  # the same for the third parameter
    exp: int = 0  # ±1: exp() rounds one step the other way

    @property
    def step(self) -> float:
        return SINGLE_EPSILON if self.nudge == "single" else EPSILON

    def signs(self, n: int) -> Array:
        if self.pattern > 0:
            return np.random.default_rng(self.pattern).choice([-1, 1], n)
        return np.arange(1, n + 1) == -self.pattern if self.pattern else np.ones(n)


class NoDefinition(Exception):
    """The definitions give these options no meaning, so a port should refuse."""
