"""The user's own data: checked, and made into a sample for each case that takes it."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import UsageError
from ..generate.inputs import Inputs
from ..values.from_python import from_python
from ..values.reshape import as_list
from ..values.value import Array, List, Vector, data_frame, inherits, names_of
from .case import Case
from .data_inputs import with_data
from .sample import DATA, Sample

# A model, and some of R's calls, take O(n²) steps or more.
MOST_VALUES = 5_000


@dataclass(frozen=True)
class UserData:
    """One vector, or a table, or both as two readings of one file."""

    name: str
    vector: Array | None = None
    table: List | None = None
    place: Callable[[int], str] = "[{}]".format  # where an element of the vector is
    problem: str = ""  # why the file gave no vector


def user_data(name: str, given: Any) -> UserData:
    """From an array, a DataFrame, or a dict of columns or of whole inputs."""
    value = from_python(given)
    if isinstance(value, Vector) and len(value.shape) == 2 and value.shape[1] > 1:
        split = as_list(value, like=data_frame({}))
        assert split is not None
        value = data_frame({f"V{k}": x for k, x in enumerate(split.items, 1)})
    if isinstance(value, List) and names_of(value):
        columns = dict(zip(names_of(value) or (), value.items))
        table = value if inherits(value, "data.frame") else data_frame(columns)
        return UserData(
            name, table=table, problem=f"{name} must be one row of numbers."
        )
    return UserData(name, _numbers(name, given))


def _numbers(name: str, values: ArrayLike) -> Array:
    try:
        array = Sample.of(name, DATA, values).arrays["x"]
    except (TypeError, ValueError):
        raise UsageError(f"{name} must hold numbers.") from None
    if np.ndim(values) != 1:
        raise UsageError(f"{name} must be one row of 3 values or more, not all equal.")
    return array


def sample_for(case: Case, data: UserData, first: Sample | None = None) -> Sample:
    """Raises `UsageError`, with the reason, if the case cannot take the data.

    Inputs that the data do not have, such as scalars, are those of the `first` sample.
    """
    if isinstance(case.domain, Inputs):
        if first is None:
            raise UsageError("the case has no sample to take its other inputs from.")
        return with_data(case.domain, first, data.name, data.table, data.vector)
    sample = lone_sample(data)
    adapted = case.domain.adapt(sample)
    if adapted is not None and case.domain.holds(adapted):
        return adapted
    x = sample.array
    if x.min() <= 0:
        at = int(np.argmax(x <= 0))
        raise UsageError(f"{data.name}{data.place(at)}: {x[at]:g} is not positive.")
    raise UsageError(f"{data.name} is outside the case's domain.")


def lone_sample(data: UserData) -> Sample:
    """The one input x of a built-in case."""
    if data.vector is None:
        raise UsageError(data.problem)
    name, sample = data.name, Sample.of(Path(data.name).name, DATA, data.vector)
    x = sample.array
    if len(x) < 3 or sample.distinct < 2:
        raise UsageError(f"{name} must be one row of 3 values or more, not all equal.")
    if len(x) > MOST_VALUES:
        raise UsageError(
            f"{name} has {len(x):,} values, and a built-in case takes at most "
            f"{MOST_VALUES:,}. A difference shows on a part of them too."
        )
    if not (finite := np.isfinite(x)).all():
        at = int(finite.argmin())
        raise UsageError(f"{name}{data.place(at)}: {x[at]} is not a finite number.")
    return sample
