"""Exact roots, and the bounded search that R's `optimize` does."""

import math
import sys
from collections.abc import Callable

from scipy import optimize

Function = Callable[[float], float]
Point = tuple[float, float]

_GOLDEN = (3 - math.sqrt(5)) / 2


def root(score: Function, start: float) -> float:
    """The root in (0, ∞) of a score that is positive below it and negative above."""
    low = high = start
    for _ in range(1100):
        if score(low) > 0:
            break
        low, high = low / 2, low
    for _ in range(1100):
        if not score(high) > 0:
            break
        low, high = high, high * 2
    try:
        # An overflowed score still has a sign, which is all that bracketing needs.
        return optimize.brentq(
            lambda x: max(score(x), -1e300), low, high, xtol=1e-300, rtol=1e-15
        )
    except (ValueError, RuntimeError):
        return math.nan


def _parabola_step(
    points: list[Point], room: tuple[float, float], most: float
) -> float | None:
    """The step to the vertex, if it stays within `room` and is under half of `most`."""
    (x, fx), (w, fw), (v, fv) = points
    r, q = (x - w) * (fx - fv), (x - v) * (fx - fw)
    p, q = (x - v) * q - (x - w) * r, 2 * (q - r)
    p, q = (-p, q) if q > 0 else (p, -q)
    if abs(p) >= abs(0.5 * q * most) or p <= q * room[0] or p >= q * room[1]:
        return None
    return p / q if q else math.nan


def bounded_minimum(objective: Function, search: tuple[float, float, float]) -> float:
    """Where Brent's (1973) minimiser stops, taking NaN for the largest number.

    SciPy's `fminbound` is the same method, but with 2.2e-16 for the machine
    epsilon. That moves its last steps by 1e-10, which the gate can see.
    """

    def point(x: float) -> Point:
        value = float(objective(x))
        return x, value if math.isfinite(value) else sys.float_info.max

    low, high, tolerance = search
    best = second = third = point(low + _GOLDEN * (high - low))
    step = earlier = 0.0
    while True:
        x, middle = best[0], (low + high) / 2
        least = math.sqrt(sys.float_info.epsilon) * abs(x) + tolerance / 3
        if abs(x - middle) <= 2 * least - (high - low) / 2:
            return x
        vertex = None
        if abs(earlier) > least:
            vertex = _parabola_step([best, second, third], (low - x, high - x), earlier)
        if vertex is None:
            earlier = (high if x < middle else low) - x
            step = _GOLDEN * earlier
        else:
            earlier, step = step, vertex
            if x + step - low < 2 * least or high - (x + step) < 2 * least:
                step = least if x < middle else -least
        new = point(x + (step if abs(step) >= least else least if step > 0 else -least))
        if new[1] <= best[1]:
            low, high = (low, x) if new[0] < x else (x, high)
            best, second, third = new, best, second
        else:
            low, high = (new[0], high) if new[0] < x else (low, new[0])
            if new[1] <= second[1] or second[0] == x:
                second, third = new, second
            elif new[1] <= third[1] or third[0] in (x, second[0]):
                third = new
