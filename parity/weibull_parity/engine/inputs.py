"""The reach of a case with several inputs: vectors, pairs, scalars, missing values."""

from dataclasses import dataclass

import numpy as np
from numpy.random import RandomState

from .domains import SUPPORTS, Domain, alike, seeded_by
from .samples import DATA, INVALID, Array, Sample


@dataclass(frozen=True)
class Input:
    """A vector in `domain`, as long as the input that it is `like`; or a scalar
    `between` two ends, which is whole if both of them are."""

    name: str
    domain: Domain = Domain(extremes=False)
    like: str = ""
    missing: bool = False
    between: tuple[float, float] | None = None

    @property
    def key(self) -> str:
        if self.between:
            return f"{self.name} in {list(self.between)}"
        flags = [f"like-{self.like}"] * bool(self.like) + ["missing"] * self.missing
        return " ".join([f"{self.name}:", self.domain.key, *flags])

    def holds(self, inputs: dict[str, Array]) -> bool:
        values = inputs[self.name]
        if self.between:
            return bool(self.between[0] <= values <= self.between[1])
        known = values[~np.isnan(values)] if self.missing else values
        paired = not self.like or len(values) == len(inputs[self.like])
        untied = self.domain.ties or len(np.unique(known)) == len(known)
        return paired and untied and self.domain.takes(known)


@dataclass(frozen=True)
class Inputs:
    """The first vector is the sample itself, and the others are drawn to resemble it.

    Two unrelated samples would lie so far apart that every p-value is zero.
    """

    inputs: tuple[Input, ...]

    @property
    def key(self) -> str:
        return "; ".join(one.key for one in self.inputs)

    def holds(self, sample: Sample) -> bool:
        given = dict(sample.inputs)
        names = [one.name for one in self.inputs]
        return list(given) == names and all(one.holds(given) for one in self.inputs)

    def adapt(self, sample: Sample) -> Sample | None:
        vectors = [one for one in self.inputs if not one.between]
        x = sample.inputs["x"]
        if sample.kind in (INVALID, DATA) or x.min() == x.max():
            return None
        if not all(one.domain.wants(sample) for one in vectors):
            return None
        rng = seeded_by(x)
        made = _vectors(vectors, sample, rng) if vectors else {}
        inputs = {
            one.name: _scalar(*one.between, rng) if one.between else made[one.name]
            for one in self.inputs
        }
        if rng.rand() < 1 / 3:
            for one in vectors:
                if one.missing and len(inputs[one.name]):
                    inputs[one.name] = _with_gaps(inputs[one.name], rng)
        adapted = Sample(sample.name, sample.kind, inputs)
        return adapted if self.holds(adapted) else None


def _vectors(
    vectors: list[Input], sample: Sample, rng: RandomState
) -> dict[str, Array]:
    x = sample.inputs["x"]
    drawn = {vectors[0].name: x}
    for one in vectors[1:]:
        free = max(one.domain.min_n, round(len(x) * rng.uniform(0.5, 1.5)))
        values = alike(x, len(drawn[one.like]) if one.like else free, rng)
        if one.like and one.domain.support != "binary" and rng.rand() < 0.5:
            values = _following(values, drawn[one.like], rng)
        if sample.distinct < len(x) and one.domain.ties:  # ties across inputs too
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


def _scalar(low: float, high: float, rng: RandomState) -> Array:
    if isinstance(low, int) and isinstance(high, int):
        return np.array(rng.randint(low, high + 1, dtype=np.int64))
    share = np.clip(rng.uniform(-0.03, 1.03), 0, 1)  # the ends come up too
    return np.array(np.clip(low * (1 - share) + high * share, low, high))


def _with_gaps(values: Array, rng: RandomState) -> Array:
    gapped = values.astype(float)
    gapped[rng.randint(len(values), size=1 + len(values) // 10)] = np.nan
    return gapped
