"""Freedoms that a result may have: the sign of each column, the labels of a
partition, or the order of its rows.

The port's elements are rearranged to suit R's, and then compared as strictly as ever.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np

from .diff import Leaf
from .value import CHARACTER, DOUBLE, Array, Vector


def _signs(leaves: list[Leaf]) -> list[Leaf]:
    return [_with_r_s_signs(leaf) for leaf in leaves]


def _with_r_s_signs(leaf: Leaf) -> Leaf:
    if leaf.r.is_text or leaf.port.is_text:
        return leaf
    shape = leaf.r.shape[0], -1
    port, r = (side.floats().reshape(shape, order="F") for side in (leaf.port, leaf.r))
    with np.errstate(invalid="ignore"):  # zero times infinity
        flipped = np.nansum(np.sign(port) * r, axis=0) < 0
    data = np.where(flipped, -port, port).ravel("F")
    return replace(leaf, port=Vector(DOUBLE, data, leaf.port.missing))


def _labels(leaves: list[Leaf]) -> list[Leaf]:
    return [_with_r_s_labels(leaf) for leaf in leaves]


def _with_r_s_labels(leaf: Leaf) -> Leaf:
    """Each of the port's groups takes the label that R gives its first member, unless
    another group has taken it. So two groups never become one."""
    ours, theirs = _group_labels(leaf.port), _group_labels(leaf.r)
    renamed: dict[Any, Any] = {None: None}
    taken: set[str | None] = {None}
    for label, expected in zip(ours, theirs):
        if label not in renamed:
            is_free = expected not in taken
            renamed[label] = expected if is_free else f"another group ({label})"
            taken.add(expected)
    port = _as_text([renamed[label] for label in ours], leaf.r)
    return replace(leaf, port=port, r=_as_text(theirs, leaf.r))


def _group_labels(vector: Vector) -> list[str | None]:
    if vector.is_text:
        return vector.texts().tolist()
    return [None if x != x else f"{x:.17g}" for x in vector.floats().tolist()]


def _as_text(labels: list[str | None], like: Vector) -> Vector:
    kept = {k: v for k, v in like.attributes.items() if k not in ("levels", "class")}
    missing = np.array([label is None for label in labels], bool)
    return Vector(CHARACTER, np.array(labels, object), missing, kept)


def _order(leaves: list[Leaf]) -> list[Leaf]:
    """The columns of a data frame move together."""

    def table(leaf: Leaf) -> tuple[Any, ...]:
        return leaf.is_a_column, leaf.path[:-1] if leaf.is_a_column else leaf.path

    groups = (list(group) for _, group in groupby(leaves, table))
    return [leaf for group in groups for leaf in _in_r_s_order(group)]


def _in_r_s_order(leaves: list[Leaf]) -> list[Leaf]:
    if leaves[0].rows_by_name:  # a value under another name is wrong in any order
        return leaves
    rows = leaves[0].r.shape[0]
    source = np.empty(rows, int)
    source[_sorting([leaf.r for leaf in leaves], rows)] = _sorting(
        [leaf.port for leaf in leaves], rows
    )
    moved = []
    for leaf in leaves:
        places = np.arange(len(leaf.port)).reshape(rows, -1, order="F")
        moved.append(replace(leaf, port=leaf.port.take(places[source].ravel("F"))))
    return moved


def _sorting(columns: list[Vector], rows: int) -> Array:
    """By 7 digits first, so that rounding in one column does not reorder the rows."""
    coarse: list[Array] = []
    fine: list[Array] = []
    for column in columns:
        if column.is_text:
            coarse += list(column.texts().astype(str).reshape(-1, rows))
        else:
            fraction, exponent = np.frexp(column.floats())
            coarse += list(np.ldexp(fraction.round(7), exponent).reshape(-1, rows))
            fine += list(column.floats().reshape(-1, rows))
    return np.lexsort((coarse + fine)[::-1])


UP_TO: dict[str, Callable[[list[Leaf]], list[Leaf]]] = {
    "sign": _signs,
    "labels": _labels,
    "order": _order,
}
