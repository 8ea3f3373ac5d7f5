"""Where things go in the report's two kinds of plot. The template draws them."""

import math
from collections import Counter
from collections.abc import Callable
from typing import Any

from ..text import figure
from .table_rows import median_gap
from .types import CaseRow, OutputRow

_DECADES = (-16, 1)  # of the gap, across the picture of the run
_SIDE = 200  # of a case's plot
_VISIBLE = 10  # a distance in that plot

_Axis = Callable[[float], int]  # a value's place on it


def across(gap: Any) -> float:
    """A gap's place on the picture's axis, in percent."""
    low, high = _DECADES
    decade = math.log10(min(max(float(gap), 10.0**low), 10.0**high))
    return round(3 + 94 * (decade - low) / (high - low), 1)


def dots(cases: list[CaseRow]) -> list[tuple[CaseRow, float, int]]:
    """Each case at its median gap. Those at one place fan out above and below."""
    taken: Counter[int] = Counter()
    found = []
    for case in cases:
        if (gap := median_gap(case)) is not None:
            x = across(gap)
            count = taken[round(x)] = taken[round(x)] + 1
            found.append((case, x, (count % 13) // 2 * (-1) ** count * 3))
    return sorted(found, key=lambda dot: not dot[0]["passed"])


def scatter(case: CaseRow, output: OutputRow) -> dict[str, Any] | None:
    """The port against R, on one scale."""
    pairs = output["points"] if output["name"] else case["points"]
    points = [(float(r), float(port)) for r, port in map(str.split, pairs)]
    values = sorted(x for point in points for x in point)
    if not values:
        return None
    scale, place = _wide_axis(values)
    # Over many decades, even a factor of 2 would look like equality.
    linear = _axis(values, float)
    if _furthest(points, place) < _VISIBLE <= _furthest(points, linear):
        scale, place = "", linear
    middle = min(values, key=lambda x: abs(place(x) - _SIDE / 2))
    ticks = [values[0], values[-1]]
    if abs(place(middle) - _SIDE / 2) < _SIDE / 4:
        ticks.append(middle)
    return {
        "count": len(points),
        "path": "".join(f"M{place(r)} {_SIDE - place(port)}h0" for r, port in points),
        "ticks": [(place(x), figure(x, 3)) for x in ticks],
        "scale": scale,
    }


def _wide_axis(values: list[float]) -> tuple[str, _Axis]:
    """Logarithmic where the sorted values span decades; with its name."""
    low, high = values[0], values[-1]
    if low > 0 and high > 30 * low:
        return "log scale", _axis(values, math.log)
    # With zeros or both signs, asinh is a logarithm that passes through zero.
    unit = abs(values[len(values) // 2]) or 1.0
    if max(-low, high) > 30 * unit:
        return "asinh scale", _axis(
            values, lambda x: math.asinh(max(min(x / unit, 1e300), -1e300))
        )
    return "", _axis(values, float)


def _axis(values: list[float], scaled: Callable[[float], float]) -> _Axis:
    # In halves, since the span of the largest floats would overflow.
    start = scaled(values[0]) / 2
    span = (scaled(values[-1]) / 2 - start) or 1.0
    return lambda x: round(_SIDE * ((scaled(x) / 2 - start) / span))


def _furthest(points: list[tuple[float, float]], place: _Axis) -> int:
    """From the line of equality."""
    return max(abs(place(port) - place(r)) for r, port in points)
