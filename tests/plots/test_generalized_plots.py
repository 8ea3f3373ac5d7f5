"""What the generalized Weibull plots draw."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from steady import Steady

import weibull_gof as gof
from weibull_gof.plots import save
from weibull_gof.plots._axes import get_axes
from weibull_gof.plots._generalized import (
    generalized_weibull_fit,
    generalized_weibull_hazards,
)

TURNS = {
    "rising": [1],
    "falling": [-1],
    "hump": [1, -1],
    "bathtub": [-1, 1],
    "constant": [0],
}


def sample(size):
    return 5 * ((1 + Steady(0).standard_exponential(size)) ** 3 - 1)


@pytest.mark.parametrize("shapes", [None, [(1, 2), (1, 0.5), (2, 2), (0.5, 0.5)]])
def test_each_hazard_has_the_shape_that_its_label_names(shapes):
    lines = generalized_weibull_hazards(shapes).get_lines()
    names = [line.get_label().partition(":")[0] for line in lines]
    assert shapes or names == list(TURNS)
    for name, line in zip(names, lines):
        signs = np.sign(np.diff(line.get_ydata()).round(12))
        assert signs[np.diff(signs, prepend=9) != 0].tolist() == TURNS[name]


def test_the_unit_is_the_median_life():
    (line,) = generalized_weibull_hazards([(2, 1)]).get_lines()
    assert_allclose(line.get_ydata(), 2 * np.log(2) * line.get_xdata())


def test_the_fit_is_drawn_over_the_data_on_the_given_axes(tmp_path):
    x, ax = sample(40), get_axes()
    fit = gof.fit_generalized_weibull(x, theta0=1, theta1=3, theta2=5)
    assert generalized_weibull_fit(x, fit, ax=ax, label=r"$\bad{$") is ax
    points, curve = ax.get_lines()
    assert_allclose(points.get_xdata(), np.sort(x))
    assert_allclose(curve.get_ydata(), (1 + curve.get_xdata() / 5) ** (1 / 3) - 1)
    save(ax, tmp_path / "fit.png")  # the label would not parse as mathtext


def test_a_long_sample_is_thinned_but_keeps_its_ends():
    x = np.sort(sample(5000))
    shown = generalized_weibull_fit(x).get_lines()[0].get_xdata()
    assert len(shown) <= 2000
    assert np.isin([*x[:50], *x[-50:]], shown).all()


@pytest.mark.parametrize("shapes", [[], [1, 2], [(1, 2, 3)], [(1, 0)], 3])
def test_bad_shapes_are_refused(shapes):
    with pytest.raises(gof.InputError, match="shapes"):
        generalized_weibull_hazards(shapes)


def test_a_fit_of_another_kind_is_refused():
    for fit in (gof.fit(sample(40)), gof.fit_generalized_weibull(sample((2, 40)))):
        with pytest.raises(gof.InputError, match="for one sample"):
            generalized_weibull_fit(sample(40), fit)


def test_a_steep_hazard_is_drawn_where_the_lives_end():
    ax = generalized_weibull_hazards([(45, 2.8)])
    law = gof.generalized_weibull(45, 2.8)
    assert_allclose(law.cdf(np.multiply(ax.get_xlim(), law.median())), [0.001, 0.999])
    assert law.median() * law.hazard(law.median()) > ax.get_ylim()[1] / 10
