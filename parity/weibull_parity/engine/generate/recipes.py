"""Generated samples: a recipe, and the values that it gives.

The values come from NumPy's `RandomState`, whose stream is frozen. So a seed gives
the same samples with every version of NumPy, and a longer run only adds samples.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
from numpy.random import RandomState

from ..cases.sample import EXTREME, LONG, PLAIN, Sample
from ..values.value import Array

T = TypeVar("T")

DISTRIBUTIONS: dict[str, Callable[[RandomState, int], Array]] = {
    "weibull": lambda rng, n: rng.standard_exponential(n),
    "lognormal": lambda rng, n: rng.lognormal(0, 1.2, n),
    "gamma": lambda rng, n: rng.gamma(3, 1 / 3, n),
    "log-logistic": lambda rng, n: np.exp(rng.logistic(0, 0.7, n)),
    "uniform": lambda rng, n: rng.uniform(0.01, 2, n),
    "mixture": lambda rng, n: rng.weibull(3, n) * rng.choice([0.3, 2], n),
}
FLAWS = ("ties", "near-ties", "low outlier", "high outlier", "heavy ties", "integers")
ORDERS = ("shuffled", "ascending", "descending")

LARGEST_N = 500  # but for the long samples
EXTREME_EVERY = 5  # one sample in five has an extreme shape, unit or both

_BANDS = ((3, 12), (8, 30), (8, 30), (20, 60), (20, 60), (3, 40), (50, 150), (3, 500))
_SHAPES = (1, 0.4, 0.6, 0.8, 1.2, 1.5, 2, 2.5, 3.5, 5, 8, 12, 20)
_FAR_SHAPES = (0.05, 0.1, 0.2, 45, 60, 200, 1000, 5000)
_FAR_UNITS = (-300, -250, -100, -30, -9, 9, 30, 100, 250, 300)
# By the sample's number, so that even a short run has one of each.
_LONG_SIZES = {8: 600, 48: 1500, 108: 2000, 168: 3000}
_SCHEDULED_FLAWS, _SCHEDULE = {3: "integers", 7: "heavy ties"}, 20


@dataclass(frozen=True)
class Recipe:
    """A draw from `distribution`, flawed, raised to 1/shape and multiplied by 10^unit.

    With `draw` held, the values change smoothly with the shape and the unit, which
    lets a search climb.
    """

    n: int
    distribution: str
    flaw: str
    order: str
    shape: float
    unit: int
    draw: int

    def __str__(self) -> str:
        size = f"shape {self.shape:.4g}, unit 1e{self.unit}"
        return ", ".join(filter(None, [self.distribution, size, self.order, self.flaw]))

    def values(self) -> Array:
        rng = RandomState(self.draw)
        e = DISTRIBUTIONS[self.distribution](rng, self.n)
        if self.flaw.endswith("outlier"):
            decades = rng.uniform(1, 5)
            low = self.flaw.startswith("low")
            e[0] = e.min() / 10 ** decades if low else e.max() * 10 ** (decades / 2)
        log_x = np.log10(e) / self.shape
        # The unit gives way where the values would leave 1e-300 to 1e300.
        unit = np.clip(self.unit, -300 - log_x.min(), 300 - log_x.max())
        x = self._tied(10**log_x * 10.0**unit, rng)
        if self.order == "shuffled":
            return rng.permutation(x)
        return np.sort(x)[:: 1 if self.order == "ascending" else -1]

    def _tied(self, x: Array, rng: RandomState) -> Array:
        if self.flaw == "integers":
            # Up to 1e10, whose square overflows a 64-bit integer.
            largest = 10.0 ** rng.choice([2, 3, 4, 6, 10])
            return np.ceil(x / x.max() * largest).astype(np.int64)
        if self.flaw == "heavy ties":
            kept = min(rng.randint(3, 9), self.n - 1)
            x[kept:] = rng.choice(x[:kept], self.n - kept)
        elif self.flaw.endswith("ties"):
            copies = max(1, self.n // rng.randint(4, 12))
            x[:copies] = rng.choice(x[copies:], copies)
            if self.flaw == "near-ties":
                x[:copies] *= 1 + 10 ** rng.uniform(-13, -4, copies)
        return x


def stream(*seeds: int) -> RandomState:
    """A generator for these whole numbers, of any size."""
    return RandomState(np.random.SeedSequence(seeds).generate_state(4))


def drawn(rng: RandomState, extreme: bool) -> Recipe:
    def pick(choices: Sequence[T]) -> T:
        return choices[rng.randint(len(choices))]

    far = pick(("shape", "unit", "shape and unit")) if extreme else ""
    low, high = pick(_BANDS)
    return Recipe(
        n=pick(range(low, high + 1)),
        distribution=pick(["weibull"] * 3 + list(DISTRIBUTIONS)),
        flaw=pick([""] * 5 + [f for f in FLAWS if f not in _SCHEDULED_FLAWS.values()]),
        order=pick(ORDERS[:1] * 2 + ORDERS),
        shape=pick(_FAR_SHAPES if "shape" in far else _SHAPES),
        unit=pick(_FAR_UNITS if "unit" in far else range(-3, 5)),
        draw=pick(range(2**31 - 1)),
    )


def generate(count: int, seed: int, sizes: Sequence[int] = ()) -> list[Sample]:
    """`count` samples. Every other one of the first has a size from `sizes`."""
    samples, wanted = [], [3, LARGEST_N, *sizes]
    for number in range(1, count + 1):
        kind = PLAIN if number % EXTREME_EVERY else EXTREME
        recipe = drawn(stream(seed, number), kind == EXTREME)
        if number in _LONG_SIZES:
            kind, recipe = LONG, replace(recipe, n=_LONG_SIZES[number], flaw="")
        elif flaw := _SCHEDULED_FLAWS.get(number % _SCHEDULE):
            recipe = replace(recipe, flaw=flaw, n=max(recipe.n, 8))
        elif wanted and kind == PLAIN and not number % 2:
            recipe = replace(recipe, n=wanted.pop(0))
        samples.append(Sample.of(f"#{number} {recipe}", kind, recipe.values()))
    return samples
