"""How often the 95% intervals of the reliability and the mean life hold the truth.

    python benchmarks/reliability.py [SAMPLES]

Lives are Weibull with shape 1.5 and scale 1. The table comes out as Markdown.
"""

import sys
from contextlib import suppress

import numpy as np
from scipy import stats

import weibull_gof as gof
from weibull_gof._distributions.censored.likelihood import maximize
from weibull_gof._distributions.censored.profile import Profile

SHAPE = 1.5
TRUTH = stats.weibull_min(SHAPE)
B10, MEAN = TRUTH.ppf(0.1), TRUTH.mean()


def complete(n: int, rng: np.random.Generator) -> gof.Lifetimes:
    return gof.Lifetimes(rng.weibull(SHAPE, n))


def censored(n: int, rng: np.random.Generator) -> gof.Lifetimes:
    """At uniformly random times, which censor about half of the units."""
    lives, ends = rng.weibull(SHAPE, n), rng.uniform(0, 1.7, n)
    return gof.Lifetimes(np.minimum(lives, ends), lives <= ends)


def truncated(n: int, rng: np.random.Generator) -> gof.Lifetimes:
    """Each unit enters at an age below the scale, and is watched for half the scale."""
    entry = rng.uniform(0, 1, n)
    lives = (entry**SHAPE + rng.standard_exponential(n)) ** (1 / SHAPE)
    ends = entry + 0.5
    return gof.Lifetimes(np.minimum(lives, ends), lives <= ends, entry=entry)


def pivots_hold(data: gof.Lifetimes, rng: np.random.Generator) -> list[bool]:
    found = gof.confidence_intervals(data, n_resamples=199, rng=rng)
    pairs = (found.shape, SHAPE), (found.reliability(B10), 0.9), (found.mean, MEAN)
    return [interval.low <= true <= interval.high for interval, true in pairs]


def profiles_hold(data: gof.Lifetimes, _: np.random.Generator) -> list[bool]:
    """An interval holds each value of small deviance, which is quicker to find."""
    profile = Profile(maximize(data), 0.95)
    origin = profile.fit.likelihood.origin
    deviances = (
        profile.shape_deviance(SHAPE),
        profile.life_deviance(np.log(B10 / origin), np.log(-np.log(0.9))),
        profile.mean_deviance(np.log(MEAN / origin)),
    )
    return [deviance <= stats.chi2.ppf(0.95, 1) for deviance in deviances]


DESIGNS = [
    ("Complete", complete, pivots_hold),
    ("Censored", censored, profiles_hold),
    ("Censored, with entry ages", truncated, profiles_hold),
]


def main(samples: int) -> None:
    print("| Data | n | Fitted | Shape | Reliability | Mean life |")
    for name, design, hold in DESIGNS:
        for n in (20, 50):
            rng, held = np.random.default_rng(n), []
            for _ in range(samples):
                with suppress(gof.InputError):
                    held.append(hold(design(n, rng), rng))
            shares = len(held) / samples, *np.mean(held, axis=0)
            cells = " | ".join(f"{100 * share:.1f}" for share in shares)
            print(f"| {name} | {n} | {cells} |", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 1000)
