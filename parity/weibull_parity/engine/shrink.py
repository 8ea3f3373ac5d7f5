"""Shrinks a failing sample to a few short numbers that still fail."""

from collections.abc import Callable, Iterator, Mapping

import numpy as np

from .judge import Outcome
from .samples import FOUND, Array, Sample

_MOST_TRIALS = 100

Inputs = Mapping[str, Array]


def _shortened(values: Array, digits: int) -> Array:
    if values.dtype.kind == "i":
        return values
    short = [float(f"{value:.{digits}g}") for value in values.ravel()]
    return np.reshape(short, values.shape)


def _simpler(inputs: Inputs) -> Iterator[Inputs]:
    """Fewer values first, then fewer digits. Vectors of one length may be pairs, so
    they lose the same places."""
    for n in dict.fromkeys(len(a) for a in inputs.values() if a.ndim and len(a) > 1):
        for size in dict.fromkeys(max(1, n // parts) for parts in (2, 4, 8)):
            for start in range(0, n, size):
                yield {
                    name: np.delete(a, slice(start, start + size))
                    if a.shape == (n,)
                    else a
                    for name, a in inputs.items()
                }
    for digits in (1, 2, 3, 5, 8):
        yield {name: _shortened(a, digits) for name, a in inputs.items()}


def shrink(outcome: Outcome, attempt: Callable[[Sample], Outcome | None]) -> Outcome:
    """`attempt` gives the outcome for a sample if it fails in the same way."""
    first = outcome.facts.sample
    name, tried = f"shrunk from {first.name}", {repr(first.packed)}
    while True:
        for inputs in _simpler(outcome.facts.sample.inputs):
            sample = Sample(name, FOUND, inputs)
            if repr(sample.packed) in tried:
                continue
            if len(tried) > _MOST_TRIALS:
                return outcome
            tried.add(repr(sample.packed))
            if smaller := attempt(sample):
                outcome = smaller
                break
        else:
            return outcome
