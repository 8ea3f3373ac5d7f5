"""Domains: how the run's samples are brought into a case's input space."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import RandomState

from ..cases.sample import DATA, EXTREME, GENERATED, INVALID, LONG, STRESS, Sample
from ..values.value import Array


def _standard_logs(x: Array) -> Array:
    z = np.log(x)
    return (z - z.mean()) / z.std()


def _real(x: Array) -> Array:
    if x.dtype.kind == "i":
        return x - np.sort(x)[len(x) // 3]
    spread = np.clip(np.log(x).std(), 0.01, 100)
    return np.clip(np.log10(x[0]), -9, 9) + spread * _standard_logs(x)


def _counts(x: Array) -> Array:
    return np.floor(5 * np.exp(np.minimum(_standard_logs(x), 5) / 2)).astype(x.dtype)


def _standard(x: Array) -> Array:
    near = 1.5 * np.exp(0.7 * np.minimum(_standard_logs(x), 3))
    return np.ceil(near).astype(x.dtype) if x.dtype.kind == "i" else near


def _bounded(x: Array, side: int) -> Array:
    """At a Weibull-like distance, of shape near 3, from a bound; in the unit of x."""
    distance = np.exp(0.4 * np.clip(_standard_logs(x), -5, 2))
    return x.max() * (0.5 + side * distance / 10)


# Each maps positive values to a support, and keeps their ties.
SUPPORTS: dict[str, Callable[[Array], Array]] = {
    "positive": lambda x: x,
    "nonnegative": lambda x: np.where(x == x.min(), 0, x),
    "real": _real,
    "unit": lambda x: 1 / (1 + np.exp(-np.clip(1.5 * _standard_logs(x), -30, 30))),
    "counts": _counts,
    "binary": lambda x: (_standard_logs(x) > -0.3).astype(np.int64),
    "bounded-below": lambda x: _bounded(x, 1),
    "bounded-above": lambda x: _bounded(x, -1),
    "standard": _standard,
}


def seeded_by(x: Array) -> RandomState:
    """A generator that is the same for the same sample, whatever its last bits."""
    return RandomState(zlib.crc32(np.log(x).astype(np.float32).tobytes()))


def alike(x: Array, n: int, rng: RandomState) -> Array:
    """n Weibull values whose logarithms have the mean and the spread of x's."""
    z = np.log(x / x.max())
    noise = (np.log(rng.standard_exponential(n)) + np.euler_gamma) * np.sqrt(6) / np.pi
    with np.errstate(all="ignore"):
        drawn = np.clip(x.max() * np.exp(z.mean() + z.std() * noise), 1e-300, 1e300)
    if x.dtype.kind == "i":
        return np.ceil(np.minimum(drawn, 1e12)).astype(x.dtype)
    return drawn


@dataclass(frozen=True)
class Domain:
    """The input space of a case whose one input is the vector x."""

    support: str = "positive"  # "standard" lies near a shape of 1.8 and a scale of 2
    min_n: int = 3
    # A longer sample is cut short, not dropped, so a slow R call meets every recipe.
    max_n: int | None = None
    sizes: tuple[int, ...] = ()  # the only lengths, if given
    longest: int | None = None  # the long samples are taken whole, up to this length
    ties: bool = True
    extremes: bool = True
    pad_to: int = 0  # a shorter generated sample is lengthened
    whole: tuple[str, ...] = ()  # samples that are spared from max_n

    @property
    def key(self) -> str:
        sizes = ",".join(map(str, self.sizes)) or f"{self.min_n}-{self.max_n or ''}"
        words = [self.support, f"n={sizes}"]
        if not self.ties:
            words.append("no-ties")
        if not self.extremes:
            words.append("no-extremes")
        if self.pad_to:
            words.append(f"padded-to-{self.pad_to}")
        return " ".join(words)

    def holds(self, sample: Sample) -> bool:
        return self.takes(sample.array)

    def takes(self, x: Array) -> bool:
        if len(x) < max(self.min_n, 2):
            return False
        return bool(x.min() < x.max()) and self.supports(x)

    def supports(self, x: Array) -> bool:
        if self.support == "real":
            return not np.isnan(x).any()
        if self.support == "unit":
            return bool(((0 < x) & (x < 1)).all())
        if self.support == "binary":
            return bool(np.isin(x, (0, 1)).all())
        if self.support in ("counts", "nonnegative"):
            return bool((x >= 0).all())
        return bool((x > 0).all())

    def wants(self, sample: Sample) -> bool:
        if sample.kind == LONG:
            return len(sample) <= (self.longest or self.max_n or len(sample))
        return self.extremes or sample.kind not in (EXTREME, STRESS)

    def trimmed(self, x: Array, sample: Sample) -> Array:
        """x without the ties and the length that this domain does not take."""
        if not self.ties:
            x = x[np.sort(np.unique(x, return_index=True)[1])]
        if sample.kind == LONG or sample.name in self.whole:
            return x
        fitting = (n for n in self.sizes if n <= len(x))
        return x[: max(fitting, default=self.max_n)]

    def adapt(self, sample: Sample) -> Sample | None:
        if sample.kind == INVALID:
            return sample
        if not self.wants(sample):
            return None
        x = given = sample.arrays["x"]
        if sample.kind in GENERATED and len(x) < self.pad_to:
            x = np.append(x, alike(x, self.pad_to, seeded_by(x)))
        if sample.kind != DATA:
            if x.min() == x.max():
                return None
            x = SUPPORTS[self.support](x)
        x = self.trimmed(x, sample)
        if not np.array_equal(x, given):
            cut = f" (first {len(x)})" if len(x) < len(given) else ""
            sample = Sample.of(sample.name + cut, sample.kind, x)
        return sample if sample.kind == DATA or self.takes(sample.array) else None
