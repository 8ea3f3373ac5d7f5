"""How an error behaves across samples, for when no cause reproduces it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..samples import Array, Sample


class Pair(NamedTuple):
    """The port's number, the one it should be, and whether it fails."""

    sample: Sample
    value: float
    expected: float
    fails: bool


def _comparable(pairs: Sequence[Pair]) -> list[Pair]:
    return [
        p
        for p in pairs
        if p.fails
        and math.isfinite(p.value)
        and math.isfinite(p.expected)
        and p.expected
    ]


def _steady(values: Array, centre: float = 0.0) -> bool:
    """Whether nine in ten values are one number, to 1% of its distance from centre."""
    middle = np.median(values)
    close = np.abs(values - middle) <= min(
        0.01 * abs(middle - centre), 1e-6 * abs(middle)
    )
    return len(values) >= 3 and close.mean() >= 0.9


def regularity(pairs: Sequence[Pair]) -> str:
    """A rule that the error follows, if it follows one. No solver's error does."""
    failing = _comparable(pairs)
    if len(failing) < 3:
        return ""
    value, expected = np.array([(p.value, p.expected) for p in failing]).T
    n = np.array([len(p.sample) for p in failing])
    with np.errstate(all="ignore"):
        ratio, difference = value / expected, value - expected
    if _steady(ratio, 1):
        return (
            f"The error is a constant ratio: port = {np.median(ratio):.10g} × expected."
        )
    middle = np.median(difference)
    if np.mean(np.abs(difference - middle) <= 1e-3 * abs(middle)) >= 0.9:
        return f"The error is a constant difference: port = expected {middle:+.6g}."
    groups = [ratio[n == size] for size in np.unique(n) if (n == size).sum() >= 3]
    if len(groups) >= 2 and np.mean([_steady(group, 1) for group in groups]) >= 0.8:
        ends = [f"{ratio[k]:.8g} at n = {n[k]}" for k in (n.argmin(), n.argmax())]
        return f"The ratio to the expected value depends on n alone: {', '.join(ends)}."
    return ""


def rank_correlation(a: Array, b: Array) -> float:
    """Spearman's, with ties in the order given; 0 for too few values to tell."""
    ranks = [values.argsort().argsort() for values in (a, b)]
    return float(np.corrcoef(ranks)[0, 1]) if len(a) >= 5 else 0.0


def _trend(pairs: Sequence[Pair]) -> str:
    failing = _comparable(pairs)
    n = np.array([len(p.sample) for p in failing])
    if len(set(n)) < 5:
        return ""
    errors = np.array([abs(p.value / p.expected - 1) for p in failing])
    correlation = rank_correlation(n, errors)
    if abs(correlation) < 0.6:
        return ""
    return f"The relative error {'grows' if correlation > 0 else 'shrinks'} with n."


def _only_where(pairs: Sequence[Pair]) -> list[str]:
    """Each kind of sample that holds all the failures, and mostly fails."""
    fails = np.array([p.fails for p in pairs])
    x = [p.sample.array for p in pairs]
    n, size = np.array([len(v) for v in x]), np.array([np.abs(v).max() for v in x])
    spread = np.array([np.ptp(v) / (np.abs(v).max() or 1) for v in x])
    tied = np.array([p.sample.distinct < len(p.sample) for p in pairs])
    unsorted = np.array([(np.diff(v) < 0).any() for v in x])
    kinds = {"with ties": tied, "on unsorted samples": unsorted}
    kinds |= {"at odd n": n % 2 == 1, "at even n": n % 2 == 0}
    for words, values in (
        ("at n of {:g} or more", n),
        ("in large units, with values of {:.3g} or more", size),
    ):
        kinds[words.format(values[fails].min())] = values >= values[fails].min()
    for words, values in (
        ("at n of {:g} or less", n),
        ("in small units, with no value above {:.3g}", size),
        ("at high shapes, with values within {:.2%} of each other", spread),
    ):
        kinds[words.format(values[fails].max())] = values <= values[fails].max()
    if len(sizes := sorted(set(n[fails].tolist()))) <= 12 and fails.sum() > len(sizes):
        kinds[f"at n = {', '.join(map(str, sizes))}"] = np.isin(n, sizes)
    return [
        f"It fails only {words} ({fails.sum()} of {inside.sum()} such samples)."
        for words, inside in kinds.items()
        if inside[fails].all() and inside.mean() <= 0.85 and fails[inside].mean() >= 0.5
    ]


def _digits(pairs: Sequence[Pair]) -> int:
    """The most digits that a failing number has, if the expected one rounds to it."""
    most = 0
    for p in _comparable(pairs):
        digits = next(k for k in range(1, 18) if float(f"{p.value:.{k}g}") == p.value)
        rounds_to_it = float(f"{p.expected:.{digits}g}") == p.value
        most = max(most, digits if rounds_to_it else 17)
    return most


def behaviour(pairs: Sequence[Pair]) -> list[str]:
    if not any(p.fails for p in pairs):
        return []
    found = [regularity(pairs), _trend(pairs), *_only_where(pairs)]
    if errors := [abs(p.value / p.expected - 1) for p in _comparable(pairs)]:
        found.append(
            f"Relative errors run from {min(errors):.2g} to {max(errors):.2g}, with a "
            f"median of {np.median(errors):.2g}."
        )
        if (digits := _digits(pairs)) < 11:
            found.append(
                f"The port gives only {digits} significant digits: give all 17."
            )
    return list(filter(None, found))
