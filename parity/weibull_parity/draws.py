"""The exponential values that R draws after `set.seed`, reproduced without R."""

import math
from functools import cache

import numpy as np

from .engine.samples import Array


@cache
def exponentials(seed: int, count: int) -> Array:
    """`set.seed(seed); -log(runif(count))`.

    R fills its Mersenne Twister from a linear congruential sequence, of which the
    first 51 values do not reach the key.
    """
    sequence = [seed]
    for _ in range(51 + 624):
        sequence.append((69069 * sequence[-1] + 1) % 2**32)
    twister = np.random.MT19937()
    key = np.array(sequence[52:], dtype=np.uint32)
    twister.state = {"bit_generator": "MT19937", "state": {"key": key, "pos": 624}}
    return np.array([-math.log(raw / 2**32) for raw in twister.random_raw(count)])
