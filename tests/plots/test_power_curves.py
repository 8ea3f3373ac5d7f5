from functools import partial

import numpy as np
import pytest
from matplotlib.figure import Figure

import weibull_gof as gof
from weibull_gof.plots import save
from weibull_gof.plots._power import critical_value_curves, power_curves, study_figure

quick = partial(gof.study, sizes=[20, 10], replications=200, n_resamples=199, rng=0)


@pytest.fixture(scope="module")
def result():
    laws = ["weibull", "uniform", "lognormal"]
    return quick(["ad", "ts"], alternatives=laws, alpha=[0.05, 0.1])


def curves(ax):
    return {line.get_label(): line.get_xydata().tolist() for line in ax.lines}


def test_one_alternative_is_drawn_with_its_intervals(result):
    ax = Figure().add_subplot()
    assert power_curves(result, ax=ax, alternative="uniform", alpha=0.1) is ax
    for test, bars in zip(["ad/mle", "ts", "overall"], ax.collections, strict=True):
        cells = [result.rate(test, n, "uniform", 0.1) for n in (10, 20)]
        assert curves(ax)[test] == [[cell.n, cell.rate] for cell in cells]
        assert [s[:, 1].tolist() for s in bars.get_segments()] == [
            [cell.low, cell.high] for cell in cells
        ]


def test_the_mean_power_leaves_out_the_size(result):
    rates = [result.rate("ts", 20, law, 0.05).rate for law in ("uniform", "lognormal")]
    assert curves(power_curves(result))["ts"][1] == [20, np.mean(rates)]
    assert power_curves(result, alternative="weibull").get_ylabel().startswith("size")


def test_many_tests_keep_a_short_legend():
    ax = power_curves(quick("all", alternatives="gamma", distribution="exponential"))
    labels = [text.get_text() for text in ax.get_legend().get_texts()]
    assert len(labels) == 9 and {"13 more", "overall"} < set(labels)


def test_a_two_sided_test_has_two_critical_curves_for_each_level(result):
    rows = [v for v in result.critical_values if (v.test, v.alpha) == ("ts", 0.05)]
    upper, lower, _, _ = critical_value_curves(result, test="ts").lines
    assert list(upper.get_ydata()) == [row.upper for row in rows]
    assert list(lower.get_ydata()) == [row.lower for row in rows]


def test_the_figure_has_a_panel_for_each_law_and_level_and_one_legend(result):
    axes = study_figure(result).axes
    assert len(axes) == 6 and sum(bool(ax.get_legend()) for ax in axes) == 1


def test_a_users_label_is_not_mathtext(tmp_path):
    ax = power_curves(quick("ad", alternatives={r"$\nonsense$": "gamma"}))
    save(ax, tmp_path / "a.png")
    assert ax.get_title() == r"\$\nonsense\$"


def test_what_is_not_in_the_study_is_refused(result):
    with pytest.raises(gof.InputError, match="Unknown alternative"):
        power_curves(result, alternative="gamma")
    with pytest.raises(gof.InputError, match="with alternatives"):
        power_curves(quick("ad", alternatives=[]))
