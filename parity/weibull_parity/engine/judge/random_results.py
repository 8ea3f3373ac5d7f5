"""Compares a call that draws random numbers by its distribution."""

import zlib
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..cases.case import Output
from ..cases.sample import Sample
from ..values.diff import Misshapen, diff
from ..values.result import Result
from ..values.up_to import UP_TO
from ..values.value import Array, Value, Vector, vectors_in
from .comparison import NOT_REPEATED, Comparison
from .difference import Difference, Element
from .distributions import SPREAD, Distributions, Draws, tested, varying

_MOST_ELEMENTS = 8  # that are tested one by one; a longer result also by summaries
_SUMMARIES = ("the mean", "the spread", "the smallest element", "the largest element")

Repeats = dict[Sample, tuple[list[Result], list[Result]]]  # the port's, and R's


def needs_repeats(comparison: Comparison) -> bool:
    """Whether R drew random numbers, and the port gave others."""
    port = comparison.from_port
    if not comparison.from_r.random or port.error or port.crash:
        return False
    return comparison.r_answered and not comparison.difference.agrees


def by_distribution(
    comparisons: list[Comparison], repeats: Repeats
) -> list[Comparison]:
    """An output that does not vary in R's repeats is still compared exactly."""
    outputs = comparisons[0].port_case.case.compared
    for place, output in enumerate(outputs):
        own = [c for c in comparisons if c.output is output and c.sample in repeats]
        if not any(c.output is output and needs_repeats(c) for c in comparisons):
            continue
        draws = {c.sample: _draws(*repeats[c.sample], place, output) for c in own}
        usable = {sample: pair for sample, pair in draws.items() if pair}
        if any(_varies(r) for _, r in usable.values()):
            test = _tested(list(usable.values()), repeats)
            comparisons = [
                _with_test(c, test, usable) if c.output is output else c
                for c in comparisons
            ]
    return comparisons


def _varies(draws: Array) -> bool:
    return bool(varying(draws).any())


def _tested(draws: list[Draws], repeats: Repeats) -> Distributions:
    for port, r in repeats.values():
        raising = (result.error or result.crash for result in port if not result.values)
        if all(result.values for result in r) and (problem := next(raising, "")):
            return Distributions(f"On a repeat, the port {problem}")
    if not any(_varies(port) for port, _ in draws):
        return Distributions(
            "R's result is random, and the port's is the same on every call. If the "
            "port sets a seed, leave that out"
        )
    return tested(draws)


def _with_test(
    comparison: Comparison, test: Distributions, draws: dict[Sample, Draws]
) -> Comparison:
    if comparison.sample not in draws:
        if needs_repeats(comparison) and not _is_misshapen(comparison, draws):
            return replace(comparison, skipped=NOT_REPEATED)
        return comparison
    shown = _summary(draws[comparison.sample], test, comparison)
    return replace(comparison, difference=Difference(shown, shown), distributions=test)


def _summary(draws: Draws, test: Distributions, comparison: Comparison) -> Element:
    """The mean or the standard deviation of what differs most."""
    names = _feature_names(draws[1])
    column = min(test.column, len(names) - 1)
    what = comparison.output.name or "the result"
    if comparison.difference.size > 1 or column:
        what = f"{names[column]} of {what}"
    is_spread = test.aspect == SPREAD
    known = (side[np.isfinite(side[:, column]), column] for side in draws)
    sides = (x if len(x) else np.array([np.nan]) for x in known)
    port, r = (float(x.std() if is_spread else x.mean()) for x in sides)
    word = "standard deviation" if is_spread else "mean"
    return Element(port, r, label=f"the {word}, over the calls, of {what}")


def _is_misshapen(comparison: Comparison, draws: dict[Sample, Draws]) -> bool:
    """Unless the size of R's result is itself random."""
    sizes_vary = any(np.ptp(r[:, -1]) for _, r in draws.values())
    return bool(comparison.difference.misshapen) and not sizes_vary


def _draws(
    ports: Sequence[Result], rs: Sequence[Result], place: int, output: Output
) -> Draws | None:
    """None if the two sides' results cannot be lined up."""
    pairs = [
        (a.values[place], b.values[place])
        for a, b in zip(ports, rs)
        if a.values and b.values
    ]
    if not pairs:
        return None
    sizes_vary = len({len(_numbers(list(vectors_in(r)))) for _, r in pairs}) > 1
    try:
        lined_up = [_lined_up(*pair, output, sizes_vary) for pair in pairs]
    except Misshapen:
        return None
    port, r = (
        [_features(pair[side], sizes_vary) for pair in lined_up] for side in (0, 1)
    )
    return np.array(port), np.array(r)


def _lined_up(
    port: Value, r: Value, output: Output, sizes_vary: bool
) -> tuple[Array, Array]:
    if sizes_vary:
        return _numbers(list(vectors_in(port))), _numbers(list(vectors_in(r)))
    leaves = diff(port, r)
    if output.up_to:
        leaves = UP_TO[output.up_to](leaves)
    ours, theirs = [leaf.port for leaf in leaves], [leaf.r for leaf in leaves]
    return _numbers(ours), _numbers(theirs)


def _numbers(vectors: list[Vector]) -> Array:
    parts = [
        np.array([_number_for(text) for text in v.texts()]) if v.is_text else v.floats()
        for v in vectors
    ]
    return np.concatenate([np.empty(0), *parts])


def _number_for(text: str | None) -> float:
    """Any fixed number will do. A factor's label may stand for the port's number."""
    try:
        return float("nan" if text is None else text)
    except ValueError:
        return float(zlib.crc32(str(text).encode()))


def _features(numbers: Array, sizes_vary: bool) -> Array:
    """What is tested of one draw. The last is its size."""
    features = [] if sizes_vary else numbers[:_MOST_ELEMENTS].tolist()
    if sizes_vary or len(numbers) > 1:
        known = numbers[np.isfinite(numbers)]
        known = known if len(known) else np.array([np.nan])
        moments = np.array([known.mean(), known.std()])
        moments[np.abs(moments) < 1e-12 * np.abs(known).max()] = 0  # only rounding
        features += [*moments, known.min(), known.max()]
    return np.array([*features, len(numbers)])


def _feature_names(draws: Array) -> list[str]:
    count = draws.shape[1] - 1
    summaries = list(_SUMMARIES) if count >= len(_SUMMARIES) else []
    elements = [f"element {k + 1}" for k in range(count - len(summaries))]
    return [*elements, *summaries, "the length"]
