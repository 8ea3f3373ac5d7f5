"""The three figures of the grid method show what their legends say."""

import numpy as np
import pytest

import weibull_gof as gof
from weibull_gof.plots import _fisher_tippett as figures
from weibull_gof.plots import save
from weibull_parity.paths import PUBLISHED

LOADS = np.loadtxt(PUBLISHED / "fisher-tippett-sample.txt").ravel()
TABLE = np.genfromtxt(
    PUBLISHED / "fisher-tippett-table-4.csv", delimiter=",", names=True
)
FIT = gof.fit_fisher_tippett(LOADS, "grid", limits=(84, 242))
PLOTS = [
    figures.fisher_tippett_distribution,
    figures.fisher_tippett_grid,
    figures.fisher_tippett_check,
]


def drawn(ax, label):
    (line,) = (line for line in ax.lines if line.get_label().startswith(label))
    return line.get_xydata().T


def test_the_distribution_shows_the_papers_points():
    x, p = drawn(figures.fisher_tippett_distribution(LOADS, FIT), "midpoint")
    assert x == pytest.approx(TABLE["x"])
    assert p == pytest.approx(TABLE["probability"], abs=5e-5)


def test_the_grid_shows_the_points_before_and_after_the_shift():
    ax = figures.fisher_tippett_grid(LOADS, FIT)
    assert drawn(ax, "before")[0] == pytest.approx(TABLE["lg_x"], abs=5e-5)
    assert 10 ** drawn(ax, "after")[0] == pytest.approx(FIT.shift - TABLE["x"])
    assert drawn(ax, "line")[1] == pytest.approx(
        np.polyval(np.polyfit(*drawn(ax, "after"), 1), drawn(ax, "line")[0])
    )


def test_the_scale_and_the_shape_can_be_read_off_the_grid():
    ax = figures.fisher_tippett_grid(LOADS, FIT)
    assert 10 ** drawn(ax, "scale")[0, -1] == pytest.approx(FIT.scale)
    ticks = {t.get_text(): t.get_position()[1] for t in ax.get_yticklabels()}
    assert ticks["63.2%"] == pytest.approx(0, abs=1e-3)
    x, y = drawn(ax, "shape")
    assert (x[0], y[0]) == (0, 0)
    assert y[1] / x[1] == pytest.approx(np.polyfit(*drawn(ax, "line"), 1)[0])
    marks = {text.get_text(): text.xy[0] for text in ax.texts}
    assert marks["3"] == pytest.approx(0.1448, abs=5e-5)  # the paper's table 5


def test_the_check_draws_the_fitted_law():
    x, y = drawn(figures.fisher_tippett_check(LOADS, FIT), "inverse")
    assert y == pytest.approx(np.log(-FIT.law.logcdf(x)))


@pytest.mark.parametrize("plot", PLOTS)
@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
def test_negative_data_the_mirror_image_and_any_label_are_drawn(plot, tmp_path):
    x = -1e-9 * LOADS
    ax = plot(x, gof.fit_weibull3(x), label=r"$\nonsense{$")
    save(ax, tmp_path / "plot.svg")
    assert "three-parameter Weibull" in ax.get_title()
    assert r"\$\nonsense{\$" in ax.get_xlabel()
    assert ax.get_ylabel() == "probability of not exceeding"


@pytest.mark.parametrize("plot", PLOTS)
def test_the_default_is_the_grid_fit_and_another_samples_fit_is_refused(plot):
    ax = plot(LOADS)
    assert "three-point" in ax.get_title()
    assert plot(LOADS, ax=ax) is ax
    with pytest.raises(gof.InputError, match="a fit of this sample"):
        plot(LOADS[:50], FIT)
    with pytest.raises(gof.InputError, match="must come from fit_fisher_tippett"):
        plot(LOADS, gof.fit(LOADS))


@pytest.mark.parametrize("shape", [0.3, 2, 5.9, 8, 35, 400])
def test_the_points_have_room_and_the_shape_scale_holds_any_shape(shape):
    x = 600 * (-np.log1p(-(np.arange(50) + 0.5) / 50)) ** (1 / shape) + 100
    fit = gof.fit_weibull3(x, shift=100)
    ax = figures.fisher_tippett_grid(x, fit)
    assert np.ptp(drawn(ax, "after")[0]) > np.ptp(ax.get_xlim()) / 5
    marks = {float(text.get_text()): text.xy[0] for text in ax.texts}
    assert marks[max(marks)] < drawn(ax, "shape")[0, 1] < marks[min(marks)]
