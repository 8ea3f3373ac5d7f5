"""A user's own sample, checked before any case sees it."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from .engine.case import Case
from .engine.errors import UsageError
from .engine.samples import DATA, Sample

# The model and several of EWGoF's calls take O(n²) steps or more.
MOST_VALUES = 5_000


def own_sample(
    name: str,
    values: ArrayLike,
    cases: Sequence[Case],
    place: Callable[[int], str] = "[{}]".format,
) -> Sample:
    """`place` says where a value is, after the sample's name."""
    try:
        given = np.asarray(values)
        sample = Sample.of(Path(name).name, DATA, values)
    except (TypeError, ValueError):
        raise UsageError(f"{name} must hold numbers.") from None
    x = sample.array
    if given.ndim != 1 or len(x) < 3 or sample.distinct < 2:
        raise UsageError(f"{name} must be one row of 3 values or more, not all equal.")
    if len(x) > MOST_VALUES:
        raise UsageError(
            f"{name} has {len(x):,} values, and the harness takes at most "
            f"{MOST_VALUES:,}. A difference shows on a part of them too."
        )
    if not (finite := np.isfinite(x)).all():
        first = int(finite.argmin())
        raise UsageError(f"{name}{place(first)}: {x[first]} is not a finite number.")
    adapted = ((case, case.domain.adapt(sample)) for case in cases)
    if any(found is not None and case.domain.holds(found) for case, found in adapted):
        return sample
    if x.min() <= 0:
        first = int(np.argmax(x <= 0))
        raise UsageError(
            f"{name}{place(first)}: {x[first]:g} is not positive, and so {name} is "
            "outside the domain of every chosen case."
        )
    raise UsageError(f"{name} is outside the domain of every chosen case.")
