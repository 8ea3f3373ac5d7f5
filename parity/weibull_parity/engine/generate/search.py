"""Lets Hypothesis look for a failure, by steering to the largest unexplained error."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count

import hypothesis
from hypothesis import Phase

from ..cases.case import InputSpace
from ..cases.sample import Sample
from ..judge.rules import MISMATCH, PASSING, Outcome
from ..judge.sensitivity import unexplained
from . import strategies
from .drawing import Enough, run_hypothesis
from .recipes import LARGEST_N

_FEWEST, _MOST = 20, 400  # examples in one round
_SHRINK_SECONDS = 5.0
_PHASES = (Phase.generate, Phase.target, Phase.shrink)


@dataclass
class Search:
    """The search of one case, in rounds with seeds of their own."""

    space: InputSpace
    extremes: bool  # whether the port takes them
    outcomes: Callable[[Sequence[Sample]], Sequence[Outcome]]
    tried: int = 0
    failure: Outcome | None = None  # the last one is the one that Hypothesis has shrunk
    end: float = 0.0

    def run(self, seconds: float, seed: int) -> None:
        self.end = time.monotonic() + seconds
        extremes = self.extremes and strategies.takes_extremes(self.space)
        strategy = strategies.samples(self.space, LARGEST_N, extremes)
        examples = int(min(max(40 * seconds, _FEWEST), _MOST))
        for number in count():
            if self.failure or time.monotonic() > self.end:
                return
            run_hypothesis(self._test, strategy, seed + number, examples, _PHASES)

    def _test(self, sample: Sample) -> None:
        if time.monotonic() > self.end:
            raise Enough
        self.tried += 1
        outcomes = self.outcomes([sample])
        for outcome in outcomes:
            comparison = outcome.comparison
            if outcome.verdict == MISMATCH and not comparison.from_port.timed_out:
                if not self.failure:
                    self.end = time.monotonic() + _SHRINK_SECONDS
                self.failure = outcome
                raise AssertionError
        errors = [unexplained(o) for o in outcomes if o.verdict in PASSING]
        hypothesis.target(math.log10(min(max([1e-12, *errors]), 1.0)))
