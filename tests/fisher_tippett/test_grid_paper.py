"""The paper's tables hold, and would not hold for a wrong library."""

from dataclasses import replace

import weibull_gof as gof
from weibull_gof._distributions.fisher_tippett import grid
from weibull_parity.ewgof.papers.fisher_tippett import findings


def failing():
    return {f.id.removeprefix("fisher-tippett/") for f in findings() if not f.holds}


def test_every_finding_holds():
    assert failing() == set()


def test_every_cell_of_table_4_is_checked_and_every_discrepancy_is_declared():
    figures = {f.id.removeprefix("fisher-tippett/"): f.figures for f in findings()}
    declared = {
        name: count
        for name, each in figures.items()
        if (count := sum(figure.expected is not None for figure in each))
    }
    assert declared == {
        "table-4-misprints": 4,
        "table-7-misprints": 13,
        "graphical-estimates": 6,
    }
    assert len(figures["table-4"]) + 4 == 23 * 10


def test_an_estimate_off_in_its_last_printed_digit_is_caught(monkeypatch):
    real = gof.fit_fisher_tippett

    def biased(*arguments, **options):
        fit = real(*arguments, **options)
        return replace(fit, shape=fit.shape + 0.01)

    monkeypatch.setitem(vars(gof), "fit_fisher_tippett", biased)
    assert failing() == {"table-3", "table-8", "graphical-estimates"}


def test_wrong_ordinates_are_caught(monkeypatch):
    real = grid.plot_scores
    monkeypatch.setattr(grid, "plot_scores", lambda p: real(p * 0.999))
    assert {"table-4", "table-4-misprints"} <= failing()
