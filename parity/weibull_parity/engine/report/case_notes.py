"""What a reader must know of a case, beside its verdict."""

import math
from collections import Counter
from collections.abc import Iterator

from ..cases.model import Conventions
from ..generate.inputs import Inputs
from ..judge import distributions
from ..judge.case_verdict import CaseVerdict
from ..judge.comparison import DEGENERATE, R_ERROR
from ..judge.known_failures import gap_of
from ..judge.rules import MATCH, MISMATCH, PASSING, by_output, having, samples_of
from ..r import repeats
from ..text import counted, figure, relative, some

_FEW_SAMPLES = 10


def notes(result: CaseVerdict, shared_causes: Conventions) -> Iterator[str]:
    yield from result.notes
    yield from _on_following_r(result, shared_causes)
    yield from _on_random_results(result)
    if isinstance(space := result.port_case.case.domain, Inputs):
        yield from _on_the_samples(result, space)


def _on_following_r(result: CaseVerdict, shared: Conventions) -> Iterator[str]:
    model = result.port_case.case.model
    if (
        not model
        or result.verdict not in PASSING
        or result.outcomes[0].comparison.strict
    ):
        return
    matches = (outcome.comparison for outcome in having(MATCH, result.outcomes))
    if count := sum(not model.account(c.sample, (), c.port).holds for c in matches):
        why = ", ".join(shared or model.of_r or result.port_case.expected)
        yield (
            f"The port matches R on {counted(count, 'sample')} where R departs from "
            f"the definition ({why})."
        )


def _on_random_results(result: CaseVerdict) -> Iterator[str]:
    for output, outcomes in by_output(result.outcomes).items():
        tests = [
            o.comparison.distributions for o in outcomes if o.comparison.distributions
        ]
        if not tests:
            continue
        note = (
            f"{output or 'The result'} is random, so its distribution is compared: "
            f"{repeats.COUNT} calls a side on {counted(len(tests), 'sample')}. A right "
            f"port fails that with a chance below {figure(distributions.FALSE_ALARMS)}."
        )
        caught = {
            "results": tests[0].sensitivity,
            "spread": tests[0].spread_sensitivity,
        }
        for what, error in caught.items():
            if math.isfinite(error):
                note += (
                    f" An error of {relative(error)} in the {what} would have failed."
                )
        yield note


def _on_the_samples(result: CaseVerdict, space: Inputs) -> Iterator[str]:
    samples = samples_of(result.outcomes)
    for scalar in space.scalars:
        if scalar.whole and (scalar.low, scalar.high) in ((0, 1), (-1, 1)):
            yield (
                f"{scalar.name} takes only the whole numbers from {scalar.low} to 1. "
                f"For all numbers between, write between = [{scalar.low:.1f}, 1.0]."
            )
    stopped_early = any(
        c.from_port.crash or c.from_r.crash for c, _, _ in result.outcomes
    )
    if len(samples) < _FEW_SAMPLES and not stopped_early:
        yield f"The inputs allow only {counted(len(samples), 'distinct sample')}."
    refused = samples_of(o for o in result.outcomes if o.reason.startswith(R_ERROR))
    if refused and space.varies_an_example:
        yield f"R refuses {len(refused)} of the {len(samples)} variants of the example."
    if differing := samples_of(o for o in result.outcomes if o.reason == DEGENERATE):
        yield (
            f"R and the port differ on whether there is an answer, on "
            f"{counted(len(differing), 'empty or constant sample')}, such as "
            f"{differing[0].name}. errors = true would make that a failure."
        )


def hiding(result: CaseVerdict) -> str:
    """How a known failure fails in this run, which may not be how it first did."""
    if not result.is_known_failure:
        return ""
    failures = having(MISMATCH, result.outcomes)
    if not failures:
        return f"{result.message}."
    total = len(samples_of(result.outcomes))
    parts = [f"{len(samples_of(failures))} of {counted(total, 'sample')} fail"]
    gaps = [gap_of(failure.comparison) for failure in failures]
    if finite := list(filter(math.isfinite, gaps)):
        parts.append(f"the largest gap is {relative(max(finite))}")
    reasons = Counter(
        o.reason[:150] for o, gap in zip(failures, gaps) if gap == math.inf
    )
    if reasons:
        commonest = [reason for reason, _ in reasons.most_common()]
        parts.append(some([reason[0].lower() + reason[1:] for reason in commonest], 2))
    return "; ".join(parts) + "."
