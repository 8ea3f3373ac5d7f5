"""Why a case fails: the first diagnosis that holds."""

from collections.abc import Sequence
from contextlib import closing

from ..cases.sample import EDGE, EXTREME, Sample
from ..judge.case_verdict import Diagnosis
from ..judge.rules import MISMATCH, having
from .conventions import by_conventions
from .error_patterns import observed
from .freedoms import by_a_freedom
from .offered_limits import limited
from .options import matching_options
from .solver import by_a_solver
from .trials import Trials

_NO_CAUSE = "This case has no model, and no option that was tried makes the two agree."


def diagnosis(trials: Trials) -> Diagnosis:
    result = trials.result
    if not (model := result.port_case.case.model):
        return _without_a_model(trials)
    with closing(trials.sides(result.port_case)) as sides:

        def ask(samples: Sequence[Sample]) -> list[float]:
            return [r.number for r in sides.runner.results(result.port_case, samples)]

        return by_conventions(result, model, ask)


def _without_a_model(trials: Trials) -> Diagnosis:
    """A cause that was reproduced, or else how the error behaves."""
    outcomes = trials.result.outcomes
    failures = [outcome.comparison for outcome in having(MISMATCH, outcomes)]
    if all(c.from_port.crash or c.is_random or c.from_r.random for c in failures):
        return Diagnosis()
    if trials.port_case.case.user_defined:
        # An edge is so regular that a wrong result can be R's in another order.
        only_on_edges = all(sample.kind == EDGE for sample in trials.failing)
        found = None if only_on_edges else by_a_freedom(trials)
        if found := found or by_a_solver(trials):
            return found
    if options := tuple(matching_options(trials)):
        return Diagnosis(f"It matches {', or '.join(options)}.", options=options)
    patterns = observed(outcomes)
    if passing := limited(trials.port_case, outcomes):
        if not _fails_only_at_the_extremes(trials):
            patterns = (f"It fails only {passing.where}.", *patterns)
            return Diagnosis(_NO_CAUSE, patterns=patterns)
        text = f"Right on ordinary data; it fails only {passing.where}."
        return Diagnosis(
            text, patterns=patterns, offer={**passing.keys(), "reason": text}
        )
    return Diagnosis(_NO_CAUSE, patterns=patterns)


def _fails_only_at_the_extremes(trials: Trials) -> bool:
    """Limits could also fence off a short sample or an offset, but a port that fails
    there is wrong on data that its case calls ordinary."""
    if not trials.port_case.case.user_defined:
        return True
    return all(sample.kind == EXTREME for sample in trials.failing)
