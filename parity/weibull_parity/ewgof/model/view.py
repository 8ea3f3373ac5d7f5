"""A sample as one set of conventions sees it: ordered, logged and fitted."""

import math
from dataclasses import dataclass, field
from decimal import Context, Decimal
from functools import cached_property
from typing import Any

import numpy as np

from ...engine.cases.sample import Sample
from ...engine.values.value import Array
from ..numbers import ROUNDING_STEPS, SHAPE_SEARCH, search_bound
from . import estimators
from .switches import NoDefinition, Switches, Tweak

# The conventions that act before any statistic does.
SWITCHES = frozenset(
    """unsorted reversed unordered-fit unlogged unfitted params estimator positions
    regress-on-data variance-over-n order-means order-means-series shape-search
    censored-fit scipy-fit single-precision-input order-means-longer-series
    stuck-shape shape-at-most shape-at-least""".split()
)

_DIGITS = Context(prec=24)


def _exact_logs(sample: Sample) -> tuple[Array, float]:
    """ln(x / origin) rounded once, and the origin: a value from the middle."""
    if "logs" not in sample.memo:
        origin = sorted(sample.values)[len(sample) // 2] or max(sample.values)
        if np.finfo(np.longdouble).nmant > 60:
            x, middle = sample.array.astype(np.longdouble), np.longdouble(origin)
            near = abs(x - middle) < middle / 2
            logs = np.where(near, np.log1p((x - middle) / middle), np.log(x / middle))
        else:  # some platforms' long double is only a double
            ratios = (
                _DIGITS.divide(Decimal(x), Decimal(origin)) for x in sample.values
            )
            logs = np.array([_DIGITS.ln(ratio) for ratio in ratios])
        sample.memo["logs"] = logs.astype(float), origin
    return sample.memo["logs"]


def search_for_shape(sample: Sample, censored: int) -> tuple[float, bool]:
    """`estimators.searched_shape`, once for each sample."""
    key = "search", censored
    if key not in sample.memo:
        with np.errstate(all="ignore"):
            found = estimators.searched_shape(np.sort(sample.array), censored)
        sample.memo[key] = found
    return sample.memo[key]


@dataclass
class View:
    """`estimator`, `params` and `censored` are the case's; `on` may override them."""

    sample: Sample
    on: Switches
    estimator: str | None
    params: tuple[float, float] | None
    censored: int
    tweak: Tweak
    memo: dict[Any, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, sample: Sample, on: Switches, *settings: Any) -> "View":
        """The one view of the sample with these fields."""
        if isinstance(settings[-1].pattern, tuple):  # one of n, and never used again
            return cls(sample, on, *settings)
        key = frozenset(on.items()), *settings
        if not (view := sample.memo.get(key)):
            view = sample.memo[key] = cls(sample, on, *settings)
        return view

    @property
    def _undisturbed(self) -> "View":
        settings = self.estimator, self.params, self.censored, Tweak()
        return self.of(self.sample, self.on, *settings)

    @property
    def n(self) -> int:
        return len(self.sample)

    @cached_property
    def _given(self) -> tuple[Array, Array, float]:
        """x and z = ln(x / origin) in the order given, and the origin."""
        sample = self.sample
        if "single-precision-input" in self.on:
            if "single" not in sample.memo:
                values = sample.array.astype(np.float32)
                sample.memo["single"] = Sample.of(sample.name, sample.kind, values)
            sample = sample.memo["single"]
            if not (np.isfinite(sample.array).all() and sample.array.any()):
                return sample.array * math.nan, sample.array * math.nan, 1.0
        x, (z, origin) = sample.array, _exact_logs(sample)
        if self.tweak.nudge:
            step, positive = ROUNDING_STEPS * self.tweak.step, x > 0
            size = np.full(self.n, np.abs(z[positive]).max())
            if self.tweak.nudge != "x":
                size = np.maximum(size, np.abs(z + math.log(origin)))
            reach = np.where(positive, step * (1 + size), 0)
            x, z = self.tweak.moved(x, step * x), self.tweak.moved(z, reach)
        return (x, x / self.stretch, 1.0) if "unlogged" in self.on else (x, z, origin)

    @property
    def stretch(self) -> float:
        """What z was divided by: raw values in a far unit would overflow a fit."""
        raw = "unlogged" in self.on and not self.fixed
        return max(self.sample.values) if raw else 1.0

    def _ordered(self, values: Array) -> Array:
        if "unsorted" in self.on:
            return values
        return np.sort(values)[:: -1 if "reversed" in self.on else 1]

    @cached_property
    def x(self) -> Array:
        return self._ordered(self._given[0])

    @cached_property
    def z(self) -> Array:
        return self._ordered(self._given[1])

    @property
    def origin(self) -> float:
        return self._given[2]

    @cached_property
    def fixed(self) -> tuple[float, ...] | None:
        """The shape and scale, where none of the estimators gives them."""
        if "params" in self.on:
            return tuple(map(float, self.on["params"].split(",")))
        if "scipy-fit" in self.on:
            if "scipy" not in self.sample.memo:
                self.sample.memo["scipy"] = estimators.scipy_fit(self.sample.array)
            return self.sample.memo["scipy"]
        if "unfitted" in self.on:
            return 1.0, 1.0
        return None if "estimator" in self.on else self.params

    @property
    def shape_censoring(self) -> int:
        """How often the censored units count in the equation for the shape."""
        return self.censored * (self.n if "censored-fit" in self.on else 1)

    @cached_property
    def centre(self) -> float:
        """The mean of z, which is a fitted location too."""
        return (self._undisturbed if self.tweak.hold_fit else self).z.mean()

    @cached_property
    def fit(self) -> tuple[float, float]:
        """The shape, and ln(scale / origin)."""
        if self.tweak.hold_fit:
            return self._undisturbed.fit
        if self.fixed:
            ratio = _DIGITS.divide(Decimal(self.fixed[1]), Decimal(self.origin))
            return self.fixed[0], float(_DIGITS.ln(ratio))
        estimator = self.on.get("estimator", self.estimator)
        z = np.sort(self._given[1])
        if estimator == "mle":
            solved = self._mle_shape(z)
            shape = solved * (1 + self.tweak.shape)
            # The scale errs on its own, or else follows from the shape that erred.
            source = solved if self.tweak.location else shape
            location = estimators.mle_location(z, source, self.censored)
            return shape, location + self.tweak.location
        if self.censored:
            raise NoDefinition(f"{estimator} cannot fit a censored sample")
        z = self.z if "unordered-fit" in self.on else z
        return estimators.CLOSED_FORMS[str(estimator)](z, self.on)

    def _mle_shape(self, z: Array) -> float:
        if "stuck-shape" in self.on:
            return float(self.on["stuck-shape"])
        if "shape-search" not in self.on:
            low = float(self.on.get("shape-at-least", 0))
            high = float(self.on.get("shape-at-most", math.inf))
            return min(max(estimators.mle_shape(z, self.shape_censoring), low), high)
        shape = search_for_shape(self.sample, self.shape_censoring)[0]
        return shape + self.tweak.search * search_bound(shape, SHAPE_SEARCH)

    @cached_property
    def y(self) -> Array:
        shape, location = self.fit
        return shape * (self.z - location)

    @cached_property
    def t(self) -> Array:
        return np.exp(self.y)
