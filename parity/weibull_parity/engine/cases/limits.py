"""The limits that a port may declare: where it does not claim to work."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from .case import Case
from .port import PortCase
from .sample import EXTREME, Sample

BEYOND = "the sample is beyond the port's declared limits"

_MEASURED = {"n": "n", "value": "a value"}


def _subjects(case: Case) -> dict[str, str]:
    return {**_MEASURED, **(case.model.measured if case.model else {})}


def keys(case: Case) -> list[str]:
    return [f"{end}_{name}" for name in _subjects(case) for end in ("min", "max")]


def measure(case: Case, sample: Sample, key: str) -> float:
    """Signed so that beyond the limit is always above it."""
    end, _, name = key.partition("_")
    if name == "n":
        ends: Sequence[float] = len(sample), len(sample)
    elif name == "value":
        sizes = np.abs(sample.array[np.nan_to_num(sample.array) != 0])
        ends = sizes.min(initial=math.inf), sizes.max(initial=0)
    else:
        assert case.model
        ends = case.model.measures(sample)[name]
    return ends[1] if end == "max" else -ends[0]


def is_beyond(case: Case, sample: Sample, key: str, limit: float) -> bool:
    return measure(case, sample, key) > (limit if key.startswith("max") else -limit)


def excluding(port_case: PortCase, sample: Sample) -> str:
    """Why the port's declarations leave this sample out, if they do."""
    case = port_case.case
    if not port_case.extremes and sample.kind == EXTREME:
        return BEYOND
    if port_case.limits and case.takes(sample):
        if any(is_beyond(case, sample, *limit) for limit in port_case.limits.items()):
            return BEYOND
    if port_case.expected and case.model:
        return case.model.beyond(sample, port_case.expected)
    return ""


def in_words(case: Case, limits: Mapping[str, float]) -> str:
    """Such as "the shape is above 40, or a value is below 1e-09"."""
    subjects = _subjects(case)
    return ", or ".join(
        f"{subjects[key[4:]]} is {'above' if key[:3] == 'max' else 'below'} {limit:g}"
        for key, limit in limits.items()
    )
