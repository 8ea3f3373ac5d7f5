"""The input space of a user-defined case: generated vectors, scalars and examples."""

import hashlib
import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.random import RandomState

from ..cases.sample import DATA, EXAMPLE, INVALID, PINNED, PLAIN, Sample
from ..values.codec import encode
from ..values.value import Array, Value, from_numbers, numbers_in, row_count
from .domains import SUPPORTS, Domain, alike, seeded_by
from .variation import RowGroup, row_groups, varied


@dataclass(frozen=True)
class VectorInput:
    name: str
    domain: Domain
    like: str = ""  # the input that it is as long as
    missing: bool = False  # whether it may hold NA

    @property
    def key(self) -> str:
        words = [f"{self.name}:", self.domain.key]
        if self.like:
            words.append(f"like-{self.like}")
        if self.missing:
            words.append("missing")
        return " ".join(words)

    def holds(self, sample: Sample, may_be_degenerate: bool) -> bool:
        values = sample.arrays.get(self.name)
        if values is None or values.ndim != 1:
            return False
        if self.like and len(values) != len(sample.arrays[self.like]):
            return False
        known = values[~np.isnan(values)] if self.missing else values
        distinct = len(np.unique(known))
        if distinct < len(known) and not self.domain.ties:
            return False
        if distinct > 1:
            return self.domain.takes(known)
        is_long_enough = len(values) >= self.domain.min_n
        return may_be_degenerate and is_long_enough and self.domain.supports(known)


@dataclass(frozen=True)
class Scalar:
    name: str
    low: float
    high: float
    whole: bool

    @property
    def key(self) -> str:
        return f"{self.name} in {[self.low, self.high]}"

    def holds(self, sample: Sample) -> bool:
        value = sample.arrays.get(self.name)
        if value is None or value.ndim:
            return False
        return self.low <= value.item() <= self.high

    def drawn(self, rng: RandomState) -> Array:
        if self.whole:
            return np.array(
                rng.randint(int(self.low), int(self.high) + 1, dtype=np.int64)
            )
        share = np.clip(rng.uniform(-0.03, 1.03), 0, 1)  # the ends come up too
        between = self.low * (1 - share) + self.high * share
        return np.array(np.clip(between, self.low, self.high))


@dataclass(frozen=True)
class Example:
    name: str
    value: Value  # where there is `code`, None until R has evaluated it
    code: str = ""
    vary: bool = True
    min_n: int | None = None  # rows of a variant
    max_n: int | None = None

    @cached_property
    def source(self) -> str:
        """The R code, or a digest of the value."""
        text = json.dumps(encode(self.value))
        return self.code or hashlib.sha256(text.encode()).hexdigest()[:16]

    @property
    def key(self) -> str:
        rows = f"n={self.min_n or ''}-{self.max_n or ''}" if self.vary else "fixed"
        return f"{self.name} = {self.source} {rows}"

    def holds(self, sample: Sample) -> bool:
        rows = row_count(sample.inputs[self.name])
        if rows is None or sample.kind in (PINNED, DATA):
            return True
        return rows >= (self.min_n or 0)


Input = VectorInput | Scalar | Example


