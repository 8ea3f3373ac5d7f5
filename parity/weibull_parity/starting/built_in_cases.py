"""Places a module's functions at the built-in cases whose numbers they give."""

import tomllib
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..built_in import SUITE, placing
from ..engine.cases.port import Place, Port, PortCase
from ..engine.judge.rules import ERROR
from ..engine.ports.runner import Runner
from ..engine.report.types import CaseRow
from ..engine.run import Progress, run
from ..engine.settings import Settings
from ..engine.values.value import Value, size_of
from .draft import Draft, Placed
from .modules import Route, routes_in

_PATIENCE = 5.0  # seconds for one small sample
_MOST_FIELDS = 16
_LIKELIEST = ("statistic", "shape", "scale", "beta", "eta", "alpha")  # fields

Tried = list[tuple[PortCase, placing.Placing]]  # for each number in a result


def placed_at_built_in_cases(
    modules: Sequence[str], folders: Sequence[Path], progress: Progress
) -> Draft:
    draft, port_cases = Draft(), list[PortCase]()
    with closing(Runner(Port("", {}, tuple(folders)))) as runner:
        things = routes_in(modules, runner)
        for done, (name, routes) in enumerate(things.items(), 1):
            found = _placed(runner, [route for route in routes if route.takes(1)])
            if isinstance(found, str):
                draft.unplaced[name.partition(":")[2]] = found
            else:
                port_cases += found
            progress(done, len(things))
    if port_cases:
        # The recording has the samples of a default live run, and is quicker.
        port_cases = _labelled(port_cases)
        port = Port("", {one.id: one for one in port_cases}, tuple(folders))
        report, _ = run(
            port, port_cases, SUITE, Settings("recorded"), progress=progress
        )
        draft.placed = list(map(_as_a_table, port_cases, report["cases"]))
    return draft


def _placed(runner: Runner, routes: list[Route]) -> list[PortCase] | str:
    """By the route that is placed most surely; or else why none is."""
    problems = ["it does not take just one sample"]
    tried: list[Tried] = []
    for route in routes:
        parts = _numbers(runner, route, problems)
        tried.append(
            [(p, placing.place(f"{p.call} {p.places[0].name}", x)) for p, x in parts]
        )
    best: Tried = min(
        filter(None, tried),
        key=lambda parts: min(p.doubt for _, p in parts),
        default=[],
    )
    if not best:
        return next(
            (problem for problem in problems if "raised" in problem), problems[-1]
        )
    sure: dict[str, PortCase] = {}
    for port_case, found in best:
        # A tuple often holds a p-value too, which rises and falls with the statistic.
        if found.case and (found is best[0][1] or found.case.kind == "fit"):
            case = SUITE.cases[found.case.id]
            sure.setdefault(case.id, replace(port_case, case=case, timeout=10))
    nearest = ", ".join(f"{id} ({rho:.2f})" for id, rho in best[0][1].nearest)
    return list(sure.values()) or f"nearest, with their rank correlations: {nearest}"


def _numbers(
    runner: Runner, route: Route, problems: list[str]
) -> Iterator[tuple[PortCase, np.ndarray]]:
    """The numbers on the probes, from each place in the result that holds one."""
    any_case, probes = next(iter(SUITE.cases.values())), placing.probes()
    as_code = PortCase(
        any_case, python=route.source("x"), setup=route.import_line, timeout=_PATIENCE
    )
    fields: dict[str, Value] = next(
        filter(None, (runner.fields(as_code, s) for s in probes[:3])), {}
    )
    names = [
        pick.strip(".[]'") for pick, value in fields.items() if size_of(value) == 1
    ]
    names.sort(key=lambda name: name not in _LIKELIEST)
    whole = PortCase(
        any_case, f"{route.module}:{route.path}", method=route.method, timeout=_PATIENCE
    )
    if not names:
        (result,) = runner.results(as_code, probes[:1])
        where = f" at {result.where}" if result.where else ""
        raised = result.crash or result.raised and result.error
        problems.append(f"it {raised}{where}" if raised else "it returns no number")
    for name in names[:_MOST_FIELDS]:
        part = replace(whole, places=(Place(name),))
        results = list(runner.results(part, probes))
        if results[-1].crash:
            problems.append(f"it {results[-1].crash}")
            return
        yield part, np.array([result.number for result in results])


def _labelled(port_cases: list[PortCase]) -> list[PortCase]:
    """Several ports of one case are told apart by their names."""
    counts = Counter(port_case.case for port_case in port_cases)
    found: dict[str, PortCase] = {}
    for port_case in port_cases:
        if counts[port_case.case] > 1:
            port_case = replace(port_case, label=str(port_case.call).partition(":")[2])
            if port_case.id in found:
                port_case = replace(port_case, label=str(port_case.call))
        found[port_case.id] = port_case
    return list(found.values())


def _as_a_table(port_case: PortCase, row: CaseRow) -> Placed:
    """One that fails the gate becomes a known failure, pinned where it can be."""
    call, reason = str(port_case.call), _reason(row)
    known: Any = reason
    if reason and row["pin_with"]:
        (offered,) = tomllib.loads(row["pin_with"])["cases"].values()
        known = {**offered["known_failure"], "reason": reason}
    keys = {
        "call": call,
        "method": port_case.method,
        "result": port_case.places[0].name,
        "known_failure": known,
    }
    given = {key: value for key, value in keys.items() if value}
    name = call.partition(":")[2]
    return Placed(name, port_case.id, given, reason or row["verdict"], bool(reason))


def _reason(row: CaseRow) -> str:
    if row["passed"] or row["verdict"] == ERROR:
        return ""
    others = [
        f"{kind['message']} at {kind['where']}."
        if kind["where"]
        else f"{kind['message']}."
        for kind in row["failures"]
        if not kind["message"].startswith("The port differs")
    ]
    return " ".join([row["explanation"] or f"{row['message']}.", *others[:2]])
