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
_STRAY = 0.03  # of the ordinary samples may fail for another reason, such as overflow


def bounded(seen: Observations) -> Iterator[Conventions]:
    """A bound fits many wrong ports too, so each needs evidence of its own."""
    bases = _close_sets(seen)
    ordinary = [sample for sample in seen.plain if sample.kind in ORDINARY]
    single = bool(bases) and _ignores_double_precision(seen)
    for base in bases:
        if single:
            extras = ["single-precision"]
        elif _errs_like_a_solver(seen, base):
            extras = [
                f"inexact-solver={v}" for v in CONVENTIONS["inexact-solver"].values
            ]
        else:
            continue
        for trial in ((*base, extra) for extra in extras):
            if candidates.sensible(seen.case, trial):
                if len(seen.missed(trial, ordinary)) <= _STRAY * len(ordinary):
                    yield trial
                    break  # a looser bound would only hide the strays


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
    return False
