"""The Weibull and exponential laws, whose statistics and errors are pivots."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any, ClassVar

import numpy as np

from . import _large, _rounding
from . import _validation as check
from ._catalogue import ALL_ESTIMATORS, CATALOGUE, Entry
from ._censoring.catalogue import hazard_tests
from ._censoring.law import CensoredExponential, CensoredWeibull
from ._errors import InputError
from ._estimators import ESTIMATORS
from ._intervals import ConfidenceIntervals, Interval, central
from ._law import (
    CENSORING,
    FIT,
    PLOT,
    STATISTIC,
    TEST,
    Law,
    Simulation,
    own_fit,
    straight,
)
from ._lifetimes import Lifetimes
from ._results import Fit, per_sample
from ._samples import GIVEN, ExponentialSample, WeibullSample
from ._types import Array


class Weibull(Law):
    """F(x) = 1 − exp(−(x/scale)^shape). Its null is drawn at shape and scale 1."""

    name = "weibull"
    tests = CATALOGUE[name]
    # Chosen for power against a spread of alternatives; see docs/choosing-a-test.md.
    recommended: tuple[str, ...] = ("ad", "ts", "ok", "pgw/lse/lr")
    takes = {
        FIT: ("right_censored",),
        STATISTIC: ("params", *CENSORING),
        TEST: ("params", *CENSORING, "resolution", "method"),
        PLOT: ("params", *CENSORING, "resolution"),
    }
    estimators: ClassVar[tuple[str, ...]] = ALL_ESTIMATORS
    shape: ClassVar[float | None] = None  # where the law fixes it
    limits: ClassVar[dict[str, _large.Limit]] = {
        **dict.fromkeys(
            "ks cvm watson ad ok los gg1 ew pgw mo mw".split(), _large.settled
        ),
        "ts": _large.about(1),
        "msf": _large.about(0.5),
    }
    censored: type[CensoredWeibull] = CensoredWeibull

    @classmethod
    def of_lifetimes(cls, data: Lifetimes, work: str, options: dict[str, Any]) -> Law:
        """Data that a list describes keep their pivots; others need a likelihood."""
        listing = partial(super().of_lifetimes, data, work, options)
        if (ends := data._ends()) is None:
            return cls.censored(data, work, options, None).checked()
        left, right = ends
        if work == FIT:  # a fit costs by rows, and may rest on one failure
            failures = data.counts[data.exact]
            plain = not left and failures.max(initial=0) <= 1
            plain &= not right or failures.sum() > 1
        else:
            unfitted = work == PLOT and left
            sides = [side for side, count in zip(CENSORING, ends) if count]
            plain = set(sides) <= set(cls.takes[work]) and not unfitted
        if plain or options.keys() & CENSORING:
            return listing()
        spread = np.unique(data.lower[data.exact & (data.counts > 0)]).size > 1
        pivotal = not left and (spread or work != FIT)
        return cls.censored(data, work, options, listing if pivotal else None).checked()

    def entry(self, name: Any) -> Entry:
        """The tests for any right censoring are run only by name."""
        if isinstance(name, str) and name not in self.tests:
            return hazard_tests(self.name).get(name) or super().entry(name)
        return super().entry(name)

    def checked(self) -> Law:
        what = f"Weibull {self.work}"
        check.require_size(self.n, 2 if self.work == FIT else 3, f"a {what}")
        check.require_positive(self.listed, f"A {what}")
        check.require_spread(self.x)
        if "params" in self.options:
            self.params = check.shape_and_scale(self.options["params"])
        if self.left_censored:
            self.recommended = ("ts", "los", "msf")
        elif self.params:
            watson = () if self.right_censored else ("watson",)
            self.recommended = ("ad", *watson, "mw/score", "pgw/lr")
        elif self.right_censored:
            self.recommended = ("ad", "ts", "mo/mle/lr", "pgw/mle/wald")
        return self

    def fit(self, estimator: str) -> Fit:
        check.choice("estimator", estimator, self._fitters())
        fit = self.fitted(self.estimator(estimator) or estimator)
        if not np.isfinite(fit.scale).all():
            raise InputError("The fitted scale is beyond the range of floating point.")
        return fit

    def _fitters(self) -> Iterable[str]:
        return ESTIMATORS

    def fitted(self, estimator: str) -> Any:
        if self.params and estimator == GIVEN:
            return Fit(*self.params, GIVEN)
        if self.left_censored:
            return None
        with np.errstate(all="ignore"):
            shape, scale = self.estimates(self.observed, estimator)
        return Fit(per_sample(shape, self.x), per_sample(scale, self.x), estimator)

    def cautions(self, estimator: str) -> list[str]:
        if not self.params or self.left_censored:
            return []
        names = ("mle",) if self.right_censored else self.estimators
        return own_fit(self.params, map(self.fitted, names), self.n)

    def estimates(self, sample: Any, estimator: str) -> tuple[Array, Array]:
        """Each row's shape and scale."""
        return sample.parameters(estimator)

    def sample(self, rows: Array) -> Any:
        censoring = self.left_censored, self.right_censored
        return WeibullSample.of(rows, *censoring, self.params)

    def _standard(self, rows: Array) -> Any:
        censoring = self.left_censored, self.right_censored
        return WeibullSample(np.log(rows), *censoring, params=(1.0, 1.0))

    def resamples(
        self, draws: Iterable[Array], estimator: str, tally: Counter[str]
    ) -> Iterator[Any]:
        if "resolution" in self.options:
            return _rounding.rounded(draws, self, self.options["resolution"])
        return map(self._standard, draws)

    @property
    def example(self) -> str:
        return "weibull:{!r},{!r}".format(*self.params) if self.params else self.name

    @property
    def neighbours(self) -> tuple[str, ...]:
        if not self.params:
            return ()
        shape, scale = self.params
        moves = (0.75, 1), (1.5, 1), (1, 0.75 ** (1 / shape)), (1, 1.5 ** (1 / shape))
        return tuple(f"weibull:{shape * k:.6g},{scale * s:.6g}" for k, s in moves)

    def holds(self, x: Array, hazard: Array) -> bool:
        shape, scale = self.params or (self.shape, 1)
        points = np.log(x / scale), np.log(hazard)
        return straight(lambda _: points, slope=shape, through_zero=bool(self.params))

    def limit(self, test: Any) -> _large.Limit | None:
        plain = self.units == self.n and "resolution" not in self.options
        return (
            self.limits.get(test.entry.name)
            if plain and "=" not in test.label
            else None
        )

    def intervals(
        self, estimator: str, level: float, simulation: Simulation
    ) -> ConfidenceIntervals:
        """The estimators follow a change of unit or power of the data, so their
        errors, suitably scaled, have a law that depends only on n and the censoring."""
        fit = self.fit(estimator)
        pivots, method = self._standard_fits(estimator, simulation)
        shapes, scales = pivots
        life = partial(_life, fit, level, shapes, np.log(scales))
        low, high = central(shapes, level)
        shape = Interval(fit.shape, fit.shape / high, fit.shape / low)
        parameters = {"shape": shape} if low < high else {}
        parameters["scale"] = life(-math.expm1(-1))
        fields = self.name, self.n, fit, level, parameters, life, method
        return ConfidenceIntervals(*fields, units=self.units)

    def _standard_fits(
        self, estimator: str, simulation: Simulation
    ) -> tuple[Array, str]:
        """Rows of the shapes and the scales fitted to the standard law's samples.

        Their errors fall as 1/√n, so a large sample takes them from a capped size.
        """
        share = min(_large.CAP / self.n, 1) if estimator == "mle" else 1
        censored = {"right_censored": round(self.right_censored * share)}
        law = Weibull(np.empty((0, round(self.n * share))), FIT, censored)
        draws = simulation.draws(law)
        with np.errstate(all="ignore"):
            fits = np.hstack([law._standard(e).parameters(estimator) for e in draws])
        return fits ** math.sqrt(share), _large.METHOD if share < 1 else "simulation"


