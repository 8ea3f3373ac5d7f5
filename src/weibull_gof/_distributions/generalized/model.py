"""The generalized Weibull distribution in tests, with three sources for the p-value."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from ..._data.lifetimes import Lifetimes
from ..._inference.intervals import Limits
from ..._inference.results import LEVELS, Null
from ..._shared import validation as check
from ..._shared.errors import InputError, message, option, refusal
from ..._shared.numerics import blocks
from ..._shared.types import Array
from ..._statistics import edf
from ..._statistics.catalogue import unscaled
from ..model import FIT, PLOT, STATISTIC, TEST, Model, Simulation, straight
from ..weibull.samples import GIVEN, Refitted, Residuals
from . import fitting, limits, published
from .fitting import PARAMETERS, GeneralizedWeibullFit, fit_with_residuals
from .functions import log_cumulative_hazard, standard_quantile
from .intervals import intervals
from .search import LARGEST_THETA1, Outcome

_SMALL_SAMPLE = 100

_EDGES = {
    "theta1_to_zero": "the exponential power distribution, the edge of generalized "
    "Weibull as theta1 falls to 0",
    "theta1_to_infinity": "a Weibull distribution cut off below, the edge of "
    "generalized Weibull as theta1 grows without bound",
}


def bolshev(r: Residuals) -> Array:
    """Kolmogorov's D with Bolshev's correction: (6nD + 1)/(6√n)."""
    return (6 * r.n * edf.kolmogorov_smirnov(r) + 1) / (6 * math.sqrt(r.n))


class Generalized(Model):
    """Its null distributions depend on θ₁, and on which parameters are estimated."""

    name = "generalized_weibull"
    tests = unscaled()
    tests["ks"] = replace(tests["ks"], title="Kolmogorov (Bolshev)", function=bolshev)
    recommended: tuple[str, ...] = ("ad", "cvm", "ks")
    takes = {
        **dict.fromkeys((FIT, STATISTIC, PLOT), PARAMETERS),
        TEST: (*PARAMETERS, "method", "table_theta1"),
    }
    plots = {
        "probability": "generalized_weibull_fit",
        "hazard": "generalized_weibull_hazards",
    }
    methods = ("bootstrap", "table", "limit")
    pivotal = False  # unless theta1 is given

    def __init__(self, data: Lifetimes, work: str, options: dict[str, Any]):
        super().__init__(data, work, options)
        if work != FIT:  # each block is one search, so progress follows the work
            self.block_values = fitting.RUN_VALUES
        self.given = {
            k: check.positive(k, options[k]) for k in PARAMETERS if k in options
        }
        self.estimated = tuple(name for name in PARAMETERS if name not in self.given)
        self.pivotal = "theta1" in self.given
        if (theta1 := self.given.get("theta1", 1)) > LARGEST_THETA1:
            raise InputError(
                f"theta1 must be at most {LARGEST_THETA1:g}; got {theta1:g}."
            )
        method = options.get("method")
        if "table_theta1" in options and (method != "table" or self.pivotal):
            raise refusal(
                "{table_theta1} applies only to {method=table} with theta1 estimated."
            )
        if method in self.methods[1:]:
            self.recommended = ("ad",)  # several would share no simulation

    def estimator(self, asked: str | None) -> str:
        return "mle" if self.estimated else GIVEN

    def fit(self, estimator: str) -> GeneralizedWeibullFit:
        check.choice("estimator", estimator, self.estimators)
        return fit_with_residuals(self.x, self.given)[0]

    def intervals(self, fit: Any, level: float, simulation: Simulation) -> Limits:
        return intervals(np.sort(self.x), fit, level, simulation.draws(self))

    @cached_property
    def _fit(self) -> tuple[GeneralizedWeibullFit, Array]:
        return fit_with_residuals(self.x, self.given, edges=True)

    def fitted(self, estimator: str) -> GeneralizedWeibullFit:
        return self._fit[0]

    def subject(self, estimator: str) -> str:
        return _EDGES.get(self._fit[0].status, self.title)

    def cautions(self, estimator: str) -> list[str]:
        if (fit := self._fit[0]).status not in _EDGES:
            return []
        return [
            "The likelihood has no interior maximum, so the distribution tested is the "
            f"one at the family's edge. The fit with theta1 = {fit.theta1:g} stands "
            "for it."
        ]

    def sample(self, rows: Array) -> Refitted:
        fit, y = fit_with_residuals(rows, self.given, edges=True)
        return _sample(y, fit.theta1)

    @cached_property
    def observed(self) -> Refitted:
        return _sample(self._fit[1], self._fit[0].theta1)

    def resamples(
        self, draws: Iterable[Array], estimator: str, tally: Counter[str]
    ) -> Iterator[Refitted]:
        """The statistics behave differently inside the family and at each edge, so
        the data are compared with the resamples whose fit lies where theirs does."""
        theta1, place = self.given.get("theta1"), Outcome.INTERIOR
        if theta1 is None:
            theta1, place = self._fit[0].theta1, Outcome[self._fit[0].status.upper()]
        reason = "for want of an interior maximum"
        if place != Outcome.INTERIOR:
            reason = "to reach the same edge"
        for e in draws:
            y, shape, outcome = fitting.refit(e, theta1, self.estimated)
            y[outcome != place] = np.nan
            tally[f"failed {reason}, and are left out"] += int(np.sum(outcome != place))
            yield from (_sample(y[k], shape[k]) for k in blocks(len(y), self.n))

    def alternatives(self) -> tuple[str, ...]:
        values = {**dict(zip(PARAMETERS, (2.0, 3.0, 40.0))), **self.given}
        return (f"{self.name}:{','.join(map(repr, values.values()))}",)

    def holds(self, x: Array, hazard: Array) -> bool:
        theta0, theta1, theta2 = map(self.given.get, PARAMETERS)
        z, reach = np.log(x / (theta2 or 1)), math.log(LARGEST_THETA1)
        return straight(
            lambda v: (z, standard_quantile(hazard, theta1 or math.exp(v))),
            (-reach, reach),
            theta0,
            bool(theta2),
        )

    def stated_null(self, test: str, value: float, simulation: Simulation) -> Null:
        fit = self._fit[0]
        if fit.status in _EDGES:
            raise InputError(
                "The likelihood has no interior maximum, and the limit distributions "
                "and tables hold only for one."
            ).advise({"method": "bootstrap"}, "Use")
        if self.method == "table":
            key = self._table(), test, self.estimated
            null = published.null(key, value, fit.theta1)
        elif test != "ks":
            limit = limits.quadratic_limit(test, fit.theta1, self.estimated)
            points = {level: limit.isf(level) for level in LEVELS}
            null = Null("limit", pvalue=limit.sf(value), points=points)
        elif self.estimated:
            source = simulation.rng, simulation.count, simulation.progress
            paths = limits.simulate_supremum(fit.theta1, self.estimated, *source)
            null = Null("limit", simulated=paths)
        else:
            points = {level: float(special.kolmogi(level)) for level in LEVELS}
            null = Null("limit", pvalue=float(special.kolmogorov(value)), points=points)
        if self.n >= _SMALL_SAMPLE:
            return null
        advice = "This p-value is for large samples; prefer the bootstrap for so few."
        return replace(null, notes=(advice, *null.notes))

    def _table(self) -> float:
        """The θ₁ of the printed table that the options ask for."""
        instead = message("{method=limit} or {method=bootstrap}")
        if not self.estimated:
            text = "The published tables are for estimated parameters. Use {}."
            raise refusal(text, instead)
        tables = ", ".join(f"{value:g}" for value in published.THETA1)
        only = f"The published tables are for theta1 = {tables} only"
        name = "theta1" if self.pivotal else "table_theta1"
        if name not in self.options:
            text = "{}, and here theta1 is estimated. Name a table with {}, or use {}."
            raise refusal(text, only, option(f"{name}="), instead)
        theta1 = check.positive(name, self.options[name])
        if theta1 not in published.THETA1:
            text = "{}; got {}. Use {}, which serve any theta1."
            raise refusal(text, only, option(name, theta1), instead)
        return theta1


def _sample(y: Array, theta1: Any) -> Refitted:
    return Refitted(lambda _: log_cumulative_hazard(y, np.reshape(theta1, (-1, 1))))
