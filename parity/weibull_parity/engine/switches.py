"""For a case with no model: the arguments of either side that make the two agree."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, product
from typing import Any

from .case import RCall
from .conclude import CaseResult, conclude, having, plainest
from .judge import MISMATCH, PASSING, Outcome, judge
from .ports import Entry, Reply
from .ports.runner import Runner
from .reference import Answer, Reference
from .reference.live import LiveR
from .samples import LONG, Sample
from .split import comparisons

_PROBES = 4
_MOST_NAMED = 3


@dataclass(frozen=True)
class _Side:
    """One side with some arguments changed, and what it gives on the probes."""

    changes: tuple[str, ...]
    run: Callable[[Sequence[Sample]], list[Any]]
    on_probes: list[Any]


def _judged(
    entry: Entry, samples: Sequence[Sample], replies: list[Reply], answers: list[Answer]
) -> list[Outcome]:
    """A side that breaks down agrees with nothing, so it leaves no outcome."""
    if not len(samples) == len(replies) == len(answers):
        return []
    return [
        judge(facts)
        for given in zip(samples, replies, answers)
        for facts in comparisons(entry, *given, strict=False)
    ]


def matching(result: CaseResult, runner: Runner, reference: Reference) -> list[str]:
    """Each smallest set of one or two changes with which every sample agrees."""
    entry = replace(result.entry, known_failure="")
    facts = {o.facts.sample: o.facts for o in result.outcomes if not o.facts.left_out}
    failures = sorted(having(MISMATCH, result.outcomes), key=plainest)
    failing = list(dict.fromkeys(outcome.facts.sample for outcome in failures))
    probes = [s for s in failing if s.kind != LONG][:_PROBES] or failing[:1]

    def side(changes: tuple[str, ...], run: Callable[..., list[Any]]) -> _Side:
        return _Side(changes, run, run(probes))

    def python(changed: Sequence[tuple[str, Any]]) -> _Side:
        other = replace(entry, kwargs={**entry.kwargs, **dict(changed)})
        labels = tuple(f"`{name}={value}`" for name, value in changed)
        return side(labels, lambda samples: runner.replies(other, samples))

    def r(labels: tuple[str, ...], call: RCall) -> _Side:
        other = replace(entry.case, call=call)
        named = tuple(f"`{label}` in R" for label in labels)
        return side(named, lambda samples: reference.answers(other, samples))

    def agree(port: _Side, theirs: _Side) -> bool:
        tried = _judged(entry, probes, port.on_probes, theirs.on_probes)
        if having(MISMATCH, tried) or not any(o.verdict in PASSING for o in tried):
            return False
        samples = list(facts)
        whole = _judged(entry, samples, port.run(samples), theirs.run(samples))
        # A switch that only makes R give up on the failing samples explains nothing.
        compared = {o.facts.sample for o in whole if o.verdict in PASSING}
        settled = 2 * len(compared & {*failing}) > len(failing)
        return settled and conclude(entry, whole).verdict in PASSING

    variants = reference.variants if isinstance(reference, LiveR) else lambda _: {}
    own, in_r = runner.switches(entry), variants(entry.case.call)
    ports = [side((), lambda samples: [facts[s].reply for s in samples])]
    rs = [side((), lambda samples: [facts[s].answer for s in samples])]
    for size in (1, 2):
        distinct = (c for c in combinations(own, size) if len(dict(c)) == size)
        ports += map(python, distinct)
        rs += [r(*changed) for changed in _changed(in_r, variants, size)]
        found = [
            "with " + " and ".join(port.changes + theirs.changes)
            for port, theirs in product(ports, rs)
            if len(port.changes + theirs.changes) == size and agree(port, theirs)
        ]
        if found:
            return found[:_MOST_NAMED]
    return []


def _changed(
    once: dict[str, RCall], variants: Callable[[RCall], dict[str, RCall]], size: int
) -> list[tuple[tuple[str, ...], RCall]]:
    if size == 1:
        return [((label,), call) for label, call in once.items()]
    return [
        ((first, second), twice)
        for first, call in once.items()
        for second, twice in variants(call).items()
        if first.partition(" ")[0] < second.partition(" ")[0]
    ]
