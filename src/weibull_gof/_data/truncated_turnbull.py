"""Turnbull's estimate for units that entered late.

The unknowns are the hazards of the cells that can hold mass. A unit adds minus the
hazard of the cells that it was seen to survive, and a failure adds ln(1 − exp(−D)),
where D is the hazard of the cells in its interval. That sum is concave.
"""

import numpy as np

from .._shared.types import Array

_EM_STEPS = 200  # they give the quasi-Newton search its start and its scales
_NEWTON_STEPS = 3


def truncated_shares(
    entered: Array, first: Array, stop: Array, weight: Array, size: int
) -> Array:
    """The share failed: 0, and then after each of `size` cells.

    A row survived the cells from `entered` up to `first`, and failed in one from
    `first` up to `stop`, if there are any.
    """
    survivors = _covering(entered, first, weight, size)
    failed = stop > first
    # Where units fail and none is seen to survive, the hazard is infinite.
    unseen = _covering(entered, first, np.ones(weight.size), size) == 0
    fatal = unseen & (_covering(first, stop, np.ones(weight.size), size) > 0)
    failed &= _within(first, stop, fatal) == 0
    hazard = np.zeros(size)
    if failed.any():
        survivors[unseen] = 1  # no failure that is left covers them, so they get 0
        hazard = _likeliest(first[failed], stop[failed], weight[failed], survivors)
    return np.append(0, -np.expm1(-np.cumsum(np.where(fatal, np.inf, hazard))))


def _likeliest(first: Array, stop: Array, weight: Array, survivors: Array) -> Array:
    from scipy.optimize import minimize  # slow to import

    size = survivors.size
    at_risk = survivors + _covering(first, stop, weight, size)
    hazard = np.full(size, 1 / size)
    for _ in range(_EM_STEPS):
        chance = -np.expm1(-_within(first, stop, hazard))
        hazard *= _covering(first, stop, weight / chance, size).clip(0) / at_risk
    unit = np.sqrt((hazard + hazard.mean()) / at_risk)

    @np.errstate(over="ignore")
    def loss(scaled: Array) -> tuple[float, Array]:
        rise = np.maximum(_within(first, stop, unit * scaled), 1e-15)
        value = survivors @ (unit * scaled) - weight @ np.log(-np.expm1(-rise))
        slope = survivors - _covering(first, stop, weight / np.expm1(rise), size)
        return value, unit * slope

    options = {"ftol": 0, "gtol": 1e-10, "maxls": 100}
    bounds = [(0, None)] * size
    best = minimize(loss, hazard / unit, jac=True, bounds=bounds, options=options)
    return _refined(unit * best.x, first, stop, weight, survivors)


def _refined(
    hazard: Array, first: Array, stop: Array, weight: Array, survivors: Array
) -> Array:
    """Newton's steps in the cells that hold mass. A search that watches the likelihood
    stops at eight digits, where the likelihood is flat; its slope gives the rest."""
    from scipy.sparse.linalg import LinearOperator, cg

    size, free = hazard.size, hazard > 0

    def slope(hazard: Array) -> Array:
        odds = np.expm1(_within(first, stop, hazard))
        return free * (_covering(first, stop, weight / odds, size) - survivors)

    def curvature_times(step: Array) -> Array:
        return free * _covering(first, stop, bend * _within(first, stop, step), size)

    for _ in range(_NEWTON_STEPS):
        with np.errstate(all="ignore"):
            bend = weight / (2 * np.sinh(_within(first, stop, hazard) / 2)) ** 2
            curvature = LinearOperator((size, size), curvature_times, dtype=float)
            moved = hazard + cg(curvature, slope(hazard), atol=0, maxiter=500)[0]
            is_nearer = np.abs(slope(moved)).max() < np.abs(slope(hazard)).max()
        if not is_nearer or (moved < 0).any():
            break
        hazard = moved
    return hazard


def _covering(start: Array, stop: Array, values: Array, size: int) -> Array:
    """For each cell, the sum of the values of the rows whose range holds it."""
    changes = np.bincount(start, values, size + 1) - np.bincount(stop, values, size + 1)
    return np.cumsum(changes)[:-1]


def _within(start: Array, stop: Array, values: Array) -> Array:
    """For each row, the sum of the values of the cells in its range."""
    sums = np.append(0, np.cumsum(values))
    return sums[stop] - sums[start]
