"""Samples at the edges of what a user-defined case allows.

Each is an ordinary sample in which one input is replaced, so that the others cannot
hide what it does.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import combinations, islice, product
from statistics import NormalDist

import numpy as np

from ..cases.sample import EDGE, PLAIN, Sample
from ..values.value import Array, Vector, from_numbers
from .domains import Domain
from .inputs import Inputs, Scalar, VectorInput
from .recipes import Recipe
from .varied_values import is_categorical

_USUAL_SIZES = (10, 13)
_LONGEST = 3000
_DRAWS = 4  # of each length at an end
_UNBOUNDED = ("real", "positive", "nonnegative")
_OFFSETS = (1e4, 1e6)
_LARGE_COUNT = 70_000  # beyond 16 bits, and its square is beyond 32
_MOST_PAIRS = 60  # of special values of two scalars
_ROUND = (0, 1, -1, 0.5, -0.5, 2, -2, 0.25, 0.75, 0.1, 0.2, 0.9, 0.05, 0.95, 1.5, 10)


def edges(space: Inputs) -> list[Sample]:
    candidates = [*_lengths(space), *_shapes(space), *_offsets(space), *_scalars(space)]
    candidates += _shapes_of_examples(space)
    return [sample for sample in candidates if space.holds(sample)]


def of_length(space: Inputs, lengths: Mapping[str, int], draw: int) -> Sample | None:
    """An ordinary sample whose vectors have these lengths, or else the usual one."""
    wanted = {one.name: _length(one, space, lengths) for one in space.vectors}
    n = max([_USUAL_SIZES[0], *wanted.values()])
    # Longer than needed, as later vectors may be drawn shorter, or lose their ties.
    recipe = Recipe(4 * n, "gamma", "", "shuffled", 1.0, 0, draw)
    complete = [
        replace(one, missing=False) if isinstance(one, VectorInput) else one
        for one in space.inputs
    ]
    base = Sample.of("", PLAIN, recipe.values())
    if (sample := replace(space, inputs=tuple(complete)).adapt(base)) is None:
        return None
    return _with(sample, "", {k: sample.arrays[k][:n] for k, n in wanted.items()})


def _length(one: VectorInput, space: Inputs, lengths: Mapping[str, int]) -> int:
    """Vectors that are `like` each other have one length, which all of them allow."""
    by_name = {vector.name: vector for vector in space.vectors}

    def leader(vector: VectorInput) -> str:
        return leader(by_name[vector.like]) if vector.like else vector.name

    group = [vector for vector in space.vectors if leader(vector) == leader(one)]
    n = next((lengths[v.name] for v in group if v.name in lengths), _USUAL_SIZES[0])
    n = min([n, *(v.domain.max_n for v in group if v.domain.max_n is not None)])
    return max([n, *(v.domain.min_n for v in group)])


def _with(sample: Sample, name: str, arrays: Mapping[str, Array]) -> Sample:
    changed = {key: from_numbers(np.asarray(array)) for key, array in arrays.items()}
    return Sample(name, EDGE, {**sample.inputs, **changed})


def _lengths(space: Inputs) -> Iterator[Sample]:
    """Each vector at its shortest and its longest, and all at their shortest."""
    wanted = []
    for more in range(3) if space.vectors else ():
        shortest = {one.name: one.domain.min_n + more for one in space.vectors}
        wanted += [shortest, *({name: n} for name, n in shortest.items())]
    for one in space.vectors:
        if one.domain.max_n and one.domain.max_n <= _LONGEST:
            wanted.append({one.name: one.domain.max_n})
    for lengths in wanted:
        for draw in range(_DRAWS):
            if sample := of_length(space, lengths, draw):
                sizes = (f"{k} of length {len(sample.arrays[k])}" for k in lengths)
                yield replace(sample, name=f"{', '.join(sizes)}, draw {draw + 1}")


def _shapes(space: Inputs) -> Iterator[Sample]:
    for place, one in enumerate(space.vectors):
        for n in _USUAL_SIZES:
            if not (base := of_length(space, {one.name: n}, n + place)):
                continue
            for words, values in _vectors(base.arrays[one.name], one).items():
                name = f"{one.name} {words}, n = {len(values)}"
                yield _with(base, name, {one.name: values})


def _shapes_of_examples(space: Inputs) -> Iterator[Sample]:
    """For an example that is a plain vector of measurements. The values stay whole or
    within 0 and 1, and keep their sign, wherever the example's do."""
    if not space.varies_an_example or not (base := of_length(space, {}, 0)):
        return
    for one in space.examples:
        example, variant = one.value, base.inputs[one.name]
        if not (one.vary and isinstance(example, Vector)):
            continue
        is_plain = not (example.attributes or example.is_text)
        if not is_plain or len(example) < 3 or is_categorical(example):
            continue
        assert isinstance(variant, Vector)
        known, n = example.floats(), len(variant)
        centred = 2 * np.arange(n) - (n - 1)
        shapes = {
            "evenly spaced": np.arange(n) + 1.0,
            "symmetric": n**2 + 1.0 * centred * np.abs(centred),
        }
        for words, values in shapes.items():
            if not (np.abs(known) > 1).any():
                values = values / 2 ** np.ceil(np.log2(values.max() + 1))
            if not (known > 0).any():
                values = -values
            shaped = replace(variant, data=values.astype(variant.data.dtype))
            name = f"{one.name} {words}, n = {n}"
            yield Sample(name, EDGE, {**base.inputs, one.name: shaped})


