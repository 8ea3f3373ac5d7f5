"""The gate: takes each case from its samples to its verdict and its diagnosis."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from itertools import groupby

from .cases import limits
from .cases.case import Case, InputSpace
from .cases.port import Port, PortCase
from .cases.sample import INVALID, STRESS, Sample
from .cases.user_data import sample_for
from .diagnose.counterexample import shrunk
from .diagnose.diagnosis import diagnosis
from .diagnose.error_patterns import still_true
from .diagnose.trials import Trials
from .errors import UsageError
from .generate.failure_database import Failures
from .generate.sampling import chosen
from .judge.case_verdict import CaseVerdict, case_verdict
from .judge.comparison import Comparison
from .judge.known_failures import NOW_PASSES
from .judge.rules import MISMATCH, STALE, Outcome, judge
from .ports.runner import Runner
from .r.branches import Branches
from .r.live import LiveR
from .r.recording import Recording
from .r.reference import Reference
from .settings import Settings
from .sides import Sides, with_short_timeout
from .suite import Suite
from .values.result import Result


class Gate:
    """Checks one port against one reference. Closing it stops every process."""

    def __init__(
        self,
        port: Port,
        reference: Reference,
        suite: Suite = Suite(),
        settings: Settings = Settings(),
        earlier_failures: Failures | None = None,
    ):
        self.port, self.reference = port, reference
        self.suite, self.settings = suite, settings
        self.runner = Runner(port)
        self.earlier_failures = earlier_failures or {}  # which are tried first
        self.without_data: dict[str, str] = {}  # why a case cannot take the user's
        self.branches: dict[str, Branches | None] = {}  # of R's code, by the case's id

    def __enter__(self) -> "Gate":
        return self

    def __exit__(self, *exception: object) -> None:
        self.runner.close()
        self.reference.close()

    def sides(self, port_case: PortCase) -> Sides:
        """The caller closes it."""
        session = self.reference.session(port_case.case)
        return Sides(port_case, session, self.runner, self.port.strict)

    def can_ask(self, case: Case) -> bool:
        """About a new sample. Without live R, the model stands in for R."""
        return self.reference.live or case.model is not None

    def space(self, case: Case) -> InputSpace:
        if isinstance(self.reference, LiveR):
            return self.reference.sampler.space(case)
        return case.domain

    def outcomes(self, port_case: PortCase, *samples: Sample) -> list[Outcome]:
        """On these samples, in place of the run's."""
        return list(map(judge, self._comparisons(port_case, samples)))

    def verdicts(self, port_cases: Sequence[PortCase]) -> Iterator[CaseVerdict]:
        """Other threads drive R and the port through the cases ahead, while this one
        judges. A function of this process is called in this thread."""
        plans = [(port_case, self._samples(port_case)) for port_case in port_cases]
        self._check_data_is_used(port_cases)
        threads = ThreadPoolExecutor(self.settings.jobs)
        try:
            ahead = {
                port_case: threads.submit(self._with_aimed, port_case, samples)
                for port_case, samples in plans
                if not port_case.is_local
            }

            def verdict(port_case: PortCase, samples: list[Sample]) -> CaseVerdict:
                if port_case.is_local:
                    comparisons = self._with_aimed(port_case, samples)
                else:
                    comparisons = ahead.pop(port_case).result()
                return case_verdict(port_case, list(map(judge, comparisons)))

            for _, table in groupby(plans, lambda plan: plan[0].heading):
                yield from self._with_shared_failures(
                    [verdict(*plan) for plan in table]
                )
        finally:
            threads.shutdown(wait=False, cancel_futures=True)

    def _comparisons(
        self, port_case: PortCase, samples: Sequence[Sample]
    ) -> list[Comparison]:
        with closing(self.sides(port_case)) as sides:
            return sides.comparisons(samples)

    def _with_aimed(
        self, port_case: PortCase, samples: Sequence[Sample]
    ) -> list[Comparison]:
        comparisons = self._comparisons(port_case, samples)
        return comparisons + self.aimed(port_case, comparisons)

    def aimed(
        self, port_case: PortCase, comparisons: Sequence[Comparison], turn: int = 0
    ) -> list[Comparison]:
        """Notes the branches of R's code that these reach, and compares new samples
        that are aimed at the others. A recording holds such samples already."""
        case, r = port_case.case, self.reference
        if isinstance(r, Recording):
            self.branches[port_case.id] = r.recorded(case).branches
        elif isinstance(r, LiveR) and not case.user_defined:
            self.branches[port_case.id] = r.recorded_branches(case)
        elif isinstance(r, LiveR) and (answers := _to_trace(comparisons)):
            self.branches[port_case.id], samples = r.follow(
                case, answers, lambda s: not limits.excluding(port_case, s), turn
            )
            return self._comparisons(port_case, samples) if samples else []
        return []

    def _with_shared_failures(self, table: list[CaseVerdict]) -> list[CaseVerdict]:
        """A known failure of all the choices is stale once none of them fails."""
        first = table[0].port_case
        choices = [c for c in self.port.cases.values() if c.heading == first.heading]
        is_shared = any(known.is_shared for known in first.known_failures.values())
        all_pass = all(
            result.passed and not result.is_known_failure for result in table
        )
        if is_shared and all_pass and len(table) == len(choices):
            return [replace(table[0], verdict=STALE, message=NOW_PASSES), *table[1:]]
        return table

    def _samples(self, port_case: PortCase) -> list[Sample]:
        case = port_case.case
        usual = chosen(case, self.reference.samples(case), self.settings.examples)
        samples = [
            *self._earlier(port_case, usual),
            *self._data(port_case, usual),
            *usual,
        ]
        if not self.port.strict:
            return [sample for sample in samples if sample.kind != STRESS]
        invalid = (sample for sample in self.suite.fixed() if sample.kind == INVALID)
        return samples + [s for s in map(case.domain.adapt, invalid) if s is not None]

    def _earlier(self, port_case: PortCase, usual: list[Sample]) -> list[Sample]:
        """The case's inputs may have changed since a sample was saved."""
        case, names = port_case.case, [list(sample.inputs) for sample in usual[:1]]
        saved = (
            self.earlier_failures.get(port_case.id, ()) if self.can_ask(case) else ()
        )
        return [s for s in saved if list(s.inputs) in names and case.takes(s)]

    def _data(self, port_case: PortCase, usual: list[Sample]) -> list[Sample]:
        if not (data := self.settings.data):
            return []
        try:
            if not self.can_ask(port_case.case):
                raise UsageError("the case has no model, and so needs live R.")
            return [sample_for(port_case.case, data, next(iter(usual), None))]
        except UsageError as error:
            self.without_data[port_case.id] = str(error)
            return []

    def _check_data_is_used(self, port_cases: Sequence[PortCase]) -> None:
        if port_cases and all(one.id in self.without_data for one in port_cases):
            why = self.without_data[port_cases[0].id]
            raise UsageError(f"No chosen case can take the data: {why}")

    def diagnosed(self, result: CaseVerdict) -> CaseVerdict:
        """A mismatch with its diagnosis, and with a small sample that shows it."""
        if result.verdict != MISMATCH or not (failure := result.counterexample):
            return result
        seconds = self.settings.diagnosis_seconds
        found = diagnosis(Trials(result, self.sides, self.reference.live, seconds))
        if not (failure.comparison.sample.is_reference and result.port_case.case.model):
            failure = self.shrunk(failure)
            patterns = still_true(found.patterns, [*result.outcomes, failure])
            found = replace(found, patterns=patterns)
        return replace(result, counterexample=failure, diagnosis=found)

    def shrunk(self, failure: Outcome) -> Outcome:
        comparison = failure.comparison
        case = comparison.port_case.case
        is_random = comparison.is_random or comparison.from_r.random
        if comparison.from_port.crash or is_random or not self.can_ask(case):
            return failure
        with closing(self.sides(with_short_timeout(comparison.port_case))) as sides:
            return shrunk(failure, sides, self.space(case), self.reference.seed)


def _to_trace(comparisons: Sequence[Comparison]) -> dict[Sample, Result]:
    """R's side of the samples that count. There are none if a crash ended the case."""
    counted = [c for c in comparisons if not c.left_out]
    crashes = (c for c in counted if c.from_port.crash or c.from_r.crash)
    if any(not comparison.sample.is_degenerate for comparison in crashes):
        return {}
    return {c.sample: c.from_r for c in counted if not c.from_r.crash}
