"""Probability plots of censored data."""

import numpy as np
import pytest
from steady import Steady

from weibull_gof import Lifetimes, plots


def drawn(ax, start):
    (line,) = [line for line in ax.lines if line.get_label().startswith(start)]
    return line.get_xdata(), -np.expm1(-np.exp(line.get_ydata()))


def test_failures_stand_halfway_up_the_kaplan_meier_steps():
    ax = plots.probability_plot(Lifetimes([2, 3, 5, 6, 8], [1, 0, 1, 1, 0]), rng=0)
    times, shares = drawn(ax, "3 failures")
    assert times.tolist() == [2, 5, 6]
    assert shares == pytest.approx([1 / 10, 1 / 3, 3 / 5])
    assert drawn(ax, "censored: still running")[0] == pytest.approx([3, 8])
    assert ax.collections[0].get_label() == "95% simultaneous band"


def test_inspected_units_stand_at_the_share_failed_by_each_inspection():
    data = Lifetimes.intervals([0, 1, 2, 4], [1, 2, 4, 8], [1, 3, 4, 2])
    ax = plots.probability_plot(data)
    times, shares = drawn(ax, "10 values")
    assert times.tolist() == [1, 2, 4] and shares == pytest.approx([0.1, 0.4, 0.8])
    assert drawn(ax, "censored: failed before")[0] == pytest.approx([1])
    assert not ax.collections


@pytest.mark.parametrize("plot", [plots.probability_plot, plots.qq_plot, plots.pp_plot])
@pytest.mark.parametrize("law, outside", [("weibull", False), ("exponential", True)])
def test_points_leave_the_band_of_a_wrong_law(plot, law, outside):
    lives = (-np.log(1 - (np.arange(60) + 0.5) / 60)) ** (1 / 4)
    stops = np.resize([0.7, 2, 1.1], 60)
    data = Lifetimes(np.minimum(lives, stops), lives <= stops)
    ax = plot(data, distribution=law, n_resamples=199, rng=Steady(0))
    assert any("outside" in line.get_label() for line in ax.lines) == outside
