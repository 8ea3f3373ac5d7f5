"""The share that survives, estimated with no distribution assumed."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._shared.errors import InputError
from .._shared.types import Array
from .lifetimes import Lifetimes
from .truncated_turnbull import truncated_shares

_MOST_STEPS = 2000


class SurvivalCurve(NamedTuple):
    """A falling staircase: step i lies between `lower[i]` and `upper[i]`.

    `survival[i]` is the share left after it. The data do not tell where a step lies
    between its limits, which are equal for a failure at a known time.
    """

    lower: Array
    upper: Array
    survival: Array


def survival_curve(data: Lifetimes | ArrayLike) -> SurvivalCurve:
    """Estimate the share of units that outlive each time, with no distribution assumed.

    This is the Kaplan-Meier estimate if every failure has a known time, and
    Turnbull's otherwise. With entry ages it is the share among the units that
    reach the earliest of them, since the data say nothing of younger ones.

    Returns
    -------
    The steps' limits `lower` and `upper`, and the `survival` after each step.

    References
    ----------
    Turnbull (1974), Nonparametric estimation of a survivorship function with doubly
    censored data, J. Amer. Statist. Assoc. 69, 169-173.

    Examples
    --------
    >>> survival_curve(Lifetimes([2, 3, 5, 8], failed=[1, 0, 1, 0])).survival
    array([0.75 , 0.375])
    """
    data = data if isinstance(data, Lifetimes) else Lifetimes(data)
    if not data.units:
        raise InputError("The data hold no units.")
    if data.count(data.before | data.between):
        return _turnbull(data)
    times, failed, _, at_risk = life_table(data)
    steps = failed > 0
    survival = np.cumprod(1 - failed[steps] / at_risk[steps])
    return SurvivalCurve(times[steps], times[steps], survival)


def life_table(data: Lifetimes) -> tuple[Array, Array, Array, Array]:
    """Each distinct time, with the units that failed, were censored and at risk."""
    held = data.counts > 0
    times, place = np.unique(data.lower[held], return_inverse=True)
    leaving = np.bincount(place, data.counts[held])
    failed = np.bincount(place, np.where(data.exact, data.counts, 0)[held])
    at_risk = np.cumsum(leaving[::-1])[::-1]
    late = held & data.truncated
    # A unit is at risk only after its entry age.
    entered = np.searchsorted(times, data.entry[late], "right")
    waiting = np.bincount(entered, data.counts[late], times.size + 1)
    return times, failed, leaving - failed, at_risk - np.cumsum(waiting[:0:-1])[::-1]


def _turnbull(data: Lifetimes) -> SurvivalCurve:
    """Mass can lie only where a lower limit is directly followed by an upper one, or
    by an entry age."""
    held = data.counts > 0
    rows, weight = int(held.sum()), data.counts[held] / data.units
    limits = np.concatenate([data.lower[held], data.upper[held], data.entry[held]])
    times, rank = np.unique(limits, return_inverse=True)
    # At one time: a known failure opens, then intervals close, and then others open.
    opens, closes, enters = 3 * rank.reshape(3, rows) + 1
    opens += np.where(data.exact[held], -1, 1)
    late = data.truncated[held]
    events = np.unique(np.concatenate([opens, closes, enters[late]]))
    inner = np.flatnonzero((events[:-1] % 3 != 1) & (events[1:] % 3 == 1))
    first = np.searchsorted(events[inner], opens)
    stop = np.searchsorted(events[inner + 1], closes, "right")
    if late.any():
        entered = np.where(late, np.searchsorted(events[inner], enters), 0)
        stop = np.where(data.running[held], first, stop)
        share = truncated_shares(entered, first, stop, weight, inner.size)
    else:
        share = _likeliest(first, stop, weight, inner.size)
    lower, upper = times[events[inner] // 3], times[events[inner + 1] // 3]
    steps = (np.diff(share) > 1e-3 / data.units / rows) & np.isfinite(upper)
    return SurvivalCurve(lower[steps], upper[steps], 1 - share[1:][steps])


@np.errstate(all="ignore")
def _likeliest(first: Array, stop: Array, weight: Array, size: int) -> Array:
    """The F, rising from 0 to 1, that maximizes Σ weight · ln(F[stop] − F[first]).

    Turnbull's own step crawls where a mass tends to zero. So it alternates with a
    Newton step that is made monotone (the iterative convex minorant).
    """

    def spread(values: Array, sign: int) -> Array:
        ends = np.bincount(stop, values, size + 1)
        return ends + sign * np.bincount(first, values, size + 1)

    share = np.linspace(0, 1, size + 1)
    for _ in range(_MOST_STEPS):
        gain = -np.cumsum(spread(weight / (share[stop] - share[first]), -1))[:-1]
        share = np.append(0, np.cumsum(np.diff(share) * gain))
        share /= share[-1]
        chance = share[stop] - share[first]
        slope, bend = spread(weight / chance, -1), spread(weight / chance**2, 1)
        target = _monotone((share + slope / bend)[1:-1], bend[1:-1]).clip(0, 1)
        move = np.concatenate([[0], target, [1]]) - share
        if np.abs(move).max() < 1e-12:
            break
        for _ in range(30):
            if weight @ np.log1p((move[stop] - move[first]) / chance) >= 0:
                share = share + move
                break
            move /= 2
    return share


def _monotone(values: Array, weights: Array) -> Array:
    """The nearest rising sequence: neighbours that fall are pooled."""
    pools: list[tuple[float, float, int]] = []
    for mean, weight in zip(values.tolist(), weights.tolist()):
        size = 1
        while pools and pools[-1][0] >= mean:
            other, more, length = pools.pop()
            mean = (mean * weight + other * more) / (weight + more)
            weight, size = weight + more, size + length
        pools.append((mean, weight, size))
    return np.repeat([pool[0] for pool in pools], [pool[2] for pool in pools])
