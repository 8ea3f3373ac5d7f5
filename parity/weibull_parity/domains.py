"""Domains: how the run's samples are brought within a case's reach."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from .samples import GENERATED, Array, Sample


def _standard_logs(x: Array) -> Array:
    z = np.log(x)
    return (z - z.mean()) / z.std()


def _with_zeros(x: Array) -> Array:
    return np.where(x == x.min(), 0, x)


def _real(x: Array) -> Array:
    spread = np.clip(np.log(x).std(), 0.01, 100)
    return np.clip(np.log10(x[0]), -9, 9) + spread * _standard_logs(x)


def _bounded(x: Array, side: int) -> Array:
    """At a Weibull-like distance, of shape near 3, from a bound; in the unit of x."""
    distance = np.exp(0.4 * np.clip(_standard_logs(x), -5, 2))
    return x.max() * (0.5 + side * distance / 10)


# Each maps positive values to a support, and keeps their ties.
SUPPORTS: dict[str, Callable[[Array], Array]] = {
    "positive": lambda x: x,
    "nonnegative": _with_zeros,
    "real": _real,
    "unit": lambda x: special.expit(np.clip(1.5 * _standard_logs(x), -30, 30)),
    "counts": lambda x: np.floor(5 * np.exp(np.minimum(_standard_logs(x), 5) / 2)),
    "bounded-below": lambda x: _bounded(x, 1),
    "bounded-above": lambda x: _bounded(x, -1),
    "standard": lambda x: 1.5 * np.exp(0.7 * np.minimum(_standard_logs(x), 3)),
}


def _padded(x: Array, n: int) -> Array:
    z = np.log(x / x.max())
    e = np.random.default_rng(zlib.crc32(x.tobytes())).standard_exponential(n)
    extra = z.mean() + z.std() * (np.log(e) + np.euler_gamma) / (np.pi / np.sqrt(6))
    return np.append(x, np.clip(x.max() * np.exp(extra), 1e-300, 1e300))


@dataclass(frozen=True)
class Domain:
    """The samples that a case takes.

    A sample longer than `max_n` is cut short, not dropped, so that a slow R call
    still meets every recipe; `sizes` allows only those lengths. `pad_to` lengthens
    a short generated sample with Weibull values of its own spread. The support
    "standard" lies near the law of shape 1.8 and scale 2, for given parameters.
    """

    support: str = "positive"
    min_n: int = 3
    max_n: int | None = None
    sizes: tuple[int, ...] = ()
    ties: bool = True
    extremes: bool = True
    pad_to: int = 0
    whole: tuple[str, ...] = ()  # samples that are spared from max_n

    @property
    def key(self) -> str:
        """Names this domain's set of samples in a recording."""
        sizes = ",".join(map(str, self.sizes)) or f"{self.min_n}-{self.max_n or ''}"
        flags = ["no-ties"] * (not self.ties) + ["no-extremes"] * (not self.extremes)
        flags += [f"padded-to-{self.pad_to}"] * bool(self.pad_to)
        return " ".join([self.support, f"n={sizes}", *flags])

    def holds(self, sample: Sample) -> bool:
        """Whether a sample has an answer in principle."""
        x = sample.array
        inside = {
            "real": True,
            "unit": 0 < x.min() and x.max() < 1,
            "counts": x.min() >= 0,
            "nonnegative": x.min() >= 0,
        }.get(self.support, x.min() > 0)
        return bool(inside) and len(x) >= self.min_n and sample.distinct > 1

    def adapt(self, sample: Sample) -> Sample | None:
        """The sample as this domain takes it, or None where it cannot."""
        if sample.kind == "invalid":
            return sample
        if sample.kind in ("extreme", "stress") and not self.extremes:
            return None
        x = sample.array
        if sample.kind in GENERATED and len(x) < self.pad_to:
            with np.errstate(all="ignore"):
                x = _padded(x, self.pad_to)
        if sample.kind != "data":
            x = SUPPORTS[self.support](x)
        if not self.ties:
            x = x[np.sort(np.unique(x, return_index=True)[1])]
        if self.sizes:
            x = x[: max((n for n in self.sizes if n <= len(x)), default=len(x))]
        elif sample.name not in self.whole:
            x = x[: self.max_n]
        if np.array_equal(x, sample.array):
            adapted = sample
        else:
            cut = f" (first {len(x)})" if len(x) < len(sample) else ""
            adapted = Sample.of(sample.name + cut, sample.kind, x)
        return adapted if sample.kind == "data" or self.holds(adapted) else None