def _offsets(space: Inputs) -> Iterator[Sample]:
    """In all vectors at once, since a sum of products loses its digits only then."""
    unbounded = [one.name for one in space.vectors if one.domain.support in _UNBOUNDED]
    if len(unbounded) > 1 and (base := of_length(space, {}, 0)):
        for offset in _OFFSETS:
            arrays = {name: _shifted(base.arrays[name], offset) for name in unbounded}
            yield _with(base, f"each vector with an offset of {offset:g}", arrays)


def _shifted(usual: Array, offset: float) -> Array:
    return offset + usual / (usual.std() or 1)


def _vectors(usual: Array, one: VectorInput) -> dict[str, Array]:
    """Some fall outside the support, and are then left out."""
    n, support = len(usual), one.domain.support
    if not n:
        return {}
    steps = np.arange(n)
    centred = steps - (n - 1) / 2
    normal = np.array([NormalDist().inv_cdf((k + 0.5) / n) for k in range(n)])
    mirrored = np.sign(centred) * centred**2
    found: dict[str, Array] = {"all zero": np.zeros(n)}
    if support == "binary":
        found |= {"all one": np.ones(n), "with a single one": 1.0 * (steps == n // 2)}
        found = {words: values.astype(np.int64) for words, values in found.items()}
    elif support == "unit":
        found["constant"] = np.full(n, 0.25)
        found["evenly spaced"] = (steps + 1) / (n + 1)
        found["symmetric"] = 0.5 + mirrored / n**2
        found["in quarters"] = (1 + steps % 3) / 4
        found["with a small spread"] = 0.5 + 1e-4 * (usual - 0.5)
    elif support == "counts":
        found["constant"] = np.full(n, 3.0)
        found["evenly spaced"] = 1.0 * steps
        found |= _large_counts(usual, one.domain)
    else:
        shift = 0 if support == "real" else n**2
        found["constant"] = np.full(n, 2.5)
        found["evenly spaced"] = steps + 1.0
        found["symmetric"] = shift + mirrored
        found["at the normal quantiles"] = (0 if support == "real" else 10) + normal
        found["in halves"] = steps + (0.5 - n // 2 if support == "real" else 0.5)
        found["with a zero"] = np.where(steps == n // 2, 0, usual)
        for offset in _OFFSETS:
            found[f"with an offset of {offset:g}"] = _shifted(usual, offset)
        if support == "real":
            found["all negative"] = -np.abs(usual) - 1
            found["with an offset of -10000"] = _shifted(usual, -1e4)
    if one.missing:
        found["all missing"] = np.full(n, np.nan)
        found["with one known value"] = np.where(steps == 0, usual, np.nan)
        found["with its ends missing"] = np.where(steps % (n - 1 or 1), usual, np.nan)
    return found


def _large_counts(usual: Array, domain: Domain) -> dict[str, Array]:
    """R's time grows with the counts in many functions, so the largest are extremes."""
    factors = (100, 10**4, 10**8) if domain.extremes else (100,)
    spread = np.arange(len(usual))
    found = {f"times {k:g}": k * usual + spread for k in factors}
    found["with one large count"] = np.where(spread == 0, _LARGE_COUNT, usual)
    return {words: counts.astype(np.int64) for words, counts in found.items()}


def _scalars(space: Inputs) -> Iterator[Sample]:
    """Beside 1, 2, ... n too, where a round fraction of n is whole or half way."""
    if not space.scalars or not (usual := of_length(space, {}, 0)):
        return
    bases = {"": usual}
    for one in space.vectors[:1]:
        even = _vectors(usual.arrays[one.name], one).get("evenly spaced")
        if even is not None:
            bases[f", {one.name} evenly spaced"] = _with(usual, "", {one.name: even})
    for words, base in bases.items():
        for scalar in space.scalars:
            for value in _special_values(scalar):
                yield _with_scalars(base, {scalar: value}, words)
        for end in ("low", "high"):
            ends = {scalar: getattr(scalar, end) for scalar in space.scalars}
            yield _with_scalars(base, ends, words)
    for values in islice(_pairs(space), _MOST_PAIRS):
        yield _with_scalars(usual, values)
    yield from _scalars_among_the_values(space, usual)


def _with_scalars(base: Sample, values: dict[Scalar, float], words: str = "") -> Sample:
    name = ", ".join(f"{scalar.name} = {value:g}" for scalar, value in values.items())
    arrays = {
        scalar.name: np.array(value, np.int64 if scalar.whole else float)
        for scalar, value in values.items()
    }
    return _with(base, name + words, arrays)


def _special_values(scalar: Scalar) -> list[float]:
    low, high = scalar.low, scalar.high
    if scalar.whole:
        values = [low, high, low + 1, high - 1, 0, 1, -1, 2]
    else:
        middle = (low + high) / 2
        whole = float(np.floor(middle))
        # Of two halves in a row, one rounds up to the even number and one down.
        values = [low, high, middle, *_ROUND, whole, whole - 0.5, whole + 0.5]
    return [value for value in values if low <= value <= high]


def _pairs(space: Inputs) -> Iterator[dict[Scalar, float]]:
    """Two scalars that are equal, or each at zero, one or an end."""
    pairs = list(combinations(space.scalars, 2))
    for first, second in pairs:
        low, high = max(first.low, second.low), min(first.high, second.high)
        shared = (low + high) / 2
        if first.whole or second.whole:
            shared = round(shared)
        if low <= shared <= high:
            yield {first: shared, second: shared}
    for first, second in pairs:
        for one, other in product(_corners(first), _corners(second)):
            yield {first: one, second: other}


def _corners(scalar: Scalar) -> list[float]:
    inside = [value for value in (0, 1) if scalar.low < value < scalar.high]
    return [scalar.low, scalar.high, *inside]


def _scalars_among_the_values(space: Inputs, usual: Sample) -> Iterator[Sample]:
    """There < and ≤ part."""
    for one, scalar in product(space.vectors, space.scalars):
        values = usual.arrays[one.name].astype(float)
        if len(values) < 2:
            continue
        middle = (scalar.low + scalar.high) / 2
        is_whole = scalar.whole or one.domain.support in ("counts", "binary")
        values[1] = np.floor(middle) if is_whole else middle
        base = _with(usual, "", {one.name: values})
        yield _with_scalars(base, {scalar: values[1]}, f", a value of {one.name}")
