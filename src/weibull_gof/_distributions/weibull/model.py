"""The Weibull and exponential distributions, whose statistics and errors are pivots."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any, ClassVar

import numpy as np

from ..._data.lifetimes import Lifetimes, no_data
from ..._inference import large_samples
from ..._inference.intervals import Limits
from ..._inference.results import Fit, per_sample
from ..._shared import validation as check
from ..._shared.errors import InputError
from ..._shared.types import Array
from ..._statistics.catalogue import ALL_ESTIMATORS, CATALOGUE, Entry
from .. import rounding
from ..censored.catalogue import hazard_tests
from ..censored.model import CensoredExponential, CensoredWeibull
from ..model import CENSORING, FIT, PLOT, STATISTIC, TEST, Model, Simulation, straight
from .estimators import ESTIMATORS
from .intervals import pivotal_limits
from .samples import GIVEN, ExponentialSample, WeibullSample


class Weibull(Model):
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
    fewest = Model.fewest | {FIT: 2}
    estimators: ClassVar[tuple[str, ...]] = ALL_ESTIMATORS
    fitters = tuple(ESTIMATORS)
    limits = dict.fromkeys("ks cvm watson ad ok los gg1 ew pgw mo mw".split())
    limits |= {"ts": 1, "msf": 0.5}
    shape: ClassVar[float | None] = None  # where the distribution fixes it
    samples: type[WeibullSample | ExponentialSample] = WeibullSample
    censored: type[CensoredWeibull] = CensoredWeibull

    def __init__(self, data: Lifetimes, work: str, options: dict[str, Any]):
        super().__init__(data, work, options)
        if self.params:
            watson = () if self.right_censored else ("watson",)
            self.recommended = ("ad", *watson, "mw/score", "pgw/lr")
        elif self.right_censored:
            self.recommended = ("ad", "ts", "mo/mle/lr", "pgw/mle/wald")
        if self.left_censored:
            self.recommended = ("ts", "los", "msf")

    @classmethod
    def of(cls, data: Lifetimes, work: str, options: dict[str, Any]) -> Model:
        """Data that a list describes keep their pivots; others need a likelihood."""
        if (ends := data._ends()) is None:
            return cls.censored(data, work, options, None)
        listing, (left, right) = partial(cls, data, work, options), ends
        if data._plain or options.keys() & CENSORING:
            return listing()
        if work == FIT:  # a fit costs by rows, and may rest on one failure
            failures = data.counts[data.exact]
            listed = not left and failures.max(initial=0) <= 1
            listed &= not right or failures.sum() > 1
        else:
            sides = {side for side, count in zip(CENSORING, ends) if count}
            listed = sides <= set(cls.takes[work]) and not (work == PLOT and left)
        if listed:
            return listing()
        spread = np.unique(data.lower[data.exact & (data.counts > 0)]).size > 1
        pivotal = not left and (spread or work != FIT)
        return cls.censored(data, work, options, listing if pivotal else None)

    def entry(self, name: Any) -> Entry:
        """The tests for any right censoring are run only by name."""
        extra = hazard_tests(self.censored.free)
        return isinstance(name, str) and extra.get(name) or super().entry(name)

    def fit(self, estimator: str) -> Fit:
        check.choice("estimator", estimator, self.fitters)
        fit = self.fitted(self.estimator(estimator) or estimator)
        if not np.isfinite(fit.scale).all():
            raise InputError("The fitted scale is beyond the range of floating point.")
        return fit

    def fitted(self, estimator: str) -> Any:
        if self.params and estimator == GIVEN:
            return Fit(*self.params, GIVEN)
        if self.left_censored:
            return None
        with np.errstate(all="ignore"):
            shape, scale = self.observed.parameters(estimator)
        return Fit(per_sample(shape, self.x), per_sample(scale, self.x), estimator)

    def sample(self, rows: Array, standard: bool = False) -> Any:
        censoring = self.left_censored, self.right_censored
        return self.samples(rows, *censoring, self.params, standard)

    def resamples(
        self, draws: Iterable[Array], estimator: str, tally: Counter[str]
    ) -> Iterator[Any]:
        samples = (self.sample(e, standard=True) for e in draws)
        if "resolution" in self.options:
            return map(self.sample, rounding.rounded(samples, self))
        return samples

    def alternatives(self) -> tuple[str, ...]:
        if not self.params:
            return self.name, *self.neighbours
        shape, scale = self.params
        moves = (0.75, 1), (1.5, 1), (1, 0.75 ** (1 / shape)), (1, 1.5 ** (1 / shape))
        near = (f"weibull:{shape * k:.6g},{scale * s:.6g}" for k, s in moves)
        return f"weibull:{shape!r},{scale!r}", *near

    def holds(self, x: Array, hazard: Array) -> bool:
        shape, scale = self.params or (self.shape, 1)
        points = np.log(x / scale), np.log(hazard)
        return straight(lambda _: points, slope=shape, through_zero=bool(self.params))

    def intervals(self, fit: Fit, level: float, simulation: Simulation) -> Limits:
        """The estimators follow a change of unit or power of the data, so their
        errors, suitably scaled, have a distribution that depends only on n and the
        censoring.
        """
        (shapes, scales), method = self._standard_fits(fit.estimator, simulation)
        return pivotal_limits(fit, level, shapes, np.log(scales), method)

    def _standard_fits(
        self, estimator: str, simulation: Simulation
    ) -> tuple[Array, str]:
        """Rows of the shapes and the scales fitted to standard samples.

        Their errors fall as 1/√n, so a large sample takes them from a capped size.
        """
        share = min(large_samples.CAP / self.n, 1) if estimator == "mle" else 1
        censored = {"right_censored": round(self.right_censored * share)}
        model = Weibull(no_data(round(self.n * share)), FIT, censored)
        samples = model.resamples(simulation.draws(model), estimator, Counter())
        with np.errstate(all="ignore"):
            fits = np.hstack([sample.parameters(estimator) for sample in samples])
        return (
            fits ** math.sqrt(share),
            large_samples.METHOD if share < 1 else "simulation",
        )


class Exponential(Weibull):
    """The Weibull distribution of shape 1, with statistics of its own."""

    name = "exponential"
    tests = CATALOGUE[name]
    recommended = ("ad", "cox_oakes", "bhc")
    takes = {
        FIT: ("right_censored",),
        STATISTIC: (),
        TEST: ("resolution", "method"),
        PLOT: ("right_censored", "resolution"),
    }
    estimators = fitters = ("mle",)
    limits = dict.fromkeys("ks cvm ad cox_oakes wald lr epps_pulley".split())
    limits |= {"bhc": None, "bhk": None, "klar": None, "gini": 0.5, "gnedenko": 1}
    shape = 1
    zeros = True
    samples = ExponentialSample
    censored = CensoredExponential
    neighbours = ("weibull:0.7,1", "weibull:1.4,1")

    def _standard_fits(
        self, estimator: str, simulation: Simulation
    ) -> tuple[Array, str]:
        # The total time on test is a sum of n exponential spacings.
        scales = simulation.rng.standard_gamma(self.n, simulation.count) / self.n
        simulation.report(simulation.count)
        return np.stack([np.ones_like(scales), scales]), "simulation"
