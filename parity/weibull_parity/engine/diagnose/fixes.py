"""Searches for the smallest change to either call that makes the two agree.

Each rewrite is first run on a few failing samples, and a promising one is then judged
on many. A fix changes one side, or else each of its two changes must help by itself:
`paired` on both sides would make them agree on something that nobody asked for.
"""

import math
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing

from ..cases.sample import LONG, Sample
from ..judge.case_verdict import Fix
from ..judge.rules import PASSING, samples_of
from .evidence import Evidence, Weigher, without_ties
from .trials import Trials
from .variants import PYTHON, R, Bench, Gaps, Variant

_PROBES = 3
_FAILING, _PASSING = 24, 8  # samples, on which a promising variant is judged
_MOST_WEIGHED = 12  # variants in one round
_MOST_EXTENDED = 2  # partial fixes, on which a second change is tried
_MOST_NAMED = 3
_NEARER = 10  # times, that a variant must bring the two to be promising


def fixes(trials: Trials, seconds: float) -> list[Fix]:
    """Those that leave no difference; or else the best that leaves some."""
    failing = [
        sample for sample in trials.failing if sample.kind != LONG
    ] or trials.failing
    passing = samples_of(o for o in trials.result.outcomes if o.verdict in PASSING)
    passing = [s for s in passing if s not in failing and s.kind != LONG]
    samples = _spread(failing, _FAILING) + _spread(passing, _PASSING)
    untied = without_ties(failing[:4], trials) if trials.live else []
    from_port = (outcome.comparison.from_port for outcome in trials.result.outcomes)
    slowest = max(from_port, key=lambda result: (not result.error, result.seconds))
    with closing(trials.sides(trials.port_case)) as sides:
        bench = Bench(sides, _spread(failing, _PROBES) + untied[:1], slowest)
        weigher = Weigher(trials, bench.original, samples, untied)
        found = _Search(bench, weigher, time.monotonic() + seconds).run()
    if len(samples) < len(trials.samples):
        every = list(dict.fromkeys([*samples, *trials.samples]))
        weigher = Weigher(trials, bench.original, every, untied)
        found = list(filter(None, (weigher.weigh(e.variant) for e in _named(found))))
    return [evidence.as_a_fix() for evidence in _named(found)]


def _spread(samples: Sequence[Sample], count: int) -> list[Sample]:
    """The first, and others from short to long."""
    return list(samples[:: math.ceil(len(samples) / count) or 1])


def _named(found: list[Evidence]) -> list[Evidence]:
    best = max((evidence.rank for evidence in found), default=None)
    equal = sorted((e for e in found if e.rank == best), key=lambda e: e.variant.cost)
    # Where an option explains it, a factor that imitates the option adds nothing.
    simplest = [e for e in equal if e.variant.cost[:2] == equal[0].variant.cost[:2]]
    one_for_each = {e.subjects: e for e in reversed(simplest)}
    return sorted(one_for_each.values(), key=simplest.index)[:_MOST_NAMED]


class _Search:
    def __init__(self, bench: Bench, weigher: Weigher, end: float):
        self._bench, self._weigher, self._end = bench, weigher, end
        self._found: list[Evidence] = []
        self._seen: set[object] = set()

    def run(self) -> list[Evidence]:
        original = self._bench.original
        singles = self._rewrites(original, (PYTHON, R))
        self._round(original, singles)
        if not self._is_settled:
            partial = sorted(self._found, key=lambda e: e.rank, reverse=True)
            for evidence in partial[:_MOST_EXTENDED]:
                first = evidence.variant
                self._round(first, self._rewrites(first, (PYTHON, R)))
        for first in singles:
            if self._is_settled or self._is_late:
                break
            if first.changes[0].kind == "option" and self._has_an_effect(first):
                seconds = self._rewrites(first, [first.changes[0].side])
                options = [v for v in seconds if v.changes[1].kind == "option"]
                self._round(original, options, exact_only=True)
        return self._found

    @property
    def _is_settled(self) -> bool:
        return any(evidence.is_whole for evidence in self._found)

    @property
    def _is_late(self) -> bool:
        return time.monotonic() > self._end

    def _rewrites(self, variant: Variant, sides: Sequence[str]) -> list[Variant]:
        if self._is_late:
            return []
        found = (v for side in sides for v in self._bench.rewrites(variant, side))
        return sorted(found, key=lambda variant: variant.cost)

    def _has_an_effect(self, variant: Variant) -> bool:
        gaps = self._bench.gaps(variant)
        return bool(gaps) and gaps != self._bench.gaps(self._bench.original)

    def _round(
        self, base: Variant, variants: list[Variant], exact_only: bool = False
    ) -> None:
        """The options come first, and the other kinds if those settle nothing."""
        before = self._bench.gaps(base)
        options = [v for v in variants if v.changes[-1].kind == "option"]
        others = [v for v in variants if v.changes[-1].kind != "option"]
        self._weigh(self._promising(options, before, exact_only))
        if exact_only or self._is_settled:
            return
        self._weigh(
            self._promising([*self._bench.related(base), *others], before, False)
        )
        if not self._is_settled and not base.changes:
            # A relation changes Python's result, so the option must be Python's too.
            in_python = (v for v in options if v.changes[0].side == PYTHON)
            effective = (
                v for v in in_python if not self._is_late and self._has_an_effect(v)
            )
            related = (v for first in effective for v in self._bench.related(first))
            self._weigh(self._promising(related, before, True))

    def _promising(
        self, variants: Iterable[Variant], before: Gaps, exact_only: bool
    ) -> Iterator[tuple[float, Variant]]:
        """Each with the share of the probes' differences that it removes."""
        for variant in variants:
            if self._is_late:
                return
            if (key := (variant.r, variant.python)) in self._seen:
                continue
            self._seen.add(key)
            after = self._bench.gaps(variant)
            places = [place for place in after if before.get(place, math.inf)]
            removed = sum(after[place] == 0 for place in places)
            nearer = sum(_NEARER * after[p] < min(before.get(p, 1), 1) for p in places)
            if removed or not exact_only and 2 * nearer > len(places):
                yield (removed + nearer) / len(after), variant

    def _weigh(self, promising: Iterable[tuple[float, Variant]]) -> None:
        ranked = sorted(promising, key=lambda pair: (-pair[0], pair[1].cost))
        for _, variant in ranked[:_MOST_WEIGHED]:
            if self._found and self._is_late:
                return
            if evidence := self._weigher.weigh(variant):
                self._found.append(evidence)
