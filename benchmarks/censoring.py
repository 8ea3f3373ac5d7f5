"""Level, coverage, power and speed under censoring: the tables of docs/life-data.md.

Usage: python benchmarks/censoring.py [level grouped coverage band power speed]

All parts take about half an hour. `speed` needs R with the package GofCens.
"""

import subprocess
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from itertools import chain, product

import numpy as np
from scipy.special import chdtri

import weibull_gof as gof
from weibull_gof._distributions.censored.likelihood import maximize
from weibull_gof._distributions.censored.profile import Profile
from weibull_gof.plots._comparison import compare

SAMPLES, RESAMPLES, ALPHA = 2000, 199, 0.05
DEFAULT = "ttt curvature"
SHAPES = {"weibull": 1.5, "exponential": 1.0}
DESIGNS = list(product(("type I", "random"), (20, 50), (0.2, 0.5, 0.8)))

rng = np.random.default_rng(0)
Draw = Callable[[int], np.ndarray]


def weibull(law: str) -> Draw:
    return lambda n: rng.weibull(SHAPES[law], n)


def censored(draw: Draw, kind: str, n: int, share: float) -> Iterator[gof.Lifetimes]:
    """Samples with that share censored: at one time, or at uniformly random ones."""
    lives = draw(10**6)
    end = np.quantile(
        lives if kind == "type I" else lives / rng.random(10**6), 1 - share
    )
    while True:
        lives, stops = draw(n), end if kind == "type I" else end * rng.random(n)
        yield gof.Lifetimes(np.minimum(lives, stops), lives <= stops)


def inspected(law: str, n: int, times: int, share: float, leaving: float = 0):
    """Evenly spaced inspections. At each, a survivor leaves with that chance."""
    grid = np.linspace(0, (-np.log(share)) ** (1 / SHAPES[law]), times + 1)
    while True:
        cell = np.searchsorted(grid, weibull(law)(n))
        last = np.minimum(rng.geometric(leaving, n), times) if leaving else times
        upper = np.where(cell <= last, grid[np.minimum(cell, times)], np.inf)
        yield gof.Lifetimes.intervals(grid[np.minimum(cell - 1, last)], upper)


def percent(samples: Iterator, outcome: Callable, count: int = SAMPLES) -> list[str]:
    """How often each outcome holds, among samples that are not refused."""
    found: list = []
    while len(found) < count:
        try:
            found.append(outcome(next(samples)))
        except gof.InputError:
            pass
    return [f"{100 * share:.1f}" for share in np.mean(found, axis=0)]


def rejections(law: str, *batteries: str) -> Callable:
    """The first battery's overall p-value, and then each test of all the batteries."""

    def outcome(data: gof.Lifetimes) -> list[bool]:
        seed = rng.integers(2**62)
        found = [gof.battery(data, b.split(), law, RESAMPLES, seed) for b in batteries]
        return [result.pvalue <= ALPHA for result in chain(found[:1], *found)]

    return outcome


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def level() -> None:
    row(
        "law",
        "censoring",
        "n",
        "share",
        "battery",
        "ttt",
        "curvature",
        "ks",
        "cvm",
        "ad",
    )
    for law, design in product(SHAPES, DESIGNS):
        samples = censored(weibull(law), *design)
        row(law, *design, *percent(samples, rejections(law, DEFAULT, "ks cvm ad")))


def grouped() -> None:
    row("law", "n", "inspections", "share", "leaving", "grouped")
    for law, n, times, share in product(SHAPES, (20, 100), (4, 20), (0.01, 0.5, 0.8)):
        for leaving in (0, 0.4 / times):
            samples = inspected(law, n, times, share, leaving)
            row(
                law,
                n,
                times,
                share,
                leaving,
                percent(samples, rejections(law, "grouped"), 1000)[0],
            )


def coverage() -> None:
    row("law", "censoring", "n", "share", "scale", "B10", "shape")
    for law in SHAPES:

        def covered(data: gof.Lifetimes) -> list[bool]:
            """An interval holds the truth if its deviance is small enough."""
            profile = Profile(maximize(data, free := law == "weibull"), 1 - ALPHA)
            shape, origin = SHAPES[law], np.log(profile.fit.likelihood.origin)
            scores = 0, np.log(-np.log(0.9))
            found = [profile.life_deviance(y / shape - origin, y) for y in scores]
            found += [profile.shape_deviance(shape)] if free else []
            return [deviance <= chdtri(1, ALPHA) for deviance in found]

        for design in DESIGNS:
            row(law, *design, *percent(censored(weibull(law), *design), covered))
        for n, share in product((20, 50), (0.2, 0.5, 0.8)):
            samples = inspected(law, n, 4, share)
            row(law, "4 inspections", n, share, *percent(samples, covered))


def band() -> None:
    def inside(data: gof.Lifetimes) -> list[bool]:
        if (found := compare(data, n_resamples=399, rng=rng)).band is None:
            raise gof.InputError("too few failures")
        return [not found.outside.any()]

    row("censoring", "n", "share", "inside the band")
    for design in DESIGNS:
        row(*design, *percent(censored(weibull("weibull"), *design), inside, 1000))


def power() -> None:
    laws: dict[str, Draw] = {
        "lognormal": lambda n: rng.lognormal(0, 1, n),
        "bathtub": lambda n: np.minimum(5 * rng.weibull(0.5, n), rng.weibull(5, n)),
        "mixture": lambda n: rng.weibull(3, n) * rng.choice([1, 4], n, p=[0.3, 0.7]),
    }
    row("lives", "censoring", "battery", "ttt", "curvature", "ad")
    for name, kind in product(laws, ("type I", "random")):
        samples = censored(laws[name], kind, 50, 0.5)
        row(name, kind, *percent(samples, rejections("weibull", DEFAULT, "ad"), 1000))


def speed() -> None:
    """CPU time for 999 resamples, which is what ADcens draws by default."""
    row("censoring", "n", "battery (ms)", "ADcens (s)", "ratio")
    for kind, n in product(("type I", "random"), (20, 50, 200)):
        data = next(censored(weibull("weibull"), kind, n, 0.5))
        start = time.process_time()
        for seed in range(20):
            gof.battery(data, n_resamples=999, rng=seed)
        ours = (time.process_time() - start) / 20
        times, marks = (
            ", ".join(map(repr, (1 * a).tolist())) for a in (data.lower, data.exact)
        )
        code = f"""
            suppressMessages(library(GofCens)); set.seed(0)
            run <- function(BS) ADcens(c({times}), c({marks}), "weibull", BS = BS)
            invisible(run(9)); cat(sum(system.time(run(999))[1:2]))"""
        done = subprocess.run(
            ["Rscript", "-"], input=code, text=True, capture_output=True
        )
        if done.returncode:
            sys.exit(done.stderr)
        peer = float(done.stdout.split()[-1])
        row(kind, n, f"{1000 * ours:.1f}", f"{peer:.1f}", f"{peer / ours:.0f}")


if __name__ == "__main__":
    warnings.simplefilter("ignore", gof.TiesWarning)
    parts = {f.__name__: f for f in (level, grouped, coverage, band, power, speed)}
    for part in sys.argv[1:] or parts:
        rng = np.random.default_rng(0)
        parts[part]()
