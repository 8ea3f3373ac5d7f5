"""Finds the R export that gives a Python function's numbers on the probes."""

import math
import re
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace

import numpy as np

from ..engine.cases.port import PortCase
from ..engine.errors import UsageError
from ..engine.ports.runner import Runner
from ..engine.r.live import LiveR
from ..engine.r.session import LiveSession, RError
from ..engine.values.value import Array, Value, Vector, names_of, numbers_in, strings_of
from ..engine.values.value import row_count
from ..two_calls.pairing import r_fields
from . import probes
from .harvest import Call, in_package
from .modules import Route
from .probes import Form

_PATIENCE = 3.0  # seconds for one small sample
_SAME = 1e-5  # relative; wide enough for a solver, or single precision
_MOST_OPTIONS = 40
_COMMON_WORDS = {"test", "tests", "gof", "statistic", "stats", "normality", "fit"}

Numbers = dict[str, Array]  # by the pick of a field: its numbers on all the draws


@dataclass(frozen=True)
class Behaviour:
    """Of an export with some options, on the probes of one form."""

    call: Call  # the example that gave the form
    form: Form
    options: tuple[str, ...]  # as R code
    numbers: Numbers


@dataclass(frozen=True)
class Match:
    route: Route
    behaviour: Behaviour
    pairs: dict[str, str]  # Python's pick, by R's
    score: tuple[float, ...]


def words_in(name: str) -> set[str]:
    found = re.findall(r"[A-Z]+(?![a-z])|[A-Za-z][a-z]*", name)
    return {word.lower() for word in found} - _COMMON_WORDS


def sounds_alike(python: str, r: str) -> bool:
    """Whether a word of one name begins the other's, as in kruskal and kruskal.test."""
    pairs = ((a, b) for a in words_in(python) for b in words_in(r))
    return any(
        a == b or min(len(a), len(b)) > 3 and (a.startswith(b) or b.startswith(a))
        for a, b in pairs
    )


def _numbers(draws: Sequence[Mapping[str, Value]], form: Form) -> Numbers:
    """The fields that are computed from the data. A constant would agree by chance,
    and so would an input that is only handed back, or its number of rows."""
    given = probes.samples(form.probe)[0].inputs.values()
    echoes = [numbers_in(value) for value in given]
    rows = [row_count(sample.inputs["a"]) or 0 for sample in probes.samples(form.probe)]
    found = {}
    for pick in draws[0] if len(draws) == probes.DRAWS else ():
        if all(pick in draw for draw in draws):
            parts = [numbers_in(draw[pick]) for draw in draws]
            numbers = np.concatenate(parts)
            varies = len({np.unique(part).tobytes() for part in parts}) == len(parts)
            is_an_echo = any(np.array_equal(parts[0], echo) for echo in echoes)
            is_an_echo = is_an_echo or np.array_equal(numbers, rows)
            if varies and not is_an_echo and np.isfinite(numbers).all():
                found[pick] = numbers
    return found


def _with_elements(fields: dict[str, Value]) -> dict[str, Value]:
    """A statistic such as c(skew, z) holds two results."""
    found = dict(fields)
    for pick, value in fields.items():
        if pick and isinstance(value, Vector) and 1 < len(names_of(value) or ()) <= 3:
            for place in range(len(value)):
                found[f"{pick}[[{place + 1}]]"] = Vector(
                    value.type, value.data[place : place + 1]
                )
    return found


def of_an_export(r: LiveR, calls: Sequence[Call]) -> list[Behaviour]:
    """With the options of its examples, and with each other value of one option."""
    found: dict[tuple[Form, tuple[str, ...]], Behaviour | None] = {}
    with closing(r.session(in_package(calls[0].package))) as session:
        session.timeout = _PATIENCE
        for call in calls:
            for form in probes.forms_of(call):
                for options in dict.fromkeys([(), tuple(call.options)]):
                    if (form, options) in found:
                        continue
                    found[form, options] = _asked(session, call, form, options)
                    if session.has_crashed:
                        return list(filter(None, found.values()))
                    for other in _other_options(session, call, form, options):
                        if (form, other) not in found and not session.has_crashed:
                            found[form, other] = _asked(session, call, form, other)
    return list(filter(None, found.values()))


def _code(call: Call, form: Form, options: Sequence[str]) -> str:
    return f"{call.export}({', '.join([form.r_on_probe, *options])})"


def _asked(
    session: LiveSession, call: Call, form: Form, options: tuple[str, ...]
) -> Behaviour | None:
    session.switch_to(in_package(call.package, _code(call, form, options)))
    with suppress(UsageError):
        results = session.results(probes.samples(form.probe))
        if all(result.values and not result.random for result in results):
            fields = [_with_elements(r_fields(result.values[0])) for result in results]
            return Behaviour(call, form, options, _numbers(fields, form))
    return None


