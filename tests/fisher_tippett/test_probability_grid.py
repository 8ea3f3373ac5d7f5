"""The grid method, step by step."""

import numpy as np
import pytest
from scipy import stats
from steady import Steady

import weibull_gof as gof
from weibull_parity.paths import PUBLISHED

LOADS = np.loadtxt(PUBLISHED / "fisher-tippett-sample.txt").ravel()
RANKS = (np.arange(1, 21) - 0.3) / 20.4
Y = np.log(-np.log(1 - RANKS))


def grid(x, **options):
    return gof.fit_fisher_tippett(x, "grid", **options)


@pytest.mark.parametrize(
    "options, expected",  # from ft_grid, which uses R's lm
    [
        ({}, (108.7111424064, 3.383659536027, 260.4743730370)),
        ({"limits": (84, 242)}, (100.6916641678, 3.072232596767, 253.2929511990)),
        (
            {"limits": (84, 242), "shift": "straightest"},
            (103.2534497808, 3.190430935099, 255.6000320622),
        ),
    ],
)
def test_estimates_agree_with_r(options, expected):
    fit = grid(LOADS, **options)
    assert (fit.scale, fit.shape, fit.shift) == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize("shape", [0.4, 1, 3, 500])
@pytest.mark.parametrize("shift", ["straightest", 250])
def test_points_on_a_law_give_that_law_back(shape, shift):
    fit = grid(stats.weibull_max.isf(RANKS, shape, 250, 100), shift=shift)
    assert (fit.scale, fit.shape, fit.shift) == pytest.approx((100, shape, 250), 1e-9)
    assert fit.r_squared == pytest.approx(1)


def test_the_straightest_of_many_peaks_is_found_over_hundreds_of_decades():
    y = np.log(-np.log(1 - (np.arange(1, 201) - 0.3) / 200.4))
    gaps = np.geomspace(1e-150, 1, 1500)[:, None]
    for seed in range(20):
        x = np.sort(Steady(seed).weibull(0.07, 200))
        z = stats.zscore(np.log(x - x[0] + gaps), axis=1)
        best = (z @ stats.zscore(y) / 200).max() ** 2
        fit = gof.fit_weibull3(x, "grid", shift="straightest", intervals=0)
        assert fit.r_squared >= best - 1e-12


def test_three_point_shift_is_the_papers_formula():
    def curve(y):
        return 150 - 30 * y - 3 * y**2

    x1, x2, x3 = curve(Y[0]), curve(Y[-1]), curve((Y[0] + Y[-1]) / 2)
    expected = (x1 * x2 - x3**2) / (x1 + x2 - 2 * x3)
    assert grid(curve(Y)).shift == pytest.approx(expected)


def test_the_line_is_the_regression_of_y_on_the_log_distance():
    fit = grid(LOADS)
    line = stats.linregress(np.log(fit.shift - fit.table["x"]), fit.table["y"])
    expected = line.slope, np.exp(-line.intercept / line.slope), line.rvalue**2
    assert (fit.shape, fit.scale, fit.r_squared) == pytest.approx(expected)


def test_thirty_values_get_median_ranks_and_more_are_grouped():
    table = grid(LOADS[:30], shift=250).table
    assert list(table["x"]) == sorted(LOADS[:30], reverse=True)
    assert table["probability"][[0, -1]] == pytest.approx([0.7 / 30.4, 29.7 / 30.4])
    counts = grid(LOADS[:31], shift=250).table["count"]
    assert list(counts) == list(np.histogram(LOADS[:31], 7)[0][::-1])


@pytest.mark.parametrize("unit", [1, 0.1, 1e-7, 3e100])
def test_empty_intervals_merge_and_a_value_on_an_edge_counts_toward_the_bound(unit):
    x = np.array([7.5, 7, 4.5, 4, 3, 2.5]) * unit
    table = grid(x, intervals=10, limits=(0, 10 * unit), shift=20 * unit).table
    assert table["end"] / unit == pytest.approx([10, 5, 4, 3])
    assert table["start"] / unit == pytest.approx([5, 4, 3, 0])
    assert table["x"] / unit == pytest.approx([7.5, 4.5, 3.5, 1.5])
    assert table["probability"] == pytest.approx(np.array([2, 4, 5, 6]) / 7)


def test_tables_print_and_have_logarithms_only_for_positive_values():
    fit = grid(LOADS, limits=(84, 242))
    assert str(fit.table).splitlines()[2].split()[:4] == "223.04 242 1 232.52".split()
    assert "lg_x" in fit.table.columns
    assert "lg_x" not in grid(LOADS - 200).table.columns


def test_the_inverse_check_counts_probability_from_the_bound():
    upper, lower = grid(LOADS), gof.fit_weibull3(LOADS, "grid")
    for check, share in (upper, upper.law.sf), (lower, lower.law.cdf):
        table = check.inverse_check()
        assert share(table["x"]) == pytest.approx(table["probability"])
    with pytest.raises(gof.InputError, match="between 0 and 1"):
        upper.inverse_check([0, 0.5])


STEEP = [*stats.weibull_max.isf((np.arange(100) + 0.5) / 100, 1.2), 0.15]


@pytest.mark.parametrize(
    "x, options, message",
    [
        (-Y, {}, "no finite shift: the plot .* is straight"),
        (-Y, {"shift": "straightest"}, "no finite shift"),
        (np.exp(-Y), {}, "no finite shift: the plot bends away"),
        (np.exp(-Y), {"shift": "straightest"}, "no finite shift"),
        (-np.exp(4 * Y), {}, "three-point shift falls inside the data"),
        (STEEP, {"shift": "straightest"}, "straightest shift, .* inside the data"),
        ([1, 2, 3, 1e15], {"shift": "straightest"}, "equally straight"),
        (LOADS, {"shift": 240}, "given shift, 240, falls inside the data"),
        (LOADS, {"shift": 242, "limits": (0, 400)}, "inside the first interval"),
        (LOADS, {"shift": "straight"}, "Did you mean 'straightest'"),
        (LOADS, {"intervals": 6}, "from 7 to 40"),
        (LOADS, {"intervals": 41}, "from 7 to 40"),
        (LOADS, {"intervals": 7.5}, "whole number"),
        (LOADS, {"limits": (90, 242)}, "encloses the data"),
        (LOADS, {"limits": (0, 250, 300)}, "a pair"),
        (LOADS[:20], {"limits": (0, 300)}, "give intervals too"),
        ([*LOADS, -1e6], {}, "fill only 2 of the 25 intervals"),
    ],
)
def test_a_grid_without_an_answer_names_the_cause(x, options, message):
    with pytest.raises(gof.InputError, match=message):
        grid(x, **options)
