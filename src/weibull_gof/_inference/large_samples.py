"""Large samples: a null simulated at a capped size, and carried to the true one.

A law's `limits` name the statistics for which benchmarks/large_samples.py shows that
the limit law holds at the cap. Each maps to None if it is already scaled, and
otherwise to its centre, around which its spread falls as 1/√n.
"""

import math

from .._distributions.model import Law
from .._shared.types import Array
from .configuration import Configuration

CAP = 5000
METHOD = f"limit law, simulated at n = {CAP:,}"


def has_limit(law: Law, test: Configuration) -> bool:
    """Whether a null from the cap serves here, and no `method` was asked for."""
    plain = law.units == law.n and not law.options.keys() & {"resolution", "method"}
    return plain and test.entry.name in law.limits and "=" not in test.label


def carried(values: Array, law: Law, test: Configuration) -> Array:
    """Values simulated at the cap, as they would be at the law's size."""
    if (centre := law.limits[test.entry.name]) is None:
        return values
    return centre + (values - centre) * math.sqrt(CAP / law.n)
