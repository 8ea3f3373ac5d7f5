"""Samples between two others, and samples near one. Aiming moves along these."""

from dataclasses import replace

import numpy as np
from numpy.random import RandomState

from ..cases.sample import AIMED, Sample
from ..values.rows import map_vectors
from ..values.value import DOUBLE, Array, Value, Vector, vectors_in
from .inputs import Example, Inputs
from .varied_values import is_categorical


def shaped_like(sample: Sample, model: Sample, space: Inputs) -> Sample:
    """Each generated vector of `sample` gets the length and the ranks of `model`'s."""
    inputs = dict(sample.inputs)
    for one in space.vectors:
        values, like = sample.arrays[one.name], model.inputs[one.name]
        assert isinstance(like, Vector)
        if len(known := values[~np.isnan(values)]) and len(like):
            ordered = np.sort(like.floats())
            ranks = np.searchsorted(ordered, like.floats()) / max(len(like) - 1, 1)
            inputs[one.name] = _with_numbers(like, np.quantile(known, ranks))
    return Sample(sample.name, AIMED, inputs)


def between(first: Sample, second: Sample, share: float) -> Sample:
    """This share of the way to `second`. Labels stay those of `first`, and so does an
    input that has another shape there."""
    inputs = {
        name: _between(value, second.inputs[name], share)
        for name, value in first.inputs.items()
    }
    return Sample(first.name, AIMED, inputs)


def _between(first: Value, second: Value, share: float) -> Value:
    shapes = [[vector.shape for vector in vectors_in(v)] for v in (first, second)]
    if shapes[0] != shapes[1]:
        return first
    others = vectors_in(second)

    def moved(vector: Vector) -> Vector:
        other = next(others)
        if vector.is_text or other.is_text or is_categorical(vector):
            return vector
        start, end = vector.floats(), other.floats()
        numbers = start + share * (end - start)
        are_whole = _is_whole(start) and _is_whole(end) and not vector.scalar
        return _with_numbers(vector, np.round(numbers) if are_whole else numbers)

    return map_vectors(moved, first)


def _is_whole(x: Array) -> bool:
    return np.array_equal(x, np.round(x), equal_nan=True)


def _with_numbers(vector: Vector, numbers: Array) -> Vector:
    """Whole numbers stay whole, and what is missing stays so."""
    is_count = vector.type != DOUBLE or not vector.scalar and _is_whole(vector.floats())
    numbers = np.round(numbers) if is_count else numbers
    is_usable = np.isfinite(numbers) & np.isfinite(vector.floats())
    data = np.where(is_usable, numbers, vector.data).astype(vector.data.dtype)
    return replace(vector, data=data)


def with_value(sample: Sample, old: float, new: float, space: Inputs) -> Sample | None:
    """With `new` where a generated input has `old`. None if none has."""
    for name in [one.name for one in space.inputs if not isinstance(one, Example)]:
        vector = sample.inputs[name]
        assert isinstance(vector, Vector)
        if (places := vector.floats() == old).any():
            changed = _with_numbers(vector, np.where(places, new, vector.floats()))
            return Sample(sample.name, AIMED, {**sample.inputs, name: changed})
    return None


TOWARDS, AWAY, RESHAPE, STRETCH, REORDER = range(5)


def moves_of(space: Inputs) -> list[int]:
    """An example is only moved towards another, as all between two valid ones is."""
    if space.examples:
        return [TOWARDS]
    return (
        [TOWARDS, AWAY, RESHAPE, STRETCH, REORDER] if space.vectors else [TOWARDS, AWAY]
    )


def near(
    sample: Sample, move: int, other: Sample, space: Inputs, rng: RandomState
) -> Sample:
    """One random step of this kind."""
    if move == RESHAPE:
        return shaped_like(sample, other, space)
    if move in (TOWARDS, AWAY):
        share = rng.uniform(0, 1) if move == TOWARDS else rng.uniform(-1, 0)
        return between(sample, shaped_like(other, sample, space), share)
    name = space.vectors[rng.randint(len(space.vectors))].name
    vector = sample.inputs[name]
    assert isinstance(vector, Vector)
    if move == STRETCH:
        changed = _with_numbers(vector, _stretched(vector.floats(), rng))
    else:
        changed = vector.take(_reordering(vector, sample, rng))
    return Sample(sample.name, AIMED, {**sample.inputs, name: changed})


def _reordering(vector: Vector, sample: Sample, rng: RandomState) -> Array:
    """Makes it rise or fall more closely with another input, or along its length."""
    others = (v for v in sample.vectors if v is not vector and len(v) == len(vector))
    leaders = [np.arange(len(vector)), *(other.floats() for other in others)]
    leader = leaders[rng.randint(len(leaders))]
    pulled = _ranks(vector.floats()) + rng.uniform(-2, 2) * _ranks(leader)
    return vector.floats().argsort(kind="stable")[_ranks(pulled)]


def _ranks(x: Array) -> Array:
    return x.argsort(kind="stable").argsort()


def _stretched(x: Array, rng: RandomState) -> Array:
    """All of it, or one of its tails."""
    factor, median = 4 ** rng.uniform(-1, 1), np.nanmedian(x)
    if rng.rand() < 1 / 3:
        return x * factor
    is_moved = x > median if rng.rand() < 0.5 else x < median
    return np.where(is_moved, median + (x - median) * factor, x)
