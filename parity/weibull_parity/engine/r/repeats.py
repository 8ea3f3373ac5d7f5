"""Which samples a call that draws random numbers is repeated on, and how often."""

from collections.abc import Sequence

import numpy as np

from ..cases.sample import PLAIN, Sample

COUNT = 300  # calls on each sample, on each side
SAMPLES = 5

_LONGEST = 200  # values, where the case has such samples: each is run many times


def chosen(samples: Sequence[Sample]) -> list[Sample]:
    """The reference sample, and ordinary ones from short to long."""
    ordinary = [s for s in samples if s.kind == PLAIN and not s.by_hypothesis]
    short = sorted((s for s in ordinary if len(s) <= _LONGEST), key=len)
    short = short or sorted(ordinary or samples, key=len)
    reference = [sample for sample in samples if sample.is_reference]
    places = np.linspace(0, len(short) - 1, SAMPLES - len(reference)).round()
    return list(dict.fromkeys([*reference, *(short[int(k)] for k in places if short)]))


def seeds(sample: Sample) -> list[int]:
    return [sample.seed + number for number in range(1, COUNT + 1)]