@dataclass(frozen=True)
class Inputs:
    """Each of the run's samples of x gives one of these. The first vector is x itself,
    and the other vectors are drawn to resemble it: two unrelated samples would lie so
    far apart that every p-value is zero. For examples, x only seeds a variant."""

    inputs: tuple[Input, ...]
    degenerate: bool = True  # whether empty and constant inputs are tried
    from_domain_key: bool = False  # the port file has `domain`, and not `inputs`

    @property
    def vectors(self) -> list[VectorInput]:
        return [one for one in self.inputs if isinstance(one, VectorInput)]

    @property
    def scalars(self) -> list[Scalar]:
        return [one for one in self.inputs if isinstance(one, Scalar)]

    @property
    def examples(self) -> list[Example]:
        return [one for one in self.inputs if isinstance(one, Example)]

    @property
    def varies_an_example(self) -> bool:
        return any(one.vary for one in self.examples)

    @property
    def key(self) -> str:
        keys = [one.key for one in self.inputs]
        if self.from_domain_key:
            keys = [self.vectors[0].domain.key]
        if not self.degenerate:
            keys.append("none degenerate")
        return "; ".join(keys)

    def evaluated(self, evaluate: Callable[[Example], Value]) -> "Inputs":
        """With the value of each example that is given as R code."""
        inputs = tuple(
            replace(one, value=evaluate(one))
            if isinstance(one, Example) and one.code
            else one
            for one in self.inputs
        )
        return replace(self, inputs=inputs)

    def holds(self, sample: Sample) -> bool:
        if list(sample.inputs) != [one.name for one in self.inputs]:
            return False
        if not all(one.holds(sample, self.degenerate) for one in self.vectors):
            return False
        others: list[Scalar | Example] = [*self.scalars, *self.examples]
        return all(one.holds(sample) for one in others)

    def adapt(self, sample: Sample) -> Sample | None:
        x = sample.arrays["x"]
        if sample.kind in (INVALID, DATA) or x.min() == x.max():
            return None
        if not all(one.domain.wants(sample) for one in self.vectors):
            return None
        rng = seeded_by(x)
        values = self._generated(sample, rng)
        name, kind = sample.name, sample.kind
        if self.examples:
            values |= {one.name: one.value for one in self.examples}
            if sample.is_reference:
                name = EXAMPLE
            elif self.varies_an_example:
                variant, words = varied(self._varying, self._row_groups, len(x), rng)
                values |= variant
                name, kind = self._variant_name(sample, words)
        elif not (self.vectors or sample.is_reference):
            name = ", ".join(f"{k} = {numbers_in(x)[0]:.6g}" for k, x in values.items())
        in_order = {one.name: values[one.name] for one in self.inputs}
        adapted = Sample(name, kind, in_order)
        return adapted if self.holds(adapted) and self._is_usual(adapted) else None

    def _generated(self, sample: Sample, rng: RandomState) -> dict[str, Value]:
        arrays = _vectors(self.vectors, sample, rng) if self.vectors else {}
        arrays |= {one.name: one.drawn(rng) for one in self.scalars}
        if rng.rand() < 1 / 3:
            for one in self.vectors:
                if one.missing and len(arrays[one.name]):
                    arrays[one.name] = _with_gaps(arrays[one.name], rng)
        return {name: from_numbers(array) for name, array in arrays.items()}

    def _variant_name(self, sample: Sample, words: str) -> tuple[str, str]:
        if self.vectors:
            return f"{sample.name}; {words}", sample.kind
        number = sample.name.partition(" ")[0] if sample.name[:1] == "#" else "a"
        return f"{number} variant: {words}", PLAIN

    def _is_usual(self, sample: Sample) -> bool:
        """Degenerate samples come from the edges, unless a case has no others."""
        if any(one.domain.max_n == 1 for one in self.vectors):
            return True
        example = Sample("", PINNED, {one.name: one.value for one in self.examples})
        return example.is_degenerate or not sample.is_degenerate

    @cached_property
    def _varying(self) -> dict[str, Value]:
        return {one.name: one.value for one in self.examples if one.vary}

    @cached_property
    def _row_groups(self) -> list[RowGroup]:
        fixed = [one.value for one in self.examples if not one.vary]
        bounds = {one.name: (one.min_n, one.max_n) for one in self.examples}
        return row_groups(self._varying, fixed, bounds)


def _vectors(
    vectors: Sequence[VectorInput], sample: Sample, rng: RandomState
) -> dict[str, Array]:
    x = sample.arrays["x"]
    drawn = {vectors[0].name: x}
    for one in vectors[1:]:
        free = max(one.domain.min_n, round(len(x) * rng.uniform(0.5, 1.5)))
        values = alike(x, len(drawn[one.like]) if one.like else free, rng)
        if one.like and one.domain.support != "binary" and rng.rand() < 0.5:
            values = _following(values, drawn[one.like], rng)
        if sample.has_ties and one.domain.ties:  # ties across inputs too
            values = np.where(rng.rand(len(values)) < 0.3, rng.choice(x), values)
        drawn[one.name] = values
    # Mapped together, so that the inputs stay on one scale.
    together = np.concatenate(list(drawn.values()))
    ends = np.cumsum([len(values) for values in drawn.values()])
    made = {}
    for place, one in enumerate(vectors):
        values = np.split(SUPPORTS[one.domain.support](together), ends)[place]
        made[one.name] = one.domain.trimmed(values, sample)
    for one in reversed(vectors):
        if one.like:
            made[one.like] = made[one.like][: len(made[one.name])]
    for one in vectors:
        if one.like:
            made[one.name] = made[one.name][: len(made[one.like])]
    return made


def _following(values: Array, leader: Array, rng: RandomState) -> Array:
    """`values`, rearranged to rise and fall loosely with `leader`."""
    blurred = leader.argsort(kind="stable").argsort() / len(leader)
    blurred += rng.normal(0, 0.3, len(leader))
    return np.sort(values)[blurred.argsort().argsort()]


def _with_gaps(values: Array, rng: RandomState) -> Array:
    gapped = values.astype(float)
    gapped[rng.randint(len(values), size=1 + len(values) // 10)] = np.nan
    return gapped
