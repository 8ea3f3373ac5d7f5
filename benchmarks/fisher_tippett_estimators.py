"""The Fisher-Tippett law by simulation: estimators, and the test's speed.

    python benchmarks/fisher_tippett_estimators.py [accuracy|speed] [--samples N]

Samples have the paper's scale, 100, and shift, 250. Tables come out as Markdown.
"""

import argparse
import time

import numpy as np
from scipy import stats

import weibull_gof as gof

SCALE, SHIFT = 100.0, 250.0
METHODS = {
    "maximum likelihood": {},
    "grid": {"method": "grid"},
    "grid, straightest": {"method": "grid", "shift": "straightest"},
    "grid, ungrouped": {"method": "grid", "intervals": 0},
}


def draw(n, shape, samples):
    rng = np.random.default_rng([n, round(10 * shape)])
    return SHIFT - SCALE * rng.weibull(shape, (samples, n))


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells):
    row(*cells)
    print("|---" * len(cells) + "|")


def estimates(x, options):
    try:
        fit = gof.fit_fisher_tippett(x, **options)
    except gof.InputError:
        return [np.nan] * 4
    return [fit.scale, fit.shape, fit.shift, fit.quantile(0.99)]


def accuracy(samples):
    """Median absolute errors, on the samples that every method can fit."""
    errors = ("Scale", "Shape", "Shift", "99% quantile")
    heading("n", "True shape", "Method", "No estimate", *errors, "All within 2%")
    for n, shape in ((20, 3), (100, 1.5), (100, 3), (100, 6), (500, 3)):
        quantile = stats.weibull_max.ppf(0.99, shape, SHIFT, SCALE)
        truth = np.array([SCALE, shape, SHIFT, quantile])
        data = draw(n, shape, samples)
        gaps = {
            name: np.abs(np.array([estimates(x, options) for x in data]) / truth - 1)
            for name, options in METHODS.items()
            if n > 30 or "intervals" not in options
        }
        common = np.isfinite(sum(gaps.values())[:, 0])
        for name, gap in gaps.items():
            failed = np.isnan(gap[:, 0]).mean()
            close = (gap[:, :3] <= 0.02).all(axis=1).mean()
            shares = failed, *np.median(gap[common], axis=0), close
            row(n, shape, name, *(f"{share:.1%}" for share in shares))


def speed(samples):
    """CPU time of one test at n = 100, with `samples` resamples, against SciPy."""
    x = draw(100, 3, 1)[0]
    fit = gof.fit_fisher_tippett(x)
    guess = {"c": fit.shape, "loc": fit.shift, "scale": fit.scale}
    start = time.process_time()
    ours = gof.goodness_of_fit(x, "ad", "fisher_tippett", samples, 0)
    middle = time.process_time()
    theirs = stats.goodness_of_fit(
        stats.weibull_max, x, guessed_params=guess, n_mc_samples=samples
    )
    end = time.process_time()
    heading("Library", "A²", "p-value", "CPU seconds", "Ratio")
    for name, result, cost in (
        ("weibull-gof", ours, middle - start),
        ("SciPy", theirs, end - middle),
    ):
        numbers = result.statistic, result.pvalue, cost, cost / (middle - start)
        row(name, *(f"{number:.3g}" for number in numbers))


if __name__ == "__main__":
    studies = {study.__name__: study for study in (accuracy, speed)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("study", nargs="?", choices=studies, default="accuracy")
    parser.add_argument("--samples", type=int, default=2000)
    arguments = parser.parse_args()
    if arguments.samples < 100:
        parser.error("--samples must be at least 100")
    studies[arguments.study](arguments.samples)
