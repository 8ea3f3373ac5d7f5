"""The smallest set of conventions that reproduces a port on every sample.

Sets are filtered on a few probes, and only then proved on all samples.
"""

from itertools import chain, product

from ..samples import Sample
from . import candidates, guesses
from .candidates import Words
from .observations import Observations

_MOST_SEEDS = 12  # a statistic with few values fits many sets by chance


def search(seen: Observations) -> Words | None:
    if not seen.probes:
        return None
    for size in candidates.sizes(seen.case):
        seeds = list(filter(seen.fits_probes, candidates.sets(seen.case, size)))
        for room, seed in product((0, 2), seeds[:_MOST_SEEDS]):
            if (found := _completed(seen, seed, room)) is not None:
                return _pruned(seen, found)
        if seeds:
            return None
    for guess in chain(guesses.fixed_parameters(seen), guesses.bounded(seen)):
        if found := _completed(seen, guess, 2):
            return _pruned(seen, found)
    return None


def _completed(seen: Observations, chosen: Words, room: int) -> Words | None:
    """`chosen`, with up to `room` more words whose effect no probe shows."""
    sample = seen.counterexample(chosen)
    if sample is None:
        return chosen
    for word in candidates.words(seen.case) if room else ():
        longer = (*chosen, word)
        if not candidates.sensible(seen.case, longer):
            continue
        if all(_same(seen, chosen, longer, probe) for probe in seen.probes):
            # Lost digits in a tail may show only as a bound, not in the value.
            if word.startswith("rounded-") or not _same(seen, chosen, longer, sample):
                if found := _completed(seen, longer, room - 1):
                    return found
    return None


def _same(seen: Observations, old: Words, new: Words, sample: Sample) -> bool:
    values = (candidates.predict(seen.case, sample, words) for words in (new, old))
    return seen.case.tolerance.agrees(*values)


def _pruned(seen: Observations, chosen: Words) -> Words:
    for word in chosen:
        rest = tuple(other for other in chosen if other != word)
        if seen.counterexample(rest) is None:
            return _pruned(seen, rest)
    return chosen
