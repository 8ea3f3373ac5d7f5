"""The two sides of one case: asks both about samples, and compares what they give."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import chain, islice

from .cases import limits
from .cases.port import PortCase
from .cases.sample import LONG, Sample
from .judge import random_results
from .judge.compare import compare
from .judge.comparison import Comparison
from .judge.difference import Difference
from .judge.rules import Outcome, judge
from .ports.runner import Runner
from .r import repeats
from .r.batches import DEGENERATE, EDGES, MAIN, batches_of, check_names
from .r.reference import Noise, Session
from .values.result import Result
from .values.tolerance import gap
from .values.value import size_of

_SHORT_TIMEOUT = 5.0  # seconds for a sample that the verdict does not depend on
_BEYOND = "beyond"  # the batch of samples beyond the port's limits

# R's results are fetched in parts, so that large ones are not all held at once.
_MOST_IN_A_PART, _NUMBERS_IN_A_PART = 64, 2_000_000
# Once so many gaps have exceeded R's noise, it is not measured for further large ones.
_ENOUGH_FAILURES, _LARGE_GAP = 30, 0.01


def with_short_timeout(port_case: PortCase) -> PortCase:
    return replace(port_case, timeout=min(port_case.timeout, _SHORT_TIMEOUT))


class Sides:
    """Closing it ends R's session."""

    def __init__(self, port_case: PortCase, r: Session, runner: Runner, strict: bool):
        self.port_case, self.r, self.runner = port_case, r, runner
        self._strict = strict
        self._failures = 0
        self._timings: dict[int, float] = {}  # the port's slowest call at each length

    def close(self) -> None:
        self.r.close()

    def outcomes(self, samples: Sequence[Sample]) -> list[Outcome]:
        return list(map(judge, self.comparisons(samples)))

    def comparisons(self, samples: Sequence[Sample]) -> list[Comparison]:
        """A crash on a main sample ends the case."""
        beyond = {s: None for s in samples if limits.excluding(self.port_case, s)}
        batches = batches_of(sample for sample in samples if sample not in beyond)
        found: list[Comparison] = []
        for batch, members in {**batches, _BEYOND: list(beyond)}.items():
            found += self._batch(batch, members)
            if members and _ends_the_case(batch, found[-1]):
                break
        if len(samples) > 1 or any(sample.is_reference for sample in samples):
            check_names(self.port_case.case, [c.from_r for c in found])
        if any(map(random_results.needs_repeats, found)):
            found = random_results.by_distribution(found, self._repeats(found))
        return found

    def _batch(self, batch: str, samples: list[Sample]) -> Iterator[Comparison]:
        if not samples:
            return
        is_optional = batch in (DEGENERATE, _BEYOND)
        asked = with_short_timeout(self.port_case) if is_optional else self.port_case
        with closing(self.runner.results(asked, samples)) as running:
            # The port starts first, and then works ahead while R does.
            from_port = _with_last_repeated(chain([next(running)], running))
            for sample, port, r in zip(samples, from_port, self._from_r(samples)):
                port = self._timed(sample, port)
                noise = partial(self._noise, sample, r) if self.r.has_noise else None
                found = compare(self.port_case, sample, port, r, self._strict, noise)
                self._failures += not all(c.difference.agrees for c in found)
                yield from found[:1] if port.crash or r.crash else found
                if _ends_the_case(batch, found[0]):
                    return

    def _from_r(self, samples: list[Sample]) -> Iterator[Result]:
        """R is not asked about a sample outside the case's domain."""
        case = self.port_case.case
        start, count = 0, 1 if case.user_defined else len(samples)
        while start < len(samples):
            part = samples[start : start + count]
            asked = [sample for sample in part if case.takes(sample)]
            results = self.r.results(asked)
            answers = dict(zip(asked, results))
            if results and results[-1].crash:
                rest = samples[start:]
                yield from (answers.get(sample, results[-1]) for sample in rest)
                return
            yield from (answers.get(sample, Result()) for sample in part)
            largest = max((sum(map(size_of, r.values)) for r in results), default=0)
            start += count
            count = min(_MOST_IN_A_PART, 1 + _NUMBERS_IN_A_PART // (10 * largest + 1))

    def _noise(self, sample: Sample, result: Result, found: Difference) -> Noise | None:
        is_large = _LARGE_GAP < gap(found.worst.port, found.worst.r)
        is_tiny = abs(found.worst.port - found.worst.r) < 1e-6
        if is_large and not is_tiny and self._failures >= _ENOUGH_FAILURES:
            return None
        return self.r.noise(sample, result)

    def _timed(self, sample: Sample, result: Result) -> Result:
        """A port that took no time on shorter samples is not slow on a long one: it
        hangs. Its time may grow with the cube of the length, and by ten times more."""
        n = len(sample)
        if not result.crash:
            self._timings[n] = max(self._timings.get(n, 0), result.seconds)
        elif result.timed_out and sample.kind == LONG and not self.port_case.takes_rows:
            longest = max(self._timings, default=0)
            if longest and (seconds := self._timings[longest]):
                if 10 * seconds * max(n / longest, 1) ** 3 < self.port_case.timeout:
                    crash = f"{result.crash}, though {longest} values took it no time"
                    return Result(crash=crash)
        return result

    def _repeats(self, comparisons: list[Comparison]) -> random_results.Repeats:
        answered = (c for c in comparisons if c.from_r.random and c.r_answered)
        samples = list(dict.fromkeys(c.sample for c in answered if not c.left_out))
        from_r = dict(self.r.repeats(samples))
        # In one run of the port, or one that seeds itself would repeat its draws.
        again = [sample for sample in from_r for _ in range(repeats.COUNT)]
        seeds = [seed for sample in from_r for seed in repeats.seeds(sample)]
        from_port = iter(list(self.runner.results(self.port_case, again, seeds)))
        return {
            sample: (list(islice(from_port, repeats.COUNT)), results)
            for sample, results in from_r.items()
        }


def _with_last_repeated(results: Iterator[Result]) -> Iterator[Result]:
    """The samples after a crash share it."""
    last = Result()
    for last in results:
        yield last
    while True:
        yield last


def _ends_the_case(batch: str, last: Comparison) -> bool:
    if last.from_port.crash and batch in (MAIN, EDGES):
        return True
    return bool(last.from_r.crash) and batch == MAIN
