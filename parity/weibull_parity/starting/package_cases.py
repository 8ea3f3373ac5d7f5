"""Places a module's functions at R packages' exports, by name or by behaviour."""

import difflib
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, closing, suppress
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from ..built_in import SUITE
from ..engine.cases.port import Port, PortCase
from ..engine.cases.port_file import port_of
from ..engine.cases.sample import Sample
from ..engine.errors import Unavailable, UsageError
from ..engine.gate import Gate
from ..engine.generate.inputs import Inputs
from ..engine.judge.rules import ERROR
from ..engine.r.live import LiveR
from ..engine.run import Progress
from ..engine.settings import Settings
from ..engine.text import relative, some
from ..two_calls import pairing
from ..two_calls.inputs import Given
from . import behaviour, tables
from .behaviour import Behaviour, Match, Numbers
from .choices import with_choices
from .draft import Draft, Placed
from .harvest import Argument, Call, harvested, in_package
from .known_failures import with_known_failures
from .modules import Route, routes_in
from .tables import Keys, bare

T = TypeVar("T")
U = TypeVar("U")
Stage = Callable[[str], AbstractContextManager[Progress]]  # shows a stage's progress

_DRAWS = re.compile("plot|heatmap|^print|^write")  # slow, and no numbers come of it
_MOST_EXAMPLES = 6  # that are tried for a function with an export's name
_FEW_SAMPLES = 10  # on which fields and choices are paired
_MOST_OUTPUTS = 6
_SEARCH_SECONDS = 2.0  # for the diagnosis of one case


class _NotPlaced(Exception):
    """The message says why."""


def placed_at_exports(
    modules: Sequence[str],
    folders: Sequence[Path],
    packages: Sequence[str],
    stage: Stage,
    say: Callable[[str], None],
) -> Draft:
    settings = Settings(diagnosis_seconds=_SEARCH_SECONDS)
    try:
        r = LiveR(SUITE, list(map(in_package, packages)), settings)
    except Unavailable as error:
        raise Unavailable(
            f"--package needs live R, which is unavailable: {error}."
        ) from None
    with Gate(Port("", {}, tuple(folders)), r, SUITE, settings) as gate:
        things = routes_in(modules, gate.runner)
        say(f"This runs the examples of {some(packages)}, in a scratch folder.")
        with stage("Running the examples") as show:
            harvest = harvested(r, packages, settings.jobs, show)
        calls: dict[str, list[Call]] = {}
        for call in harvest.calls:
            calls.setdefault(call.export, []).append(call)
        said = f"They call {len(calls)} of {len(harvest.exports)} exports with data."
        if harvest.failed_pages:
            said += f" Those of {harvest.failed_pages} pages crashed or hung."
        say(said)
        computing = [some for name, some in calls.items() if not _DRAWS.search(name)]
        with stage("Trying the exports") as show:
            found = _each(lambda some: behaviour.of_an_export(r, some), computing, show)
        placer = _Placer(
            gate, harvest.exports, calls, [one for some in found for one in some]
        )
        with stage("Trying the module") as show:
            numbers = _each(placer.numbers, [*things.values()], show)
        with stage("Checking") as show:
            for done, (name, routes) in enumerate(things.items(), 1):
                placer.place(name.partition(":")[2], routes, numbers[done - 1])
                show(done, len(things))
    return placer.draft


def _each(
    function: Callable[[T], U], items: Sequence[T], progress: Progress
) -> list[U]:
    found = []
    with ThreadPoolExecutor(Settings().jobs) as threads:
        for result in threads.map(function, items):
            found.append(result)
            progress(len(found), len(items))
    return found


