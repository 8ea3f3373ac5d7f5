"""Why a case fails: the first diagnosis that holds."""

from collections.abc import Sequence
from contextlib import closing

from ..cases.sample import EDGE, EXTREME, Sample
from ..judge.case_verdict import Diagnosis
from ..judge.rules import MISMATCH, having
from .conventions import by_conventions
from .error_patterns import observed
from .fixes import fixes
from .freedoms import by_a_freedom
from .offered_limits import limited
from .solver import by_a_solver
from .steps import Step, parting_step
from .trials import Trials

_NO_CAUSE = "No small change to either call makes the two agree."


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
    # The search runs the user's code many times, so a known failure is spared it.
    is_worth_it = not (trials.result.is_known_failure or failures[0].strict)
    changes = tuple(fixes(trials, trials.seconds)) if is_worth_it else ()
    if changes and changes[0].is_whole:
        words = ", or with ".join(fix.change for fix in changes)
        sentence = f"It matches with {words}. {changes[0].rest}"
        return Diagnosis(sentence.strip(), fixes=changes)
    sentences = [f"{fix.change} explains a part. {fix.rest}" for fix in changes[:1]]
    step = _step(trials) if is_worth_it else None
    if step:
        sentences.append(step.sentence)
    patterns, offer = observed(outcomes), {}
    if _fails_only_at_the_extremes(trials) and (
        passing := limited(trials.port_case, outcomes)
    ):
        sentences.append(f"Right on ordinary data; it fails only {passing.where}.")
        offer = {**passing.keys(), "reason": sentences[-1]}
    if is_worth_it and not sentences:
        sentences.append(_NO_CAUSE)
    statement = step.statement if step else ""
    return Diagnosis(" ".join(sentences), (), changes[:1], statement, patterns, offer)


def _step(trials: Trials) -> Step | None:
    port_case = trials.port_case
    if not (trials.live and port_case.case.user_defined) or port_case.command:
        return None
    return parting_step(trials, trials.seconds)


def _fails_only_at_the_extremes(trials: Trials) -> bool:
    """Limits could also fence off a short sample or an offset, but a port that fails
    there is wrong on data that its case calls ordinary."""
    if not trials.port_case.case.user_defined:
        return True
    return all(sample.kind == EXTREME for sample in trials.failing)
