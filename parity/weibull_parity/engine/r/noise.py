"""How many digits R's answer has: how far rounding alone can move it.

R is asked again with each input moved by a few rounding steps. No port can be held to
less than the move of the answer. An answer that does not move has its digits, however
tiny it is.
"""

import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np
from numpy.random import RandomState

from ..cases.sample import AIMED, EDGE, Sample
from ..values.result import Result
from ..values.rows import map_vectors
from ..values.value import DOUBLE, LOGICAL, Array, Value, Vector, numbers_in, vectors_in
from .reference import Noise

_EPSILON = sys.float_info.epsilon
_SMALL_STEP = 4 * _EPSILON  # the most that an input moves, relative to its size
_LARGE_STEP = 4096 * _SMALL_STEP
# A few patterns of moves may miss the worst direction, and the port rounds too.
_MARGIN = 16
# Whether each pattern also moves whole and round numbers, which R may then refuse.
_PATTERNS = (False, False, True, True, True)
_FEWEST_PATTERNS = 3  # that show an answer to be steady
_UNDERFLOW = sys.float_info.min / _EPSILON
_REMAINDER = 1e-10  # the most that rounding leaves of numbers near 1
_NEGLIGIBLE = 1e-12  # of the value; such noise is not kept

Ask = Callable[[Sequence[Sample]], list[Result]]


def measured(sample: Sample, result: Result, ask: Ask) -> Noise:
    answer = _numbers(result)
    near = _answers_nearby(sample, range(len(_PATTERNS)), _SMALL_STEP, ask, len(answer))
    steps = {pattern: _distance(numbers, answer) for pattern, numbers in near.items()}
    noisy = [k for k, step in steps.items() if _matters(step, answer).any()]
    far = _answers_nearby(sample, noisy, _LARGE_STEP, ask, len(answer))
    move = np.zeros(len(answer))
    for pattern in noisy:
        further = far.get(pattern, near[pattern])
        jumps = _jumps(answer, near[pattern], further)
        if _PATTERNS[pattern] and sample.kind not in (EDGE, AIMED):
            jumps |= _breaks_a_tie(sample, answer, near[pattern], further)
        move = np.maximum(move, np.where(jumps, 0, steps[pattern]))
    ends = np.cumsum([len(numbers_in(value)) for value in result.values])
    lost = np.concatenate([np.empty(0), *map(_lost_to_cancelling, result.values)])
    hidden = np.where(_is_steady(answer, list(steps.values())), 0, lost)
    noise = np.maximum(np.maximum(_MARGIN * move, hidden), _lost_to_underflow(answer))
    return tuple(np.split(_kept(noise, answer), ends)[:-1])


def _answers_nearby(
    sample: Sample, patterns: Iterable[int], step: float, ask: Ask, size: int
) -> dict[int, Array]:
    """By pattern. One is left out if it moves no input, if R stops on it, or if the
    result has another size."""
    nudged = {k: _nudged(sample, k, _PATTERNS[k], step) for k in patterns}
    moved = {k: near for k, near in nudged.items() if near.encoded != sample.encoded}
    found = zip(moved, map(_numbers, ask(list(moved.values()))))
    return {pattern: numbers for pattern, numbers in found if len(numbers) == size}


def _numbers(result: Result) -> Array:
    return np.concatenate([np.empty(0), *map(numbers_in, result.values)])


def _distance(first: Array, second: Array) -> Array:
    with np.errstate(all="ignore"):
        return np.nan_to_num(np.abs(first - second), nan=0, posinf=0)


def _matters(noise: Array, answer: Array) -> Array:
    return noise > _NEGLIGIBLE * np.abs(answer)


def _jumps(answer: Array, near: Array, far: Array) -> Array:
    """One step takes round(2.5) from 2 to 3, and a longer one no further. That is a
    jump, and must not excuse a port that gives 3. Nor must a move from one rank, count
    or position to another, or a change of sign alone, as of an eigenvector."""
    step = _distance(near, answer)
    stays = _distance(near, far) < 1e-3 * step
    flips = (_distance(near, -answer) < 1e-6 * step) & (step > _REMAINDER)
    are_counts = [_is_round(x) & (np.abs(x) < 1e6) for x in (answer, near, far)]
    return stays | flips | np.all(are_counts, axis=0)


