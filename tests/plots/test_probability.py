"""The plots of a sample against its law, and of a test's null distribution."""

import subprocess
import sys

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats
from steady import Steady

import weibull_gof as gof
from weibull_gof import plots
from weibull_gof._shared.extras import MissingExtra
from weibull_gof.plots._comparison import compare

X = 100 * Steady(0).weibull(2, 20)
RANKS = (np.arange(1, 21) - 0.3) / 20.4
SAMPLE_PLOTS = [plots.probability_plot, plots.qq_plot, plots.pp_plot]


def line(ax, words):
    (found,) = [line for line in ax.lines if words in line.get_label()]
    return np.asarray(found.get_xdata()), np.asarray(found.get_ydata())


def fitted():
    fit = gof.fit(X)
    return stats.weibull_min(fit.shape, scale=fit.scale)


def test_weibull_paper_holds_the_points_the_line_and_true_percent_marks():
    ax = plots.probability_plot(X, rng=0)
    x, y = line(ax, "20 values")
    assert x.tolist() == sorted(X) and ax.get_xscale() == "log"
    assert stats.gumbel_l.cdf(y) == pytest.approx(RANKS)
    x, y = line(ax, "shape")
    assert fitted().cdf(x) == pytest.approx(stats.gumbel_l.cdf(y))
    percents = [float(text.get_text().rstrip("%")) for text in ax.get_yticklabels()]
    assert 100 * stats.gumbel_l.cdf(ax.get_yticks()) == pytest.approx(percents)


def test_qq_and_pp_points_are_scipys_quantiles_and_probabilities():
    assert line(plots.qq_plot(X), "values")[0] == pytest.approx(fitted().ppf(RANKS))
    assert line(plots.pp_plot(X), "values")[1] == pytest.approx(fitted().cdf(sorted(X)))


def test_censored_units_count_in_the_ranks():
    x = np.sort(X)
    ax = plots.probability_plot(x[3:15], left_censored=3, right_censored=5)
    assert stats.gumbel_l.cdf(line(ax, "8 censored")[1]) == pytest.approx(RANKS[3:15])
    assert len(ax.lines) == 1 and not ax.collections
    with pytest.raises(gof.InputError, match="left censoring gives no fit"):
        plots.qq_plot(x[3:], left_censored=3)


@pytest.mark.parametrize(
    "shape, options",
    [
        (2, {}),
        (2, {"estimator": "lse"}),
        (2, {"right_censored": 10}),
        (2, {"params": (2, 100), "left_censored": 4}),
        (1, {"distribution": "exponential", "right_censored": 10}),
    ],
)
def test_the_band_holds_all_the_points_as_often_as_it_says(shape, options):
    rng, runs = Steady(1), 1500
    left, right = (options.get(f"{side}_censored", 0) for side in ("left", "right"))
    samples = np.sort(100 * rng.weibull(shape, (runs, left + 20 + right)))
    samples = samples[:, left : left + 20]
    low, high = compare(
        samples[0], level=0.9, n_resamples=19_999, rng=2, **options
    ).band
    misses = 0
    for x in samples:
        y = compare(x, level=None, **options).residual(x)
        misses += ((y < low) | (y > high)).any()
    fewest, most = stats.binom.interval(0.999, runs, 0.1)
    assert fewest <= misses <= most


@pytest.mark.parametrize("plot", SAMPLE_PLOTS)
def test_points_of_another_law_are_marked_outside_the_band(plot):
    x = Steady(3).lognormal(size=200)
    assert line(plot(x, n_resamples=199, rng=0), "outside")[0].size > 5


def test_a_band_rounded_like_the_data_holds_them():
    x = np.round(10 * Steady(4).weibull(6, 300))
    assert compare(x, n_resamples=499, rng=0).outside.sum() > 20
    assert not compare(x, resolution=1, n_resamples=499, rng=0).outside.any()


def test_a_long_sample_keeps_its_tails_and_says_how_many_are_drawn():
    x = np.sort(Steady(5).weibull(2, 50_000))
    drawn = line(plots.probability_plot(x, level=None), "drawn")[0]
    assert drawn.size <= 600
    assert drawn[:10].tolist() + drawn[-10:].tolist() == [*x[:10], *x[-10:]]


@pytest.mark.parametrize("plot", SAMPLE_PLOTS)
def test_given_axes_are_used_and_a_label_stays_text(plot, tmp_path):
    before, ax = dict(matplotlib.rcParams), Figure().add_subplot()
    assert plot(X, ax=ax, label="$\\bad{$\x1b", level=None) is ax
    plots.save(ax, tmp_path / "a.svg")  # mathtext would raise here
    assert dict(matplotlib.rcParams) == before


@pytest.mark.parametrize("test, regions", [("ad", 1), ("rejg", 1), ("ts", 2)])
def test_the_null_plot_marks_the_observed_value_and_the_critical_ones(test, regions):
    result = gof.goodness_of_fit(X, test, n_resamples=999, rng=0)
    ax = plots.null_plot(result)
    assert line(ax, "observed")[0][0] == result.statistic
    histogram, *spans = ax.patches
    density, edges, _ = histogram.get_data()
    assert density @ np.diff(edges) == pytest.approx(1, abs=0.02)
    corners = [s.get_patch_transform().transform(s.get_path().vertices) for s in spans]
    ends = np.concatenate(corners)[:, 0]
    assert len(spans) == regions
    for bound in np.atleast_1d(result.critical_values[0.05]):
        assert np.isclose(ends, bound).any()


def test_a_far_observed_value_does_not_flatten_the_null():
    result = gof.goodness_of_fit(X, params=(9, 10), n_resamples=199, rng=0)
    ax = plots.null_plot(result)
    assert line(ax, "off the axis")[0][0] == ax.get_xlim()[1] < 20


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: plots.probability_plot([1, 0, 2]), r"x\[1\] is zero"),
        (lambda: plots.probability_plot(X, level=95), "level must lie"),
        (lambda: plots.probability_plot(X * 1e200), "Change the unit"),
        (lambda: plots.qq_plot(X, estimator="me", params=(1, 1)), "one or the other"),
        (lambda: plots.pp_plot([X, X]), "one sample"),
        (lambda: plots.null_plot(gof.battery(X, n_resamples=9)), "of one test"),
        (lambda: plots.save(Figure(), "plot.jpg"), ".png, .svg or .pdf"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(gof.InputError, match=message):
        call()


def test_a_missing_matplotlib_gives_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    with pytest.raises(MissingExtra, match=r"pip install 'weibull-gof\[plot\]'"):
        plots.probability_plot(X)


def test_matplotlib_is_loaded_late_and_pyplot_never():
    code = (
        "import sys; from weibull_gof import plots\n"
        "assert 'matplotlib' not in sys.modules\n"
        "plots.qq_plot([1, 2, 4, 8]); assert 'matplotlib.pyplot' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
