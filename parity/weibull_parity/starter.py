"""Writes a first port file for some modules, by running what they hold."""

import json
import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from .engine.child import Stopped
from .engine.errors import UsageError
from .engine.judge import ERROR
from .engine.ports import Entry, Port
from .engine.ports.file import heading, names_a_class
from .engine.ports.runner import Runner
from .engine.reference.choose import Settings
from .engine.text import plain
from .ewgof.diagnosis.placing import Placing, place, probes
from .ewgof.suite import SUITE
from .run import Progress, run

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

    placed: list[Entry] = field(default_factory=list)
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
    tried: list[list[tuple[Entry, Placing]]] = []
    for method in methods:
        entry = Entry(any_case, call, method=method, timeout=_PATIENCE)
        parts = list(_numbers(runner, entry, problems))
        tried.append([(e, place(f"{call} {e.results[0]}", x)) for e, x in parts])
    best: list[tuple[Entry, Placing]] = min(
        filter(None, tried),
        key=lambda parts: min(p.doubt for _, p in parts),
        default=[],
    )
    # A tuple often holds a p-value too, which rises and falls with the statistic.
    sure = [
        (e, p) for e, p in best if p.case and (p is best[0][1] or p.case.kind == "fit")
    ]
    found.placed += [
        replace(e, case=p.case, timeout=10, known_failure=_GUESSED * p.is_a_guess)
        for e, p in sure
        if p.case
    ]
    if best and not sure:
        nearest = ", ".join(f"{id} ({rho:.2f})" for id, rho in best[0][1].nearest)
        found.unplaced[call] = f"nearest, with their rank correlations: {nearest}"
    elif not best:
        found.unplaced[call] = max(problems, key=lambda problem: "raised" in problem)


def _numbers(
    runner: Runner, entry: Entry, problems: list[str]
) -> Iterator[tuple[Entry, np.ndarray]]:
    """The numbers on the probes, from each place in the result that holds some."""
    first = runner.replies(entry, probes()[:3])
    if not any(reply.values or "not a number" in reply.failure for reply in first):
        reply = first[-1]
        where = f" at {reply.where}" * bool(reply.where)
        problems.append(f"it {reply.failure or reply.refusal}{where}")
        return
    problems.append("it returns no number")
    for places in _PLACES:
        parts = [replace(entry, results=(one,)) for one in places]
        parts = [
            p for p in parts if any(r.values for r in runner.replies(p, probes()[:3]))
        ]
        for part in parts:
            values = [reply.value for reply in runner.replies(part, probes())]
            yield part, np.array(values + [np.nan] * (len(probes()) - len(values)))
        if parts:
            return


def diagnosed(
    entries: Sequence[Entry], folders: Sequence[Path], progress: Progress
) -> tuple[list[Entry], list[dict]]:
    """Each entry that fails the gate becomes a known failure; and the cases' records.

    The recording has the samples of a live run with the default seed, and is quicker.
    """
    plain_ones = [replace(entry, known_failure="") for entry in entries]
    port = Port("", {entry.id: entry for entry in plain_ones}, tuple(folders))
    cases = run(port, plain_ones, Settings("recorded"), progress=progress)[0]["cases"]
    return [
        replace(e, known_failure=_reason(c, e.known_failure))
        for e, c in zip(entries, cases)
    ], cases


def _reason(case: dict, caveat: str) -> str:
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


def _string(text: str) -> str:
    return json.dumps(plain(text), ensure_ascii=False)


def written(name: str, found: Survey, folders: Sequence[Path], out: Path) -> str:
    """The port file's text."""
    places = [
        Path(os.path.relpath(f, out.resolve().parent)).as_posix() for f in folders
    ]
    lines = [f"name = {_string(name)}"]
    if places := [place for place in places if place != "."]:
        lines.append(f"path = [{', '.join(map(_string, places))}]")
    methods = [entry.method for entry in found.placed if names_a_class(entry.call)]
    common = methods[0] if len(methods) > 1 and len({*methods}) == 1 else ""
    lines += ["", "[defaults]", f"method = {_string(common)}"] * bool(common)
    for entry in found.placed:
        keys = {
            "call": str(entry.call),
            "method": "" if common and names_a_class(entry.call) else entry.method,
            "result": entry.results[0],
            "known_failure": entry.known_failure,
        }
        lines += ["", heading(entry.id)]
        lines += [f"{key} = {_string(text)}" for key, text in keys.items() if text]
    return "\n".join(lines) + "\n"