class Exponential(Weibull):
    """The Weibull law of shape 1, with statistics of its own. Zero is a valid value."""

    name = "exponential"
    tests = CATALOGUE[name]
    recommended = ("ad", "cox_oakes", "bhc")
    takes = {
        FIT: ("right_censored",),
        STATISTIC: (),
        TEST: ("resolution", "method"),
        PLOT: ("right_censored", "resolution"),
    }
    estimators = ("mle",)
    censored = CensoredExponential
    shape = 1
    neighbours = ("weibull:0.7,1", "weibull:1.4,1")
    limits = {
        **dict.fromkeys("ks cvm ad cox_oakes wald lr".split(), _large.settled),
        **dict.fromkeys("epps_pulley bhc bhk klar".split(), _large.settled),
        "gini": _large.about(0.5),
        "gnedenko": _large.about(1),
    }

    def checked(self) -> Law:
        what = f"exponential {self.work}"
        check.require_size(self.n, 2 if self.work == FIT else 3, f"an {what}")
        check.require_positive(self.listed, f"An {what}", zeros=True)
        check.require_spread(self.x)
        return self

    def _fitters(self) -> Iterable[str]:
        return self.estimators

    def estimates(self, sample: Any, estimator: str) -> tuple[Array, Array]:
        """The mean life is the total time on test over the number of failures."""
        scale = sample.mean[:, 0] * self._exposure(sample)
        return np.ones_like(scale), scale

    def _exposure(self, sample: ExponentialSample) -> Array:
        return 1 + self.right_censored * sample.y[:, -1] / self.n

    def sample(self, rows: Array) -> Any:
        return ExponentialSample(rows)

    _standard = sample

    def residuals(self, sample: Any, estimator: str) -> Array:
        return np.log(sample.y / self._exposure(sample)[:, None])

    def _standard_fits(
        self, estimator: str, simulation: Simulation
    ) -> tuple[Array, str]:
        # The total time on test is a sum of n exponential spacings.
        rng, count = check.generator(simulation.rng), simulation.count
        scales = rng.standard_gamma(self.n, count) / self.n
        return np.stack([np.ones(count), scales]), "simulation"


def _life(
    fit: Fit, level: float, shapes: Array, locations: Array, p: float
) -> Interval:
    # The true life's residual under the fit, shape · ln(life/scale), is a pivot.
    score = math.log(-math.log1p(-p))
    residuals = np.array([score, *central(shapes * (score - locations), level)])
    with np.errstate(over="ignore"):
        return Interval(*(fit.scale * np.exp(residuals / fit.shape)).tolist())
