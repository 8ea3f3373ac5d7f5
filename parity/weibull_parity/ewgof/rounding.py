"""How far rounding can move a value of the model.

Each x and ln x may be off by a few steps, either way. The worst case moves every one
in the direction that raises the value, or every one in the other. Finding those
directions takes an evaluation for each value, so a few fixed patterns come first: they
settle an error that is smaller than they reach, or hopelessly larger. Every figure is
the effect of one such disturbance, so none is wider than rounding can reach.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .model.switches import Tweak

# The worst case is about √n times the effect of a pattern that treats the values
# independently. This is room for effects that cancel in every one of the patterns.
_ROOM = 300


def farthest(values: Iterable[float], predicted: float) -> float:
    """A value that becomes infinite, or finite, could be anything on the way."""
    if math.isfinite(predicted):
        moves = (abs(v - predicted) if math.isfinite(v) else math.inf for v in values)
        return max(moves, default=0.0)
    return math.inf if any(map(math.isfinite, values)) else 0.0


@dataclass
class Rounding:
    """`value` evaluates the model under a tweak. There are `distinct` values."""

    value: Callable[[Tweak], float]
    predicted: float
    nudge: str
    distinct: int

    def reach(self, needed: float) -> float:
        """As far as rounding reaches, or less where that cannot decide `needed`."""
        least = self._of_the_fit + self._of_patterns
        if least < needed - self._of_pairs <= _ROOM * math.sqrt(self.distinct) * least:
            least = self._of_the_fit + max(self._of_patterns, self._worst)
        return least + self._of_pairs

    def _farthest(self, tweaks: Iterable[Tweak]) -> float:
        return farthest(map(self.value, tweaks), self.predicted)

    @cached_property
    def _of_the_fit(self) -> float:
        return self._farthest(Tweak(self.nudge, "all", s, True) for s in (-1, 1))

    @cached_property
    def _of_pairs(self) -> float:
        """Allowed to R and to other ports, but not to the suite's own."""
        return self._farthest([Tweak(pairs=True)]) if self.nudge == "logs" else 0.0

    @cached_property
    def _of_patterns(self) -> float:
        # By each bit of the rank, so that any two values are somewhere moved apart.
        bits = [(bit, 1) for bit in range((self.distinct - 1).bit_length())]
        patterns: list[tuple[str | int, int]] = [*bits, (0, -1), ("merge", 1)]
        return self._farthest(Tweak(self.nudge, *p, sums=True) for p in patterns)

    @cached_property
    def _worst(self) -> float:
        alone = (tuple(np.eye(1, self.distinct, k)[0]) for k in range(self.distinct))
        moved = np.array([self.value(Tweak(self.nudge, one)) for one in alone])
        rising = tuple(np.where(moved < self.predicted, -1.0, 1.0))
        return self._farthest(Tweak(self.nudge, rising, s, sums=True) for s in (-1, 1))
