"""Tests of the bounded distributions: a bootstrap that refits all three parameters."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property, partial
from typing import Any

import numpy as np

from ..._data.lifetimes import Lifetimes
from ..._inference.intervals import Limits
from ..._shared import validation as check
from ..._shared.errors import InputError
from ..._shared.types import Array
from ..._statistics.catalogue import unscaled
from ..model import FIT, PLOT, STATISTIC, TEST, Model, Simulation, bind, straight
from ..weibull.samples import Refitted
from . import intervals, rounded
from .fitting import Fitter, solve
from .frame import Frame, straighten
from .results import BoundedFit

_FAILED = "failed, with an unbounded likelihood, and are left out"
_AT_LIMIT = (
    "had no finite shift, and are kept with the Gumbel distribution as their fit"
)
_GUMBEL = (
    "The data have no finite shift, so the distribution tested is the family's limit, "
    "the Gumbel distribution."
)
_SPACINGS = (
    "The likelihood is unbounded, so the data and the resamples are fitted by the "
    "maximum product of spacings."
)
_SPREAD = (
    "The fit and the statistics are those of the values spread over their rounding "
    "steps. The resamples are rounded and spread alike."
)
_TOO_COARSE = "filled too few rounding steps for a test, and are left out"


class Weibull3(Model):
    """The distribution bounded below. Its null distributions depend on the shape.

    Data and resamples are treated alike. Where the best bound is at infinity, the
    fit is that limit, the Gumbel distribution. Where the likelihood is unbounded, the
    default estimator is the maximum product of spacings.
    """

    name = "weibull3"
    estimators = ("mle", "mps")
    tests = unscaled(zeros=True, estimators=estimators)
    recommended = ("ad", "cvm", "ks")
    takes = {
        FIT: ("method", "shift", "intervals", "limits"),
        STATISTIC: (),
        TEST: ("resolution",),
        PLOT: (),
    }
    # Three parameters leave nothing to test in fewer values.
    fewest = Model.fewest | {STATISTIC: 5, TEST: 5}
    plots = {
        "probability": "fisher_tippett_grid",
        "distribution": "fisher_tippett_distribution",
        "check": "fisher_tippett_check",
    }
    methods = ("parametric bootstrap",)
    pivotal = positive = False

    def __init__(self, data: Lifetimes, work: str, options: dict[str, Any]):
        super().__init__(data, work, options)
        if (np.count_nonzero(np.diff(np.sort(self.x / 2)), axis=-1) < 2).any():
            raise InputError(
                "The sample has only 2 distinct values; a distribution with a shift "
                "needs 3."
            )

    @cached_property
    def fitter(self) -> Fitter:
        check.require_one_sample(self.x, "A distribution with a shift")
        return Fitter(self.untied[0] if self.untied else self.x, self.name)

    @cached_property
    def untied(self) -> tuple[Array, rounded.CountFit] | None:
        """For rounded data: their spread values, and the fit of their counts."""
        if "resolution" not in self.options:
            return None
        step = check.positive("resolution", self.options["resolution"])
        return rounded.untied(self.x, step, self.name)

    def estimator(self, asked: str | None) -> str | None:
        if self.x.ndim > 1:  # each of several samples makes its own choice
            return asked and super().estimator(asked)
        for name in [asked] if asked else self.estimators:
            if name not in self.estimators or np.isfinite(self.fitter.solved(name)[0]):
                return super().estimator(name)
        error = self.fitter.no_maximum(name)
        raise error.advise({"estimator": "mps"}, "Use") if name == "mle" else error

    def fit(self, estimator: str) -> BoundedFit:
        check.choice("estimator", estimator, self.estimators)
        options = {"method": estimator} | self.options
        if estimator not in ("mle", options["method"]):
            raise InputError("estimator and method mean the same here: give only one.")
        return self.fitter.fit(**options)

    def intervals(
        self, fit: BoundedFit, level: float, simulation: Simulation
    ) -> Limits:
        if fit.shift_rule != "given":
            return intervals.intervals(self.fitter, fit, level, simulation.draws(self))
        distances, _ = bind("weibull", np.abs(self.x - fit.shift), FIT, {})
        known = distances.intervals(distances.fit("mle"), level, simulation)
        return intervals.mirrored(known, fit)

    def fitted(self, estimator: str) -> BoundedFit | None:
        return self.fitter.best(estimator)

    def frozen(self, estimator: str) -> Any:
        if fit := self.fitted(estimator):
            return fit.law
        from scipy import stats  # slow to import, and a test does not need it

        frame, (_, rate, location) = self.fitter.frame, self.fitter.solved(estimator)
        gumbel = stats.gumbel_l if self.fitter.side.sign > 0 else stats.gumbel_r
        return gumbel(frame.value(location[0]), frame.width / rate[0])

    def subject(self, estimator: str) -> str:
        limit = f"the Gumbel distribution, the limit of {self.title}"
        return self.title if self.fitted(estimator) else limit

    def cautions(self, estimator: str) -> list[str]:
        fit = self.fitted(estimator)
        notes = [*fit.notes] if fit else [_GUMBEL]
        if estimator == "mps" and self.estimator(None) == "mps":
            notes.append(_SPACINGS)
        if self.untied:
            notes.append(_SPREAD)
        return notes

    def sample(self, rows: Array) -> Refitted:
        d = np.array([Fitter(row, self.name).depth for row in rows])
        return Refitted(partial(_refit, d, Counter()))

    @cached_property
    def observed(self) -> Refitted:
        d = self.fitter.depth[None]
        return Refitted(lambda how: _residuals(d, *self.fitter.solved(how)))

    def resamples(
        self, draws: Iterable[Array], estimator: str, tally: Counter[str]
    ) -> Iterator[Refitted]:
        if self.untied:
            for e in draws:
                yield Refitted(partial(_refit_rounded, self.untied[1], e, tally))
            return
        t, rate, _ = (each.item() for each in self.fitter.solved(estimator))
        for e in draws:
            logs = np.log(e / e[:, :1])
            x = np.expm1(logs * t / rate) if t else logs
            yield Refitted(partial(_refit, x / x[:, -1:], tally))

    def holds(self, x: Array, hazard: Array) -> bool:
        d, y = Frame.of(x).depth(x), np.log(hazard)
        return straight(lambda v: (straighten(d, np.expm1([v])), y), (0, 100))


class FisherTippett(Weibull3):
    """The distribution bounded above. The statistics are the same from either end."""

    name = "fisher_tippett"

    def residuals(self, sample: Any, estimator: str) -> Array:
        return np.log(-sample.residuals(estimator).log_u[:, ::-1])

    def holds(self, x: Array, hazard: Array) -> bool:
        return super().holds(-x[::-1], -np.log(-np.expm1(-hazard[::-1])))


def _residuals(d: Array, t: Array, rate: Array, location: Array) -> Array:
    return rate[:, None] * (straighten(d, t[:, None]) - location[:, None])


def _refit(d: Array, tally: Counter[str], estimator: str) -> Array:
    t, rate, location = solve(d, estimator)
    tally.update(
        {_FAILED: int(np.sum(~np.isfinite(t))), _AT_LIMIT: int(np.sum(t == 0))}
    )
    return _residuals(d, t, rate, location)


def _refit_rounded(
    source: rounded.CountFit, e: Array, tally: Counter[str], estimator: str
) -> Array:
    steps = source.draw(e)
    residuals, kept = np.full(steps.shape, np.nan), rounded.testable(steps)
    tally[_TOO_COARSE] += int(np.sum(~kept))
    if kept.any():
        x = source.spread(steps[kept])
        x -= x[:, :1].copy()
        residuals[kept] = _refit(x / x[:, -1:], tally, estimator)
    return residuals
