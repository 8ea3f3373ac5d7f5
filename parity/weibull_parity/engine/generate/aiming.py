"""Samples aimed at R's code: at the boundaries in its conditions, and at the branches
that no other sample reaches.

`n < 50` calls for 49, 50 and 51. `z < 0.34` calls for a sample on each side of 0.34,
found by bisection between two that lie further off.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.random import RandomState

from ..cases.sample import AIMED, EDGE, ORDINARY, PINNED, PLAIN, Sample
from ..r.tracing import Tracer
from ..values.rows import parts_of
from ..values.value import row_count
from . import blending
from .edges import of_length
from .inputs import Inputs
from .recipes import Recipe

_MOST_BOUNDARIES, _MOST_CLIMBS = 10, 4
_BISECTIONS = 16
_STEPS = 60  # of one climb
_DRAWS = 2  # of each length
# How near a sample comes to a boundary, relative to it. Any nearer, and rounding could
# put a right port on the other side.
_NEAR, _TOO_NEAR = 1e-4, 1e-8
_SMALLEST_BOUNDARY = 1e-6  # a smaller one is a solver's rule, or a test for zero

Sides = dict[Sample, tuple[float, float]]  # of one comparison: its left and its right


@dataclass
class Aim:
    space: Inputs
    tracer: Tracer
    samples: Sequence[Sample]  # that the case has so far
    allows: Callable[[Sample], bool]  # whether the port claims to take a sample
    rng: RandomState
    found: dict[str, Sample] = field(default_factory=dict)

    def run(self) -> list[Sample]:
        for comparison in self.tracer.in_the_way(self.samples)[:_MOST_CLIMBS]:
            self._climb(comparison)
        traces = filter(None, self.tracer.trace(self._known))
        boundaries = 0
        for comparison in sorted({id for trace in traces for id in trace.sides}):
            values, boundary = _against_a_constant(self._sides(comparison, self._known))
            if not values:
                continue
            if lengths := list(self._lengths(values, boundary)):
                self._keep(lengths)
            elif boundaries < _MOST_BOUNDARIES:
                boundaries += self._at_a_value(comparison, values, boundary)
        self.tracer.trace(list(self.found.values()))
        return list(self.found.values())

    @property
    def _known(self) -> list[Sample]:
        """The ordinary samples, from which others may be made."""
        kinds = (*ORDINARY, PINNED, AIMED)
        return [s for s in (*self.samples, *self.found.values()) if s.kind in kinds]

    def _is_valid(self, sample: Sample) -> bool:
        if sample.is_degenerate or not self.space.holds(sample):
            return False
        return self.allows(sample)

    def _keep(self, samples: Sequence[Sample]) -> None:
        tried = {sample.encoded for sample in self.samples}
        for sample in samples:
            if self._is_valid(sample) and sample.encoded not in tried:
                self.found.setdefault(sample.encoded, sample)

    def _sides(self, comparison: int, samples: Sequence[Sample]) -> Sides:
        return {
            sample: trace.sides[comparison]
            for sample, trace in zip(samples, self.tracer.trace(samples))
            if trace and np.isfinite(trace.sides.get(comparison, math.nan)).all()
        }

    def _distance(self, comparison: int, sample: Sample) -> float:
        """The left side less the right; NaN where the comparison is not made."""
        sides = self._sides(comparison, [sample] if self._is_valid(sample) else [])
        left, right = sides.get(sample, (math.nan, math.nan))
        return left - right

    def _lengths(
        self, values: dict[Sample, float], boundary: float
    ) -> Iterator[Sample]:
        """Where the value is the length of an input, or the lengths' sum or product."""
        lengths = {sample: _lengths_in(sample) for sample in values}
        names = list(next(iter(lengths.values())))
        targets: list[tuple[list[str], float]] = []
        for name in names:
            counts = {s: lengths[s][name] for s in values}
            if (offset := _offset(values, counts)) is not None:
                targets += [([name], boundary - offset), (names, boundary - offset)]
        if len(names) > 1 and boundary > 0 and not targets:
            roots: dict[Callable, float] = {
                sum: boundary / len(names),
                math.prod: boundary ** (1 / len(names)),
            }
            for combine, root in roots.items():
                if (
                    _offset(values, {s: combine(lengths[s].values()) for s in values})
                    == 0
                ):
                    targets.append((names, root))
        longest = max(map(len, self.samples))
        for changed, target in targets:
            for n in range(
                max(round(target) - 1, 1), min(round(target) + 1, longest) + 1
            ):
                for draw in range(_DRAWS):
                    yield from self._with_length(changed, n, draw)

    def _with_length(self, names: list[str], n: int, draw: int) -> Iterator[Sample]:
        draw += _DRAWS * self.rng.randint(2**20)
        if self.space.vectors:
            sample = of_length(self.space, dict.fromkeys(names, n), draw)
        else:
            sample = _variant_with_rows(self.space, n, draw)
        if sample is not None:
            sizes = (f"{k} of length {size}" for k, size in _lengths_in(sample).items())
            yield replace(sample, name=f"aimed: {', '.join(sizes)}", kind=AIMED)

    def _at_a_value(
        self, comparison: int, values: dict[Sample, float], boundary: float
    ) -> bool:
        """Whether there was a boundary to bisect for."""
        if 0 < abs(boundary) < _SMALLEST_BOUNDARY:
            return False
        nearest = sorted(
            values, key=lambda s: (len(s) > 100, abs(values[s] - boundary))
        )
        name = f"aimed: at a boundary of {boundary:g} in R's code"
        if exact := blending.with_value(
            nearest[0], values[nearest[0]], boundary, self.space
        ):
            self._keep([replace(exact, name=name)])
        below = [sample for sample in nearest if values[sample] < boundary]
        above = [sample for sample in nearest if values[sample] > boundary]
        if not (below and above):
            return False
        scale = abs(boundary) or float(np.median(np.abs(list(values.values()))))
        for start, others in ((below[0], above), (above[0], below)):
            side = self._distance(comparison, start)
            # From the middle, as the nearest may cross over when they are reshaped.
            for other in others[len(others) // 4 :][:3]:
                end = blending.between(
                    start, blending.shaped_like(other, start, self.space), 1
                )
                if side * self._distance(comparison, end) < 0:
                    ends = self._bisected(comparison, start, end, scale)
                    self._keep([replace(one, name=name) for one in ends])
                    return True
        return True

    def _bisected(
        self, comparison: int, start: Sample, end: Sample, scale: float
    ) -> list[Sample]:
        shares, ends = [0.0, 1.0], [blending.between(start, end, 0), end]
        distances = [self._distance(comparison, one) for one in (start, end)]
        for _ in range(_BISECTIONS):
            if np.abs(distances).max() < _NEAR * scale:
                break
            share = (shares[0] + shares[1]) / 2
            middle = blending.between(start, end, share)
            distance = self._distance(comparison, middle)
            if not abs(distance) > _TOO_NEAR * scale:
                break
            side = 0 if distance * distances[0] > 0 else 1
            shares[side], ends[side], distances[side] = share, middle, distance
        return ends

    def _climb(self, comparison: int) -> None:
        """Take random steps, each time from the sample nearest to the other side."""
        pool = [s for s in self.samples if s.kind in (*ORDINARY, PINNED, EDGE)]
        pool = [s for s in pool if len(s) <= 200 and self._is_valid(s) and _is_tame(s)]
        distances = {s: a - b for s, (a, b) in self._sides(comparison, pool).items()}
        signs = set(np.sign(list(distances.values())).tolist())
        if len(set(distances.values())) < 3 or signs >= {-1, 1}:
            return
        sign = -1 if -1 in signs else 1
        best = min(distances, key=lambda sample: sign * distances[sample])
        moves = blending.moves_of(self.space)
        for _ in range(_STEPS):
            move, other = self.rng.choice(moves), pool[self.rng.randint(len(pool))]
            step = blending.near(best, move, other, self.space, self.rng)
            distances[step] = (
                self._distance(comparison, step) if _is_tame(step) else math.nan
            )
            if sign * distances[step] < 0.9 * sign * distances[best]:
                moves += [move] * 3  # what has helped is tried more often
            if sign * distances[step] < sign * distances[best]:
                best = step
            if sign * distances[best] < 0:
                self._keep([replace(best, name="aimed: at a rare branch of R's code")])
                return


def _against_a_constant(sides: Sides) -> tuple[dict[Sample, float], float]:
    """The side that varies, and the other. Empty unless just one of them varies."""
    for varying, constant in ((0, 1), (1, 0)):
        constants = {pair[constant] for pair in sides.values()}
        values = {sample: pair[varying] for sample, pair in sides.items()}
        if len(constants) == 1 and len(set(values.values())) > 2:
            return values, constants.pop()
    return {}, math.nan


def _lengths_in(sample: Sample) -> dict[str, int]:
    counts = {k: row_count(next(parts_of(v), None)) for k, v in sample.inputs.items()}
    return {name: count for name, count in counts.items() if count is not None}


def _offset(values: dict[Sample, float], lengths: dict[Sample, int]) -> float | None:
    """What the values have beyond the lengths, if that is mostly one number. Missing
    values, which R may drop, make the exceptions."""
    ((offset, count),) = Counter(values[s] - lengths[s] for s in values).most_common(1)
    return (
        offset if 2 * count > len(values) and len(set(lengths.values())) > 2 else None
    )


def _variant_with_rows(space: Inputs, rows: int, draw: int) -> Sample | None:
    """A variant's rows grow by one with the length of the sample that seeds it."""
    size = 3
    for attempt in range(4):
        seed = Recipe(size, "gamma", "", "shuffled", 1.0, 0, draw + attempt).values()
        if (variant := space.adapt(Sample.of("", PLAIN, seed))) is not None:
            if len(variant) == rows:
                return variant
            size = max(size + rows - len(variant), 3)
    return None


def _is_tame(sample: Sample) -> bool:
    """A climb must not leave ordinary data, where a right port may lose its digits."""
    for vector in sample.vectors:
        x = vector.floats()[np.isfinite(vector.floats())]
        size = np.abs(x).max(initial=0)
        if len(x) and not (1e-6 < size < 1e8 and np.ptp(x) > 1e-3 * size):
            return False
    return True
