"""Gives a variant other values, keeping what made the example valid: its type, its
signs and bounds, whole numbers, categories, a sum of one, and symmetry."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations

import numpy as np
from numpy.random import RandomState

from ..values.rows import is_square
from ..values.value import LOGICAL, Array, List, Value, Vector, inherits

KEPT, MOVED, RESCALED, TIED = "kept", "moved", "rescaled", "tied"
STYLES = (KEPT, MOVED, MOVED, MOVED, RESCALED, TIED)
STYLES_FOR_THE_SAME_ROWS = (MOVED, MOVED, MOVED, RESCALED)  # others repeat a variant

_MOST_CATEGORIES = 10


def is_categorical(column: Vector) -> bool:
    """Whether it holds a few labels or codes that repeat, as a status or a dose."""
    if "levels" in column.attributes or column.type == LOGICAL:
        return True
    if column.is_text:
        return 2 * len(set(column.data.tolist())) <= len(column)
    known = _finite(column.floats())
    distinct = len(np.unique(known))
    if len(known) < 3 or len(column.shape) > 1 or inherits(column, "table"):
        return False
    if distinct == 1:
        return True
    if distinct == 2 and _is_whole(known):
        return True
    return distinct <= min(len(known) / 4, _MOST_CATEGORIES)


def _finite(x: Array) -> Array:
    return x[np.isfinite(x)]


def _is_whole(x: Array) -> bool:
    return bool((x == np.round(x)).all())


def with_other_values(
    value: Value, example: Value, style: str, rng: RandomState
) -> Value:
    """`value` has rows of `example`."""
    if isinstance(value, List) and isinstance(example, List):
        pairs = zip(value.items, example.items)
        columns = [with_other_values(*pair, style, rng) for pair in pairs]
        return replace(value, items=_in_the_same_order(columns, value, example))
    if not (isinstance(value, Vector) and isinstance(example, Vector)):
        return value
    if value.is_text or is_categorical(example) or not len(_finite(example.floats())):
        return value
    x, like = value.floats(), example.floats()
    if value.scalar:
        changed = x if style == KEPT else _moved(x, like, rng, spread=1.0)
    elif inherits(value, "Date") or inherits(value, "POSIXct"):
        changed = x if style == KEPT else x + np.round(_noise(x, like, rng))
    elif inherits(value, "dist"):
        changed = _distances(x, rng)
    elif is_square(example) and _is_symmetric(_matrix(example)):
        changed = _symmetric(_matrix(value), _matrix(example), style, rng).ravel("F")
    elif len(value.shape) == 2 and not (is_square(example) or _is_whole(_finite(like))):
        both = zip(_matrix(value).T, _matrix(example).T)
        changed = np.concatenate([_column(a, b, style, rng) for a, b in both])
    else:
        changed = _column(x, like, style, rng)
    return _with_data(value, changed)


def _with_data(vector: Vector, numbers: Array) -> Vector:
    numbers = np.where(np.isfinite(vector.floats()), numbers, vector.data)
    return replace(vector, data=numbers.astype(vector.data.dtype))


def _matrix(vector: Vector) -> Array:
    return vector.floats().reshape(vector.shape, order="F")


def _column(x: Array, like: Array, style: str, rng: RandomState) -> Array:
    known = _finite(like)
    if set(np.unique(known).tolist()) <= {0, 1}:  # an indicator, or a constant term
        return x
    if style == TIED:
        changed = _tied(x, rng)
    elif style == KEPT:
        changed = x
    else:
        changed = _moved(x, like, rng, spread=rng.choice([0.1, 0.3, 1.0]))
    if style == RESCALED and np.abs(known).max() > 1:
        changed = _rescaled(changed, known, rng)
    sums_to_one = known.min() >= 0 and abs(known.sum() - 1) < 1e-12
    if sums_to_one and np.nansum(changed) > 0:
        return changed / np.nansum(changed)
    return changed


def _noise(x: Array, like: Array, rng: RandomState) -> Array:
    return rng.standard_normal(len(x)) * _finite(like).std() / 3


def _moved(x: Array, like: Array, rng: RandomState, spread: float) -> Array:
    """Zero stays zero, and so do the ends of the unit interval."""
    known = _finite(like)
    is_whole = _is_whole(known)
    step = spread * rng.standard_normal(len(x))
    with np.errstate(all="ignore"):
        if not is_whole and 0 <= known.min() and known.max() <= 1:
            return 1 / (1 + (1 - x) / x * np.exp(step))
        if not is_whole and np.abs(known).max() <= 1:
            return np.tanh(np.arctanh(x) + step / 2)
    if known.min() < 0 < known.max():
        moved = x + step * known.std()
        return np.round(moved) if is_whole else moved
    variation = known.std() / abs(known.mean()) if known.std() else 0.5
    moved = x * np.exp(step * min(variation, 0.7))
    return _whole_with_its_sign(moved) if is_whole else moved


def _whole_with_its_sign(x: Array) -> Array:
    return np.sign(x) * np.clip(np.round(np.abs(x)), 1, None)


def _rescaled(x: Array, known: Array, rng: RandomState) -> Array:
    if not _is_whole(known):
        return x * 10 ** rng.uniform(-2, 2)
    factor = rng.choice([0.3, 3, 10])
    is_safe = factor * np.abs(_finite(x)).sum() < 2**30  # R's integers have 32 bits
    return _whole_with_its_sign(x * factor) if is_safe else x


def _tied(x: Array, rng: RandomState) -> Array:
    """Neighbours in size take one value."""
    distinct = np.unique(_finite(x))
    if len(distinct) < 4:
        return x
    kept = distinct[:: max(2, len(distinct) // rng.randint(4, 12))]
    return kept[np.clip(np.searchsorted(kept, x, "right") - 1, 0, len(kept) - 1)]


def _distances(x: Array, rng: RandomState) -> Array:
    """A power below 1 keeps the triangle inequality, and so does a common factor."""
    if _is_whole(_finite(x)):
        return x * rng.randint(1, 10) + rng.randint(30) * (x > 0)
    return x ** rng.uniform(0.5, 1) * 10 ** rng.uniform(-1, 1)


def _is_symmetric(matrix: Array) -> bool:
    return bool(np.allclose(matrix, matrix.T, rtol=1e-12, atol=0, equal_nan=True))


def _symmetric(matrix: Array, example: Array, style: str, rng: RandomState) -> Array:
    """A covariance or a correlation matrix stays one, also where a row came twice."""
    diagonal, is_whole = np.diag(np.diag(matrix)), _is_whole(example)
    size = len(matrix)
    if not np.isfinite(example).all() or np.linalg.eigvalsh(example).min() <= 0:
        moved = _column(matrix.ravel(), example.ravel(), style, rng).reshape(size, size)
        moved = np.triu(moved, 1) + np.triu(moved, 1).T
        return moved + diagonal
    if is_whole:
        scales = rng.randint(1, 4, size)
        matrix = matrix + diagonal
    else:
        has_ones = np.allclose(np.diag(example), 1)
        scales = np.ones(size) if has_ones else np.exp(rng.normal(0, 0.5, size))
        matrix = diagonal + (matrix - diagonal) * rng.uniform(0.3, 1)
    return matrix * np.outer(scales, scales)


def _in_the_same_order(
    columns: list[Value], unchanged: List, example: List
) -> tuple[Value, ...]:
    """Where one column never exceeds another, as a start and a stop, a row that would
    break this keeps its values."""
    numeric = [
        place
        for place, column in enumerate(example.items)
        if isinstance(column, Vector) and not column.is_text and len(column.shape) == 1
    ]
    if len(numeric) < 2:
        return tuple(columns)

    def floats(items: Sequence[Value]) -> Array:
        vectors = (items[place] for place in numeric)
        return np.array([v.floats() for v in vectors if isinstance(v, Vector)])

    before, new = floats(example.items), floats(columns)
    broken = np.zeros(new.shape[1], bool)
    for low, high in permutations(range(len(numeric)), 2):
        top_of_low = _finite(before[low]).max(initial=-np.inf)
        bottom_of_high = _finite(before[high]).min(initial=np.inf)
        if top_of_low >= bottom_of_high and not (before[low] > before[high]).any():
            broken |= new[low] > new[high]
            if not (before[low] == before[high]).any():
                broken |= new[low] == new[high]
    for place, numbers in zip(numeric, np.where(broken, floats(unchanged.items), new)):
        column = columns[place]
        assert isinstance(column, Vector)
        columns[place] = _with_data(column, numbers)
    return tuple(columns)
