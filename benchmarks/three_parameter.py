"""The three-parameter distributions: the tests' level and the intervals' coverage.

    python benchmarks/three_parameter.py level|rounded|coverage [--samples N]

Tables come out as Markdown.
"""

import argparse
import warnings
from contextlib import suppress

import numpy as np
from scipy import stats

import weibull_gof as gof

GENERALIZED = "generalized_weibull"
LAWS = {
    "weibull3": lambda shape: stats.weibull_min(shape, 10, 40),
    GENERALIZED: lambda theta1: gof.generalized_weibull(2, theta1, scale=40),
}
SHAPES = {"weibull3": (0.5, 0.8, 1.5, 3, 10), GENERALIZED: (0.3, 1, 3, 10)}


def designs(samples):
    for law, shapes in SHAPES.items():
        for n in (20, 100):
            for shape in shapes:
                rng = np.random.default_rng([n, round(10 * shape)])
                yield law, n, shape, LAWS[law](shape).rvs((samples, n), rng), rng


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def percent(flags):
    return f"{100 * np.mean(flags):.1f}" if len(flags) >= 100 else ""


def level(samples):
    """Percent of true hypotheses rejected at 5%, with 99 resamples each."""
    row(
        "Distribution",
        "n",
        "Shape",
        "Special",
        "ad",
        "cvm",
        "ks",
        "Overall",
        "If special",
    )
    for law, n, shape, rows, rng in designs(samples):
        results = [gof.battery(x, None, law, 99, rng) for x in rows]
        special = [
            r[0].name.endswith("mps")
            or getattr(r.fit, "status", "").startswith("theta")
            for r in results
        ]
        rejected = np.array([[t.pvalue for t in (*r, r)] for r in results]) <= 0.05
        shares = map(percent, (special, *rejected.T, rejected[special, -1]))
        row(law, n, shape, *shares)


# A name, the true distribution, the rounding step and n.
ROUNDED = [
    *(
        (f"Shape {shape}", stats.weibull_min(shape), step, n)
        for shape, step, n in [
            (2.5, 0.15, 200),
            (2.5, 0.15, 30),
            (2.5, 0.4, 100),
            (8, 0.05, 100),
            (1.5, 0.1, 100),
            (1.2, 0.4, 100),
            (0.7, 0.01, 50),
            (0.7, 0.25, 100),
        ]
    ),
    ("Lognormal", stats.lognorm(0.5), 0.15, 200),
    ("Logistic", stats.logistic(), 0.5, 200),
]


def rounded(samples):
    """Percent of rounded samples rejected at 5%, with 199 resamples each.

    The last two rows are not three-parameter Weibull, so they show the power.
    """
    warnings.simplefilter("ignore", gof.TiesWarning)
    row("Sample", "Step", "n", "With resolution", "Without", "Before rounding")
    for number, (name, truth, step, n) in enumerate(ROUNDED):
        rng = np.random.default_rng(number)
        # The bound lies anywhere within a step.
        exact = truth.rvs((samples, n), rng) + rng.uniform(3, 4, (samples, 1))
        rows = step * np.rint(exact / step)
        runs = (rows, step), (rows[:200], None), (exact[:200], None)
        row(name, step, n, *(percent(rejections(*run, rng)) for run in runs))


def rejections(rows, step, rng):
    found = []
    for x in rows:
        with suppress(gof.InputError):
            result = gof.battery(x, None, "weibull3", 199, rng, resolution=step)
            found.append(result.pvalue <= 0.05)
    return found


def coverage(samples):
    """Percent of 95% intervals that hold the truth, among the samples with a fit."""
    row("Distribution", "n", "Shape", "Fitted", "Each parameter", "B1", "B10", "B90")
    for law, n, shape, rows, rng in designs(samples):
        truth = {"shape": shape, "scale": 40, "shift": 10}
        truth |= {"theta0": 2, "theta1": shape, "theta2": 40}
        lives = {p: LAWS[law](shape).ppf(p) for p in (0.01, 0.1, 0.9)}
        held = []
        for x in rows:
            if found := intervals(x, law, rng):
                pairs = [(i, truth[name]) for name, i in found.parameters.items()]
                pairs += [(found.quantile(p), life) for p, life in lives.items()]
                held.append([i.low <= true <= i.high for i, true in pairs])
        shares = [percent(column) for column in np.transpose(held)]
        fitted = f"{100 * len(held) / samples:.0f}"
        row(law, n, shape, fitted, ", ".join(shares[:3]), *shares[3:])


def intervals(x, law, rng, **options):
    try:
        return gof.confidence_intervals(
            x, distribution=law, n_resamples=199, rng=rng, **options
        )
    except gof.InputError as error:
        refit = error.advice == {"method": "mps"}
        return intervals(x, law, rng, method="mps") if refit else None


if __name__ == "__main__":
    tables = {"level": level, "rounded": rounded, "coverage": coverage}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("table", choices=tables)
    parser.add_argument("--samples", type=int, default=1000)
    arguments = parser.parse_args()
    tables[arguments.table](arguments.samples)
