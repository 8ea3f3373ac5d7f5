"""Shrinks a failing sample to a few rows of short numbers that still fail."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from ..cases.sample import FOUND, Sample
from ..values.rows import has_free_rows, map_parts, map_vectors, parts_of, take_rows
from ..values.value import DOUBLE, Array, Value, Vector, row_count, size_of, vectors_in

_MOST_TRIALS = 100
_FEW_LEVELS = 10

Inputs = Mapping[str, Value]


def shrink(
    sample: Sample, fails: Callable[[Sample], bool], fixed: Collection[str] = ()
) -> Sample:
    """`fails` tells whether a sample fails in the same way. The inputs that are named
    as `fixed` stay as they are."""
    name, tried = f"shrunk from {sample.name}", {sample.encoded}
    while True:
        free = {k: value for k, value in sample.inputs.items() if k not in fixed}
        for inputs in _simpler(free):
            smaller = Sample(name, FOUND, {**sample.inputs, **inputs})
            if smaller.encoded in tried or _levels_used(smaller) < _levels_used(sample):
                continue
            if len(tried) > _MOST_TRIALS:
                return sample
            tried.add(smaller.encoded)
            if fails(smaller):
                sample = smaller
                break
        else:
            return sample


def _levels_used(sample: Sample) -> int:
    """By the factors with few. A model that loses a level fails in ways of its own."""
    factors = (
        vector
        for value in sample.inputs.values()
        for vector in vectors_in(value)
        if 0 < size_of(vector.attributes.get("levels")) <= _FEW_LEVELS
    )
    return sum(len(np.unique(factor.data[~factor.is_missing])) for factor in factors)


def _simpler(inputs: Inputs) -> Iterator[Inputs]:
    """Fewer rows first, then fewer digits. Inputs with one number of rows may belong
    together, so they lose the same ones."""
    parts = (part for value in inputs.values() for part in parts_of(value))
    counts = [row_count(part) or 0 for part in parts if has_free_rows(part)]
    for n in dict.fromkeys(count for count in counts if count > 1):
        for size in dict.fromkeys(max(1, n // pieces) for pieces in (2, 4, 8)):
            for start in range(0, n, size):
                kept = np.delete(np.arange(n), slice(start, start + size))
                fewer = partial(_rows, n, kept)
                yield {k: map_parts(fewer, value) for k, value in inputs.items()}
    for digits in (1, 2, 3, 5, 8):
        shorter = partial(_rounded, digits)
        yield {k: map_vectors(shorter, value) for k, value in inputs.items()}


def _rows(count: int, kept: Array, part: Value) -> Value:
    if has_free_rows(part) and row_count(part) == count:
        return take_rows(part, kept)
    return part


def _rounded(digits: int, vector: Vector) -> Vector:
    if vector.type != DOUBLE or "class" in vector.attributes:
        return vector
    short = [float(f"{value:.{digits}g}") for value in vector.data.tolist()]
    return replace(vector, data=np.array(short, float))
