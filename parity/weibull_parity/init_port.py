"""Writes a first port file for some modules, by running what they hold."""

import os
import re
import tomllib
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from .built_in import SUITE, placing
from .engine.cases.port import KnownFailure, Place, Port, PortCase, heading
from .engine.cases.port_file import names_a_class
from .engine.errors import UsageError
from .engine.judge.rules import ERROR
from .engine.ports.runner import Runner
from .engine.process.child import Stopped
from .engine.report.offers import toml
from .engine.report.types import CaseRow
from .engine.run import Progress, run
from .engine.settings import Settings

# Where a result that is no number may hold one. Those in one group are tried together.
_PLACES = (
    ("",),
    ("statistic",),
    ("shape", "scale"),
    ("beta", "eta"),
    ("0", "1", "2"),
)
_GUESSED = "The case is a guess, from the name or from numbers that move alike. "
_PATIENCE = 5.0  # seconds for one small sample


@dataclass
class Survey:
    """The entries that were placed; and, by name, what was not and why."""

    placed: list[PortCase] = field(default_factory=list)
    unplaced: dict[str, str] = field(default_factory=dict)


def importable(
    names: Sequence[str], folders: Sequence[Path]
) -> tuple[list[str], list[Path]]:
    """The modules' names, for files too; and the folders that they are found in."""
    modules, found = [], [folder.resolve() for folder in folders]
    for name in names:
        if (file := Path(name)).suffix == ".py" or os.sep in name:
            if not file.exists():
                raise UsageError(f"There is no file {name}.")
            root = file.resolve().parent
            while (root / "__init__.py").exists():
                root = root.parent
            name = ".".join(file.resolve().with_suffix("").relative_to(root).parts)
            found.append(root)
        if not re.fullmatch(r"\w+(\.\w+)*", name := name.removesuffix(".__init__")):
            raise UsageError(
                f"{name!r} is not a module's name, such as my_pkg.weibull."
            )
        top = name.partition(".")[0]
        for root in (Path.cwd(), Path.cwd() / "src"):
            found += [root] * ((root / top).is_dir() or (root / f"{top}.py").is_file())
        modules.append(name)
    return modules, list(dict.fromkeys(found))


def survey(
    modules: Sequence[str], folders: Sequence[Path], progress: Progress
) -> Survey:
    found = Survey()
    with closing(Runner(Port("", {}, tuple(folders)))) as runner:
        things = {
            k: v for module in modules for k, v in _listed(runner, module).items()
        }
        for done, (call, methods) in enumerate(things.items(), 1):
            if isinstance(methods, str):
                found.unplaced[call] = methods
            else:
                _try(runner, call, methods, found)
            progress(done, len(things))
    counts = Counter(entry.case for entry in found.placed)
    labels: set[tuple[object, str]] = set()
    for k, entry in enumerate(found.placed):
        if counts[entry.case] > 1:
            label = str(entry.call).partition(":")[2]
            label = label if (entry.case, label) not in labels else str(entry.call)
            labels.add((entry.case, label))
            found.placed[k] = replace(entry, label=label)
    return found


def _listed(runner: Runner, module: str) -> dict[str, list[str] | str]:
    try:
        answer = runner.ask("survey", module=module)
    except Stopped as stopped:
        answer = {"problem": f"it {stopped}"}
    if "problem" in answer:
        raise UsageError(
            f"{module} cannot be imported: {answer['problem']}. If it is not "
            "installed, give its folder with --path."
        )
    return {f"{module}:{name}": methods for name, methods in answer["found"].items()}


def _try(runner: Runner, call: str, methods: list[str], found: Survey) -> None:
    """Of a class's methods, the one that is placed most surely is its port."""
    any_case = SUITE.cases["weibull/ad/mle"]
    problems: list[str] = []
    tried: list[list[tuple[PortCase, placing.Placing]]] = []
    for method in methods:
        entry = PortCase(any_case, call, method=method, timeout=_PATIENCE)
        parts = list(_numbers(runner, entry, problems))
        tried.append(
            [(e, placing.place(f"{call} {e.places[0].name}", x)) for e, x in parts]
        )
    best: list[tuple[PortCase, placing.Placing]] = min(
        filter(None, tried),
        key=lambda parts: min(p.doubt for _, p in parts),
        default=[],
    )
    # A tuple often holds a p-value too, which rises and falls with the statistic.
    sure = [
        (e, p) for e, p in best if p.case and (p is best[0][1] or p.case.kind == "fit")
    ]
    found.placed += [
        replace(
            e,
            case=SUITE.cases[p.case.id],
            timeout=10,
            reason=_GUESSED if p.is_a_guess else "",
        )
        for e, p in sure
        if p.case
    ]
    if best and not sure:
        nearest = ", ".join(f"{id} ({rho:.2f})" for id, rho in best[0][1].nearest)
        found.unplaced[call] = f"nearest, with their rank correlations: {nearest}"
    elif not best:
        found.unplaced[call] = max(problems, key=lambda problem: "raised" in problem)


