"""The power tables and the figure of docs/choosing-a-test.md.

    python benchmarks/power.py [--figure docs/images/power.png]

Every test meets every alternative at n = 20, 50 and 100, with alpha = 0.05.
"""

import argparse
from typing import Any

import numpy as np

import weibull_gof as gof
from weibull_gof import plots
from weibull_gof.plots._power import study_figure

SIZES = (20, 50, 100)
SHOWN = 6  # a table has a column for each of the first alternatives, at n = 50

NOT_WEIBULL = (
    "lognormal gamma loglogistic uniform mixture bathtub gamma:0.5 mixture:3,5,0.1 "
    "mixture:2,4,0.9 invweibull:3 weibull_min:1.5,0.5 gompertz:0.5 lomax:2"
).split()
# The last two have the mean and variance of ln x that weibull:1,1 has.
NOT_AS_GIVEN = (
    "weibull:0.75,1 weibull:1.5,1 weibull:1,0.75 weibull:1,1.5 lognorm:1.28,0,0.56 "
    "fisk:1.41,0,0.56"
).split()
NOT_EXPONENTIAL = (
    "weibull:0.7,1 weibull:1.4,1 lognormal gamma uniform bathtub lognormal:1.2 "
    "gamma:0.5 loglogistic:2 mixture:1,5,0.5 gompertz:1 lomax:3"
).split()

# The alternatives, the options at n, and tests to list whatever their rank.
KINDS: dict[str, tuple[list[str], Any, str]] = {
    "Complete samples": (
        NOT_WEIBULL,
        lambda n: {},
        "cvm/mle watson/mle ks/mle chi2/mle liao_shimokawa/mle kl/mle "
        "modified_cvm/mle lt/mle cq_star/mle pgw/me/wald mw/mle/wald",
    ),
    "Right-censored": (NOT_WEIBULL, lambda n: {"right_censored": n // 2}, "ks/mle"),
    "Left-censored": (NOT_WEIBULL, lambda n: {"left_censored": n // 2}, ""),
    "Given parameters": (NOT_AS_GIVEN, lambda n: {"params": (1, 1)}, "ks/given"),
    "Exponential": (NOT_EXPONENTIAL, lambda n: {"distribution": "exponential"}, "ks"),
}


def measure(tests: Any, laws: list[str], options: Any, **settings: Any) -> dict:
    """Each test's power in percent, by size and alternative."""
    found: dict[str, list[float]] = {}
    for n in SIZES:
        for rate in gof.study(tests, n, laws, **options(n), **settings).rates:
            found.setdefault(rate.test, []).append(100 * rate.rate)
    return {test: np.reshape(rates, (len(SIZES), -1)) for test, rates in found.items()}


def print_table(laws: list[str], options: Any, listed: str, **settings: Any) -> None:
    default = measure(None, laws, options, **settings)
    single = measure("all", laws, options, **settings)
    rows = {"**default battery**": default.pop("overall")}
    everything = single.pop("overall")
    rows[f"all {len(single)} as a battery"] = everything
    ranked = sorted(single, key=lambda test: -single[test].mean())
    for test in ranked:
        if test in (*ranked[:3], *default, *listed.split()):
            rows[f"`{test}`{' †' if test in default else ''}"] = single[test]
    rows["best test for each cell"] = best = np.max(list(single.values()), axis=0)

    print(f"| Test | {' | '.join(laws[:SHOWN])} | Mean | Shortfall |")
    print("|---" + "|--:" * (SHOWN + 2) + "|")
    for name, power in rows.items():
        cells = " | ".join(f"{cell:.0f}" for cell in power[SIZES.index(50), :SHOWN])
        print(f"| {name} | {cells} | {power.mean():.1f} | {(best - power).max():.0f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--replications", type=int, default=5000)
    parser.add_argument("--resamples", type=int, default=49_999)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--figure", help="draw the default battery's curves here")
    args = parser.parse_args()
    settings = {
        "replications": args.replications,
        "n_resamples": args.resamples,
        "rng": args.seed,
        "workers": args.workers,
    }
    for title, (laws, options, listed) in KINDS.items():
        print(f"\n## {title}\n")
        print_table(laws, options, listed, **settings)
    if args.figure:
        result = gof.study(sizes=(10, 20, 50, 100, 200), **settings)
        plots.save(study_figure(result), args.figure)


if __name__ == "__main__":
    main()
