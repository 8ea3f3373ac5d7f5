"""Large samples: a null simulated at a capped size, and carried to the true one.

As n grows, (statistic − centre)/spread settles to a limit law. A law lists the
statistics for which benchmarks/large_samples.py shows that it has settled at the cap.
"""

import math
from collections.abc import Callable

from ._types import Array

CAP = 5000
METHOD = f"limit law, simulated at n = {CAP:,}"

Limit = Callable[[int], tuple[float, float]]  # the centre and the spread at n


def settled(n: int) -> tuple[float, float]:
    """Of a statistic that is already scaled."""
    return 0.0, 1.0


def about(centre: float) -> Limit:
    """Of a mean, whose spread falls as 1/√n."""
    return lambda n: (centre, 1 / math.sqrt(n))


def carried(values: Array, limit: Limit, n: int) -> Array:
    """Values simulated at the cap, as they would be at n."""
    (centre, spread), (new_centre, new_spread) = limit(CAP), limit(n)
    return new_centre + (values - centre) * (new_spread / spread)