def _breaks_a_tie(sample: Sample, answer: Array, near: Array, far: Array) -> Array:
    """Whole numbers have exact ties among their sums and ratios, which a move breaks
    at random. So it counts only if it grows with the step, or is a mere remainder.
    An edge sample is spared: there R's whole answer may be a ratio of remainders."""
    step = _distance(near, answer)
    grows = _distance(far, answer) > 256 * step
    unit = min(np.nanmax(np.abs(sample.array), initial=1), 1e6)
    is_small = step < np.maximum(_REMAINDER * unit, 1e-6 * np.abs(answer))
    is_at_a_pole = 256 * np.abs(far) < np.abs(near)
    return ~(grows | is_small | is_at_a_pole)


def _is_steady(answer: Array, steps: list[Array]) -> Array:
    """It follows the inputs in its last digits alone, as no remainder would."""
    if len(steps) < _FEWEST_PATTERNS:
        return np.zeros(len(answer), bool)
    largest = np.max(steps, axis=0)
    return (0 < largest) & (largest < 1e-9 * np.abs(answer))


def _nudged(sample: Sample, pattern: int, round_too: bool, step: float) -> Sample:
    """Equal values move alike, also across the inputs, so that ties stay ties."""
    movable = [v for x in sample.inputs.values() for v in vectors_in(x) if _can_move(v)]
    sizes = np.unique(np.abs(np.concatenate([[0.0], *(v.floats() for v in movable)])))
    shares = RandomState(pattern).uniform(-1, 1, len(sizes))
    if not round_too:
        shares[_is_round(sizes)] = 0

    def nudge(vector: Vector) -> Vector:
        x = vector.floats()
        if not _can_move(vector) or vector.scalar and x[0] == np.round(x[0]):
            return vector
        places = np.minimum(np.searchsorted(sizes, np.abs(x)), len(sizes) - 1)
        moved = x * (1 + step * shares[places])
        if np.array_equal(moved, x, equal_nan=True):
            return vector
        return replace(vector, type=DOUBLE, data=moved)

    inputs = {name: map_vectors(nudge, value) for name, value in sample.inputs.items()}
    return Sample(sample.name, sample.kind, inputs)


def _can_move(vector: Vector) -> bool:
    """A code, such as a status of 0 or 1, is no measurement."""
    if vector.is_text or vector.type == LOGICAL:
        return False
    x = vector.floats()
    return not np.isin(x[~np.isnan(x)], (0, 1, 2)).all()


def _is_round(sizes: Array) -> Array:
    with np.errstate(all="ignore"):
        return sizes * 64 == np.round(sizes * 64)


def _lost_to_cancelling(value: Value) -> Array:
    """What no move of the inputs shows, since R gives the same remainder each time."""
    parts = [np.empty(0)]
    for vector in vectors_in(value):
        size = np.nan_to_num(np.abs(numbers_in(vector)), nan=0, posinf=0)
        # A tiny multiple of 2⁻⁵³ was taken from a number near 1, as in 1 − pnorm(8).
        is_from_one = (size < 1e-6) & (np.minimum(size, 1) * 2**53 % 1 == 0)
        scale = np.where(_is_a_rounded_zero(size), 32 * size.max(initial=0), 0)
        parts.append(_MARGIN * _EPSILON * np.maximum(is_from_one, scale))
    return np.concatenate(parts)


def _is_a_rounded_zero(size: Array) -> Array:
    """It lies a few rounding steps of its largest neighbour from zero. The far end of
    a tail does too, but there other elements lead down to it."""
    share = size / (size.max(initial=0) or 1)
    has_a_tail = ((1e-13 <= share) & (share < 1e-9)).any()
    is_a_remainder = (1e-20 < share) & (share < 1e-13) & (not has_a_tail)
    return is_a_remainder | (size == 0)


def _lost_to_underflow(answer: Array) -> Array:
    """At the end of the float range, a step on the way may be flushed to zero."""
    is_at_the_end = (0 < np.abs(answer)) & (np.abs(answer) < _UNDERFLOW)
    return np.where(is_at_the_end, _UNDERFLOW, 0)


def _kept(noise: Array, answer: Array) -> Array:
    """Rounded up to a power of two, so that a recording is short."""
    with np.errstate(over="ignore"):
        return np.where(_matters(noise, answer), np.ldexp(1.0, np.frexp(noise)[1]), 0.0)