class _Placer:
    def __init__(
        self,
        gate: Gate,
        exports: Mapping[str, str],
        calls: Mapping[str, list[Call]],
        behaviours: Sequence[Behaviour],
    ):
        self._gate, self._calls, self._behaviours = gate, calls, behaviours
        self._exports = {bare(name): name for name in exports}
        self.draft = Draft()

    def numbers(self, routes: list[Route]) -> list[dict[str, Numbers]]:
        return [behaviour.of_a_route(self._gate.runner, route) for route in routes]

    def place(
        self, name: str, routes: list[Route], numbers: list[dict[str, Numbers]]
    ) -> None:
        problems = []
        for export, route, keys, inputs, pairs in self._candidates(
            name, routes, numbers
        ):
            try:
                placed = self._tried(name, export, route, keys, inputs, pairs)
            except (_NotPlaced, UsageError) as problem:
                problems.append(f"as {export}: {' '.join(str(problem).split())[:200]}")
                continue
            self.draft.placed.append(placed)
            if route.import_line not in self.draft.setup:
                self.draft.setup.append(route.import_line)
            return
        self.draft.unplaced[name] = (
            problems[-1] if problems else self._why_not(name, routes, numbers)
        )

    def _candidates(
        self, name: str, routes: list[Route], numbers: list[dict[str, Numbers]]
    ) -> Iterator[tuple[str, Route, Keys, dict[str, Argument], dict[str, str] | None]]:
        """The export of the same name comes first. The last of each is the fields that
        agreed on the probes, where it was found that way."""
        export = self._exports.get(bare(name), "")
        found: list[Match] = []
        for route, own in zip(routes, numbers):
            found += behaviour.matches(route, own, self._behaviours)
        found.sort(key=lambda match: match.score, reverse=True)
        if export:
            # A port of that name which needs other options has a wrong default.
            found = [m for m in found if m.behaviour.call.export == export]
        for call in self._calls.get(export, [])[:_MOST_EXAMPLES]:
            for route in [match.route for match in found[:1]] or routes:
                if mapped := tables.by_name(route, call):
                    yield export, route, *mapped, None
        for match in found[:3]:
            yield match.behaviour.call.export, match.route, *tables.by_behaviour(
                match
            ), match.pairs

    def _port(self, id: str, keys: Keys, route: Route) -> list[PortCase]:
        document = {"setup": route.import_line, "cases": {id: keys}}
        return list(port_of(document, SUITE, None).cases.values())

    def _tried(
        self,
        name: str,
        export: str,
        route: Route,
        keys: Keys,
        arguments: dict[str, Argument],
        pairs: dict[str, str] | None,
    ) -> Placed:
        id = export if bare(name) == bare(export) else f"{export}/{name}"
        if any(placed.id == id for placed in self.draft.placed):
            id = f"{export}/{route.module}.{name}"
        inputs = {
            k: self._source(argument, keys, route) for k, argument in arguments.items()
        }
        keys = {"inputs": inputs, **keys}
        (whole,) = self._port(id, keys, route)
        space = self._gate.space(whole.case)
        assert isinstance(space, Inputs)
        samples = Given(tuple(space.examples)).samples(space)[:_FEW_SAMPLES]
        keys |= self._outputs(whole, samples, pairs)
        keys = with_choices(keys, self._gate, self._port(id, keys, route)[0], samples)
        port_cases = self._port(id, keys, route)
        self._gate.port = replace(
            self._gate.port, cases={one.id: one for one in port_cases}
        )
        results = list(self._gate.verdicts(port_cases))
        if error := next(
            (result for result in results if result.verdict == ERROR), None
        ):
            raise _NotPlaced(error.message)
        if failed := [k for k, result in enumerate(results) if not result.passed]:
            results[failed[0]] = self._gate.diagnosed(results[failed[0]])
        keys, reason = with_known_failures(keys, results, self._gate.port)
        return Placed(name, id, keys, reason or results[0].verdict, bool(reason))

    def _source(self, argument: Argument, keys: Keys, route: Route) -> Keys:
        """The most readable that R can evaluate by itself."""
        *readable, literal = tables.sources(argument)
        for source in readable:
            with suppress(UsageError):
                (one,) = self._port("x", {"inputs": {"x": source}, **keys}, route)
                self._gate.space(one.case)
                return source
        return literal

    def _outputs(
        self, whole: PortCase, samples: list[Sample], known: dict[str, str] | None
    ) -> Keys:
        with closing(self._gate.sides(whole)) as sides:
            from_r = sides.r.results(samples)
        if problem := from_r[0].error or from_r[0].crash:
            raise _NotPlaced(f"R fails on the example: {problem}")
        (result,) = self._gate.runner.results(whole, samples[:1])
        if not result.values:
            raise _NotPlaced(f"on the example, it {result.error or result.crash}")
        if known in (None, {"": ""}) and pairing.lines_up(
            result.values[0], from_r[0].values[0]
        ):
            return {}
        in_r = [
            pairing.r_fields(one.values[0] if one.values else None) for one in from_r
        ]
        in_python = [self._gate.runner.fields(whole, sample) for sample in samples]
        pairs = pairing.paired(
            in_r, in_python, whole.case.call.code, whole.python
        ).pairs
        if known:
            # Beside what agrees, a p-value that differs is worth knowing of.
            pairs = {
                **{k: v for k, v in pairs.items() if k == "$p.value" and v},
                **known,
            }
        if not pairs:
            raise _NotPlaced("its result has another shape than R's")
        return pairing.output_keys(dict(list(pairs.items())[:_MOST_OUTPUTS]))

    def _why_not(
        self, name: str, routes: list[Route], numbers: list[dict[str, Numbers]]
    ) -> str:
        if not routes:
            return "it takes no data, or may touch files"
        if export := self._exports.get(bare(name)):
            if export not in self._calls:
                return f"no example calls {export} with plain data"
            return f"it does not take the arguments of {export}'s examples"
        near: dict[str, float] = {}
        for own in numbers:
            near |= behaviour.nearest(own, self._behaviours)
        found = [f"{export} ({relative(gap)} off)" for export, gap in near.items()][:2]
        by_name = [n for n in self._exports.values() if behaviour.sounds_alike(name, n)]
        by_name += (
            self._exports[n]
            for n in difflib.get_close_matches(bare(name), self._exports, 2, 0.7)
        )
        found += [n for n in dict.fromkeys(by_name) if n not in near][:2]
        lead = (
            "no export gives its numbers"
            if any(numbers)
            else "it gives no numbers on the probes"
        )
        return f"{lead}; nearest: {', '.join(found)}" if found else lead
