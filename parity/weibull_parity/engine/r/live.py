"""Live R, in worker processes that can be killed."""

import zlib
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing, suppress
from functools import cached_property
from pathlib import Path
from threading import Lock
from typing import Any

from ..cases.case import Case, RCall, packages_named_in
from ..cases.port import heading
from ..cases.sample import Sample
from ..errors import ParityError, Unavailable, UsageError
from ..generate.domains import Domain
from ..generate.inputs import Example, Inputs
from ..generate.sampling import DEFAULT_EXAMPLES, Sampler
from ..process.child import Stopped
from ..process.pool import Pool
from ..settings import Settings
from ..suite import Suite
from ..values.result import Result
from ..values.rows import parts_of
from ..values.value import Opaque, Value, number, strings
from . import setup
from .branches import Branches, Followed
from .following import followed
from .package_use import PackageUse, package_use
from .recording import Recording
from .reference import described
from .session import LiveSession, RError, packages_to_load, request

_SPARE_WORKERS = 6  # idle ones beyond the jobs, each with its own set of packages
_TRACE_TIMEOUT = 20.0  # seconds for a call that no verdict depends on


class LiveR:
    """Starts R at once, and raises `Unavailable` if it or a package is missing."""

    live = True
    paths: Sequence[Path] = ()
    notes: Sequence[str] = ()

    def __init__(self, suite: Suite, cases: Sequence[Case], settings: Settings):
        self.seed = settings.seed
        self.seconds = 0.0
        self.packages_of: dict[str, dict[str, str]] = {}  # that have run, by case
        self._suite, self._timeout = suite, settings.timeout
        self._lock = Lock()
        examples = DEFAULT_EXAMPLES if settings.examples is None else settings.examples
        self.sampler = Sampler(
            suite, examples, self.seed, self._data_set, self._example
        )
        self._workers = Pool(
            f"{__package__}.worker", setup.environment(), settings.jobs + _SPARE_WORKERS
        )
        self._data_session: LiveSession | None = None
        self._for_data = _packages_for_data(cases, suite)
        self._first = packages_to_load(cases[0]) if cases else ()
        wanted = sorted(self._for_data.union(*(case.packages for case in cases)))
        self.versions = self._versions(wanted)

    def _versions(self, wanted: list[str]) -> dict[str, str]:
        """The worker that answers goes on to serve the first case."""
        try:
            worker = self._workers.take(self._first)
            versions = request(worker, "versions", packages=wanted, loaded=self._first)
        except Stopped as stopped:
            self.close()
            raise Unavailable(
                setup.why_not(f"the R worker {stopped}", wanted)
            ) from None
        self._workers.give_back(worker, self._first)
        if missing := [package for package in wanted if not versions[package]]:
            self.close()
            raise Unavailable(setup.lacks(missing))
        return versions

    def describe(self) -> dict[str, Any]:
        ran = {k: v for used in self.packages_of.values() for k, v in used.items()}
        return described(
            "live", self.versions["R"], ran, self.others, self._suite.package
        )

    @property
    def others(self) -> dict[str, str]:
        """The versions of rpy2, and of the packages that give data."""
        return {name: self.versions[name] for name in ["rpy2", *sorted(self._for_data)]}

    def samples(self, case: Case) -> list[Sample]:
        try:
            return self.sampler.samples(case)
        finally:
            if self._data_session:
                self._data_session.close()
                self._data_session = None

    def session(self, case: Case) -> LiveSession:
        return LiveSession(case, self._workers, self._timeout, self._ended)

    def follow(
        self,
        case: Case,
        answers: Mapping[Sample, Result],
        allows: Callable[[Sample], bool] = lambda sample: True,
        turn: int = 0,
    ) -> Followed:
        """The branches that these samples reach. Each `turn` aims anew."""
        timeout = min(self._timeout, _TRACE_TIMEOUT)
        is_random = any(result.random for result in answers.values())
        space, samples = self.sampler.space(case), list(answers)
        with closing(LiveSession(case, self._workers, timeout)) as session:
            return followed(
                session, space, samples, is_random, allows, (self.seed, turn)
            )

    def package_use(self, case: Case) -> PackageUse | None:
        if not (isinstance(case.domain, Inputs) and case.packages):
            return None
        with closing(LiveSession(case, self._workers, self._timeout)) as session:
            return package_use(session, [one.name for one in case.domain.inputs])

    def recorded_branches(self, case: Case) -> Branches | None:
        """Those of a built-in case are measured only when it is recorded."""
        with self._lock, suppress(ParityError):
            return self._recording.branches(case, self.packages_of.get(case.id, {}))
        return None

    @cached_property
    def _recording(self) -> Recording:
        if not self._suite.recording:
            raise Unavailable("the suite has no recording")
        return Recording([self._suite.recording], self._suite)

    def _ended(self, session: LiveSession) -> None:
        with self._lock:
            self.seconds += session.seconds
            self.packages_of.setdefault(session.case.id, {}).update(session.packages)

    def _data_set(self, code: str) -> Value:
        if not self._data_session:
            # Any worker can read data, and the first is already there.
            call = RCall("; ".join(f"library({name})" for name in self._first))
            reader = Case(id="", call=call, reference="", domain=Domain())
            self._data_session = self.session(reader)
        try:
            return self._data_session.ask("call.R", "parity_data", strings([code]))
        except RError as error:
            raise Unavailable(f"R cannot give the data set {code}: {error}") from None

    def _example(self, case: Case, example: Example) -> Value:
        where = f"r of {example.name} in inputs of {heading(case.id)}"
        seed = number(zlib.crc32(example.name.encode()) >> 2)
        session = LiveSession(case, self._workers, self._timeout)
        try:
            with closing(session):
                code = strings([example.code])
                value = session.ask("call.R", "parity_example", code, seed)
        except RError as error:
            raise UsageError(f"{where} cannot be evaluated: {error}") from None
        for part in parts_of(value):
            if isinstance(part, Opaque) and not part.text:
                raise UsageError(f"{where} gives a {part.kind}, and Python needs data.")
        return value

    def close(self) -> None:
        self._workers.close()


def _packages_for_data(cases: Sequence[Case], suite: Suite) -> set[str]:
    codes: list[str] = []
    for case in cases:
        codes += (code for inputs in case.data.values() for code in inputs.values())
        if isinstance(case.domain, Inputs):
            codes += (example.code for example in case.domain.examples)
    if any(map(suite.owns, cases)):
        codes += suite.data
    return packages_named_in(codes)
