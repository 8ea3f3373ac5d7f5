"""How an error behaves across samples, for when no cause reproduces it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..cases.sample import Sample
from ..judge.rules import MISMATCH, Outcome, by_output, having
from ..values.value import Array

_MOST = 0.8  # of the errors
_FEWEST_FAILURES = 4  # for an observation on where they lie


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


def _share_near(errors: Array, fitted: Array | float, within: float) -> float:
    return float(np.mean(np.abs(errors - fitted) < within * np.abs(fitted)))


def _by_size(errors: Array, n: Array) -> Array:
    """The short series in √n that is nearest to most of the errors, relatively."""
    basis = np.column_stack([n**power for power in (1.0, 0.5, 0.0, -0.5, -1.0, -2.0)])
    weights = 1 / np.abs(errors)
    for _ in range(20):
        terms = np.linalg.lstsq(basis * weights[:, None], errors * weights, None)[0]
        misses = np.abs(basis @ terms / errors - 1)
        weights = 1 / np.abs(errors) / np.sqrt(np.maximum(misses, 0.01))
    return basis @ terms


def rule(pairs: Sequence[Pair]) -> str:
    """A rule that most errors follow to a tenth of their size, if there is one."""
    failing = [
        p for p in _comparable(pairs) if 0 < abs(p.value / p.expected - 1) < 1e99
    ]
    if len(failing) < 5:
        return ""
    value, expected = np.array([(p.value, p.expected) for p in failing]).T
    n = np.array([len(p.sample) or 1 for p in failing], float)
    relative, difference = value / expected - 1, value - expected
    middle = np.median(relative)
    steady = _share_near(1 + relative, 1 + middle, 0.1) >= _MOST
    if steady and _share_near(relative, middle, 0.1) >= _MOST:
        return f"The error is a constant ratio: port = {1 + middle:.10g} × expected."
    if _share_near(difference, middle := np.median(difference), 0.1) >= _MOST:
        return f"The error is a constant difference: port = expected {middle:+.6g}."
    if abs(1 + middle) < 0.1 and not steady:  # tiny ratios all give an error near −1
        return ""
    if len(failing) < 20 or len(set(n)) < 3:
        return ""
    for name, errors, plus in (
        ("ratio to", relative, 1),
        ("distance from", difference, 0),
    ):
        fitted = _by_size(errors, n)
        if _share_near(errors, fitted, 0.1) >= _MOST:
            ends = (n.argmin(), n.argmax())
            shown = ", ".join(f"{plus + fitted[k]:.6g} at n = {n[k]:g}" for k in ends)
            return f"The {name} the expected value depends on n alone: {shown}."
    return ""


def rank_correlation(a: Array, b: Array) -> float:
    """Spearman's, with ties in the order given; 0 for too few values to tell."""
    ranks = [values.argsort().argsort() for values in (a, b)]
    return float(np.ravel(np.corrcoef(ranks))[1]) if len(a) >= 5 else 0.0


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


def _kinds(pairs: Sequence[Pair], fails: Array) -> dict[str, Array]:
    """The samples of each kind. A threshold is set to take in just those in `fails`."""
    x = [np.nan_to_num(p.sample.array) for p in pairs]
    x = [values if len(values) else np.zeros(1) for values in x]
    n = np.array([len(p.sample) for p in pairs])
    size = np.array([np.abs(v).max() for v in x])
    spread = np.array([np.ptp(v) / (np.abs(v).max() or 1) for v in x])
    tied = np.array([has_ties(p.sample) for p in pairs])
    unsorted = np.array([(np.diff(v) < 0).any() for v in x])
    kinds = {"with ties": tied, "on unsorted samples": unsorted}
    kinds["with heavy ties"] = np.array(
        [2 * p.sample.distinct <= len(p.sample) for p in pairs]
    )
    kinds["on arrays of integers"] = np.array([p.sample.has_integers for p in pairs])
    kinds["with missing values"] = np.array([p.sample.has_missing for p in pairs])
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
    sizes = sorted(set(n[fails].tolist()))
    kinds[f"at n = {', '.join(map(str, sizes))}"] = np.isin(n, sizes)
    return kinds


def has_ties(sample: Sample) -> bool:
    """Also across the inputs."""
    values = np.concatenate([np.empty(0), *(v.floats() for v in sample.vectors)])
    known = values[~np.isnan(values)]
    return len(np.unique(known)) < len(known)


def _only_where(pairs: Sequence[Pair]) -> list[str]:
    """Each kind of sample that holds all the failures, and mostly fails.

    A few failures fit some kind by chance. So the kind is also drawn from every other
    failure alone, and must then foretell the rest, which it has not seen.
    """
    fails = np.array([p.fails for p in pairs])
    if fails.sum() < _FEWEST_FAILURES:
        return []
    seen = fails & (fails.cumsum() % 2 == 1)
    unseen = fails & ~seen
    found = []
    both = zip(_kinds(pairs, fails).items(), _kinds(pairs, seen).values())
    for (words, inside), foretold in both:
        is_telling = (
            inside[fails].all()
            and inside.mean() <= 0.85
            and fails[inside].mean() >= 0.5
        )
        needed = 1.0 if words.startswith("at n = ") else 2 / 3
        if is_telling and foretold[unseen].mean() >= needed:
            counts = f"{fails.sum()} of {inside.sum()} such comparisons"
            found.append(f"It fails only {words} ({counts}).")
    return found


def _digits(pairs: Sequence[Pair]) -> int:
    """The most digits that a failing number has, if the expected one rounds to it."""
    most = 0
    for p in _comparable(pairs):
        digits = next(k for k in range(1, 18) if float(f"{p.value:.{k}g}") == p.value)
        rounds_to_it = float(f"{p.expected:.{digits}g}") == p.value
        most = max(most, digits if rounds_to_it else 17)
    return most


def patterns(pairs: Sequence[Pair]) -> list[str]:
    if not any(p.fails for p in pairs):
        return []
    found = [rule(pairs), _trend(pairs), *_only_where(pairs)]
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


def observed(outcomes: Sequence[Outcome]) -> tuple[str, ...]:
    """The patterns of the first output that fails."""
    kept = [
        outcome
        for outcome in outcomes
        if outcome.comparison.in_domain and not outcome.comparison.left_out
        if not outcome.comparison.from_port.crash
    ]
    for some in by_output(kept).values():
        if having(MISMATCH, some):
            pairs = [Pair(c.sample, c.port, c.right, v == MISMATCH) for c, v, _ in some]
            return tuple(patterns(pairs))
    return ()


def still_true(found: Sequence[str], outcomes: Sequence[Outcome]) -> tuple[str, ...]:
    """Without each observation on where a case fails that these outcomes contradict. A
    shrunk example is such a new sample."""
    claims = {words.partition(" (")[0] for words in observed(outcomes)}
    return tuple(
        words
        for words in found
        if not words.startswith("It fails only") or words.partition(" (")[0] in claims
    )
