"""Does the gate tell wrong ports from honest ones?

Usage: python benchmarks/wrong_ports.py

An honest port is one from textbook.py. It may fail at first, where it overflows or
loses digits; then the lines that the gate offers are pasted in, and it must pass on a
seed that it has not seen. A wrong port is an honest one with a mistake. It starts with
the honest one's pasted lines, and sometimes a generous solver, and must still fail.
"""

import sys
import tomllib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import weibull_parity as parity

SOURCE = Path(__file__).with_name("textbook.py").read_text(encoding="utf-8")
UNSEEN_SEED = 2027
GENEROUS = "inexact-solver=1e-2"

# The case, the function and its fit.
HONEST = {
    "ks": ("weibull/ks/mle", "ks", "mle"),
    "cvm": ("weibull/cvm/mle", "cvm", "mle"),
    "watson": ("weibull/watson/mle", "watson", "mle"),
    "ad": ("weibull/ad/mle", "ad", "mle"),
    "cvm, loose solver": ("weibull/cvm/mle", "cvm", "loose_mle"),
    "watson, Newton": ("weibull/watson/mle", "watson", "newton_mle"),
    "ks, SciPy's fit": ("weibull/ks/mle", "ks", "scipy_mle"),
    "ad, moments": ("weibull/ad/me", "ad", "moments"),
    "cvm, least squares": ("weibull/cvm/lse", "cvm", "least_squares"),
    "liao_shimokawa": ("weibull/liao_shimokawa/lse", "liao_shimokawa", ""),
    "cq_star": ("weibull/cq_star/me", "cq_star", ""),
    "ew": ("weibull/ew/me/wald", "ew_wald", ""),
    "rsb": ("weibull/rsb", "rsb", ""),
    "st1": ("weibull/st1", "st1", ""),
    "shape": ("fit/mle", "shape", ""),
    "scale": ("fit/me/scale", "scale", ""),
    "exponential ad": ("exponential/ad", "exponential_ad", ""),
    "gini": ("exponential/gini", "gini", ""),
    "sw": ("exponential/sw", "shapiro_wilk", ""),
    "gnedenko": ("exponential/gnedenko", "gnedenko", ""),
    "epps_pulley": ("exponential/epps_pulley", "epps_pulley", ""),
    "pvalue": ("pvalue/weibull/st1", "pvalue", ""),
}

