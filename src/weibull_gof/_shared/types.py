"""Type aliases, and the keywords of the public functions."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]
Floats: TypeAlias = NDArray[np.float64]
Step: TypeAlias = tuple[Array, Array]  # a score, and the next guess at its root
Tail: TypeAlias = Literal["upper", "lower", "both"]
Seed: TypeAlias = int | np.random.Generator | np.random.SeedSequence | None
Progress: TypeAlias = Callable[[int, int], object]  # called with (done, in all)
TestSpec: TypeAlias = str | tuple[str, Mapping[str, Any]]
TestSpecs: TypeAlias = Sequence[TestSpec] | str | None


class Thetas(TypedDict, total=False):
    theta0: float | None
    theta1: float | None
    theta2: float | None


class FitOptions(Thetas, total=False):
    method: str | None
    shift: float | str | None
    intervals: int | None
    limits: tuple[float, float] | None


class Hypothesis(Thetas, total=False):
    estimator: str | None
    params: tuple[float, float] | None
    left_censored: int | None
    right_censored: int | None


class StatisticOptions(Hypothesis, total=False):
    scaled: bool | None
    window: int | None
    cells: int | None
    points: ArrayLike | None
    a: float | None
    procedure: str | None


class TestOptions(StatisticOptions, total=False):
    resolution: float | None
    method: str | None
    table_theta1: float | None


class PlotOptions(Hypothesis, total=False):
    distribution: str
    resolution: float | None
    level: float | None
    n_resamples: int
    rng: Seed
    progress: Progress | None
