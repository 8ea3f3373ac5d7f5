"""How much each cause matters: the gap it makes, and the conclusions it changes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from ..causes import PORT, R
from ..conclude import CaseResult
from ..facts import Facts
from ..judge import MISMATCH, PASSING, Outcome
from ..model import Words
from ..ports import Port
from ..samples import LONG, ORDINARY
from ..tolerance import gap
from .cases import sides
from .examples import example

LEVEL = 0.05

_MOST_CASES = 3  # where the model must tell a cause from its companions


@dataclass(frozen=True)
class _Use:
    """A cause in one case. `words` are all the conventions of its side, and `alone`
    tells that it is the only difference between the two."""

    word: str
    side: str
    result: CaseResult
    words: Words
    alone: bool

    def outcomes(self) -> Iterator[Outcome]:
        for outcome in self.result.outcomes:
            facts = outcome.facts
            numbers = math.isfinite(facts.port) and math.isfinite(facts.r)
            compared = outcome.verdict in (*PASSING, MISMATCH)
            if numbers and compared and not facts.answer.modelled:
                yield outcome

    def pair(self, facts: Facts) -> tuple[float, float]:
        """This side's real number, and what it would be without the cause."""
        real, other = (facts.r, facts.port) if self.side == R else (facts.port, facts.r)
        if self.alone:
            return real, other
        model = facts.entry.case.model
        assert model
        rest = tuple(word for word in self.words if word != self.word)
        return real, model.value(facts.sample, rest)

    def gap(self, facts: Facts) -> float:
        real, without = self.pair(facts)
        if math.isnan(without) or facts.entry.case.tolerance.agrees(without, real):
            return 0.0
        return gap(without, real) if self.side == R else gap(real, without)

    def changes_conclusion(self, facts: Facts) -> bool:
        """The two sides conclude differently, and would not but for this cause."""
        if (facts.port <= LEVEL) == (facts.r <= LEVEL):
            return False
        real, without = self.pair(facts)
        return (real <= LEVEL) != (without <= LEVEL)


def _uses(result: CaseResult) -> Iterator[_Use]:
    if not (model := result.entry.case.model):
        return
    own, theirs, shared = sides(result)
    of_port = result.diagnosis.conventions or result.entry.expected
    if result.entry.case.is_pvalue:  # some of R's need no witness here
        theirs = tuple(word for word in model.of_r if word not in shared)
    explained = result.verdict != MISMATCH or bool(result.diagnosis.conventions)
    alone = explained and len(own + theirs) == 1
    yield from (_Use(word, PORT, result, of_port, alone) for word in own)
    yield from (_Use(word, R, result, model.of_r, alone) for word in theirs)


def _measured(uses: Sequence[_Use]) -> list[_Use]:
    """The cases where it acts alone; with none, a few with the fewest companions."""

    def is_inherited(use: _Use) -> bool:
        model = use.result.entry.case.model
        return bool(model and model.meaning(use.word).inherited)

    direct = [use for use in uses if not is_inherited(use)]
    fewest = sorted(direct, key=lambda use: len(use.words))[:_MOST_CASES]
    return [use for use in direct if use.alone] or fewest


def _size(uses: Sequence[_Use], port: Port) -> dict[str, Any]:
    tried = [(u.gap(o.facts), u, o) for u in _measured(uses) for o in u.outcomes()]
    tried.sort(key=lambda item: item[0])
    ordinary = [item for item in tried if item[2].facts.sample.kind in ORDINARY]
    moved = [item for item in ordinary if item[0]]

    def shown(items: list[Any], place: int) -> dict[str, Any] | None:
        if not (short := [i for i in items if i[0] and i[2].facts.sample.kind != LONG]):
            return None
        distance, use, outcome = short[place and len(short) // place]
        without = use.pair(outcome.facts)[1]
        return {**example(outcome, port), "gap": distance, "model_without": without}

    return {
        "ordinary": len(ordinary),
        "moved": len(moved),
        "median_gap": moved[len(moved) // 2][0] if moved else None,
        "largest_gap": moved[-1][0] if moved else None,
        "typical": shown(moved, 2),
        "worst": shown(tried[::-1], 0),
    }


def _conclusions(uses: Sequence[_Use]) -> dict[str, int]:
    tests = [
        use.changes_conclusion(facts)
        for use in uses
        if use.result.entry.case.is_pvalue
        for facts, _, _ in use.outcomes()
        if facts.sample.kind in ORDINARY and facts.entry.case.can_reject(facts.sample)
    ]
    return {"changed": sum(tests), "of": len(tests)}


def _witness(uses: Sequence[_Use], port: Port) -> dict[str, Any] | None:
    """The plainest sample on which the model needs it."""
    shown = [
        (use.result, cause, cause.witness)
        for use in uses
        for cause in use.result.causes
        if cause.word == use.word and cause.witness
    ]
    if not shown:
        failures = filter(None, (use.result.counterexample for use in uses))
        return next((example(failure, port) for failure in failures), None)
    _, cause, witness = min(
        shown,
        key=lambda s: (
            s[0].entry.case.is_pvalue,
            len(s[0].causes),
            len(s[2].facts.sample),
        ),
    )
    numbers = {"model_with": cause.with_it, "model_without": cause.without_it}
    return {**example(witness, port), "side": cause.side, **numbers}


def conventions(results: Sequence[CaseResult], port: Port) -> list[dict[str, Any]]:
    """Each cause of a difference, from the one that matters most: by the share of
    conclusions that it changes, and then by its usual gap."""
    uses: dict[tuple[str, str], list[_Use]] = {}
    for use in (use for result in results for use in _uses(result)):
        uses.setdefault((use.word, use.side), []).append(use)
    found = []
    for (word, side), some in sorted(uses.items()):
        model = some[0].result.entry.case.model
        assert model
        meaning = model.meaning(word)
        if witness := _witness(some, port):
            found.append(
                {
                    "name": word,
                    "side": side,
                    "says": meaning.says,
                    "formula": meaning.formula,
                    "cases": [use.result.entry.id for use in some],
                    "conclusions": _conclusions(some),
                    **_size(some, port),
                    "example": witness,
                }
            )
    return sorted(found, key=_weight, reverse=True)


def _weight(item: dict[str, Any]) -> tuple[float, float]:
    changed = item["conclusions"]["changed"] / (item["conclusions"]["of"] or 1)
    often = item["moved"] / (item["ordinary"] or 1)
    return changed, often * min(item["median_gap"] or 0, 1)
