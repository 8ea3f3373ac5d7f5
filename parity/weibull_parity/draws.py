"""The exponential values that R draws after `set.seed`, reproduced without R."""

import math
from functools import cache

import numpy as np

from .engine.values.value import Array


def exponentials(seed: int, count: int) -> Array:
    """`set.seed(seed); -log(runif(count))`."""
    return _stream(seed, max(2048, 1 << count.bit_length()))[:count]


@cache
def _stream(seed: int, count: int) -> Array:
    """R fills its Mersenne Twister from a linear congruential sequence, of which the
    first 51 values do not reach the key."""
    sequence = [seed]
    for _ in range(51 + 624):
        sequence.append((69069 * sequence[-1] + 1) % 2**32)
    twister = np.random.MT19937()
    key = np.array(sequence[52:], dtype=np.uint32)
    twister.state = {"bit_generator": "MT19937", "state": {"key": key, "pos": 624}}
    uniform = (twister.random_raw(count) / 2**32).tolist()
    return -np.array(list(map(math.log, uniform)))  # the C library's, as in R
