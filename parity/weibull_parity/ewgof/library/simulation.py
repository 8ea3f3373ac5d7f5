"""The library's results from its own draws, with as many as r_scripts/simulation.R."""

from typing import Any

import weibull_gof as gof

from ...engine.values.value import Array

_DRAWS: dict[str, Any] = {"n_resamples": 40_000, "rng": 0}


def pvalue(x: Array, **options: Any) -> float:
    return gof.goodness_of_fit(x, **options, **_DRAWS).pvalue


def battery(x: Array, tests: list[str]) -> float:
    return gof.battery(x, tests, **_DRAWS).pvalue


def critical_values(x: Array, levels: list[float]) -> list[Any]:
    return [gof.critical_value("ad", len(x), level, **_DRAWS) for level in levels]


def intervals(x: Array, **options: Any) -> dict[str, tuple[float, float]]:
    found = gof.confidence_intervals(x, level=0.9, **options, **_DRAWS)
    named = {"shape": found.shape, "scale": found.scale, "b10": found.b10}
    return {name: (interval.low, interval.high) for name, interval in named.items()}


def mean_life(x: Array) -> tuple[float, float]:
    return intervals(x, distribution="exponential")["scale"]