def _other_options(
    session: LiveSession, call: Call, form: Form, options: tuple[str, ...]
) -> Iterator[tuple[str, ...]]:
    """The session has just run these options."""
    try:
        texts = strings_of(session.ask("rewrites.R", "parity_rewrites")) or []
    except RError:
        return
    head = _code(call, form, ())[:-1].replace(" ", "")
    changes = zip(texts[::3], texts[1::3], texts[2::3])
    labels = [
        label.strip("`")
        for kind, label, code in changes
        if kind == "option"
        and " = " in label
        and code.replace(" ", "").startswith(head)
    ]
    for label in labels[:_MOST_OPTIONS]:
        name = label.partition(" ")[0]
        yield (*(one for one in options if one.partition(" ")[0] != name), label)


def of_a_route(runner: Runner, route: Route) -> dict[str, Numbers]:
    """By the kind of probe. A route that is slow on one is not tried further."""
    found: dict[str, Numbers] = {}
    for form in probes.FORMS:
        if not route.takes(form.count):
            continue
        code = route.source(form.python_on_probe)
        port_case = PortCase(
            in_package(""), python=code, setup=route.import_line, timeout=_PATIENCE
        )
        draws = []
        for sample in probes.samples(form.probe):
            start = time.monotonic()
            if fields := runner.fields(port_case, sample):
                draws.append(fields)
            elif time.monotonic() - start >= _PATIENCE:
                return found
            else:
                break
        if draws and (numbers := _numbers(draws, form)):
            found[form.probe] = numbers
    return found


def _distance(ours: Array, theirs: Array) -> float:
    if ours.shape != theirs.shape:
        return math.inf
    return float((np.abs(ours - theirs) / np.maximum(np.abs(theirs), 1e-300)).max())


def _pairs(ours: Numbers, theirs: Numbers) -> dict[str, str]:
    found = {}
    for r_pick, expected in theirs.items():
        equal = (pick for pick, x in ours.items() if _distance(x, expected) <= _SAME)
        if (pick := next(equal, None)) is not None:
            found[r_pick] = pick
    return found


def _is_convincing(
    ours: Numbers, theirs: Numbers, pairs: Mapping[str, str], is_named: bool
) -> bool:
    """What agrees must be the point of both functions. A mean is not a t test, though
    it is a field of one."""
    is_a_test = "$p.value" in theirs
    main = [
        pick
        for pick in pairs
        if not is_a_test or pick.startswith(("$statistic", "$p.value"))
    ]
    distinct = {x.tobytes() for x in ours.values()}
    share = len({ours[pick].tobytes() for pick in pairs.values()}) / len(distinct)
    if not main or is_named:
        return bool(main)
    if is_a_test:
        return share >= 0.5 and (main != ["$p.value"] or share == 1)
    return share > 0.5 and 2 * len(pairs) > len(theirs)


def matches(
    route: Route, numbers: Mapping[str, Numbers], behaviours: Sequence[Behaviour]
) -> Iterator[Match]:
    """One for each export and options. Where a form has two kinds of probe, as a test
    of two samples does, what agrees on both counts twice."""
    found: dict[tuple[str, tuple[str, ...]], Match] = {}
    for behaviour in behaviours:
        ours = numbers.get(behaviour.form.probe, {})
        is_named = sounds_alike(route.owner, behaviour.call.export)
        pairs = _pairs(ours, behaviour.numbers)
        if pairs and _is_convincing(ours, behaviour.numbers, pairs, is_named):
            key = behaviour.call.export, behaviour.options
            first = found.get(key) or Match(route, behaviour, pairs, (0,))
            agreeing = first.score[0] + len(pairs)
            found[key] = replace(
                first, score=(agreeing, is_named, -len(behaviour.options))
            )
    return iter(found.values())


def nearest(
    numbers: Mapping[str, Numbers], behaviours: Sequence[Behaviour]
) -> dict[str, float]:
    """The exports whose main number comes within a tenth, each with its gap."""
    found: dict[str, float] = {}
    for behaviour in behaviours:
        for pick, expected in behaviour.numbers.items():
            if pick == "" or pick.startswith("$statistic"):
                for ours in numbers.get(behaviour.form.probe, {}).values():
                    export = behaviour.call.export
                    if (gap := _distance(ours, expected)) < found.get(export, 0.1):
                        found[export] = gap
    return dict(sorted(found.items(), key=lambda item: item[1]))
