"""The distributions that a study draws its samples from."""

import hashlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import stats

from .._distributions.generalized import generalized_weibull
from .._distributions.model import Model
from .._shared.errors import InputError, unknown
from .._shared.types import Array


@dataclass(frozen=True)
class _Mixture:
    """A `share` of the units has scale 1, and the rest `ratio` times that."""

    shape: float
    ratio: float
    share: float

    def __post_init__(self) -> None:
        if self.share >= 1:
            raise InputError(f"A mixture's share must be below 1; got {self.share:g}.")

    def rvs(self, size: tuple[int, ...], random_state: np.random.Generator) -> Array:
        scale = np.where(random_state.random(size) < self.share, 1, self.ratio)
        return scale * random_state.weibull(self.shape, size)


@dataclass(frozen=True)
class _Bathtub:
    """The first of two Weibull failures: the hazard of x^early + x^late."""

    early: float
    late: float

    def rvs(self, size: tuple[int, ...], random_state: np.random.Generator) -> Array:
        shapes = self.early, self.late
        return np.minimum(*(random_state.weibull(shape, size) for shape in shapes))


# Each distribution from its parameters, and their defaults. The null is simulated at
# shape and scale 1, so a size study at these defaults also checks that it is a pivot.
NAMED: dict[str, tuple[Callable[..., Any], dict[str, float]]] = {
    "weibull": (lambda k, s: stats.weibull_min(k, 0, s), {"shape": 2.5, "scale": 40}),
    "exponential": (lambda mean: stats.expon(0, mean), {"mean": 40}),
    "generalized_weibull": (
        lambda a, b, s: generalized_weibull(a, b, scale=s),
        {"theta0": 2, "theta1": 3, "theta2": 40},
    ),
    "weibull3": (
        lambda k, s, c: stats.weibull_min(k, c, s),
        {"shape": 2.5, "scale": 40, "shift": 10},
    ),
    "fisher_tippett": (
        lambda k, s, c: stats.weibull_max(k, c, s),
        {"shape": 3, "scale": 100, "shift": 250},
    ),
    "lognormal": (stats.lognorm, {"sigma": 0.8}),
    "gamma": (stats.gamma, {"shape": 2}),
    "loglogistic": (stats.fisk, {"shape": 3}),
    "uniform": (stats.uniform, {}),
    "mixture": (_Mixture, {"shape": 3, "ratio": 3, "share": 0.5}),
    "bathtub": (_Bathtub, {"early": 0.5, "late": 4}),
}
_DEPARTURES = ("lognormal", "gamma", "loglogistic", "uniform", "mixture", "bathtub")
_PROBE = (1, 200)


@dataclass(frozen=True)
class Alternative:
    """A distribution, with its label for tables, seeds and checkpoints."""

    label: str
    distribution: Any
    named: bool  # the label alone defines the distribution
    positive: bool = True  # the distribution under test needs lifetimes

    def draw(self, rng: np.random.Generator, size: tuple[int, int]) -> Array:
        """Rows of lifetimes, each sorted."""
        with np.errstate(all="ignore"):
            if hasattr(self.distribution, "rvs"):
                x = self.distribution.rvs(size=size, random_state=rng)
            else:  # a random variable of SciPy 1.15 or later
                x = self.distribution.sample(size, rng=rng)
        x = np.asarray(x, dtype=float)
        if x.shape != size:
            raise InputError(f"The alternative {self.label} must be univariate.")
        if not (usable := ((x > 0) | (not self.positive)) & np.isfinite(x)).all():
            raise InputError(
                f"The alternative {self.label} gave {x[~usable][0]:g}, but lifetimes "
                "must be positive and finite. Choose other parameters."
            )
        return np.sort(x, axis=-1)

    def probe(self) -> Array:
        """One fixed sample."""
        return self.draw(np.random.default_rng(0), _PROBE)[0]

    def identity(self) -> str:
        """What a checkpoint remembers: two distributions can go by one label."""
        if self.named:
            return self.label
        digits = " ".join(f"{value:.6g}" for value in self.probe())
        return f"{self.label} #{hashlib.sha256(digits.encode()).hexdigest()[:12]}"

    def satisfies(self, tested: Model) -> bool:
        """Whether the null hypothesis holds, which makes a rate a size."""
        frozen = self.distribution
        survival = getattr(frozen, "sf", None) or getattr(frozen, "ccdf", None)
        if survival is None:
            return False
        x = self.probe()[20::40]
        with np.errstate(all="ignore"):
            return tested.holds(x, -np.log(survival(x)))


def listed(given: Any) -> list[Any]:
    """The values of an argument that takes one or several."""
    several = isinstance(given, Iterable) and not isinstance(given, str)
    return list(given) if several else [given]


