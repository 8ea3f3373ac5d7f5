"""The printed tables for the generalized Weibull law, against our limit laws, our
simulation and the paper's own models."""

import math
from collections.abc import Iterator

import numpy as np

from weibull_gof._generalized import limits, published
from weibull_gof._generalized.published import Key
from weibull_gof._generalized.statistics import TESTS, simulate
from weibull_gof._results import LEVELS
from weibull_gof._study.runner import block_rng
from weibull_gof._types import Array

from .findings import Figure, Finding

_ALL = ("theta0", "theta1", "theta2")
_PATHS, _SAMPLES = 10_000, 2000
_SIMULATED = ((1.0, ("theta0", "theta2")), (3.0, _ALL), (5.0, ("theta1",)))

_HALF_DIGIT = 0.0005
_ERRORS = 4  # with some 300 figures, 3 standard errors would be passed by luck
_FINITE_N = 0.2 / math.sqrt(published.SAMPLE_SIZE)

_BOUND = (
    "A bound is half a printed digit plus four Monte Carlo standard errors, of the "
    "paper's 10⁶ samples and of ours if we simulate."
)
_LIMIT_BOUND = (
    f"{_BOUND} A limit law gets {_FINITE_N:.2%} more for the paper's n = 1000: the "
    "0.2/√n by which Stephens corrects the Weibull statistics."
)

# Printed points that are too high, and ours from benchmarks/generalized_points.csv.
_TOO_HIGH: dict[Key, dict[float, float]] = {
    (0.5, "cvm", _ALL[1:]): {0.10: 0.1104, 0.05: 0.1359},
    (0.5, "cvm", _ALL): {0.10: 0.0830, 0.05: 0.1003, 0.01: 0.1429},
    (0.5, "ad", _ALL[1:]): {0.10: 0.7352},
    (0.5, "ad", _ALL): {0.10: 0.5059, 0.05: 0.5965, 0.01: 0.8149},
}


def findings() -> list[Finding]:
    """The limit laws and the models against all 105 rows, nine rows simulated, and
    the places where the paper is off."""
    rows = published.rows()
    quadratic = [f for key in rows if key[1] != "ks" for f in _quadratic_limit(key)]
    sound = [key for key in rows if key not in published.MISPLACED]
    return [
        _finding(
            "quadratic-limits",
            "Limit laws of W² and A² against the printed points",
            f"Computed from the eigenvalues of the kernel. {_LIMIT_BOUND}",
            [figure for figure in quadratic if figure.expected is None],
        ),
        _finding(
            "kolmogorov-limit",
            "Limit law of Kolmogorov's statistic against the printed points",
            f"From {_PATHS:,} seeded paths of the limit process a row. {_LIMIT_BOUND}",
            [f for key in rows if key[1] == "ks" for f in _kolmogorov_limit(key)],
        ),
        _finding(
            "simulated-rows",
            "Nine rows by simulation at n = 1000",
            f"From {_SAMPLES:,} seeded samples, each refitted: too few for the points "
            f"at 0.99. {_BOUND} benchmarks/generalized_points.py does all 315 points.",
            [f for hypothesis in _SIMULATED for f in _simulated(*hypothesis)],
        ),
        _finding(
            "models",
            "The printed models against their own rows",
            "A model is a curve fitted to the whole law, with no stated accuracy. The "
            "bound asks only that each of its points be nearer to the printed one than "
            "half the way to the next in the row. The library adds a note to a result "
            "whose model misses its row by more than 3%.",
            [f for key in sound for f in _model(key)],
        ),
        _finding(
            "misplaced-models",
            "Two models printed in the wrong row",
            "The model for A² with θ₁ = 3 and θ₀, θ₂ estimated gives the Kolmogorov "
            "row for θ₁ = 1 with θ₀, θ₁ estimated. The model for W² with θ₁ = 5 and θ₂ "
            "estimated repeats, digit for digit, the Kolmogorov model of that "
            "hypothesis. Each is held to the row that it describes, by the bound for "
            "models. The library uses neither.",
            [f for key in published.MISPLACED for f in _model(key)],
        ),
        _finding(
            "high-points",
            "Points printed too high for θ₁ = 0.5 with θ₁ and θ₂ estimated",
            "The limit law and our 60,000 samples at n = 1000, which give the expected "
            "values, agree with each other and lie 1% to 3.5% below the paper. The "
            "likelihood has a long ridge there, and a search that stops short of its "
            "top raises the statistics in this way; the paper does not describe its "
            f"search. {_LIMIT_BOUND}",
            [figure for figure in quadratic if figure.expected is not None],
        ),
    ]


def _finding(name: str, title: str, why: str, figures: list[Figure]) -> Finding:
    return Finding(f"generalized/{name}", title, published.SOURCE, why, tuple(figures))


def _figures(
    key: Key, computed: Array, bounds: Array, expected: dict[float, float]
) -> Iterator[Figure]:
    theta1, test, estimated = key
    columns = published.rows()[key].points, computed.tolist(), bounds.tolist()
    for level, *numbers in zip(LEVELS, *columns):
        label = f"θ₁ = {theta1:g}, {test}, {' '.join(estimated)}, {1 - level:.2f}"
        printed, value, bound = numbers
        yield Figure(label, printed, value, bound, expected.get(level))


def _quadratic_limit(key: Key) -> Iterator[Figure]:
    law = limits.quadratic_law(key[1], key[0], key[2])
    chance, points = np.array(LEVELS), np.array([law.isf(level) for level in LEVELS])
    density = [(law.sf(x - 1e-4) - law.sf(x + 1e-4)) / 2e-4 for x in points]
    errors = np.sqrt(chance * (1 - chance) / published.SAMPLES) / density
    bounds = _HALF_DIGIT + _ERRORS * errors + _FINITE_N * points
    return _figures(key, points, bounds, _TOO_HIGH.get(key, {}))


def _points_and_bounds(values: Array) -> tuple[Array, Array]:
    points, errors = published.percentage_points(values)
    both = errors * math.sqrt(1 + values.size / published.SAMPLES)
    return points, _HALF_DIGIT + _ERRORS * both


def _kolmogorov_limit(key: Key) -> Iterator[Figure]:
    theta1, _, estimated = key
    rng = block_rng(0, theta1, *estimated, "limit")
    draws = limits.simulate_supremum(theta1, estimated, rng, _PATHS)
    points, bounds = _points_and_bounds(draws)
    return _figures(key, points, bounds + _FINITE_N * points, {})


def _simulated(theta1: float, estimated: tuple[str, ...]) -> Iterator[Figure]:
    rng, n = block_rng(0, theta1, *estimated), published.SAMPLE_SIZE
    null = simulate(list(TESTS), n, theta1, estimated, rng, _SAMPLES)
    for test, values in zip(TESTS, null):
        points, bounds = _points_and_bounds(values)
        yield from _figures((theta1, test, estimated), points[:2], bounds, {})


def _model(key: Key) -> Iterator[Figure]:
    owner = published.MISPLACED.get(key, key)
    points = published.rows()[owner].points
    first, second = np.diff(points)
    bounds = np.array([first, min(first, second), second]) / 2
    expected = {} if owner == key else dict(zip(LEVELS, points))
    return _figures(key, published.rows()[key].model_points, bounds, expected)
