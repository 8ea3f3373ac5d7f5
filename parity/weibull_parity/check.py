"""The gate: cases × samples → three answers → verdicts."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

from .causes import Cause, causes
from .diagnosis import Diagnosis, diagnose
from .judge import ERROR, EXPLAINED, MATCH, MISMATCH, PASSING, STALE, UNDEFINED
from .judge import Outcome, judge
from .ports import Entry, Port, Reply
from .ports.runner import Runner
from .reference import Answer, Reference
from .reference.choose import Settings, samples_for
from .samples import Sample, invalid
from .shrink import Values, shrink

_R_WORKERS = 2  # R takes about twice as long as the model and the port
_SHRINK_TIMEOUT = 5.0


@dataclass(frozen=True)
class CaseResult:
    entry: Entry
    verdict: str
    message: str
    outcomes: list[Outcome]
    causes: list[Cause]
    counterexample: Outcome | None = None
    diagnosis: Diagnosis | None = None

    @property
    def passed(self) -> bool:
        return self.verdict in PASSING


class Gate:
    """Checks one port against one reference. Closing it stops every process."""

    def __init__(self, port: Port, reference: Reference, settings: Settings):
        self.port, self.reference, self.settings = port, reference, settings
        self._runner = Runner(port)
        self.replies = self._runner.replies

    def __enter__(self) -> "Gate":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._runner.close()
        self.reference.close()

    def run(
        self, entries: Sequence[Entry], advance: Callable[[], None] = lambda: None
    ) -> list[CaseResult]:
        """Judge every case, then look into those that mismatch."""
        results = []
        for result in self.verdicts(entries):
            results.append(result)
            advance()
        return [self._looked_into(r) if r.verdict == MISMATCH else r for r in results]

    def verdicts(self, entries: Sequence[Entry]) -> Iterator[CaseResult]:
        """R and the port work ahead, each in its process, while the model judges."""
        samples = list(map(self._samples, entries))
        r_queue, port_queue = ThreadPoolExecutor(_R_WORKERS), ThreadPoolExecutor(1)
        try:
            jobs = [
                (
                    port_queue.submit(self.replies, entry, its_samples),
                    r_queue.submit(self._answers, entry, its_samples),
                )
                for entry, its_samples in zip(entries, samples)
            ]
            for entry, its_samples, (replies, answers) in zip(entries, samples, jobs):
                outcomes = self._judged(
                    entry, its_samples, replies.result(), answers.result()
                )
                yield _concluded(entry, outcomes)
        finally:
            for queue in (r_queue, port_queue):
                queue.shutdown(wait=False, cancel_futures=True)

    def _samples(self, entry: Entry) -> list[Sample]:
        samples = samples_for(entry.case, self.reference, self.settings)
        if self.port.strict:
            return samples + invalid()
        spared = ("stress",) if entry.extremes else ("stress", "extreme")
        return [sample for sample in samples if sample.kind not in spared]

    def _answers(self, entry: Entry, samples: Sequence[Sample]) -> dict[Sample, Answer]:
        asked = list(filter(entry.case.domain.holds, samples))
        return dict(zip(asked, self.reference.answers(entry.case, asked)))

    def _judged(
        self,
        entry: Entry,
        samples: Sequence[Sample],
        replies: Sequence[Reply],
        answers: dict[Sample, Answer],
    ) -> list[Outcome]:
        outcomes = []
        for sample, reply in zip(samples, replies):
            answer = answers.get(sample, Answer())
            outcomes.append(judge(entry, sample, reply, answer, self.port.strict))
            if answer.failure:
                break
        return outcomes

    def _looked_into(self, result: CaseResult) -> CaseResult:
        entry, failure = result.entry, result.counterexample
        assert failure
        name, reason = failure.sample.name, failure.reason

        def attempt(values: Values) -> Outcome | None:
            sample = Sample(f"shrunk from {name}", "shrunk", values)
            if not values or not entry.case.domain.holds(sample):
                return None
            replies = self.replies(hurried, [sample])
            answers = self._answers(entry, [sample])
            (outcome,) = self._judged(entry, [sample], replies, answers)
            return outcome if outcome.reason == reason else None

        hurried = replace(entry, timeout=min(entry.timeout, _SHRINK_TIMEOUT))
        smallest = failure
        if self.reference.live and not failure.reply.fatal:
            smallest = shrink(failure, attempt)
        diagnosis = diagnose(
            entry, result.outcomes, lambda samples: self.replies(entry, samples)
        )
        return replace(result, counterexample=smallest, diagnosis=diagnosis)


def _concluded(entry: Entry, outcomes: list[Outcome]) -> CaseResult:
    found = causes(entry, outcomes)

    def having(verdict: str) -> list[Outcome]:
        return [outcome for outcome in outcomes if outcome.verdict == verdict]

    def result(
        verdict: str, message: str = "", at: Outcome | None = None
    ) -> CaseResult:
        return CaseResult(entry, verdict, message, outcomes, found, at)

    if errors := having(ERROR):
        return result(ERROR, errors[0].reason, errors[0])
    stale = [cause for cause in found if cause.witness is None]
    failures = having(MISMATCH)
    # Where R has dropped a convention, the mismatches that follow are its symptom.
    if failures and not _all_put_down_to(stale, failures):
        worst = min(failures, key=_plainest)
        count = f" ({len(failures)} of {len(outcomes)} samples fail)"
        return result(MISMATCH, worst.reason + count * (not worst.reply.fatal), worst)
    if stale:
        words = "; ".join(
            f"{'R' if c.side == 'R' else 'The port'} agrees with the model without "
            f"{c.word}, which is declared for it"
            for c in stale
        )
        return result(STALE, words)
    valid = [outcome for outcome in outcomes if outcome.sample.kind != "invalid"]
    undefined = [outcome for outcome in valid if outcome.verdict == UNDEFINED]
    if not valid:
        return result(UNDEFINED, "No sample lies in the case's domain")
    if 2 * len(undefined) > len(valid):
        first = undefined[0]
        if all(o.answer.message.startswith("error: ") for o in undefined[:20]):
            return result(
                ERROR, f"The R call fails with an {first.answer.message}", first
            )
        why = first.reason + (
            f" ({first.answer.message})" if first.answer.message else ""
        )
        message = f"{len(undefined)} of {len(valid)} samples are undefined: {why}"
        return result(UNDEFINED, message, first)
    return result(EXPLAINED if having(EXPLAINED) else MATCH)


def _all_put_down_to(stale: Sequence[Cause], failures: Sequence[Outcome]) -> bool:
    sides = {cause.side for cause in stale}
    return all(
        not (o.reply.failure or o.reply.refusal)
        and ("R" if o.ours and o.ours.how else "port") in sides
        for o in failures
    )


def _plainest(outcome: Outcome) -> tuple:
    """The failure to show: what stopped the case, or a small and ordinary sample."""
    odd = outcome.sample.kind in ("extreme", "invalid")
    return not outcome.reply.fatal, odd, len(outcome.sample)
