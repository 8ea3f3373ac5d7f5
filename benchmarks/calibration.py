"""Does every test reject 5% of true nulls? Exits 1 if one does not.

    python benchmarks/calibration.py [--csv FILE]

This repeats the PySATL report's experiment, 10,000 null samples at alpha = 0.05,
for every test at n = 20 and 50. The samples are drawn at shape 2.5 and scale 40
(mean 40 for the exponential tests); the nulls are simulated at 1 and 1.
"""

import argparse
import csv
import sys
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from scipy import stats

import weibull_gof as gof
from weibull_gof._study import Rate

ALPHA = 0.05
FALSE_ALARM = 0.05  # the chance that any one of all the rates strays by luck

_WEIBULL_OPTIONS = [
    "ad/scaled=false",
    "kl/window=2",
    "chi2/cells=6",
    "lt/points=-0.5,-0.25",
    "cq/points=-0.5,0.2",
]
_EXPONENTIAL_OPTIONS = ["klar/a=0"] + [
    f"{name}/a=2.5" for name in ("hm1", "hm2", "mi1", "mi2", "bh", "henze", "klar")
]


def groups(n: int) -> Iterator[tuple[str, Any, dict[str, Any]]]:
    """Each kind of data: its name, its tests and its options."""
    right, left = {"right_censored": n // 2}, {"left_censored": n // 2}
    given, exponential = {"params": (2.5, 40)}, {"distribution": "exponential"}
    kinds: dict[str, dict[str, Any]] = {
        "Weibull, complete": {},
        "Weibull, right-censored": right,
        "Weibull, left-censored": left,
        "Weibull, censored on both sides": left | right,
        "Weibull, given parameters": given,
        "Weibull, given and right-censored": given | right,
        "Exponential": exponential,
    }
    for name, options in kinds.items():
        yield name, "all", options
    yield "Other options", _WEIBULL_OPTIONS, {}
    yield "Other options", _EXPONENTIAL_OPTIONS, exponential
    for options in kinds.values():
        yield "Default batteries, overall", None, options


def measure(sizes: tuple[int, ...], **settings: Any) -> list[tuple[str, Rate]]:
    """The size of every test, with the name of its group."""
    rows = []
    for n in sizes:
        for name, tests, options in groups(n):
            law = options.get("distribution", "weibull")
            rates = gof.study(tests, n, law, alpha=ALPHA, **options, **settings).rates
            rows += [(name, rate) for rate in (rates if tests else rates[-1:])]
    return rows


def limits(replications: int, n_resamples: int, rates: int) -> tuple[int, int]:
    """The fewest and the most rejections that agree with `ALPHA`.

    A simulated critical value has a true size that follows a beta law, so the count
    is beta-binomial: that allows for both simulations. Bonferroni's rule allows for
    the number of rates.
    """
    rank = round(ALPHA * (n_resamples + 1))
    law = stats.betabinom(replications, rank, n_resamples + 1 - rank)
    below = law.pmf(range(replications + 1)).cumsum()
    tail = FALSE_ALARM / rates / 2
    return int(below.searchsorted(tail)), int(below.searchsorted(1 - tail))


def is_discrete(rate: Rate) -> bool:
    return rate.test.startswith("chi2/")


def agrees(rate: Rate, low: int, high: int) -> bool:
    """A discrete statistic cannot reach every level, so it may fall below."""
    enough = rate.rejections >= low or is_discrete(rate)
    return enough and rate.rejections <= high and not rate.undefined


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--replications", type=int, default=10_000)
    parser.add_argument("--resamples", type=int, default=99_999)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--csv", help="write every rate to this file")
    args = parser.parse_args()
    sizes = 20, 50
    rows = measure(
        sizes,
        replications=args.replications,
        n_resamples=args.resamples,
        rng=args.seed,
        workers=args.workers,
    )
    if args.csv:
        with open(args.csv, "w", newline="") as file:
            writer = csv.DictWriter(file, ["group", *asdict(rows[0][1])])
            writer.writeheader()
            writer.writerows({"group": name, **asdict(rate)} for name, rate in rows)

    print("| Tests | Rates | Size at n = 20 (%) | Size at n = 50 (%) |")
    print("|---|---|---|---|")
    table: dict[str, list[Rate]] = {}
    for name, rate in sorted(rows, key=lambda row: is_discrete(row[1])):
        table.setdefault(f"`{rate.test}`" if is_discrete(rate) else name, []).append(
            rate
        )
    for name, rates in table.items():
        spans = (_span([r.rate for r in rates if r.n == n]) for n in sizes)
        print(f"| {name} | {len(rates)} | {' | '.join(spans)} |")

    low, high = limits(args.replications, args.resamples, len(rows))
    failed = [(name, rate) for name, rate in rows if not agrees(rate, low, high)]
    print(f"\nAllowed: {low} to {high} rejections in {args.replications:,}.")
    for name, rate in failed:
        print(f"FAILED {name}: {rate}")
    print(f"{len(rows) - len(failed)} of {len(rows)} rates pass.")
    return 1 if failed else 0


def _span(rates: list[float]) -> str:
    ends = dict.fromkeys(f"{100 * end:.2f}" for end in (min(rates), max(rates)))
    return " to ".join(ends)


if __name__ == "__main__":
    sys.exit(main())
