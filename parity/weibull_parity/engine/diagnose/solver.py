"""Whether the gap is that of a solver which stops early.

R is run again with its stopping rules tightened, and then the port with SciPy's. If
the gap closes, the cause is reproduced, and a tolerance is offered for those outputs.
"""

import math
from collections.abc import Sequence
from contextlib import closing
from statistics import median
from typing import NamedTuple

from ..cases.port import PortCase
from ..cases.sample import Sample
from ..judge.case_verdict import Diagnosis
from ..judge.comparison import Comparison
from ..judge.rules import MISMATCH, Outcome, having
from ..r.session import LiveSession, RError
from ..text import figure, listed
from ..values.tolerance import gap
from ..values.value import number, strings_of
from . import error_patterns
from .offered_tolerance import LOOSEST, offer
from .tight_scipy import RULE, with_tight_solvers
from .trials import Trials

_RULES = (1e-15, 1e-12, 1e-9, 1e-7)  # some solvers give up under the tightest
_NEARER = 10  # times, that the two sides must come
_MOST = 0.75  # of the failures of an output
_FEWEST = 10  # errors, to tell that they scatter


class Found(NamedTuple):
    words: str
    covered: list[Comparison]  # the failures that the solver accounts for


class Retry(NamedTuple):
    """A failure, and the same comparison under the tight rules."""

    failure: Comparison
    tight: Comparison | None

    @property
    def before(self) -> float:
        return gap(self.failure.port, self.failure.r)

    @property
    def after(self) -> float:
        return gap(self.tight.port, self.tight.r) if self.tight else math.inf

    @property
    def is_reproduced(self) -> bool:
        if self.tight and self.tight.equal:
            return self.before < math.inf
        return _NEARER * self.after < self.before < math.inf


def by_a_solver(trials: Trials) -> Diagnosis | None:
    failures = [o.comparison for o in having(MISMATCH, trials.result.outcomes)]
    failures = [failure for failure in failures if not failure.sample.is_degenerate]
    gaps = [gap(c.port, c.r) for c in failures]
    if not gaps or median(gaps) > LOOSEST:
        return None
    found = _in_r(trials, failures) or _in_the_port(trials, failures)
    if not found:
        return None
    return Diagnosis(found.words, offer=offer(trials, found.covered, found.words))


def _in_r(trials: Trials, failures: list[Comparison]) -> Found | None:
    for rule in _RULES if trials.live else ():
        tightened, outcomes = _with_tight_rules(
            trials, trials.port_case, trials.failing, rule
        )
        if not tightened:
            return None
        retries = _retries(failures, outcomes)
        lead = f"R's solver stops early. With {listed(tightened)} at {figure(rule)}, "
        found = _closes_the_gap(retries, lead + "R's answer moves to the port's")
        if found := found or _scatter_alike(retries, lead):
            return found
    return None


def stops_early(
    trials: Trials, port_case: PortCase, failures: list[Comparison]
) -> list[str]:
    """The rules of R that account for these failures of a changed case, if any do."""
    samples = list(dict.fromkeys(failure.sample for failure in failures))
    for rule in _RULES:
        tightened, outcomes = _with_tight_rules(trials, port_case, samples, rule)
        own = _by_output(_retries(failures, outcomes))
        if not tightened or all(_is_reproduced(o) or _scatters(o) for o in own):
            return tightened
    return []


def _in_the_port(trials: Trials, failures: list[Comparison]) -> Found | None:
    changed = with_tight_solvers(trials.port_case, list(trials.failing[0].inputs))
    if not changed:
        return None
    tried = _retries(failures, trials.outcomes(changed, trials.probes))
    if not any(retry.is_reproduced for retry in tried):
        return None
    lead = (
        "The port's solver stops early. With SciPy's stopping rules at "
        f"{figure(RULE)}, the port's answer moves to R's"
    )
    outcomes = trials.outcomes(changed, trials.failing)
    return _closes_the_gap(_retries(failures, outcomes), lead)


def _retries(failures: list[Comparison], outcomes: list[Outcome]) -> list[Retry]:
    tight = {(c.sample, c.output.name): c for c, _, _ in outcomes}
    return [Retry(c, tight.get((c.sample, c.output.name))) for c in failures]


def _with_tight_rules(
    trials: Trials, port_case: PortCase, samples: list[Sample], rule: float
) -> tuple[list[str], list[Outcome]]:
    """The rules that R used, and the outcomes on these samples."""
    with closing(trials.sides(port_case)) as sides:
        assert isinstance(sides.r, LiveSession)
        try:
            inputs = list(samples[0].inputs)
            sides.r.ask("solver.R", "parity_tighten", number(rule), inputs=inputs)
            sides.r.has_noise = False  # only the gaps are of use
            outcomes = sides.outcomes(samples)
            return (
                strings_of(sides.r.ask("solver.R", "parity_tightened")) or [],
                outcomes,
            )
        except RError:
            return [], []


def _by_output(retries: Sequence[Retry]) -> list[list[Retry]]:
    found: dict[str, list[Retry]] = {}
    for retry in retries:
        found.setdefault(retry.failure.output.name, []).append(retry)
    return list(found.values())


def _is_reproduced(own: Sequence[Retry]) -> bool:
    return sum(retry.is_reproduced for retry in own) >= _MOST * len(own)


def _closes_the_gap(retries: Sequence[Retry], lead: str) -> Found | None:
    if not all(map(_is_reproduced, _by_output(retries))):
        return None
    reproduced = [retry for retry in retries if retry.is_reproduced]
    before = figure(median(retry.before for retry in reproduced), 1)
    after = figure(median(retry.after for retry in reproduced), 1)
    words = f"{lead}: the usual gap falls from {before} to {after}."
    return Found(words, [retry.failure for retry in reproduced])


def _scatter_alike(retries: Sequence[Retry], lead: str) -> Found | None:
    """A port's own solver stops early too, so R cannot come all the way to it."""
    if not all(_is_reproduced(own) or _scatters(own) for own in _by_output(retries)):
        return None
    near = [retry for retry in retries if retry.after < LOOSEST or retry.is_reproduced]
    moved = figure(median(_moves_of_r(near) or [0]), 1)
    after = figure(median(retry.after for retry in near), 1)
    words = (
        f"R's answer usually moves by {moved}. The port is then {after} away, with "
        "errors of both signs that follow no rule."
    )
    return Found(lead + words, [retry.failure for retry in near])


def _moves_of_r(retries: Sequence[Retry]) -> list[float]:
    return [
        gap(failure.r, tight.r)
        for failure, tight in retries
        if tight and tight.label == failure.label
    ]


def _scatters(own: Sequence[Retry]) -> bool:
    """Around R's tight answer, and not much more than R's usual answer does."""
    tight = [r.tight for r in own if r.tight and r.after < LOOSEST]
    if len(tight) < max(_MOST * len(own), _FEWEST):
        return False
    if median(r.after for r in own) > _NEARER * median(_moves_of_r(own) or [0]):
        return False
    # A mistake errs to one side, in size if not in sign, or in one of the elements.
    for label in {comparison.label for comparison in tight}:
        some = [c for c in tight if c.label == label]
        sides = [c.port > c.r for c in some], [abs(c.port) > abs(c.r) for c in some]
        if len(some) >= _FEWEST and any(map(_is_lopsided, sides)):
            return False
    pairs = [error_patterns.Pair(c.sample, c.port, c.r, True) for c in tight]
    return not error_patterns.rule(pairs)


def _is_lopsided(sides: Sequence[bool]) -> bool:
    return not 0.1 <= sum(sides) / len(sides) <= 0.9