# The honest port, a piece of its source and what takes its place. A fourth item is a
# convention that the port declares as well.
WRONG = [
    ("ad", "1 + 0.2 /", "1 + 0.21 /"),
    ("ad", "1 + 0.2 /", "1 + 0.21 /", GENEROUS),
    ("ad", "1 + 0.2 / math.sqrt(n)", "1 + 0.2 / math.sqrt(n + 1)", GENEROUS),
    ("ad", "np.log(1 - u[::-1])", "np.log(1 - u)"),
    (
        "ad",
        "weights = 2 * np.arange(1, len(u) + 1) - 1",
        "weights = 2 * np.arange(len(u))",
    ),
    (
        "ad",
        "return 1 - np.exp(-hazards(x, fit))",
        "return np.clip(1 - np.exp(-hazards(x, fit)), 1e-4, 1 - 1e-4)",
    ),
    ("cvm", "1 / (12 * n) +", "1 / (12 * n + 1) +"),
    ("cvm", "1 / (12 * n) +", "1 / (12 * n + 1) +", GENEROUS),
    ("cvm", "(np.sort(x) / scale)", "(np.unique(x) / scale)"),
    ("cvm", "(np.sort(x) / scale)", "(np.sort(x[:500]) / scale)"),
    ("cvm", "return b, np.mean(x**b)", "return b, np.median(x**b)"),
    ("cvm, loose solver", "1 + 0.2 /", "1 + 0.201 /"),
    (
        "cvm, loose solver",
        "return 1 + 0.2 / math.sqrt(n)",
        "return 1.001 + 0.2 / math.sqrt(n)",
        GENEROUS,
    ),
    (
        "cvm, loose solver",
        "return b, np.mean",
        "return b * (1 - 1 / len(x)), np.mean",
        GENEROUS,
    ),
    ("ks", "max(above.max(), below.max())", "above.max()"),
    ("ks", "max(above.max(), below.max())", "np.abs(above).max()"),
    ("ks", "return math.sqrt(n) * max", "return math.sqrt(n - 1) * max"),
    ("ks, SciPy's fit", "fit(x, floc=0)", "fit(x[1:], floc=0)"),
    ("watson", "len(x) * (u.mean()", "(len(x) - 1) * (u.mean()"),
    ("watson", "(u.mean() - 0.5)", "(np.median(u) - 0.5)"),
    ("watson, Newton", "range(60)", "range(2)"),
    ("ad, moments", "ddof=1", "ddof=0"),
    ("ad, moments", "np.euler_gamma", "0.5772"),
    ("ad, moments", "math.pi / (math.sqrt(6)", "3.14159 / (math.sqrt(6)"),
    ("cvm, least squares", "- 0.5) / len(x)", "- 0.3) / (len(x) + 0.4)"),
    ("cvm, least squares", "np.log(np.sort(x)), 1)", "np.log(x), 1)"),
    ("liao_shimokawa", "np.sqrt(u * (1 - u))", "np.sqrt(u * (1 - u) + 1e-8)"),
    ("liao_shimokawa", "np.sum(gaps /", "np.max(gaps /"),
    ("cq_star", "[[1.59, 0.91], [0.91, 0.53]]", "[[0.53, 0.91], [0.91, 1.59]]"),
    ("cq_star", "** -s, axis=0", "** s, axis=0"),
    ("ew", "(-len(x) / np.sum", "(-(len(x) - 1) / np.sum"),
    ("rsb", "/ (n + 1)))", "/ (n + 1.0001)))"),
    ("rsb", "np.log(np.sort(x)), scores", "np.log(np.sort(x) + 1e-9), scores"),
    (
        "rsb",
        "np.log(np.sort(x)), scores",
        "np.log(np.sort(x), out=np.empty_like(x), casting='unsafe'), scores",
    ),
    ("st1", "1.139547", "1.13955"),
    ("st1", "stats.skew(-np.log(x))", "stats.skew(-np.log(x), bias=False)"),
    ("st1", "-np.log(x))", "-np.log(x.astype(np.float32)))"),
    ("shape", "return mle(x)[0]", "return round(mle(x)[0], 6)"),
    ("shape", "return mle(x)[0]", "return mle(x)[0] * 1.002", GENEROUS),
    ("shape", "return mle(x)[0]", "return mle(x[-1000:])[0]"),
    ("scale", "+ np.euler_gamma / b", "- np.euler_gamma / b"),
    ("exponential ad", "0.6 / len(x)", "0.6 // len(x)"),
    ("gini", "len(x) * (len(x) - 1)", "len(x) * len(x)"),
    ("gini", "np.subtract.outer(x, x)", "np.subtract.outer(np.unique(x), x)"),
    ("sw", "np.asarray(x, float)", "np.asarray(x)"),
    (
        "gnedenko",
        "[: n // 2].mean() / spacings[n // 2 :]",
        "[: (n + 1) // 2].mean() / spacings[(n + 1) // 2 :]",
    ),
    (
        "epps_pulley",
        "return math.sqrt(48 * len(x)) * (np.mean(np.exp(-x / np.mean(x))) - 0.5)",
        "return math.sqrt(48 * len(x)) * abs(np.mean(np.exp(-x / np.mean(x))) - 0.5)",
    ),
    ("pvalue", "(1 + len(null))", "20"),
    ("pvalue", "null >= st1(x)", "null >= st1(x[:100])"),
    ("pvalue", "for row in null_samples", "for row in null_samples[:19]"),
    ("pvalue", "null >= st1(x)", "null <= st1(x)"),
]


def function(name: str, old: str = "", new: str = "") -> Callable[..., Any]:
    assert not old or SOURCE.count(old) == 1, old
    names: dict[str, Any] = {}
    exec(SOURCE.replace(old, new) if old else SOURCE, names)
    _, statistic, fit = HONEST[name]
    return partial(names[statistic], fit=names[fit]) if fit else names[statistic]


def check(name: str, port: Callable[..., Any], keys: dict, **how: Any) -> Any:
    case = HONEST[name][0]
    return parity.check({case: {"call": port, **keys}}, **how).cases[case]


def honest(name: str) -> tuple[dict, bool]:
    """The pasted keys, and whether the port passes with them."""
    first, keys = check(name, function(name), {}, reference="recorded"), {}
    if lines := first.record["accept_with"]:
        (keys,) = tomllib.loads(lines)["cases"].values()
    try:
        again = check(name, function(name), keys, reference="live", seed=UNSEEN_SEED)
        passed, why = again.passed, again.record["message"]
    except parity.ParityError as error:
        passed, why = False, str(error)
    pasted = {key: value for key, value in keys.items() if key != "reason"}
    print(f"{'passes' if passed else 'FAILS '} {name}: {pasted} {why}", flush=True)
    return keys, passed


def wrong(keys: dict, name: str, old: str, new: str, *more: str) -> bool:
    if more:
        kept = [w for w in keys.get("expected", []) if not w.startswith("inexact")]
        keys = {**keys, "expected": [*kept, *more]}
    found = check(name, function(name, old, new), keys, reference="recorded")
    print(
        f"{'PASSES' if found.passed else 'fails '} {name}: {new} {' '.join(more)}"
        f" | {found.verdict} {', '.join(found.conventions)}",
        flush=True,
    )
    return found.passed


def main() -> int:
    results = {name: honest(name) for name in HONEST}
    alarms = sum(not passed for _, passed in results.values())
    misses = sum(wrong(results[row[0]][0], *row) for row in WRONG)
    plain = sum(not keys for keys, _ in results.values())
    print(f"{alarms} of {len(HONEST)} honest ports fail; {plain} needed no lines.")
    print(f"{misses} of {len(WRONG)} wrong ports pass.")
    return int(bool(alarms or misses))


if __name__ == "__main__":
    sys.exit(main())
