"""When two numbers agree, and how far apart they are."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Tolerance:
    """|a − b| ≤ absolute + relative·|b|. Only a port's own case has a `reason`."""

    relative: float = 1e-9
    absolute: float = 1e-10
    reason: str = ""

    def allowance(self, expected: float) -> float:
        return self.absolute + self.relative * abs(expected)

    def ratio(self, value: float, expected: float) -> float:
        """The error in units of the tolerance, so that 1 or less agrees."""
        if value == expected:
            return 0.0
        if not (math.isfinite(value) and math.isfinite(expected)):
            return math.inf
        return abs(value - expected) / (self.allowance(expected) or 5e-324)

    def agrees(self, value: float, expected: float) -> bool:
        return self.ratio(value, expected) <= 1

    @property
    def is_loose(self) -> bool:
        """Whether it lets through anything that the standard tolerance would not."""
        return self.relative > STANDARD.relative or self.absolute > STANDARD.absolute


STANDARD = Tolerance()

# A scale has the unit of the data, so any absolute part would pass all small ones.
RELATIVE_ONLY = Tolerance(absolute=0.0)


def gap(value: float, expected: float) -> float:
    """The distance from `expected`, as a share of it; 1 where only it is zero."""
    if value == expected:
        return 0.0
    if not (math.isfinite(value) and math.isfinite(expected)):
        return math.inf
    return abs(value - expected) / abs(expected or value)