def choose(given: Any, tested: Model) -> tuple[Alternative, ...]:
    """Checked alternatives from names or SciPy distributions, listed or by label."""
    if given is None:
        # Beside given parameters, a distribution in another unit is rejected every
        # time, which teaches nothing.
        departures = () if tested.params else _DEPARTURES
        given = [tested.name, *tested.alternatives()[1:], *departures]
    if isinstance(given, Mapping):
        chosen = [
            Alternative(
                _checked(label),
                _alternative(distribution, tested).distribution,
                named=False,
            )
            for label, distribution in given.items()
        ]
    else:
        chosen = [_alternative(distribution, tested) for distribution in listed(given)]
    by_label: dict[str, Alternative] = {}
    for alternative in (replace(a, positive=tested.positive) for a in chosen):
        _require_lifetimes(alternative)
        twin = by_label.setdefault(alternative.label, alternative)
        if twin is not alternative and (twin.probe() != alternative.probe()).any():
            raise InputError(
                f"Two alternatives go by the name {twin.label}. Give a dict from "
                "names of your own to the distributions."
            )
    return tuple(by_label.values())


def _alternative(given: Any, tested: Model) -> Alternative:
    if isinstance(given, str):
        return _parse(tested.alternatives()[0] if given == tested.name else given)
    if not (hasattr(given, "rvs") or hasattr(given, "icdf")):
        raise InputError(
            "An alternative must be a name, such as 'lognormal' or 'gamma:3', or a "
            f"SciPy distribution, such as scipy.stats.invgauss(0.5); got {given!r}."
        )
    if hasattr(given, "dist"):
        words = [*map(str, given.args), *(f"{k}={v}" for k, v in given.kwds.items())]
        label = f"{given.dist.name}({', '.join(words)})"
    elif isinstance(given, stats.rv_continuous):
        if given.shapes:
            raise InputError(f"Give {given.name} its parameters: {given.shapes}.")
        label = given.name
    else:
        label = " ".join(str(given).split()) if hasattr(given, "icdf") else ""
    return Alternative(_checked(label or type(given).__name__), given, named=False)


def _parse(text: str) -> Alternative:
    """From "NAME" or "NAME:P1,P2"; a name that is not ours is SciPy's."""
    name, _, words = text.strip().lower().replace("log-", "log").partition(":")
    name = name.replace("-", "_")
    try:
        values = [float(word) for word in words.split(",")] if words else []
    except ValueError:
        raise InputError(
            f"The parameters in {text!r} must be numbers, as in 'mixture:3,2,0.2'."
        ) from None
    if name in NAMED:
        build, defaults = NAMED[name]
        if len(values) > len(defaults) or not all(0 < v < np.inf for v in values):
            takes = f"{', '.join(defaults)}, above zero" if defaults else "no parameter"
            raise InputError(f"The alternative {name} takes {takes}; got {text!r}.")
        values += list(defaults.values())[len(values) :]
        return Alternative(_label(name, values), build(*values), named=True)
    family = getattr(stats, name, None)
    if not isinstance(family, stats.rv_continuous):
        error = unknown("alternative", name, NAMED)
        raise InputError(
            f"{error} A continuous distribution of scipy.stats also serves."
        )
    if not family.numargs <= len(values) <= family.numargs + 2:
        takes = f"{family.shapes or 'no shape'}, then optionally loc and scale"
        raise InputError(f"scipy.stats.{name} takes {takes}; got {text!r}.")
    return Alternative(_label(name, values), family(*values), named=True)


def _label(name: str, values: Iterable[float]) -> str:
    words = ",".join(repr(float(value)).removesuffix(".0") for value in values)
    return f"{name}:{words}" if words else name


def _checked(label: Any) -> str:
    if not (isinstance(label, str) and label.strip() and label.isprintable()):
        raise InputError(f"An alternative's name must be plain text; got {label!r}.")
    return label


def _require_lifetimes(alternative: Alternative) -> None:
    what = f"The alternative {alternative.label}"
    if hasattr(alternative.distribution, "support"):
        with np.errstate(all="ignore"):
            lowest = np.min(alternative.distribution.support()[0])
        if np.isnan(lowest):
            raise InputError(f"{what} has parameters outside their range.")
        if lowest < 0 and alternative.positive:
            raise InputError(
                f"{what} takes values below zero, which are not lifetimes. Use a "
                "distribution that is truncated at zero."
            )
    discrete = isinstance(
        getattr(alternative.distribution, "dist", None), stats.rv_discrete
    )
    if discrete or not np.diff(alternative.probe()).all():
        raise InputError(
            f"{what} gives tied values; the tests need a continuous distribution."
        )
