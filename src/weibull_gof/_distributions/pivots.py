"""Generalized pivots: confidence intervals for a location, a scale and one shape.

Refitting resamples covers badly where a bound or an edge is near. So each draw of
standard exponentials is asked instead which distribution would have turned it into a
sample with the data's own linear estimates. An interval is the central range of those
distributions.
"""

from collections.abc import Callable, Iterable

import numpy as np

from .._shared.numerics import dot, ranks
from .._shared.types import Array

# Rows of sorted standard exponentials as values of the standard distribution, for a
# column of shapes. A shape is mapped onto [0, 1], whose ends are the edges of the
# family.
Standard = Callable[[Array, Array], Array]

_NUDGE = 1e-5


@np.errstate(all="ignore")
def solutions(
    data: Array,
    standard: Standard,
    fitted: float,
    free: tuple[bool, bool, bool],
    draws: Iterable[Array],
) -> Array:
    """Rows of b, the shape and c, with standard values b·data + c; then each draw's
    smallest exponential. `free` tells which of the three are estimated."""
    free_b, search, _ = free
    for_b, for_shape, for_c = _estimators(data.size, standard, fitted, free)

    def bend(y: Array) -> Array:
        along = dot(y, for_shape)
        return np.arctan2(along, dot(y, for_b)) if free_b else along

    def solve(e: Array) -> Array:
        shape = np.full(len(e), fitted)
        if search:
            shape = _bisect(
                lambda s: bend(standard(e, s[:, None])) - bend(data), len(e)
            )
        y = standard(e, shape[:, None])
        b = dot(y, for_b) / dot(data, for_b) if free_b else np.ones(len(e))
        b = np.maximum(b, 1e-300)  # a few values may leave the scale without limit
        return np.stack([b, shape, dot(y, for_c) - b * dot(data, for_c), e[:, 0]])

    return np.hstack([solve(e) for e in draws])


def _estimators(
    n: int, standard: Standard, fitted: float, free: tuple[bool, bool, bool]
) -> Array:
    """Weights for the three that are nearly best at the fit, by Blom's method: least
    squares on the differences of the sorted values times their densities."""
    survival = 1 - ranks(n) / (n + 1)
    e = -np.log(survival)[None]
    y, moved = (standard(e, np.array([[s]]))[0] for s in (fitted, fitted + _NUDGE))
    # A first column keeps the origin still, for a distribution that measures from
    # there.
    later = standard(np.append(e[0, 0], e * (1 + _NUDGE))[None], np.array([[fitted]]))
    density = survival * e[0] * _NUDGE / (later[0, 1:] - y)
    columns = np.stack([y, (moved - y) / _NUDGE, np.ones(n)])[list(free)]
    design = np.diff(density * columns, prepend=0, append=0)
    size = np.abs(design).max(axis=1, keepdims=True, initial=0)
    weights = np.zeros((3, n))
    weights[list(free)] = -np.diff(np.linalg.pinv((design / size).T)) * density / size
    return weights


def _bisect(rising: Callable[[Array], Array], rows: int) -> Array:
    """Where in [0, 1] each row's function crosses zero; an end if it never does."""
    middle = np.full(rows, 0.5)
    for step in 0.5 ** np.arange(2, 21):
        middle += np.where(rising(middle) < 0, step, -step)
    return np.where(np.abs(middle - 0.5) < 0.5 - step, middle, np.rint(middle))
