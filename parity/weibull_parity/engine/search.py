"""Lets Hypothesis look for a failure, by steering to the largest unexplained error."""

import math
import tempfile
import time
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import count

import hypothesis
from hypothesis import Phase, configuration

from . import strategies
from .gate import Gate, hurried
from .judge import MISMATCH, PASSING, Outcome
from .ports import Entry
from .recipes import LARGEST_N
from .samples import EXTREME, Sample
from .sensitivity import unexplained

_FEWEST, _MOST = 20, 400  # examples in one round of one case
_SHRINK_SECONDS = 5.0


class _TimeUp(BaseException):
    """Not an Exception, so that Hypothesis does not take it for a failure."""


@dataclass
class Searched:
    """The number of samples tried for each entry, and the failures."""

    tried: dict[str, int] = field(default_factory=dict)
    failures: dict[str, Outcome] = field(default_factory=dict)


@contextmanager
def _scratch_home() -> Iterator[None]:
    """Hypothesis keeps caches in the working folder unless it is given another."""
    with tempfile.TemporaryDirectory() as home, warnings.catch_warnings(
        action="ignore"
    ):
        configuration.set_hypothesis_home_dir(home)
        try:
            yield
        finally:
            configuration.set_hypothesis_home_dir(None)


def _round(
    gate: Gate, entry: Entry, examples: int, seed: int, end: float, found: Searched
) -> None:
    """One run of Hypothesis. Its last failure is the one that it has shrunk."""
    wide = entry.case.domain.adapt(Sample.of("", EXTREME, range(1, 501))) is not None
    hurry = hurried(entry)

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=examples,
        database=None,
        deadline=None,
        derandomize=False,
        report_multiple_bugs=False,
        phases=[Phase.generate, Phase.target, Phase.shrink],
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(
        strategies.samples(entry.case, LARGEST_N, wide and entry.extremes)
    )
    def holds(sample: Sample | None) -> None:
        nonlocal end
        if time.monotonic() > end:
            raise _TimeUp
        if sample is None:
            return
        found.tried[entry.id] = found.tried.get(entry.id, 0) + 1
        outcomes = gate.outcomes(hurry, sample)
        for outcome in outcomes:
            if outcome.verdict == MISMATCH and not outcome.facts.reply.timed_out:
                if entry.id not in found.failures:
                    end = time.monotonic() + _SHRINK_SECONDS
                found.failures[entry.id] = outcome
                raise AssertionError
        errors = [unexplained(o) for o in outcomes if o.verdict in PASSING]
        hypothesis.target(math.log10(min(max([1e-12, *errors]), 1.0)))

    with suppress(_TimeUp, AssertionError, hypothesis.errors.HypothesisException):
        holds()


def search(gate: Gate, entries: Sequence[Entry], seconds: float) -> Searched:
    """Each case gets an even share of the time, in rounds with seeds of their own."""
    found, end = Searched(), time.monotonic() + seconds
    askable = [e for e in entries if gate.reference.live or e.case.model]
    waiting = [entry for entry in askable if not entry.case.simulated]
    with _scratch_home():
        for place, entry in enumerate(waiting):
            share = (end - time.monotonic()) / (len(waiting) - place)
            until = time.monotonic() + share
            examples = int(min(max(40 * share, _FEWEST), _MOST))
            for number in count():
                if time.monotonic() > until or entry.id in found.failures:
                    break
                seed = gate.settings.seed * 2**32 + place * 2**16 + number
                _round(gate, entry, examples, seed, until, found)
    return found
