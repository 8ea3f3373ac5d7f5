"""How much each cause matters: the gap it makes, and the conclusions it changes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..cases.model import Conventions
from ..cases.port import Port
from ..cases.sample import LONG, ORDINARY
from ..judge.case_verdict import CaseVerdict
from ..judge.causes import PORT, R
from ..judge.comparison import Comparison
from ..judge.rules import MISMATCH, PASSING, Outcome
from ..values.tolerance import gap
from .case_row import causes_by_side
from .examples import example
from .types import CauseRow, Conclusions, Example

LEVEL = 0.05

_MOST_CASES = 3  # where the model must tell a cause from its companions


@dataclass(frozen=True)
class _Use:
    """A cause in one case."""

    word: str
    side: str
    result: CaseVerdict
    words: Conventions  # all those of its side
    alone: bool  # it is the only difference between the two sides

    def outcomes(self) -> Iterator[Outcome]:
        for outcome in self.result.outcomes:
            comparison = outcome.comparison
            numbers = math.isfinite(comparison.port) and math.isfinite(comparison.r)
            compared = outcome.verdict in (*PASSING, MISMATCH)
            if numbers and compared and not comparison.from_r.modelled:
                yield outcome

    def pair(self, comparison: Comparison) -> tuple[float, float]:
        """This side's real number, and what it would be without the cause."""
        real, other = (
            (comparison.r, comparison.port)
            if self.side == R
            else (comparison.port, comparison.r)
        )
        if self.alone:
            return real, other
        model = comparison.port_case.case.model
        assert model
        rest = tuple(word for word in self.words if word != self.word)
        return real, model.value(comparison.sample, rest)

    def gap(self, comparison: Comparison) -> float:
        real, without = self.pair(comparison)
        if math.isnan(without) or comparison.port_case.case.tolerance.agrees(
            without, real
        ):
            return 0.0
        return gap(without, real) if self.side == R else gap(real, without)

    def changes_conclusion(self, comparison: Comparison) -> bool:
        """The two sides conclude differently, and would not but for this cause."""
        if (comparison.port <= LEVEL) == (comparison.r <= LEVEL):
            return False
        real, without = self.pair(comparison)
        return (real <= LEVEL) != (without <= LEVEL)


def _uses(result: CaseVerdict) -> Iterator[_Use]:
    if not (model := result.port_case.case.model):
        return
    own, theirs, shared = causes_by_side(result)
    of_port = result.diagnosis.conventions or result.port_case.expected
    if result.port_case.case.is_pvalue:  # some of R's need no witness here
        theirs = tuple(word for word in model.of_r if word not in shared)
    explained = result.verdict != MISMATCH or bool(result.diagnosis.conventions)
    alone = explained and len(own + theirs) == 1
    yield from (_Use(word, PORT, result, of_port, alone) for word in own)
    yield from (_Use(word, R, result, model.of_r, alone) for word in theirs)


def _measured(uses: Sequence[_Use]) -> list[_Use]:
    """The cases where it acts alone; with none, a few with the fewest companions."""

    def is_inherited(use: _Use) -> bool:
        model = use.result.port_case.case.model
        return bool(model and model.meaning(use.word).inherited)

    direct = [use for use in uses if not is_inherited(use)]
    fewest = sorted(direct, key=lambda use: len(use.words))[:_MOST_CASES]
    return [use for use in direct if use.alone] or fewest


class _Effect(NamedTuple):
    gap: float
    use: _Use
    outcome: Outcome

    @property
    def kind(self) -> str:
        return self.outcome.comparison.sample.kind


def _effects(uses: Sequence[_Use]) -> list[_Effect]:
    """From the smallest."""
    found = (
        _Effect(use.gap(outcome.comparison), use, outcome)
        for use in _measured(uses)
        for outcome in use.outcomes()
    )
    return sorted(found, key=lambda effect: effect.gap)


def _shown(effects: Sequence[_Effect], share: float, port: Port) -> Example | None:
    """The example at this share of the way from the smallest gap to the largest."""
    if not (
        short := [effect for effect in effects if effect.gap and effect.kind != LONG]
    ):
        return None
    effect = short[min(int(share * len(short)), len(short) - 1)]
    found = example(effect.outcome, port)
    found["gap"] = effect.gap
    found["model_without"] = effect.use.pair(effect.outcome.comparison)[1]
    return found


def _conclusions(uses: Sequence[_Use]) -> Conclusions:
    tests = [
        use.changes_conclusion(comparison)
        for use in uses
        if use.result.port_case.case.is_pvalue
        for comparison, _, _ in use.outcomes()
        if comparison.sample.kind in ORDINARY
        and comparison.port_case.case.can_reject(comparison.sample)
    ]
    return {"changed": sum(tests), "of": len(tests)}


def _witness(uses: Sequence[_Use], port: Port) -> Example | None:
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
            s[0].port_case.case.is_pvalue,
            len(s[0].causes),
            len(s[2].comparison.sample),
        ),
    )
    found = example(witness, port)
    found["side"] = cause.side
    found["model_with"], found["model_without"] = cause.with_it, cause.without_it
    return found


def conventions(results: Sequence[CaseVerdict], port: Port) -> list[CauseRow]:
    """Each cause of a difference, from the one that matters most: by the share of
    conclusions that it changes, and then by its usual gap."""
    uses: dict[tuple[str, str], list[_Use]] = {}
    for use in (use for result in results for use in _uses(result)):
        uses.setdefault((use.word, use.side), []).append(use)
    rows = (_row(some, port) for _, some in sorted(uses.items()))
    return sorted((row for row in rows if row), key=_weight, reverse=True)


def _row(uses: Sequence[_Use], port: Port) -> CauseRow | None:
    first = uses[0]
    model = first.result.port_case.case.model
    if not (model and (witness := _witness(uses, port))):
        return None
    meaning, effects = model.meaning(first.word), _effects(uses)
    ordinary = [effect for effect in effects if effect.kind in ORDINARY]
    moved = [effect for effect in ordinary if effect.gap]
    return {
        "name": first.word,
        "side": first.side,
        "says": meaning.says,
        "formula": meaning.formula,
        "cases": [use.result.port_case.id for use in uses],
        "conclusions": _conclusions(uses),
        "ordinary": len(ordinary),
        "moved": len(moved),
        "median_gap": moved[len(moved) // 2].gap if moved else None,
        "largest_gap": moved[-1].gap if moved else None,
        "typical": _shown(moved, 0.5, port),
        "worst": _shown(effects, 1, port),
        "example": witness,
    }


def _weight(row: CauseRow) -> tuple[float, float]:
    changed = row["conclusions"]["changed"] / (row["conclusions"]["of"] or 1)
    often = row["moved"] / (row["ordinary"] or 1)
    return changed, often * min(float(row["median_gap"] or 0), 1)