def _numbers(
    runner: Runner, entry: PortCase, problems: list[str]
) -> Iterator[tuple[PortCase, np.ndarray]]:
    """The numbers on the probes, from each place in the result that holds some."""
    first = list(runner.results(entry, placing.probes()[:3]))
    if not any(reply.values or "not a number" in reply.error for reply in first):
        reply = first[-1]
        where = f" at {reply.where}" * bool(reply.where)
        problems.append(f"it {reply.crash or reply.error}{where}")
        return
    problems.append("it returns no number")
    for places in _PLACES:
        parts = [replace(entry, places=(Place(one),)) for one in places]
        parts = [
            p
            for p in parts
            if any(r.values for r in runner.results(p, placing.probes()[:3]))
        ]
        for part in parts:
            values = [reply.number for reply in runner.results(part, placing.probes())]
            yield part, np.array(
                values + [np.nan] * (len(placing.probes()) - len(values))
            )
        if parts:
            return


def diagnosed(
    entries: Sequence[PortCase], folders: Sequence[Path], progress: Progress
) -> tuple[list[PortCase], list[CaseRow]]:
    """Each one that fails the gate becomes a known failure; and the cases' rows.

    The recording has the samples of a live run with the default seed, and is quicker.
    """
    port = Port("", {entry.id: entry for entry in entries}, tuple(folders))
    report, _ = run(port, entries, SUITE, Settings("recorded"), progress=progress)
    return list(map(_with_known_failure, entries, report["cases"])), report["cases"]


def _with_known_failure(entry: PortCase, row: CaseRow) -> PortCase:
    if not (reason := _reason(row, entry.reason)):
        return entry
    pins: dict = {}
    if row["pin_with"]:
        (keys,) = tomllib.loads(row["pin_with"])["cases"].values()
        pins = keys["known_failure"]
    return replace(
        entry,
        known_failures={
            "": KnownFailure(reason, pins.get("largest_gap"), pins.get("raises", ""))
        },
    )


def reason_of(entry: PortCase) -> str:
    return entry.known_failures[""].reason if entry.known_failures else ""


def _known_failure_keys(entry: PortCase) -> str | dict:
    known = entry.known_failures.get("")
    if not (known and known.is_pinned):
        return reason_of(entry)
    return {key: value for key, value in vars(known).items() if value}


def _reason(case: CaseRow, caveat: str) -> str:
    if case["passed"] or case["verdict"] == ERROR:
        return ""
    others = [
        f"{kind['message']}{' at ' * bool(kind['where'])}{kind['where']}."
        for kind in case["failures"]
        if not kind["message"].startswith("The port differs")
    ]
    caveat = "" if case["diagnosis"] else caveat
    return caveat + " ".join(
        [case["explanation"] or f"{case['message']}.", *others[:2]]
    )


def written(name: str, found: Survey, folders: Sequence[Path], out: Path) -> str:
    """The port file's text."""
    places = [
        Path(os.path.relpath(f, out.resolve().parent)).as_posix() for f in folders
    ]
    lines = [f"name = {toml(name)}"]
    if places := [place for place in places if place != "."]:
        lines.append(f"path = [{', '.join(map(toml, places))}]")
    methods = [entry.method for entry in found.placed if names_a_class(entry.call)]
    common = methods[0] if len(methods) > 1 and len({*methods}) == 1 else ""
    lines += ["", "[defaults]", f"method = {toml(common)}"] * bool(common)
    for entry in found.placed:
        keys = {
            "call": str(entry.call),
            "method": "" if common and names_a_class(entry.call) else entry.method,
            "result": entry.places[0].name,
            "known_failure": _known_failure_keys(entry),
        }
        lines += ["", heading(entry.id)]
        lines += [f"{key} = {toml(text)}" for key, text in keys.items() if text]
    return "\n".join(lines) + "\n"
