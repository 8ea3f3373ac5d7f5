"""The smallest set of conventions that reproduces a port.

Sets are filtered on a few probes, and only then tried on all samples.
"""

from collections.abc import Iterator
from itertools import chain, combinations, islice

from ...engine.cases.model import Conventions
from ...engine.cases.sample import Sample
from ..conventions import convention
from . import candidates, inexact, solving
from .observations import Observations

_MOST_SEEDS = 12  # a statistic with few values fits many sets by chance
_MOST_ADDED = 3
_TRIED = 16  # missed samples, on which a word must show its worth


def _rounds(seen: Observations) -> Iterator[Iterator[Conventions]]:
    """Sets that give the port's numbers on the probes, from the simplest kind."""
    case = seen.case
    for size in candidates.sizes(case):
        listed = sorted(candidates.sets(case, size), key=candidates.weight)
        yield filter(
            seen.fits_probes,
            chain(
                listed,
                solving.options(seen, size - 1),
                candidates.other_statistics(case, size - 1),
            ),
        )
        if size:
            yield solving.series_factors(seen, size - 1)
    yield solving.fixed_parameters(seen)
    yield inexact.bounded(seen)


def search(seen: Observations) -> Conventions | None:
    """One that holds on every sample; or else on the most, if on the probes."""
    if not seen.probes:
        return None
    best: tuple[int, Conventions] | None = None
    patience = 3  # more rounds, once some set is known to fit the probes
    for seeds in _rounds(seen):
        # More words on top of a set that fits are for `_completed` to find.
        fresh = (s for s in seeds if best is None or not {*best[1]} <= {*s})
        for seed in islice(fresh, _MOST_SEEDS):
            found, missed = _completed(seen, seed)
            if not missed:
                return _pruned(seen, found, 0)
            if best is None or 2 * len(missed) < best[0]:
                best = len(missed), found
        patience -= best is not None
        if best and (not patience or not best[1]):
            break
    # Where some samples stay unexplained, a word that wins a few may do so by chance.
    return best and _pruned(seen, best[1], best[0] + best[0] // 4)


def _completed(
    seen: Observations, chosen: Conventions
) -> tuple[Conventions, list[Sample]]:
    """`chosen`, with the words that no probe shows; and the samples that it misses."""
    missed = seen.missed(chosen)
    for _ in range(_MOST_ADDED):
        if not missed or 4 * len(missed) > 3 * len(seen.numbers):
            break
        tried = missed[:: 1 + len(missed) // _TRIED]
        longer = [(*chosen, *more) for more in _hidden(seen, chosen, tried)]
        longer.sort(key=lambda words: (len(seen.missed(words, tried)), len(words)))
        if not longer or len(left := seen.missed(longer[0])) >= len(missed):
            break
        chosen, missed = longer[0], left
    return chosen, missed


def _hidden(
    seen: Observations, chosen: Conventions, missed: list[Sample]
) -> list[Conventions]:
    """Words with no effect on the probes, but with one on a sample that is missed."""

    def same(word: str, sample: Sample) -> bool:
        sets = (*chosen, word), chosen
        new, old = (candidates.predict(seen.case, sample, words) for words in sets)
        return seen.case.tolerance.agrees(new, old)

    case = seen.case
    usable = [
        w for w in candidates.words(case) if candidates.sensible(case, (*chosen, w))
    ]
    usable = [word for word in usable if not convention(word).late]
    hidden = [w for w in usable if all(same(w, probe) for probe in seen.probes)]
    # Lost digits in a tail may show only as a bound, or only with the other tail's.
    tails = [w for w in hidden if convention(w).ends and w.startswith("rounded-")]
    showing = [w for w in hidden if w in tails or not all(same(w, s) for s in missed)]
    return [*combinations(showing, 1), *combinations(tails, 2)]


def _pruned(seen: Observations, chosen: Conventions, missed: int) -> Conventions:
    for word in chosen:
        rest = tuple(other for other in chosen if other != word)
        if all(seen.holds(rest, probe) for probe in seen.probes):
            if len(seen.missed(rest)) <= missed:
                return _pruned(seen, rest, missed)
    return chosen
