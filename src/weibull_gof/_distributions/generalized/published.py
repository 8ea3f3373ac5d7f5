"""The percentage points and models of Lemeshko and co-authors, as printed."""

import csv
from dataclasses import dataclass
from functools import cache
from importlib import resources

import numpy as np
from scipy import special

from ..._inference.results import LEVELS, Null
from ..._shared.errors import message
from ..._shared.types import Array
from . import limits

SAMPLE_SIZE, SAMPLES = 1000, 10**6  # of the paper's simulation
THETA1 = (0.5, 1.0, 3.0, 4.0, 5.0)

_LOOSE_MODEL = 0.03
_TOO_HIGH = message("This row is printed up to 3.5% too high; prefer {method=limit}.")

Key = tuple[float, str, tuple[str, ...]]  # θ₁, the test, the estimated parameters

# Rows printed with another row's model, and the row that each model describes.
MISPLACED: dict[Key, Key] = {
    (3.0, "ad", ("theta0", "theta2")): (1.0, "ks", ("theta0", "theta1")),
    (5.0, "cvm", ("theta2",)): (5.0, "ks", ("theta2",)),
}


@dataclass(frozen=True)
class Row:
    """The points exceeded with the chances `LEVELS`, and a model of the whole null.

    A model is origin + width·Z. For "johnson_sb" (a, b, width, origin), a + b logit Z
    is standard normal. For "beta3" (p, q, c, width, origin), cZ/(1 + (c − 1)Z) is
    Beta(p, q).
    """

    points: tuple[float, ...]
    model: str
    parameters: tuple[float, ...]

    def model_sf(self, statistic: float) -> float:
        """The model's chance of exceeding `statistic`."""
        first, second, *skew, width, origin = self.parameters
        z = np.clip((statistic - origin) / width, 0, 1)
        if self.model == "johnson_sb":
            return float(special.ndtr(-first - second * special.logit(z)))
        return float(special.betainc(second, first, (1 - z) / (1 + (skew[0] - 1) * z)))

    @property
    def model_points(self) -> Array:
        """The model's own values for `points`."""
        first, second, *skew, width, origin = self.parameters
        below = 1 - np.array(LEVELS)
        if self.model == "johnson_sb":
            z = special.expit((special.ndtri(below) - first) / second)
        else:
            beta = special.betaincinv(first, second, below)
            z = beta / (skew[0] - (skew[0] - 1) * beta)
        return origin + width * z


def percentage_points(values: Array) -> tuple[Array, Array]:
    """A row's three points from simulated `values`, and their standard errors."""
    chance = np.array(LEVELS)
    # The spread of the order statistics around a point stands for the density.
    reach = 2 * np.sqrt(chance * (1 - chance) / values.size)
    below, points, above = np.quantile(values, 1 - chance + np.outer([-1, 0, 1], reach))
    return points, (above - below) / 4


@cache
def rows() -> dict[Key, Row]:
    """All 105 rows."""
    text = resources.files(__package__).joinpath("points.csv").read_text("utf-8")
    lines = (line for line in text.splitlines() if not line.startswith("#"))
    return {
        (float(r["theta1"]), r["statistic"], tuple(r["estimated"].split())): Row(
            (float(r["q90"]), float(r["q95"]), float(r["q99"])),
            r["model"],
            tuple(map(float, r["model_parameters"].split())),
        )
        for r in csv.DictReader(lines)
    }


def null(key: Key, statistic: float, fitted: float) -> Null:
    """The printed points as critical values, and the printed model's p-value."""
    row, (theta1, test, estimated) = rows()[key], key
    notes: list[str] = []
    method = f"table, {row.model} model"
    if "theta1" in estimated:
        notes.append(
            f"The table is for theta1 = {theta1:g}; the estimate is {fitted:.3g}."
        )
    if theta1 == 0.5 and {"theta1", "theta2"} <= set(estimated):
        notes.append(_TOO_HIGH)
    if key in MISPLACED:
        method = "table, with the limit law"
        pvalue = limits.quadratic_limit(test, theta1, estimated).sf(statistic)
        notes.append(
            "The model printed in this row belongs to another, so the p-value is "
            "the limit distribution's. The critical values are as printed."
        )
    else:
        # A model's range is bounded, and beyond it the p-value would be zero.
        pvalue = max(row.model_sf(statistic), 1 / SAMPLES)
        miss = np.abs(row.model_points / row.points - 1).max()
        if miss > _LOOSE_MODEL:
            notes.append(f"This model misses its row's points by up to {miss:.0%}.")
        if pvalue < min(LEVELS):
            notes.append("Below 0.01 the model is unchecked: read this as p < 0.01.")
    points = dict(zip(LEVELS, row.points))
    return Null(method, tuple(notes), pvalue=pvalue, points=points)
