"""Causes that give a bound, not a number: single precision, and a loose solver."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from ...engine.cases.model import Conventions
from ...engine.cases.sample import ORDINARY, Sample
from ...engine.diagnose.error_patterns import Pair, rank_correlation, rule
from .. import model
from ..conventions import CONVENTIONS
from ..model.switches import Tweak
from . import candidates
from .candidates import predict
from .observations import Observations

_NEAR = 0.05  # a bounded cause is tried on top of exact ones that come this close
_SHAKEN = 40  # samples that the port is asked about again
_STRAY = 0.03  # of the ordinary samples may fail for another reason, such as overflow


def bounded(seen: Observations) -> Iterator[Conventions]:
    """A bound fits many wrong ports too, so each needs evidence of its own."""
    bases = _close_sets(seen)
    # A simplex search moves in steps, so it too can ignore small changes in x.
    single = bool(bases) and _ignores_double_precision(seen)
    for base in bases:
        if single and _strays(seen, (*base, "single-precision")) <= _STRAY:
            yield *base, "single-precision"
        elif _errs_like_a_solver(seen, base) and (word := _solver(seen, base)):
            yield *base, word


def _strays(seen: Observations, trial: Conventions) -> float:
    """The share of the ordinary samples that these conventions miss."""
    if not candidates.sensible(seen.case, trial):
        return 1.0
    ordinary = [sample for sample in seen.plain if sample.kind in ORDINARY]
    return len(seen.missed(trial, ordinary)) / (len(ordinary) or 1)


def _solver(seen: Observations, base: Conventions) -> str:
    """The tightest tolerance that holds wherever the loosest does. A solver stops
    unusually early now and then, and no limits could mark off those samples."""

    def strays(tolerance: str) -> float:
        return _strays(seen, (*base, f"inexact-solver={tolerance}"))

    tolerances = CONVENTIONS["inexact-solver"].values
    if (fewest := strays(tolerances[-1])) > _STRAY:
        return ""
    place = next(k for k, each in enumerate(tolerances) if strays(each) <= fewest)
    # Where rare errors set the bound, and come near it, another seed will pass it.
    is_set_by_a_few = place > 0 and strays(tolerances[place - 1]) <= fewest + _STRAY
    if is_set_by_a_few and strays(f"{0.7 * float(tolerances[place]):g}") > fewest:
        place = min(place + 1, len(tolerances) - 1)
    return f"inexact-solver={tolerances[place]}"


def _close_sets(seen: Observations) -> list[Conventions]:
    """Small sets near the port, each ten times nearer than any part of itself."""
    wanted = np.array([seen.numbers[sample] for sample in seen.probes])
    distance: dict[Conventions, float] = {}
    for chosen in (
        c for size in range(3) for c in candidates.sets(seen.case, size, False)
    ):
        gaps = np.abs([predict(seen.case, s, chosen) for s in seen.probes] - wanted)
        distance[chosen] = np.nan_to_num(
            gaps.sum() / (np.abs(wanted).sum() or 1), nan=np.inf
        )
    close = [
        chosen
        for chosen, gap in distance.items()
        if gap < _NEAR
        and all(
            10 * gap < distance.get(part, np.inf)
            for size in range(len(chosen))
            for part in combinations(chosen, size)
        )
    ]
    return sorted(close, key=distance.__getitem__)[:4]


def _ignores_double_precision(seen: Observations) -> bool:
    """Whether its numbers, or all that it reads of its input, fit in 24 bits."""
    values = np.array([seen.numbers[sample] for sample in seen.probes])
    with np.errstate(all="ignore"):
        if (values.astype(np.float32) == values).all() and (values % 2**-8).any():
            return True
        short = (s.array.astype(np.float32).astype(float) for s in seen.probes)
        cut = [
            Sample.of_arrays(s.name, s.kind, {**s.arrays, "x": x})
            for s, x in zip(seen.probes, short)
        ]
    # Numbers that move in steps, or are printed short, ignore small changes too.
    coarse = seen.case.test == "chi2" or _printed_short(seen)
    return not coarse and seen.ask(cut) == values.tolist()


def _printed_short(seen: Observations) -> bool:
    return all(float(f"{seen.numbers[s]:.12g}") == seen.numbers[s] for s in seen.probes)


def _errs_like_a_solver(seen: Observations, base: Conventions) -> bool:
    """A solver's error follows no rule, and is large where the fit matters most."""
    case = seen.case
    refitted = any(word.startswith(("unfitted", "estimator", "scipy")) for word in base)
    if refitted or not CONVENTIONS["inexact-solver"].applies(case):
        return False
    pairs = [
        Pair(s, seen.numbers[s], predict(case, s, base), True) for s in seen.plain[:150]
    ]
    pairs = [p for p in pairs if not case.tolerance.agrees(p.value, p.expected)]
    if not pairs or rule(pairs) or _printed_short(seen):
        return False
    if case.kind == "fit":
        return 0.1 <= sum(p.value > p.expected for p in pairs) / len(pairs) <= 0.9
    value, expected = np.array([(p.value, p.expected) for p in pairs]).T
    for tweak in (
        Tweak(shape=a, location=b) for a, b in ((1e-6, 0), (1e-6, 1e-6), (0, 1e-6))
    ):
        moved = [model.value(case, p.sample, base, tweak) for p in pairs]
        with np.errstate(all="ignore"):
            error, effect = np.abs(value - expected), np.abs(moved - expected)
            agreement = (
                rank_correlation(error / u, effect / u) for u in (1, abs(expected))
            )
            if min(agreement) > 0.25:
                return True
    # A rule that is absolute, as a simplex's is, makes the error depend on the unit
    # far more than on the fit's effect.
    with np.errstate(all="ignore"):
        deciles = (np.quantile(error / u, (0.1, 0.9)) for u in (1, abs(expected)))
        spans_decades = all(high > 30 * low for low, high in deciles)
    return spans_decades and _errs_erratically(seen, base, pairs[:_SHAKEN])


def _errs_erratically(seen: Observations, base: Conventions, pairs: list[Pair]) -> bool:
    """On a sample that is a little different, a mistake gives nearly the same error.
    A search takes another path, and ends on either side."""
    shaken = [
        Sample.of(s.name, s.kind, s.array * (1 + 0.01 * np.sin(np.arange(len(s)))))
        for s, *_ in pairs
    ]
    changes = [
        (value > predict(seen.case, sample, base)) != (pair.value > pair.expected)
        for pair, sample, value in zip(pairs, shaken, seen.ask(shaken))
    ]
    return len(changes) == _SHAKEN and sum(changes) >= _SHAKEN / 4
