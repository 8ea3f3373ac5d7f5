"""How many digits R's answer has: how far rounding alone can move it.

R is asked again with each input moved by a few rounding steps. No port can be held to
less than the move of the answer. An answer that does not move has its digits, however
tiny it is.
"""

import sys
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.random import RandomState

from ..cases.sample import Sample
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
_NEGLIGIBLE = 1e-12  # of the value; such noise is not kept

Ask = Callable[[Sequence[Sample]], list[Result]]


def measured(sample: Sample, result: Result, ask: Ask) -> Noise:
    answers = [numbers_in(value) for value in result.values]
    moves = [np.zeros(len(answer)) for answer in answers]
    for pattern, moves_round_numbers in enumerate(_PATTERNS):
        near = _nudged(sample, pattern, moves_round_numbers, _SMALL_STEP)
        if near.encoded == sample.encoded or not (
            small := _numbers(near, ask, answers)
        ):
            continue
        steps = [_distance(*pair) for pair in zip(small, answers)]
        if not any((s > _NEGLIGIBLE * np.abs(a)).any() for s, a in zip(steps, answers)):
            continue
        far = _nudged(sample, pattern, moves_round_numbers, _LARGE_STEP)
        large = _numbers(far, ask, answers) or small
        for move, step, first, second in zip(moves, steps, small, large):
            # One step takes round(2.5) from 2 to 3, and a longer one no further. That
            # is a jump, and must not excuse a port that gives 3.
            is_a_jump = _distance(first, second) < 1e-3 * step
            np.maximum(move, np.where(is_a_jump, 0, step), out=move)
    found = zip(moves, answers, map(_lost_to_cancelling, result.values))
    return tuple(_kept(np.maximum(_MARGIN * move, lost), a) for move, a, lost in found)


def _distance(first: Array, second: Array) -> Array:
    with np.errstate(all="ignore"):
        return np.nan_to_num(np.abs(first - second), nan=0, posinf=0)


def _numbers(sample: Sample, ask: Ask, like: list[Array]) -> list[Array]:
    """Empty where R stops, or gives a result of another size."""
    numbers = [numbers_in(value) for value in ask([sample])[0].values]
    return numbers if list(map(len, numbers)) == list(map(len, like)) else []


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
        # So far below its neighbours, and no further, lies a zero that was rounded.
        largest = size.max(initial=0)
        is_a_zero = (size < 1e-13 * largest) & ((size > 1e-20 * largest) | (size == 0))
        scale = np.maximum(
            np.where(is_from_one, 1, 0), np.where(is_a_zero, 32 * largest, 0)
        )
        parts.append(_MARGIN * _EPSILON * scale)
    return np.concatenate(parts)


def _kept(noise: Array, answer: Array) -> Array:
    """Rounded up to a power of two, so that a recording is short."""
    matters = noise > _NEGLIGIBLE * np.abs(answer)
    with np.errstate(over="ignore"):
        return np.where(matters, np.ldexp(1.0, np.frexp(noise)[1]), 0.0)
