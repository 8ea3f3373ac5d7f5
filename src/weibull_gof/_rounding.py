"""Rounded data: the warning about ties, and a null that is rounded alike."""

import warnings
from collections.abc import Iterable, Iterator

import numpy as np

from ._errors import InputError, TiesWarning
from ._results import Fit
from ._types import Array

_TIED_SHARE = 0.1


def warn_if_heavily_tied(x: Array, stacklevel: int, remedy: bool = True) -> None:
    """Warn when two values or more, and over a tenth of all, repeat another."""
    distinct = np.unique(x).size
    if x.size - distinct > max(1, _TIED_SHARE * x.size):
        advice = " Give resolution=, the step that the data were rounded to."
        warnings.warn(
            f"The data are heavily tied: {distinct} distinct values among {x.size}. "
            "The null assumes continuous values, so ties can make a p-value too "
            f"small.{advice if remedy else ''}",
            TiesWarning,
            stacklevel=stacklevel + 1,
        )


def rounded(
    draws: Iterable[Array], x: Array, law: Fit, resolution: float
) -> Iterator[Array]:
    """Turn standard exponential rows into samples of `law`, rounded as `x` was.

    A value is never rounded to zero unless `x` holds one. Rows that come out
    constant are left out, since such data would have been refused.
    """
    steps = x / resolution
    if np.mean(np.abs(steps - np.rint(steps)) <= 1e-6 * np.maximum(steps, 1)) < 0.5:
        raise InputError(
            f"Most values are not multiples of resolution={resolution:g}. Give the "
            "step that the data were rounded to, in their unit."
        )
    lowest = 1 if x.min() > 0 else 0
    kept = 0
    for e in draws:
        counts = np.rint(law.scale / resolution * e ** (1 / law.shape))
        rows = np.maximum(counts, lowest) * resolution
        rows = rows[rows[:, 0] < rows[:, -1]]
        kept += len(rows)
        if len(rows):
            yield rows
    if kept < 2:
        raise InputError(
            f"resolution={resolution:g} is so coarse that the simulated samples are "
            "constant."
        )
