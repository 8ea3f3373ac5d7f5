"""A small sample that shows a failure."""

import math

from ..cases.case import InputSpace
from ..cases.sample import Sample
from ..generate.inputs import Inputs
from ..generate.shrink import shrink
from ..judge.rules import MISMATCH, Outcome, having
from ..sides import Sides
from ..values.tolerance import gap

_DRIFT = 30  # times, that a gap may grow while its sample shrinks


def shrunk(failure: Outcome, sides: Sides, space: InputSpace, seed: int) -> Outcome:
    """Hypothesis shrinks a sample that it has drawn. Then rows and digits go."""
    found = {failure.comparison.sample: failure}

    def fails(sample: Sample) -> bool:
        if not sides.port_case.case.takes(sample):
            return False
        for outcome in having(MISMATCH, sides.outcomes([sample])):
            if _is_alike(outcome, failure):
                found[sample] = outcome
                return True
        return False

    sample = failure.comparison.sample
    if sample.by_hypothesis:
        from ..generate import drawing  # Hypothesis is slow to import

        sample = drawing.shrunk(sample, space, seed, fails)
    examples = space.examples if isinstance(space, Inputs) else []
    fixed = [example.name for example in examples if not example.vary]
    return found[shrink(sample, fails, fixed)]


def _is_alike(new: Outcome, first: Outcome) -> bool:
    """Whether it is the same failure, and not another that a tiny sample brings."""
    if _kind(new) != _kind(first):
        return False
    if not first.comparison.port_case.case.user_defined:
        return True
    before, now = (gap(o.comparison.port, o.comparison.r) for o in (first, new))
    return now <= _DRIFT * before or not math.isfinite(before)


def _kind(failure: Outcome) -> tuple[str, str, str, bool]:
    comparison = failure.comparison
    words = "" if comparison.difference.misshapen else failure.reason.partition(":")[0]
    is_degenerate = comparison.sample.is_degenerate
    return words, comparison.from_port.where, comparison.output.name, is_degenerate
