"""Runs Hypothesis so that a seed settles what it draws, and it leaves no files."""

import tempfile
import warnings
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from unittest import mock

import hypothesis
from hypothesis import Phase, configuration
from hypothesis.strategies import SearchStrategy

from ..cases.case import InputSpace
from ..cases.sample import Sample
from . import strategies

SAMPLES_FOR_A_CASE = 10

_LARGEST_N = 100
_MOST_TRIES = 60  # for those samples, as a space may not hold every recipe
_MOST_SHRINKS = 200


class Enough(BaseException):
    """Ends a run of Hypothesis, which would take an Exception for a failure."""


@contextmanager
def _undisturbed() -> Iterator[None]:
    with ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings(action="ignore"))
        # Hypothesis keeps caches in the working folder unless it is given another.
        configuration.set_hypothesis_home_dir(
            stack.enter_context(tempfile.TemporaryDirectory())
        )
        stack.callback(configuration.set_hypothesis_home_dir, None)
        # Newer versions also draw constants from whichever modules are imported, so
        # that a sample would depend on what ran before.
        with suppress(ImportError, AttributeError):
            providers = import_module("hypothesis.internal.conjecture.providers")
            stack.enter_context(
                mock.patch.object(
                    providers.HypothesisProvider, "_maybe_draw_constant", _no_constant
                )
            )
        yield


def _no_constant(*arguments: object, **keywords: object) -> None:
    return None


def run_hypothesis(
    test: Callable[[Sample], None],
    strategy: SearchStrategy[Sample | None],
    seed: int,
    examples: int,
    phases: Sequence[Phase],
) -> None:
    """The test fails by raising `AssertionError`, and stops the run by `Enough`."""

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=examples,
        database=None,
        deadline=None,
        derandomize=False,
        report_multiple_bugs=False,
        phases=phases,
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(strategy)
    def holds(sample: Sample | None) -> None:
        if sample is not None:
            test(sample)

    endings = (Enough, AssertionError, hypothesis.errors.HypothesisException)
    with _undisturbed(), suppress(*endings):
        holds()


def _run_for(space: InputSpace, seed: int, test: Callable[[Sample], None]) -> None:
    strategy = strategies.samples(space, _LARGEST_N, strategies.takes_extremes(space))
    own_seed = seed * 2**32 + zlib.crc32(space.key.encode(errors="replace"))
    run_hypothesis(
        test, strategy, own_seed, _MOST_TRIES, [Phase.generate, Phase.shrink]
    )


def drawn(space: InputSpace, seed: int) -> list[Sample]:
    """Hypothesis's share of a live run. They are drawn first, and then go to R and to
    the port in one batch with the other samples."""
    found: dict[str, Sample] = {}

    def keep(sample: Sample) -> None:
        found.setdefault(sample.encoded, sample)
        if len(found) == SAMPLES_FOR_A_CASE:
            raise Enough

    _run_for(space, seed, keep)
    return list(found.values())


def shrunk(
    failing: Sample, space: InputSpace, seed: int, fails: Callable[[Sample], bool]
) -> Sample:
    """Draws again as `drawn` did, and lets Hypothesis shrink the sample that failed."""
    smallest: list[Sample] = []
    tries = 0

    def test(sample: Sample) -> None:
        nonlocal tries
        if not smallest and sample.encoded != failing.encoded:
            return
        if (tries := tries + 1) > _MOST_SHRINKS:
            raise Enough
        if fails(sample):
            smallest.append(sample)
            raise AssertionError

    _run_for(space, seed, test)
    return smallest[-1] if smallest else failing
