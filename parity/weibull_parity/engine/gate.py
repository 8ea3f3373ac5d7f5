"""The gate: asks the port and R about each case's samples, and has them judged."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial
from threading import Semaphore
from typing import NamedTuple

from . import diagnose, limits, switches
from .conclude import CaseResult, conclude, having
from .judge import MISMATCH, Outcome, judge
from .ports import Entry, Port, Reply
from .ports.runner import ANY_TIME, Runner, Turn, is_local
from .reference import Answer, Reference
from .reference.choose import Settings, samples_for
from .samples import INVALID, LONG, STRESS, Sample
from .shrink import shrink
from .split import comparisons
from .suite import Suite

_R_WORKERS = 2
_HURRIED = 5.0  # seconds for a sample that the verdict does not depend on


class Plan(NamedTuple):
    """A case's samples. The port or R may be too slow for the `long` ones, and the
    port is free to hang on those `beyond` its limits."""

    main: list[Sample]
    long: list[Sample]
    beyond: list[Sample]


class Gate:
    """Checks one port against one reference. Closing it stops every process.

    `saved` are samples that failed before, by entry. They are tried first.
    """

    def __init__(
        self,
        port: Port,
        reference: Reference,
        suite: Suite,
        settings: Settings = Settings(),
        saved: Mapping[str, Sequence[Sample]] | None = None,
    ):
        self.port, self.reference = port, reference
        self.suite, self.settings = suite, settings
        self.runner = Runner(port)
        self.saved = saved or {}

    def __enter__(self) -> "Gate":
        return self

    def __exit__(self, *exception: object) -> None:
        self.runner.close()
        self.reference.close()

    def verdicts(self, entries: Sequence[Entry]) -> Iterator[CaseResult]:
        """R and the port work ahead, in their processes, while the model judges.

        The port's threads take turns on one core, so that the next request is always
        ready. While the judge waits for them, it lends them its own core.
        """
        r_queue, port_queue = ThreadPoolExecutor(_R_WORKERS), ThreadPoolExecutor(3)
        cores = Semaphore()
        try:
            jobs = [(entry, self._plan(entry)) for entry in entries]
            answers = [r_queue.submit(self._answers, *job) for job in jobs]
            ahead = {
                entry: port_queue.submit(self._replies, entry, plan, cores)
                for entry, plan in jobs
                if not is_local(entry)  # a function of this process stays in its thread
            }
            for (entry, plan), answer in zip(jobs, answers):
                if (reply := ahead.get(entry)) and not reply.done():
                    cores.release()
                    wait([reply])
                    cores.acquire()
                replies = reply.result() if reply else self._replies(entry, plan)
                yield conclude(entry, self._judged(entry, replies, answer.result()))
        finally:
            for queue in (r_queue, port_queue):
                queue.shutdown(wait=False, cancel_futures=True)

    def outcomes(self, entry: Entry, *samples: Sample) -> list[Outcome]:
        """On further samples. Without live R, the model stands in for R."""
        plan = Plan([*samples], [], [])
        given = self._replies(entry, plan), self._answers(entry, plan)
        return self._judged(entry, *given)

    def _plan(self, entry: Entry) -> Plan:
        case, data = entry.case, self.settings.data
        own = case.domain.adapt(data) if data else None
        samples = samples_for(case, self.reference, self.settings)
        if self.reference.live or case.model:
            # The case's inputs may have changed since a sample was saved.
            inputs = [list(sample.inputs) for sample in samples[:1]]
            saved = (
                s for s in self.saved.get(entry.id, ()) if list(s.inputs) in inputs
            )
            samples = [
                *filter(case.takes, saved),
                *filter(None, [own]),
                *samples,
            ]
        if self.port.strict:
            invalid = (s for s in self.suite.fixed() if s.kind == INVALID)
            samples += [s for s in map(case.domain.adapt, invalid) if s is not None]
        plan = Plan([], [], [])
        for sample in samples:
            if limits.excluding(entry, sample):
                plan.beyond.extend([sample] * (sample.kind != STRESS))
            elif self.port.strict or sample.kind != STRESS:
                (plan.long if sample.kind == LONG else plan.main).append(sample)
        return plan

    def _replies(
        self, entry: Entry, plan: Plan, turn: Turn = ANY_TIME
    ) -> dict[Sample, Reply]:
        found = dict(zip(plan.main, self.runner.replies(entry, plan.main, turn)))
        if not any(reply.fatal for reply in found.values()):
            for asked, samples in ((entry, plan.long), (hurried(entry), plan.beyond)):
                replies = self.runner.replies(asked, samples, turn)
                found |= zip(samples, replies + replies[-1:] * len(samples))
        return found

    def _answers(self, entry: Entry, plan: Plan) -> dict[Sample, Answer]:
        case, samples = entry.case, plan.main + plan.beyond + plan.long
        asked = sorted(filter(case.takes, samples), key=lambda s: s.kind == LONG)
        answers = self.reference.answers(case, asked)
        return dict(zip(asked, answers + answers[-1:] * len(asked)))

    def _judged(
        self, entry: Entry, replies: dict[Sample, Reply], answers: dict[Sample, Answer]
    ) -> list[Outcome]:
        outcomes: list[Outcome] = []
        for sample, reply in replies.items():
            answer = answers.get(sample, Answer())
            split = comparisons(entry, sample, reply, answer, self.port.strict)
            outcomes += map(judge, split)
            if answer.failure and not outcomes[-1].facts.left_out:
                break
        return outcomes

    def looked_into(self, result: CaseResult) -> CaseResult:
        """A mismatch with its diagnosis, and with a small sample that shows it."""
        if result.verdict != MISMATCH:
            return result
        entry, failure = result.entry, result.counterexample
        assert failure
        if model := entry.case.model:

            def ask(samples: Sequence[Sample]) -> list[float]:
                return [reply.value for reply in self.runner.replies(entry, samples)]

            found = diagnose.with_model(result, model, ask)
        else:
            tried: Callable[[], list[str]]
            tried = partial(switches.matching, result, self.runner, self.reference)
            found = diagnose.without_model(result, tried)
        if not (failure.facts.sample.is_reference and entry.case.model):
            failure = self.shrunk(failure)
        return replace(result, counterexample=failure, diagnosis=found)

    def shrunk(self, failure: Outcome) -> Outcome:
        facts = failure.facts
        case = facts.entry.case
        askable = self.reference.live or case.model is not None
        if facts.reply.fatal or case.simulated or not askable:
            return failure

        def attempt(sample: Sample) -> Outcome | None:
            if not case.takes(sample):
                return None
            failures = having(MISMATCH, self.outcomes(hurried(facts.entry), sample))
            return next((o for o in failures if _kind(o) == _kind(failure)), None)

        return shrink(failure, attempt)


def _kind(failure: Outcome) -> tuple[str, str, str]:
    """What must stay the same as a failure shrinks. Its numbers need not."""
    facts = failure.facts
    words = "" if facts.misshapen else failure.reason.partition(":")[0]
    return words, facts.reply.where, facts.output


def hurried(entry: Entry) -> Entry:
    return replace(entry, timeout=min(entry.timeout, _HURRIED))
