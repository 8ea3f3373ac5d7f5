"""The calls that the examples on an R package's help pages make."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..engine.cases.case import Case, RCall
from ..engine.errors import Unavailable
from ..engine.generate.inputs import Inputs
from ..engine.r.live import LiveR
from ..engine.r.session import RError
from ..engine.run import Progress
from ..engine.values.source import r_source
from ..engine.values.value import DOUBLE, INTEGER, List, Value, Vector
from ..engine.values.value import names_of, number, strings, strings_of

_SCRIPT = "examples.R"
_SECONDS = 8.0  # for the examples of one page
_MOST_WATCHED = 300  # exports; in a larger package, a page watches only its own


class Argument(NamedTuple):
    name: str
    code: str  # that runs by itself
    value: Value

    @property
    def is_an_option(self) -> bool:
        """NULL, a string or a logical, as against data."""
        if isinstance(value := self.value, Vector):
            return len(value) == 1 and value.type not in (DOUBLE, INTEGER)
        return value is None


@dataclass(frozen=True, eq=False)
class Call:
    package: str
    export: str
    arguments: tuple[Argument, ...]

    @property
    def data(self) -> list[Argument]:
        return [one for one in self.arguments if not one.is_an_option]

    @property
    def options(self) -> list[str]:
        """As R code."""
        named = (one for one in self.arguments if one.is_an_option and one.name)
        return [f"{one.name} = {r_source(one.value)}" for one in named]


@dataclass
class Harvest:
    exports: dict[str, str]  # the package of each
    calls: list[Call]  # those on an export's own page come first
    failed_pages: int = 0


def in_package(package: str, code: str = "") -> Case:
    call = RCall(code, package=package)
    return Case(
        id=package, call=call, reference="", domain=Inputs(()), user_defined=True
    )


def harvested(
    r: LiveR, packages: Sequence[str], jobs: int, progress: Progress
) -> Harvest:
    found, work = Harvest({}, []), []
    for package in packages:
        exports, pages = _pages(r, package)
        found.exports |= {
            name: package for name in exports if name not in found.exports
        }
        for page in pages:
            own = [
                name for name in strings_of(page["aliases"]) or () if name in exports
            ]
            watched = exports if len(exports) <= _MOST_WATCHED else own
            work.append((package, own, watched, page["code"]))
    others: list[Call] = []
    with ThreadPoolExecutor(jobs) as threads:
        results = threads.map(lambda task: _run(r, task[0], *task[2:]), work)
        for done, ((_, own, _, _), calls) in enumerate(zip(work, results), 1):
            found.failed_pages += calls is None
            found.calls += (call for call in calls or () if call.export in own)
            others += (call for call in calls or () if call.export not in own)
            progress(done, len(work))
    found.calls += others
    return found


def _fields(value: Value) -> dict[str, Any]:
    assert isinstance(value, List)
    return dict(zip(names_of(value) or (), value.items))


def _pages(r: LiveR, package: str) -> tuple[list[str], list[dict[str, Any]]]:
    try:
        with closing(r.session(in_package(package))) as session:
            answer = _fields(session.ask(_SCRIPT, "parity_pages", strings([package])))
    except RError as error:
        raise Unavailable(
            f"R cannot read the help pages of {package}: {error}"
        ) from None
    return strings_of(answer["exports"]) or [], list(
        map(_fields, answer["pages"].items)
    )


def _run(r: LiveR, package: str, watched: list[str], code: Value) -> list[Call] | None:
    """None if the page crashes R, or hangs where R cannot stop it."""
    if not watched:
        return []
    given = strings([package]), strings(watched), code, number(_SECONDS)
    try:
        with closing(r.session(in_package(package))) as session:
            session.timeout = 2 * _SECONDS
            return list(_calls(package, session.ask(_SCRIPT, "parity_harvest", *given)))
    except RError:
        return None


def _calls(package: str, kept: Value) -> Iterator[Call]:
    assert isinstance(kept, List)
    for export, item in zip(names_of(kept) or (), kept.items):
        call = _fields(item)
        names, codes = (strings_of(call[key]) or [] for key in ("names", "codes"))
        yield Call(
            package, export, tuple(map(Argument, names, codes, call["values"].items))
        )
