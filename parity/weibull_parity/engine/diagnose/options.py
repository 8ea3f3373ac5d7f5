"""The arguments of either side with which the two agree."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from itertools import combinations
from typing import Any, NamedTuple

from ..cases.port import PortCase
from ..r.session import LiveSession, RError
from ..values.value import strings_of
from .trials import Trials

_MOST_NAMED = 3


class Change(NamedTuple):
    labels: tuple[str, ...]  # such as "`ddof=1`"
    port_case: PortCase


def matching_options(trials: Trials) -> list[str]:
    """Each smallest set of one or two changes with which every sample agrees."""
    port_case, inputs = trials.port_case, list(trials.probes[0].inputs)
    with closing(trials.sides(port_case)) as sides:
        in_python = sides.runner.options(port_case, inputs)

    def in_r(change: Change) -> list[Change]:
        return list(_r_changes(change, trials, inputs)) if trials.live else []

    unchanged = Change((), port_case)
    r_once = in_r(unchanged)

    def singles() -> Iterator[Change]:
        yield from r_once
        yield from (_with_keywords(unchanged, [option]) for option in in_python)

    def pairs() -> Iterator[Change]:
        for first in r_once:
            yield from (
                c for c in in_r(first) if _name(c.labels[0]) < _name(c.labels[1])
            )
            yield from (_with_keywords(first, [option]) for option in in_python)
        for both in combinations(in_python, 2):
            if len(dict(both)) == 2:
                yield _with_keywords(unchanged, list(both))

    for changes in (singles(), pairs()):
        if found := [change for change in changes if trials.passes(change.port_case)]:
            return [f"with {' and '.join(c.labels)}" for c in found[:_MOST_NAMED]]
    return []


def _name(label: str) -> str:
    return label.partition(" ")[0]


def _with_keywords(change: Change, options: list[tuple[str, Any]]) -> Change:
    kwargs = {**change.port_case.kwargs, **dict(options)}
    labels = tuple(f"`{name}={value}`" for name, value in options)
    return Change(labels + change.labels, replace(change.port_case, kwargs=kwargs))


def _r_changes(change: Change, trials: Trials, inputs: list[str]) -> Iterator[Change]:
    """With each other value of each logical or listed argument."""
    port_case, case = change.port_case, change.port_case.case
    with closing(trials.sides(port_case)) as sides:
        assert isinstance(sides.r, LiveSession)
        try:
            texts = strings_of(
                sides.r.ask("options.R", "parity_variants", inputs=inputs)
            )
        except RError:
            return
    for label, code in zip((texts or [])[::2], (texts or [])[1::2]):
        changed = replace(case, call=replace(case.call, code=code))
        yield Change(
            (*change.labels, f"`{label}` in R"), replace(port_case, case=changed)
        )
