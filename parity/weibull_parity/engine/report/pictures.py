"""Where things go in the report's two kinds of plot. The template draws them."""

import math
from collections import Counter
from typing import Any

from ..text import figure
from .table_rows import median_gap
from .types import CaseRow, OutputRow

_DECADES = (-16, 1)  # of the gap, across the picture of the run
_SIDE = 200  # of a case's plot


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
    """The port against R, on one scale: logarithmic where the values span decades."""
    pairs = output["points"] if output["name"] else case["points"]
    points = [tuple(map(float, pair.split())) for pair in pairs]
    values = sorted(x for point in points for x in point)
    if not values:
        return None
    low, high = values[0], values[-1]
    logarithmic = low > 0 and high > 30 * low
    # With zeros or both signs, asinh is a logarithm that passes through zero.
    unit = abs(values[len(values) // 2]) or 1.0
    wide = not logarithmic and max(-low, high) > 30 * unit

    def scaled(x: float) -> float:
        if wide:
            return math.asinh(max(min(x / unit, 1e300), -1e300))
        return math.log(x) if logarithmic else x

    start, span = scaled(low), (scaled(high) - scaled(low)) or 1.0

    def place(x: float) -> int:
        return round(_SIDE * (scaled(x) - start) / span)

    middle = min(values, key=lambda x: abs(place(x) - _SIDE / 2))
    ticks = [low, high]
    if abs(place(middle) - _SIDE / 2) < _SIDE / 4:
        ticks.append(middle)
    return {
        "count": len(points),
        "path": "".join(f"M{place(r)} {_SIDE - place(port)}h0" for r, port in points),
        "ticks": [(place(x), figure(x, 3)) for x in ticks],
        "scale": "log scale" if logarithmic else "asinh scale" if wide else "",
    }
