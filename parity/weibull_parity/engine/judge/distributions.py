"""Tests whether many draws of the port have the distribution of R's.

Each draw gets a normal score from its rank among both sides' draws. The port's i-th
draw is then set against R's i-th, by the score for the location and by its square for
the spread. If the two distributions are one, each of those differences d is as likely
to have either sign. Hoeffding's inequality then bounds the chance that |Σd| exceeds
t·√(Σd²) by 2·exp(−t²/2), whatever the distribution, ties included.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..values.value import Array

FALSE_ALARMS = 1e-7  # for one output; so under 1e-5 for a run with a hundred of them

LOCATION, SPREAD = "location", "spread"

_ERRORS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.03, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 1.0)
_TIED = 1e-9  # the relative distance within which two draws count as equal

Draws = tuple[Array, Array]  # the port's and R's: a row for each draw of one sample


@dataclass(frozen=True)
class Distributions:
    disagreement: str  # empty if the two agree
    sensitivity: float = math.inf  # the smallest relative error that would have failed
    spread_sensitivity: float = math.inf  # the same for the spread alone
    aspect: str = LOCATION  # in which the two differ most
    column: int = 0  # of the draws, likewise


def tested(samples: Sequence[Draws]) -> Distributions:
    if found := disagreement(samples):
        return found

    def smallest_caught(centred: bool) -> float:
        for error in _ERRORS:
            changed = [(_with_error(p, error, centred), r) for p, r in samples]
            if disagreement(changed):
                return error
        return math.inf

    with np.errstate(all="ignore"):
        return Distributions("", smallest_caught(False), smallest_caught(True))


def varying(draws: Array) -> Array:
    """For each column, whether it is random."""
    same = np.isclose(draws, draws[:1], rtol=_TIED, atol=0, equal_nan=True)
    return ~same.all(axis=0)


def _with_error(draws: Array, error: float, centred: bool) -> Array:
    """Only in what is random, since any error shows in a constant. Whole numbers stay
    whole, by rounding up as often as the fraction says: else any error breaks ties."""
    centre = np.median(draws, axis=0) if centred else 0
    changed = centre + (draws - centre) * (1 + error)
    is_whole = (draws == np.round(draws)).all(axis=0)
    fractions = (np.arange(len(draws))[:, None] + 0.5) / len(draws)
    changed = np.where(is_whole, np.floor(changed + fractions), changed)
    return np.where(varying(draws), changed, draws)


def disagreement(samples: Sequence[Draws]) -> Distributions | None:
    """Each column is tested on each sample, and on all the samples together."""
    columns = max(port.shape[1] for port, _ in samples)
    tests = 2 * columns * (len(samples) + 1)
    limit = math.sqrt(2 * math.log(2 * tests / FALSE_ALARMS))
    found = []
    for column in range(columns):
        having = [(port, r) for port, r in samples if column < port.shape[1]]
        scores = [_scores(port[:, column], r[:, column]) for port, r in having]
        for aspect, power in ((LOCATION, 1), (SPREAD, 2)):
            each = [port**power - r**power for port, r in scores]
            for differences in [*each, np.concatenate(each)]:
                size = math.sqrt(differences @ differences) or 1
                found.append((abs(differences.sum()) / size, aspect, column))
    largest, aspect, column = max(found, key=lambda test: test[0])
    if largest <= limit:
        return None
    words = f"The port's random results have another {aspect} than R's"
    return Distributions(words, aspect=aspect, column=column)


def _scores(port: Array, r: Array) -> tuple[Array, Array]:
    """Numbers that differ only by rounding are tied, and so are all NaN."""
    from scipy.special import ndtri  # slow to import, and few runs need it

    pooled = np.nan_to_num(np.append(port, r), nan=1e300, posinf=1e299, neginf=-1e299)
    order = np.argsort(pooled)
    ascending = pooled[order]
    sizes = np.abs(ascending)
    nearly_zero = 1e-13 * np.median(sizes[sizes < 1e299].tolist() or [0])
    is_new = np.diff(ascending) > _TIED * sizes[1:] + nearly_zero
    places = np.empty(len(pooled), int)
    places[order] = np.append(0, is_new.cumsum())
    counts = np.bincount(places)
    scores = ndtri((counts.cumsum() - counts / 2) / counts.sum())[places]
    return scores[: len(port)], scores[len(port) :]
