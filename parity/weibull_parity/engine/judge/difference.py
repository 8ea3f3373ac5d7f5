"""How two values differ, boiled down to the elements that matter.

The elements are compared with NumPy, and only this summary is kept of a result.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..cases.case import Output
from ..values.diff import Leaf, Misshapen, diff, spelled
from ..values.tolerance import Tolerance, error_ratio, error_ratios
from ..values.up_to import UP_TO
from ..values.value import DOUBLE, Array, Value, Vector, numbers_in


class Element(NamedTuple):
    """One element on both sides. A side with no number there has NaN."""

    port: float = math.nan
    r: float = math.nan
    allowance: float = 0.0  # how far apart the tolerance lets them be
    label: str = ""  # such as `coef["woolB"]`
    noise: float = 0.0  # how much further R's own rounding does
    band: tuple[float, float] | None = None  # where a simulated number must fall
    texts: tuple[str, str] | None = None  # the port's and R's, if they are no numbers

    @property
    def ratio(self) -> float:
        """The error in units of what is allowed, so that 1 or less agrees."""
        if self.texts:
            return 0.0 if self.texts[0] == self.texts[1] else math.inf
        if math.isnan(self.port) and math.isnan(self.r):
            return 0.0
        if self.band:
            reach = abs(self.band[self.port > self.r] - self.r)
            return error_ratio(self.port, self.r, reach)
        return error_ratio(self.port, self.r, self.allowance + self.noise)


@dataclass(frozen=True)
class Difference:
    worst: Element = Element()  # a pair of finite numbers that differ comes first
    # The element on which a small relative error would show most. None if R has no
    # finite number but zero.
    firmest: Element | None = None
    size: int = 1  # elements that were compared
    misshapen: str = ""  # how the two structures differ, if they do
    has_text: bool = False
    rests_on_noise: bool = False  # some element agrees only within R's noise
    has_nan_pairs: bool = False  # NaN stands beside NaN somewhere
    reordered: bool = False  # names gave another order than positions would

    @property
    def agrees(self) -> bool:
        return not self.misshapen and self.worst.ratio <= 1


def of_numbers(port: float, r: float, tolerance: Tolerance) -> Difference:
    """For a case with one number, or where a side has no value at all."""
    element = Element(port, r, tolerance.allowance(r))
    return Difference(element, element)


def any_number(value: Value) -> float:
    """What stands for a whole value that has no counterpart."""
    numbers = numbers_in(value)
    return next(iter(numbers[np.isfinite(numbers)][:1].tolist()), math.nan)


def difference(
    port: Value,
    r: Value,
    output: Output,
    tolerance: Tolerance,
    noise: Array | None = None,
    simulated: bool = False,
) -> Difference:
    """`noise` has an entry for each of R's elements. Without it, the tolerance's
    absolute part stands in. A `simulated` R has rows of (value, low, high)."""
    bands = None
    if simulated and isinstance(r, Vector):
        rows = r.floats().reshape(-1, 3, order="F")
        r, bands = Vector(DOUBLE, rows[:, 0]), np.sort(rows[:, 1:])
    try:
        leaves = diff(port, r)
    except Misshapen as shapes:
        place = spelled(output.name, shapes.path)
        what = f"{shapes.port} for {place}" if place else shapes.port
        element = Element(any_number(port), any_number(r), label=output.name)
        return Difference(element, misshapen=f"returned {what}, where R has {shapes.r}")
    if output.up_to:
        leaves = UP_TO[output.up_to](leaves)
    found, start = [], 0
    for leaf in leaves:
        end = start + len(leaf.r)
        own_noise = None if noise is None else noise[start:end]
        name = spelled(output.name, leaf.path)
        found.append(_of_leaf(_as_numbers(leaf), name, tolerance, own_noise, bands))
        start = end
    return _joined(found) if found else Difference(Element(0.0, 0.0), size=0)


def _joined(parts: list[Difference]) -> Difference:
    if len(parts) == 1:
        return parts[0]
    firmest = [part.firmest for part in parts if part.firmest]
    firmest.sort(
        key=lambda element: (element.allowance + element.noise) / abs(element.r)
    )
    return Difference(
        max((part.worst for part in parts), key=_gravity),
        firmest[0] if firmest else None,
        size=sum(part.size for part in parts),
        has_text=any(part.has_text for part in parts),
        rests_on_noise=any(part.rests_on_noise for part in parts),
        has_nan_pairs=any(part.has_nan_pairs for part in parts),
        reordered=any(part.reordered for part in parts),
    )


def _gravity(element: Element) -> tuple[bool, float, bool]:
    are_finite = math.isfinite(element.port - element.r)
    return are_finite and element.ratio > 1, element.ratio, are_finite


def _as_numbers(leaf: Leaf) -> Leaf:
    """A factor whose labels are numbers may be given as those numbers."""
    is_a_factor = "levels" in leaf.r.attributes or "levels" in leaf.port.attributes
    if leaf.port.is_text == leaf.r.is_text or not is_a_factor:
        return leaf
    factor = leaf.r if leaf.r.is_text else leaf.port
    try:
        numbers = factor.texts().astype(float)
    except ValueError:
        return leaf
    kept = {k: v for k, v in factor.attributes.items() if k not in ("levels", "class")}
    vector = Vector(DOUBLE, numbers, factor.missing, kept)
    return replace(leaf, r=vector) if leaf.r.is_text else replace(leaf, port=vector)


def _of_leaf(
    leaf: Leaf,
    name: str,
    tolerance: Tolerance,
    noise: Array | None,
    bands: Array | None,
) -> Difference:
    if leaf.r.is_text or leaf.port.is_text:
        return _of_texts(leaf, name)
    port, r = leaf.port.floats(), leaf.r.floats()
    allowances = tolerance.relative * np.abs(r) + tolerance.absolute
    if noise is not None and tolerance.follows_noise:
        # R's exact zero says nothing of how small a wrong answer would be.
        allowances = np.where(r == 0, allowances, tolerance.relative * np.abs(r))
    extra = np.zeros(len(r)) if noise is None else noise
    reach = allowances + extra
    if bands is not None:
        reach = np.abs(np.where(port > r, bands[:, 1], bands[:, 0]) - r)
    ratios = error_ratios(port, r, reach)

    def element(place: int) -> Element:
        band = (
            None if bands is None else (float(bands[place, 0]), float(bands[place, 1]))
        )
        ours, theirs, allowance, more = (
            float(x[place]) for x in (port, r, allowances, extra)
        )
        return Element(ours, theirs, allowance, name + leaf.element(place), more, band)

    with np.errstate(all="ignore"):
        distances = np.abs(port - r)
        firmness = np.where(np.isfinite(r) & (r != 0), reach / np.abs(r), np.inf)
    are_finite = np.isfinite(distances)
    finite_ratios = np.where(are_finite, ratios, -1)
    has_a_finite_worst = finite_ratios.max() > 1 or ratios.max() <= 1
    worst = element(int((finite_ratios if has_a_finite_worst else ratios).argmax()))
    if worst.ratio <= 1 and (place := _na_for_nan(leaf)) is not None:
        texts = ("NA", "NaN") if leaf.port.is_missing[place] else ("NaN", "NA")
        worst = element(place)._replace(texts=texts)
    return Difference(
        worst,
        element(int(firmness.argmin())) if np.isfinite(firmness.min()) else None,
        size=len(r),
        rests_on_noise=bool(
            (are_finite & (distances > allowances) & (extra > 0)).any()
        ),
        has_nan_pairs=bool((np.isnan(port) & np.isnan(r)).any()),
        reordered=leaf.reordered,
    )


def _na_for_nan(leaf: Leaf) -> int | None:
    """Where one side has NA and the other NaN. That counts only if the port's result
    has both, and so shows that it can tell them apart."""
    port, r = leaf.port, leaf.r
    if port.missing is None or not np.isnan(port.floats()[~port.missing]).any():
        return None
    differing = np.flatnonzero(port.missing != r.is_missing)
    return int(differing[0]) if len(differing) else None


def _of_texts(leaf: Leaf, name: str) -> Difference:
    port, r = _spelled_out(leaf.port), _spelled_out(leaf.r)
    place = int(np.argmax(port != r))
    worst = Element(label=name + leaf.element(place), texts=(port[place], r[place]))
    return Difference(worst, size=len(r), has_text=True, reordered=leaf.reordered)


def _spelled_out(vector: Vector) -> Array:
    if vector.is_text:
        words = ["NA" if text is None else f'"{text}"' for text in vector.texts()]
    else:
        words = ["NA" if x != x else f"{x:.15g}" for x in vector.floats().tolist()]
    return np.array(words, object)
