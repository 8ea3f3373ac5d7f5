"""Whether the gap is that of a solver in R, which stops before the port's does.

R is run again with its stopping rules tightened. If its answers then move to the
port's, the cause is reproduced, and a tolerance is offered for the outputs concerned.
"""

import math
from collections.abc import Sequence
from contextlib import closing
from statistics import median

from ..judge.case_verdict import Diagnosis, case_verdict
from ..judge.comparison import Comparison
from ..judge.rules import MISMATCH, PASSING, Outcome, having
from ..r.session import LiveSession, RError
from ..text import figure, listed
from ..values.tolerance import Tolerance, gap
from ..values.value import number, strings_of
from .freedoms import output_keys, with_outputs
from .offered_limits import limited
from .trials import Trials

_RULES = (1e-15, 1e-12, 1e-9)  # some solvers give up under the tightest
_NEARER = 10  # times, that R must come to the port
_MARGIN = 30  # for other seeds, beyond the largest gap of this one
_LOOSEST = 0.01


def by_a_solver(trials: Trials) -> Diagnosis | None:
    failures = [o.comparison for o in having(MISMATCH, trials.result.outcomes)]
    gaps = [gap(c.port, c.r) for c in failures]
    if not trials.live or median(gaps) > _LOOSEST:
        return None
    for rule in _RULES:
        tightened, outcomes = _with_tight_rules(trials, rule)
        if not tightened:
            return None
        if reproduced := _reproduced(failures, outcomes):
            before = median(gap(c.port, c.r) for c in reproduced)
            after = median(reproduced.values())
            sentence = (
                f"R's solver stops early. With {listed(tightened)} at {figure(rule)}, "
                "R's answer moves to the port's: the usual gap falls from "
                f"{figure(before, 1)} to {figure(after, 1)}."
            )
            return Diagnosis(sentence, offer=_offer(trials, list(reproduced), sentence))
    return None


def _with_tight_rules(trials: Trials, rule: float) -> tuple[list[str], list[Outcome]]:
    """The rules that R used, and the outcomes on the failing samples."""
    with closing(trials.sides(trials.port_case)) as sides:
        assert isinstance(sides.r, LiveSession)
        try:
            inputs = list(trials.failing[0].inputs)
            sides.r.ask("solver.R", "parity_tighten", number(rule), inputs=inputs)
            sides.r.has_noise = False  # only the gaps are of use
            outcomes = sides.outcomes(trials.failing)
            return (
                strings_of(sides.r.ask("solver.R", "parity_tightened")) or [],
                outcomes,
            )
        except RError:
            return [], []


def _reproduced(
    failures: Sequence[Comparison], tight: Sequence[Outcome]
) -> dict[Comparison, float]:
    """The failures that the tight rules explain, with the gap that is left. None are,
    unless most of those of every failing output are."""
    left = {(c.sample, c.output.name): gap(c.port, c.r) for c, _, _ in tight}
    found = {}
    for failure in failures:
        after = left.get((failure.sample, failure.output.name), math.inf)
        if _NEARER * after < gap(failure.port, failure.r) < math.inf:
            found[failure] = after
    for name in {failure.output.name for failure in failures}:
        own = [failure for failure in failures if failure.output.name == name]
        if sum(failure in found for failure in own) < 0.75 * len(own):
            return {}
    return found


def _offer(trials: Trials, reproduced: list[Comparison], reason: str) -> dict:
    """With limits too, where R's solver is further off on a few unusual samples."""
    names = dict.fromkeys(comparison.output.name for comparison in reproduced)
    tolerances = {
        name: _tolerance([c for c in reproduced if c.output.name == name], reason)
        for name in names
    }
    changes = {name: {"tolerance": each} for name, each in tolerances.items()}
    loosened = with_outputs(trials.port_case, changes)
    added = {name: {"tolerance": _keys(each)} for name, each in tolerances.items()}
    keys = output_keys(trials.port_case, added)
    outcomes = trials.outcomes(loosened, trials.samples)
    if case_verdict(loosened, outcomes).verdict in PASSING:
        return keys
    if having(MISMATCH, outcomes) and (passing := limited(loosened, outcomes)):
        why = f"R's solver stops further from the answer {passing.where}."
        return {**keys, **passing.keys(), "reason": why}
    return {}


def _tolerance(failures: list[Comparison], reason: str) -> Tolerance:
    """A number that can lie near zero needs an absolute part, and then the relative
    one need only cover the others."""
    failures = [c for c in failures if gap(c.port, c.r) < 1] or failures
    largest = max(gap(c.port, c.r) for c in failures)
    crosses_zero = min(c.r for c in failures) < 0 < max(c.r for c in failures)
    if not crosses_zero and _MARGIN * largest <= _LOOSEST:
        return Tolerance(
            _rounded_up(_MARGIN * largest), reason=reason, follows_noise=True
        )
    usual = median(abs(c.r) for c in failures)
    errors = sorted(abs(c.port - c.r) / (abs(c.r) + usual) for c in failures)
    relative = min(_rounded_up(_MARGIN * errors[-1]), _LOOSEST)
    return Tolerance(relative, float(f"{relative * usual:.1g}"), reason)


def _rounded_up(size: float) -> float:
    return float(f"1e{math.ceil(math.log10(size))}")


def _keys(tolerance: Tolerance) -> dict:
    absolute = {} if tolerance.follows_noise else {"absolute": tolerance.absolute}
    return {"relative": tolerance.relative, **absolute, "reason": tolerance.reason}
