"""The causes of one case, from the one that moves its numbers most."""

import math
from collections.abc import Sequence
from itertools import islice

from ..cases.model import Conventions
from ..cases.sample import PLAIN, REAL
from ..judge.comparison import Comparison
from ..values.tolerance import gap

_SAMPLES = 4  # each costs a run of the model for each cause


def by_effect(
    causes: Conventions, of_its_side: Conventions, compared: Sequence[Comparison]
) -> list[str]:
    """A cause's effect is how far the model of its side moves without it, on the
    first few ordinary samples."""
    if len(causes) < 2 or not compared:
        return list(causes)
    model = compared[0].port_case.case.model
    assert model
    value = model.value
    ordinary = (
        c.sample
        for c in compared
        if c.in_domain and (c.sample.is_reference or c.sample.kind in (REAL, PLAIN))
    )
    with_all = {s: value(s, of_its_side) for s in islice(ordinary, _SAMPLES)}

    def effect(cause: str) -> float:
        rest = tuple(word for word in of_its_side if word != cause)
        gaps = (gap(value(s, rest), number) for s, number in with_all.items())
        return sum(filter(math.isfinite, gaps))

    return sorted(causes, key=effect, reverse=True)
