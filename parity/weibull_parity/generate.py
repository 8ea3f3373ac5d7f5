"""Generated samples. Hypothesis draws each recipe, and NumPy the values."""

import tempfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass, replace

import hypothesis
import numpy as np
from hypothesis import configuration
from hypothesis import strategies as st

from .samples import EXTREME_EVERY, Array, Sample

# Every run has these sizes: the two ends, and both sides of each step in the table
# of Kullback-Leibler windows, which is where EWGoF's table has its holes.
_STEPS = (6, 25, 40, 51, 70, 100, 120, 130, 160, 190, 201)
SIZES = (3, *_STEPS, 500, *(n - 1 for n in _STEPS), 4, 32, 243)

_LAWS: dict[str, Callable[[np.random.Generator, int], Array]] = {
    "weibull": lambda rng, n: rng.standard_exponential(n),
    "lognormal": lambda rng, n: rng.lognormal(0, 1.2, n),
    "gamma": lambda rng, n: rng.gamma(3, 1 / 3, n),
    "log-logistic": lambda rng, n: np.exp(rng.logistic(0, 0.7, n)),
    "uniform": lambda rng, n: rng.uniform(0.01, 2, n),
    "mixture": lambda rng, n: rng.weibull(3, n) * rng.choice([0.3, 2], n),
}
_FLAWS = ("ties", "near-ties", "low outlier", "high outlier")


@dataclass(frozen=True)
class Recipe:
    """A draw from `law`, flawed, raised to 1/shape and multiplied by 10^unit."""

    n: int
    law: str
    flaw: str
    order: str
    shape: float
    unit: int
    draw: int

    def __str__(self) -> str:
        words = [self.law, f"shape {self.shape:g}", f"unit 1e{self.unit}", self.order]
        return ", ".join([*words, self.flaw] if self.flaw else words)

    def values(self, seed: int) -> Array:
        # Hypothesis makes many recipes that differ in one field. Seeding with all
        # of them keeps their values unrelated.
        rng = np.random.default_rng([seed, zlib.crc32(repr(self).encode())])
        e = _LAWS[self.law](rng, self.n)
        if self.flaw.endswith("outlier"):
            decades = rng.uniform(1, 5)
            low = self.flaw.startswith("low")
            e[0] = e.min() / 10 ** decades if low else e.max() * 10 ** (decades / 2)
        log_x = np.log10(e) / self.shape
        # The unit gives way where the values would leave 1e-300 to 1e300.
        unit = np.clip(self.unit, -300 - log_x.min(), 300 - log_x.max())
        x = 10**log_x * 10.0**unit
        if self.flaw.endswith("ties"):
            copies = max(1, self.n // rng.integers(4, 12))
            x[:copies] = rng.choice(x[copies:], copies)
            if self.flaw == "near-ties":
                x[:copies] *= 1 + 10 ** rng.uniform(-13, -4, copies)
        if self.order == "shuffled":
            return rng.permutation(x)
        return np.sort(x)[:: 1 if self.order == "ascending" else -1]


def _between(low: int, high: int) -> st.SearchStrategy:
    # Newer versions of `integers` also draw constants found in the loaded code, so
    # that an unrelated edit would change a seed's samples.
    return st.sampled_from(range(low, high + 1))


def _recipes(shape: st.SearchStrategy, unit: st.SearchStrategy) -> st.SearchStrategy:
    bands = [
        (3, 12),
        (8, 30),
        (8, 30),
        (20, 60),
        (20, 60),
        (3, 40),
        (50, 150),
        (3, 500),
    ]
    return st.builds(
        Recipe,
        n=st.sampled_from(bands).flatmap(lambda band: _between(*band)),
        law=st.sampled_from(["weibull"] * 3 + list(_LAWS)),
        flaw=st.sampled_from([""] * 5 + list(_FLAWS)),
        order=st.sampled_from(["shuffled"] * 3 + ["ascending", "descending"]),
        shape=shape,
        unit=unit,
        draw=_between(0, 999),
    )


def _draw(strategy: st.SearchStrategy, count: int, seed: int) -> list[Recipe]:
    found: dict[Recipe, None] = {}

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=3 * count + 10,
        database=None,
        deadline=None,
        derandomize=False,
        phases=[hypothesis.Phase.generate],
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(strategy)
    def collect(recipe: Recipe) -> None:
        found[recipe] = None

    collect()
    # Hypothesis starts with its simplest examples and follows each with runs of
    # look-alikes, so a spread from a larger pool varies more than the first ones.
    pool = list(found)
    order = np.random.default_rng(seed).permutation(max(len(pool), count))
    return [replace(pool[i % len(pool)], draw=int(i)) for i in order[:count]]


def generate(count: int, seed: int) -> list[Sample]:
    """`count` samples; the same ones for the same seed and version of Hypothesis."""
    shape = st.sampled_from([1, 0.4, 0.6, 0.8, 1.2, 1.5, 2, 2.5, 3.5, 5, 8, 12, 20])
    unit = _between(-3, 4)
    far_shape = st.sampled_from([0.05, 0.1, 0.2, 45, 60, 200, 1000, 5000])
    far_unit = st.sampled_from([-300, -250, -100, -30, -9, 9, 30, 100, 250, 300])
    far = st.one_of(
        _recipes(far_shape, unit),
        _recipes(shape, far_unit),
        _recipes(far_shape, far_unit),
    )
    extremes = count // EXTREME_EVERY
    # Hypothesis keeps caches in the working folder unless it is given another.
    with tempfile.TemporaryDirectory() as home:
        configuration.set_hypothesis_home_dir(home)
        try:
            ordinary = _draw(_recipes(shape, unit), count - extremes, seed)
            extreme = _draw(far, extremes, seed)
        finally:
            configuration.set_hypothesis_home_dir(None)
    for place, n in zip(range(0, len(ordinary), 2), SIZES):
        ordinary[place] = replace(ordinary[place], n=n)
    samples = []
    for number in range(1, count + 1):
        kind = "generated" if number % EXTREME_EVERY else "extreme"
        recipe = (ordinary if kind == "generated" else extreme).pop(0)
        samples.append(Sample.of(f"#{number} {recipe}", kind, recipe.values(seed)))
    return samples
