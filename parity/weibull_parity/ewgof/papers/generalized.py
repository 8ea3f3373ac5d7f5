"""The printed tables for the generalized Weibull law, against our limit laws.

These need no simulation. The test suite holds the rest of the paper: Kolmogorov's
rows, rows simulated at n = 1000, and the printed models.
"""

import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

import weibull_gof as gof

from .findings import Figure, Finding

SOURCE = (
    "Lemeshko and co-authors, on nonparametric goodness-of-fit tests for the "
    "generalized Weibull distribution, tables 1 to 5"
)

_ALL = ("theta0", "theta1", "theta2")
_THETA1 = np.array([0.5, 1, 3, 4, 5])
_SAMPLE_SIZE, _SAMPLES = 1000, 10**6  # of the paper's simulation

_HALF_DIGIT = 0.0005
_ERRORS = 4  # with some 200 figures, 3 standard errors would be passed by luck
_FINITE_N = 0.2 / math.sqrt(_SAMPLE_SIZE)

_BOUND = (
    "A bound is half a printed digit, plus four Monte Carlo standard errors of the "
    f"paper's 10⁶ samples, plus {_FINITE_N:.2%} for its n = 1000: the 0.2/√n by which "
    "Stephens corrects the Weibull statistics."
)

# Printed points that are too high, and ours from benchmarks/generalized_points.csv.
TOO_HIGH: dict[tuple[float, str, tuple[str, ...]], dict[float, float]] = {
    (0.5, "cvm", _ALL[1:]): {0.10: 0.1104, 0.05: 0.1359},
    (0.5, "cvm", _ALL): {0.10: 0.0830, 0.05: 0.1003, 0.01: 0.1429},
    (0.5, "ad", _ALL[1:]): {0.10: 0.7352},
    (0.5, "ad", _ALL): {0.10: 0.5059, 0.05: 0.5965, 0.01: 0.8149},
}


def findings() -> list[Finding]:
    """The limit laws against 70 rows, and the points where the paper is off."""
    subsets = (s for size in (1, 2, 3) for s in itertools.combinations(_ALL, size))
    figures = [figure for estimated in subsets for figure in _figures(estimated)]
    return [
        Finding(
            "generalized/quadratic-limits",
            "Limit laws of W² and A² against the printed points",
            SOURCE,
            f"Computed from the eigenvalues of the kernel. {_BOUND}",
            tuple(figure for figure in figures if figure.expected is None),
        ),
        Finding(
            "generalized/high-points",
            "Points printed too high for θ₁ = 0.5 with θ₁ and θ₂ estimated",
            SOURCE,
            "The limit law and our 60,000 samples at n = 1000, which give the expected "
            "values, agree with each other and lie 1% to 3.5% below the paper. The "
            "likelihood has a long ridge there, and a search that stops short of its "
            "top raises the statistics in this way; the paper does not describe its "
            f"search. {_BOUND}",
            tuple(figure for figure in figures if figure.expected is not None),
        ),
    ]


def _samples(estimated: tuple[str, ...], given: dict[str, Any]) -> Any:
    """For each of the paper's θ₁, a sample whose fit has it: a test takes its limit
    law there. They are quantiles of the law, at a θ₁ corrected for the fit's bias."""
    ranks, drawn_at = (np.arange(200) + 0.5) / 200, _THETA1
    for _ in range(10):
        rows = gof.generalized_weibull.ppf(ranks, 1, drawn_at[:, None])
        if "theta1" not in estimated:
            break
        miss = _THETA1 / gof.fit_generalized_weibull(rows, **given).theta1
        if np.abs(miss - 1).max() < 1e-3:
            break
        drawn_at = drawn_at * miss
    return rows


def _figures(estimated: tuple[str, ...]) -> Iterator[Figure]:
    given: Any = {name: 1.0 for name in _ALL[::2] if name not in estimated}
    table = "table_theta1" if "theta1" in estimated else "theta1"
    for theta1, x in zip(_THETA1.tolist(), _samples(estimated, given)):
        call: Any = x, ["cvm", "ad"], "generalized_weibull"
        named = given | {table: theta1}
        printed = gof.battery(*call, method="table", **named)
        named.pop("table_theta1", None)
        for ours, theirs in zip(gof.battery(*call, method="limit", **named), printed):
            test = ours.name.partition("/")[0]
            levels, points = np.array(list(ours.critical_values.items())).T
            # The tail is nearly exponential, which gives its density at each point.
            density = -levels * np.gradient(np.log(levels), points)
            errors = np.sqrt(levels * (1 - levels) / _SAMPLES) / density
            bounds = _HALF_DIGIT + _ERRORS * errors + _FINITE_N * points
            expected = TOO_HIGH.get((theta1, test, estimated), {})
            for level, point, bound in np.array([levels, points, bounds]).T.tolist():
                label = (
                    f"θ₁ = {theta1:g}, {test}, {' '.join(estimated)}, {1 - level:.2f}"
                )
                value: Any = theirs.critical_values[level]
                yield Figure(label, value, point, bound, expected.get(level))
