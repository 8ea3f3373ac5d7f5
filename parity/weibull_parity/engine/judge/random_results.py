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
from .distributions import Distributions, Draws, tested

_MOST_ELEMENTS = 8  # that are tested one by one; a longer result also by summaries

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
    return not np.allclose(draws, draws[:1], rtol=1e-9, atol=0, equal_nan=True)


def _tested(draws: list[Draws], repeats: Repeats) -> Distributions:
    for port, r in repeats.values():
        raising = (a.error or a.crash for a, b in zip(port, r) if not a.values)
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
    port, r = (float(np.nanmean(side[:, 0])) for side in draws[comparison.sample])
    means = Element(
        port, r, label=f"the mean of {comparison.output.name or 'the draws'}"
    )
    return replace(comparison, difference=Difference(means, means), distributions=test)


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
    return _numbers([leaf.port for leaf in leaves]), _numbers(
        [leaf.r for leaf in leaves]
    )


def _numbers(vectors: list[Vector]) -> Array:
    """Any fixed number for each string will do."""
    parts = [
        np.array([zlib.crc32(str(text).encode()) for text in v.texts()], float)
        if v.is_text
        else v.floats()
        for v in vectors
    ]
    return np.concatenate([np.empty(0), *parts])


def _features(numbers: Array, sizes_vary: bool) -> Array:
    """What is tested of one draw. The last is its size."""
    features = [] if sizes_vary else numbers[:_MOST_ELEMENTS].tolist()
    if sizes_vary or len(numbers) > 1:
        known = numbers[np.isfinite(numbers)]
        known = known if len(known) else np.array([np.nan])
        features += [known.mean(), known.std(), known.min(), known.max()]
    return np.array([*features, len(numbers)])
