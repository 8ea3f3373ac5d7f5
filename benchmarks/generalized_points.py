"""Reproduce the 315 percentage points printed for the generalized Weibull law.

    python benchmarks/generalized_points.py [--workers N] [--checkpoint FILE]

Each of the 35 hypotheses is simulated at the paper's n = 1000. The default size
takes about seven minutes of one core and gives generalized_points.csv.

    python benchmarks/generalized_points.py --floor 0.38

looks into the six rows that are printed too high. It shows what a search would
give that never took the estimate of theta1 below the floor.
"""

import argparse
import csv
import io
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from weibull_gof._data.lifetimes import no_data
from weibull_gof._distributions.generalized import (
    generalized_weibull,
    limits,
    published,
)
from weibull_gof._distributions.generalized.fitting import fit_with_residuals, refit
from weibull_gof._distributions.generalized.functions import log_cumulative_hazard
from weibull_gof._distributions.generalized.model import Generalized
from weibull_gof._distributions.model import STATISTIC
from weibull_gof._distributions.weibull.samples import Residuals
from weibull_gof._inference.results import LEVELS
from weibull_gof._shared.atomic import write_atomically
from weibull_gof._study.runner import block_rng, stages

TESTS = Generalized.tests
BLOCK = 2000
PATHS = 400_000  # of the limit process, for Kolmogorov's limit law
TARGET = 3.0  # percent
HYPOTHESES = list(dict.fromkeys((key[0], key[2]) for key in published.rows()))


@np.errstate(all="ignore")
def evaluate(y: Any, theta1: Any) -> Any:
    residuals = Residuals(log_cumulative_hazard(y, theta1[:, None]))
    return np.array([entry.function(residuals) for entry in TESTS.values()])


@np.errstate(all="ignore")
def block(seed: int, theta1: float, estimated: tuple[str, ...], index: int) -> Any:
    """The statistics of refitted samples; NaN for one with no interior maximum."""
    law = Generalized(no_data(published.SAMPLE_SIZE), STATISTIC, {})
    draws = law.draws(block_rng(seed, theta1, *estimated, index), BLOCK)
    fits = (refit(e, theta1, estimated) for e in draws)
    return np.hstack([np.where(edge, np.nan, evaluate(y, s)) for y, s, edge in fits])


def limit_points(seed: int, key: published.Key) -> Any:
    theta1, test, estimated = key
    if test != "ks":
        return map(limits.quadratic_limit(test, theta1, estimated).isf, LEVELS)
    rng = block_rng(seed, theta1, *estimated, "limit")
    draws = limits.simulate_supremum(theta1, estimated, rng, PATHS)
    return published.percentage_points(draws)[0]


def compare(seed: int, key: published.Key, values: Any) -> Iterator[dict[str, Any]]:
    """A line for each point of a row. `error` is the standard error of the gap: our
    simulation's, the paper's, and the rounding to three decimals."""
    theta1, test, estimated = key
    kept = values[~np.isnan(values)]
    points, errors = published.percentage_points(kept)
    errors = np.sqrt(errors**2 * (1 + kept.size / published.SAMPLES) + 1e-6 / 12)
    columns = published.rows()[key].points, points, errors, limit_points(seed, key)
    for level, printed, point, error, limit in zip(LEVELS, *columns):
        yield {
            "theta1": f"{theta1:g}",
            "statistic": test,
            "estimated": " ".join(estimated),
            "level": f"{1 - level:.2f}",
            "printed": f"{printed:.3f}",
            "simulated": f"{point:.4f}",
            "error": f"{error:.4f}",
            "gap_percent": f"{100 * (point / printed - 1):.2f}",
            "gap_in_errors": f"{(point - printed) / error:.1f}",
            "limit": f"{limit:.4f}",
            "samples": values.size,
            "failed_refits": values.size - kept.size,
        }


def stop_short(seed: int, floor: float) -> None:
    """Print the gaps of the six rows when low estimates of θ₁ are raised to `floor`."""
    shape = (20_000, published.SAMPLE_SIZE)
    x = generalized_weibull.rvs(1, 0.5, size=shape, random_state=block_rng(seed))
    print("estimated, statistic, and the gap in percent at 0.90, 0.95 and 0.99")
    for given in ({"theta0": 1.0}, {}):
        parts = []
        for rows in np.split(x, 40):
            fit, y = fit_with_residuals(rows, given)
            low = ~(fit.theta1 > floor)
            y[low] = fit_with_residuals(rows[low], given | {"theta1": floor})[1]
            parts.append(evaluate(y, np.fmax(fit.theta1, floor)))
        for test, values in zip(TESTS, np.hstack(parts)):
            printed = published.rows()[0.5, test, fit.estimated].points
            gaps = 100 * (published.percentage_points(values)[0] / printed - 1)
            print(*fit.estimated, test, *(f"{gap:+.1f}" for gap in gaps))


def summarize(lines: list[dict[str, Any]]) -> None:
    """Print the sizes of the gaps, and the lines with a wide one."""
    print("level  median gap  largest gap  within 3%  within 3 errors")
    for level in dict.fromkeys(line["level"] for line in lines):
        gaps, z = (
            np.abs([float(line[name]) for line in lines if line["level"] == level])
            for name in ("gap_percent", "gap_in_errors")
        )
        print(
            f"{level:5}  {np.median(gaps):9.2f}%  {gaps.max():10.2f}%  "
            f"{(gaps <= TARGET).sum():9}  {(z <= 3).sum():15}"
        )
    print("\nBeyond 3% or 3 errors:", *lines[0])
    for line in lines:
        wide = abs(float(line["gap_percent"])) > TARGET
        if wide or abs(float(line["gap_in_errors"])) > 3:
            print(*line.values(), sep="  ")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--blocks", type=int, default=30, help=f"of {BLOCK} samples")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--checkpoint")
    parser.add_argument("--csv", default=Path(__file__).with_suffix(".csv"))
    parser.add_argument("--floor", type=float)
    args = parser.parse_args()
    if args.floor:
        return stop_short(args.seed, args.floor)
    tasks = {
        str((*hypothesis, index)): partial(block, args.seed, *hypothesis, index)
        for hypothesis in HYPOTHESES
        for index in range(args.blocks)
    }
    settings = {"benchmark": "generalized_points", "seed": args.seed, "block": BLOCK}
    with stages(len(tasks), settings, args.workers, checkpoint=args.checkpoint) as run:
        arrays = run(tasks)
    lines: list[dict[str, Any]] = []
    for key in published.rows():
        theta1, test, estimated = key
        parts = [arrays[str((theta1, estimated, i))] for i in range(args.blocks)]
        lines += compare(args.seed, key, np.hstack(parts)[list(TESTS).index(test)])
    text = io.StringIO()
    writer = csv.DictWriter(text, list(lines[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(lines)
    write_atomically(args.csv, text.getvalue())
    summarize(lines)


if __name__ == "__main__":
    main()
