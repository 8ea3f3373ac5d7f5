"""The limit laws against known ones, and against a plain second computation."""

import numpy as np
import pytest
from scipy import integrate, special, stats
from steady import Steady

from weibull_gof._distributions.generalized import limits

ALL = ("theta0", "theta1", "theta2")


def imhof(x, eigenvalues):
    def integrand(w):
        angle = (np.arctan(eigenvalues * w).sum() - x * w) / 2
        return np.sin(angle) / w * np.exp(-np.log1p((eigenvalues * w) ** 2).sum() / 4)

    edges = np.linspace(0, 3000, 31)
    parts = (integrate.quad(integrand, a, b)[0] for a, b in zip(edges, edges[1:]))
    return 0.5 + sum(parts) / np.pi


def plain_eigenvalues(test, theta1, estimated, cells=600):
    """The kernel on a grid, with g and I by differences of the formula for F."""
    theta = np.array([1.0, theta1, 1.0])

    def gradient(u):
        x = (1 - np.log1p(-u)) ** theta1 - 1

        def cdf(a, b, c):
            return -np.expm1(1 - (1 + (x / c) ** a) ** (1 / b))

        steps = [1e-5 * np.eye(3)[ALL.index(name)] for name in estimated]
        return np.array([(cdf(*theta + h) - cdf(*theta - h)) / 2e-5 for h in steps])

    fine = special.expit(np.linspace(-18, 18, 4000))
    rises = np.diff(gradient(fine))
    information = rises / np.diff(fine) @ rises.T
    angle = np.pi * (np.arange(cells) + 0.5) / cells
    u, width = np.sin(angle / 2) ** 2, np.sin(angle) * np.pi / 2 / cells
    g = gradient(u)
    kernel = np.minimum.outer(u, u) - np.outer(u, u)
    kernel -= g.T @ np.linalg.solve(information, g)
    root = np.sqrt(width if test == "cvm" else width / (u * (1 - u)))
    return np.linalg.eigvalsh(kernel * np.outer(root, root))[::-1]


@pytest.mark.parametrize("test", ["cvm", "ad"])
@pytest.mark.parametrize(
    "theta1, estimated", [(0.2, ALL), (2.2, ALL[:2]), (12.0, ALL[1:]), (0.7, ALL[:1])]
)
def test_eigenvalues_agree_with_the_kernel_on_a_grid(test, theta1, estimated):
    law = limits.quadratic_limit(test, theta1, estimated)
    expected = plain_eigenvalues(test, theta1, estimated)
    np.testing.assert_allclose(law.eigenvalues[:5], expected[:5], rtol=1e-3)
    assert law.shift + law.eigenvalues.sum() == pytest.approx(expected.sum(), rel=1e-3)


@pytest.mark.parametrize("x", [0.03, 0.1, 0.46136, 1.5])
def test_simple_cramer_von_mises_law_is_anderson_and_darlings_series(x):
    k = np.arange(30)
    z = (4 * k + 1) ** 2 / (16 * x)
    terms = special.binom(k - 0.5, k) * np.sqrt(4 * k + 1) * np.exp(-z)
    cdf = terms @ special.kv(0.25, z) / (np.pi * np.sqrt(x))
    assert limits.quadratic_limit("cvm", 1.0, ()).sf(x) == pytest.approx(
        1 - cdf, rel=1e-4
    )


@pytest.mark.parametrize("x", [30.0, 300.0])
def test_far_tail_of_the_simple_anderson_darling_law(x):
    # The first eigenvalue, ½, rules: the others give the factor √3 (1 + 11/(36x)).
    expected = np.sqrt(3) * stats.chi2.sf(2 * x, 1) * (1 + 11 / (36 * x))
    ours = limits.quadratic_limit("ad", 1.0, ()).sf(x)
    assert ours == pytest.approx(expected, rel=1e-3, abs=0)


@pytest.mark.parametrize("theta1", [1e-6, 0.3, 1.7, 25.0, 1e6])
def test_tail_agrees_with_imhofs_integral(theta1):
    law = limits.quadratic_limit("ad", theta1, ALL)
    for chance in (0.999, 0.5, 0.05, 1e-4):
        found = imhof(law.isf(chance) - law.shift, law.eigenvalues)
        assert found == pytest.approx(chance, abs=1e-7)
    assert (law.sf(0.0), law.sf(np.inf)) == (1, 0)


def test_the_law_settles_as_theta1_falls_to_zero():
    near, nearer = (
        limits.quadratic_limit("ad", t, ALL).isf(0.05) for t in (1e-4, 1e-6)
    )
    assert near == pytest.approx(nearer, rel=1e-4)


def test_simulated_supremum_of_the_bridge_is_kolmogorovs_law():
    draws = limits.simulate_supremum(1.0, (), Steady(0), 100_000)
    assert stats.kstest(draws, stats.kstwobign.cdf).pvalue > 0.01


def test_a_finer_grid_does_not_move_the_supremum(monkeypatch):
    coarse = limits.simulate_supremum(8.0, ALL, Steady(0), 30_000)
    monkeypatch.setattr(limits, "_CELLS", 256)
    fine = limits.simulate_supremum(8.0, ALL, Steady(1), 30_000)
    assert stats.ks_2samp(coarse, fine).pvalue > 0.01
