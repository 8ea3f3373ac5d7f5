"""The test of two distributions, on draws whose distributions are known."""

import numpy as np
import pytest

from weibull_parity.engine.judge import distributions
from weibull_parity.engine.r.repeats import COUNT, SAMPLES

SHAPE = COUNT, 1


def draws(port, r, seed=0):
    rng = np.random.RandomState(seed)
    return [(port(rng), r(rng)) for _ in range(SAMPLES)]


def verdict(port, r, seed=0):
    return distributions.tested(draws(port, r, seed))


def normal(mean=10.0, sd=1.0):
    return lambda rng: rng.normal(mean, sd, SHAPE)


def tenths(rng):
    return rng.randint(-2, 3, SHAPE) / 10


@pytest.mark.parametrize(
    "port, r",
    [
        (normal(), normal()),
        (lambda rng: rng.standard_cauchy(SHAPE),) * 2,
        (lambda rng: rng.poisson(0.3, SHAPE) * 1.0,) * 2,
        (lambda rng: tenths(rng) + 0.7 - 0.7, tenths),  # equal but for rounding
        (lambda rng: np.where(rng.rand(*SHAPE) < 0.3, np.nan, rng.rand(*SHAPE)),) * 2,
    ],
)
def test_one_distribution_agrees_with_itself(port, r):
    assert [verdict(port, r, seed).disagreement for seed in range(3)] == [""] * 3


@pytest.mark.parametrize(
    "port, aspect",
    [
        (normal(mean=10.4), "location"),
        (normal(sd=1.3), "spread"),
        (normal(sd=0.75), "spread"),
    ],
)
def test_a_wrong_spread_fails_as_well_as_a_wrong_mean(port, aspect):
    assert f"another {aspect}" in verdict(port, normal()).disagreement


def test_the_stated_sensitivity_is_that_of_the_random_elements():
    """Theory: 6.3 standard errors are 0.23 of the sd, and 18% of the spread."""

    def with_a_constant(rng):
        return np.hstack([normal()(rng), np.full(SHAPE, 2.5)])

    found = verdict(with_a_constant, with_a_constant)
    assert 0.02 <= found.sensitivity <= 0.05
    assert 0.15 <= found.spread_sensitivity <= 0.3


def test_false_alarms_are_rarer_than_the_bound(monkeypatch):
    """At a bound that is large enough to count against."""
    monkeypatch.setattr(distributions, "FALSE_ALARMS", 0.1)
    runs = (draws(normal(), normal(), seed) for seed in range(200))
    assert sum(bool(distributions.disagreement(run)) for run in runs) <= 20
