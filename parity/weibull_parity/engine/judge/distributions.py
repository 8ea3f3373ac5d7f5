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
from statistics import NormalDist

import numpy as np

from ..values.value import Array

FALSE_ALARMS = 1e-7  # for one output; so under 1e-5 for a run with a hundred of them

_ERRORS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0)
_normal_quantile = np.vectorize(NormalDist().inv_cdf)

Draws = tuple[Array, Array]  # the port's and R's: a row for each draw of one sample


@dataclass(frozen=True)
class Distributions:
    disagreement: str  # empty if the two agree
    sensitivity: float = math.inf  # the smallest relative error that would have failed
    spread_sensitivity: float = math.inf  # the same for the spread alone


def tested(samples: Sequence[Draws]) -> Distributions:
    if found := _disagreement(samples):
        return Distributions(found)

    def smallest_caught(centred: bool) -> float:
        for error in _ERRORS:
            changed = []
            for port, r in samples:
                centre = np.median(port, axis=0) if centred else 0
                changed.append((centre + (port - centre) * (1 + error), r))
            if _disagreement(changed):
                return error
        return math.inf

    with np.errstate(all="ignore"):
        return Distributions("", smallest_caught(False), smallest_caught(True))


def _disagreement(samples: Sequence[Draws]) -> str:
    """Each column is tested on each sample, and on all the samples together."""
    columns = max(port.shape[1] for port, _ in samples)
    tests = 2 * columns * (len(samples) + 1)
    limit = math.sqrt(2 * math.log(2 * tests / FALSE_ALARMS))
    largest = {"location": 0.0, "spread": 0.0}
    for column in range(columns):
        having = [(port, r) for port, r in samples if column < port.shape[1]]
        scores = [_scores(port[:, column], r[:, column]) for port, r in having]
        for aspect, power in (("location", 1), ("spread", 2)):
            each = [port**power - r**power for port, r in scores]
            for differences in [*each, np.concatenate(each)]:
                size = math.sqrt(differences @ differences) or 1
                largest[aspect] = max(largest[aspect], abs(differences.sum()) / size)
    aspect = max(largest, key=largest.__getitem__)
    if largest[aspect] > limit:
        return f"The port's random results have another {aspect} than R's"
    return ""


def _scores(port: Array, r: Array) -> tuple[Array, Array]:
    """Numbers that agree to about nine digits are tied, and so are all NaN."""
    fraction, exponent = np.frexp(np.nan_to_num(np.append(port, r), nan=1e300))
    _, places, counts = np.unique(
        np.ldexp(fraction.round(9), exponent), return_inverse=True, return_counts=True
    )
    scores = _normal_quantile((counts.cumsum() - counts / 2) / counts.sum())[places]
    return scores[: len(port)], scores[len(port) :]
