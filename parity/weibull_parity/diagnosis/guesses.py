"""Causes that cannot be listed: parameters fixed anywhere, and inexact arithmetic."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations, product

import numpy as np
from scipy import optimize

from .. import model
from ..conventions import CONVENTIONS
from ..model.switches import Tweak
from ..samples import Array, Sample
from . import candidates
from .behaviour import Pair, rank_correlation, regularity
from .candidates import Words, predict
from .observations import Observations

_NEAR = 0.05  # a bounded cause is tried on top of exact ones that come this close
_STARTS = np.log(list(product((0.5, 1, 1.5, 2, 3, 5), (0.5, 1, 2, 5, 10, 100, 1e3))))


def fixed_parameters(seen: Observations) -> Iterator[Words]:
    """Solve for a shape and a scale that give the port's numbers on the probes."""
    case = seen.case
    if case.kind != "statistic" or not CONVENTIONS["params"].applies(case):
        return

    def words(logs: Array, rest: Words, digits: int = 17) -> Words:
        shape, scale = np.exp(np.clip(logs, -20, 20))
        shape = shape if case.distribution == "weibull" else 1
        return (f"params={shape:.{digits}g},{scale:.{digits}g}", *rest)

    def misfit(rest: Words, logs: Array) -> Array:
        values = [predict(case, s, words(logs, rest)) for s in seen.probes]
        gaps = np.arcsinh(values) - np.arcsinh([seen.numbers[s] for s in seen.probes])
        return np.nan_to_num(gaps, nan=1e3, posinf=1e3, neginf=-1e3)

    for rest in [(), ("unscaled",)][: 1 + CONVENTIONS["unscaled"].applies(case)]:
        gaps = partial(misfit, rest)
        for start in sorted(_STARTS, key=lambda logs: np.abs(gaps(logs)).sum())[:4]:
            with np.errstate(all="ignore"):
                solved = optimize.least_squares(gaps, start, max_nfev=40, gtol=1e-15).x
            trials = (words(solved, rest, digits) for digits in (3, 6, 9, 12))
            if found := next(filter(seen.fits_probes, trials), None):
                yield found
                return


def bounded(seen: Observations) -> Iterator[Words]:
    """A bound fits many wrong ports too, so each needs evidence of its own."""
    bases = _close_sets(seen)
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
                if all(seen.holds(trial, sample) for sample in seen.probes):
                    yield trial


def _close_sets(seen: Observations) -> list[Words]:
    """Small sets near the port, each ten times nearer than any part of itself."""
    wanted = np.array([seen.numbers[sample] for sample in seen.probes])
    distance: dict[Words, float] = {}
    for chosen in (c for size in range(3) for c in candidates.sets(seen.case, size)):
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
        cut = [
            Sample.of(s.name, s.kind, s.array.astype(np.float32)) for s in seen.probes
        ]
    # Numbers that move in steps, or are printed short, ignore small changes too.
    coarse = seen.case.test == "chi2" or all(float(f"{v:.12g}") == v for v in values)
    return not coarse and [reply.value for reply in seen.ask(cut)] == values.tolist()


def _errs_like_a_solver(seen: Observations, base: Words) -> bool:
    """A solver's error follows no rule, and is large where the fit matters most."""
    case = seen.case
    refitted = any(word.startswith(("unfitted", "estimator", "scipy")) for word in base)
    if refitted or not CONVENTIONS["inexact-solver"].applies(case):
        return False
    pairs = [Pair(s, v, predict(case, s, base), True) for s, v in seen.numbers.items()]
    pairs = [p for p in pairs if not case.tolerance.agrees(p.value, p.expected)]
    if not pairs or regularity(pairs):
        return False
    if case.kind == "fit":
        return 0.1 <= np.mean([p.value > p.expected for p in pairs]) <= 0.9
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
