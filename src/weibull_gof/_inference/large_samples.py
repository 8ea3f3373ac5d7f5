"""Large samples: a null simulated at a capped size, and carried to the true one.

A distribution's `limits` name the statistics for which benchmarks/large_samples.py
shows that the limit distribution holds at the cap. Each maps to None if it is already
scaled, and otherwise to its centre, around which its spread falls as 1/√n.
"""

import math

from .._distributions.model import Model
from .._shared.types import Array
from .configuration import Configuration

CAP = 5000
METHOD = f"limit law, simulated at n = {CAP:,}"


def has_limit(model: Model, test: Configuration) -> bool:
    """Whether a null from the cap serves here, and no `method` was asked for."""
    if model.units > model.n or model.options.keys() & {"resolution", "method"}:
        return False
    return test.entry.name in model.limits and "=" not in test.label


def carried(values: Array, model: Model, test: Configuration) -> Array:
    """Values simulated at the cap, as they would be at the distribution's size."""
    if (centre := model.limits[test.entry.name]) is None:
        return values
    return centre + (values - centre) * math.sqrt(CAP / model.n)
