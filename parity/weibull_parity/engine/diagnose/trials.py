"""Tries a failing case again with one thing changed."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cached_property

from ..cases.port import PortCase
from ..cases.sample import LONG, Sample
from ..errors import UsageError
from ..judge.case_verdict import CaseVerdict, case_verdict
from ..judge.rules import (
    ERROR,
    MISMATCH,
    PASSING,
    Outcome,
    having,
    plainest,
    samples_of,
)
from ..sides import Sides

_PROBES = 4


@dataclass
class Trials:
    result: CaseVerdict
    sides: Callable[[PortCase], Sides]
    live: bool  # so that R's call can be changed too
    seconds: float = 10.0  # for each search that runs the user's code again

    @cached_property
    def port_case(self) -> PortCase:
        return replace(self.result.port_case, known_failures={})

    @cached_property
    def samples(self) -> list[Sample]:
        return samples_of(o for o in self.result.outcomes if not o.comparison.left_out)

    @cached_property
    def failing(self) -> list[Sample]:
        """From the plainest."""
        return samples_of(sorted(having(MISMATCH, self.result.outcomes), key=plainest))

    @cached_property
    def probes(self) -> list[Sample]:
        """A few failing samples, on which most changes can be ruled out."""
        return [s for s in self.failing if s.kind != LONG][:_PROBES] or self.failing[:1]

    def outcomes(self, changed: PortCase, samples: Sequence[Sample]) -> list[Outcome]:
        try:
            with closing(self.sides(changed)) as sides:
                return sides.outcomes(samples)
        except UsageError:  # the change has made a call invalid
            return []

    def _makes_r_random(self, changed: PortCase) -> bool:
        """As `simulate.p.value = TRUE` does. Judging that takes hundreds of calls."""
        was_random = any(o.comparison.from_r.random for o in self.result.outcomes)
        if was_random or changed.case.call == self.port_case.case.call:
            return False
        try:
            with closing(self.sides(changed)) as sides:
                return any(one.random for one in sides.r.results(self.probes[:1]))
        except UsageError:
            return False

    def passes(self, changed: PortCase) -> bool:
        """Whether the whole case does, and by agreeing where it failed. A change that
        only makes R give up on those samples explains nothing."""
        if self._makes_r_random(changed):
            return False
        verdicts = {outcome.verdict for outcome in self.outcomes(changed, self.probes)}
        if verdicts & {MISMATCH, ERROR} or not verdicts & {*PASSING}:
            return False
        outcomes = self.outcomes(changed, self.samples)
        agreeing = set(samples_of(o for o in outcomes if o.verdict in PASSING))
        if 2 * len(agreeing.intersection(self.failing)) <= len(self.failing):
            return False
        return case_verdict(changed, outcomes).verdict in PASSING
