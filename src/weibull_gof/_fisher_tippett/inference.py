"""The laws with a bound in tests: a bootstrap, with all three parameters refitted."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property, partial
from typing import Any

import numpy as np

from .. import _validation as check
from .._catalogue import unscaled
from .._errors import InputError
from .._intervals import ConfidenceIntervals
from .._law import FIT, PLOT, STATISTIC, TEST, Law, Refitted, Simulation, straight
from .._types import Array
from .._weibull import Weibull
from . import fitting, intervals
from .frame import SIDES, Frame, inward, straighten
from .results import BoundedFit

# Three parameters leave nothing to test in fewer values.
_FEWEST_VALUES = 5

_FAILED = "failed, with an unbounded likelihood, and are left out"
_AT_LIMIT = "had no finite shift, and are kept with Gumbel's law as their fit"
_GUMBEL = (
    "The data have no finite shift, so the law tested is the family's limit, "
    "Gumbel's law."
)
_SPACINGS = (
    "The likelihood is unbounded, so the data and the resamples are fitted by the "
    "maximum product of spacings."
)


class Weibull3(Law):
    """The law bounded below. Its null laws depend on the shape.

    Data and resamples are treated alike. Where the best bound is at infinity, the
    fit is that limit, Gumbel's law. Where the likelihood is unbounded, the default
    estimator is the maximum product of spacings.
    """

    name = "weibull3"
    estimators = ("mle", "mps")
    tests = unscaled(min_n=_FEWEST_VALUES, zeros=True, estimators=estimators)
    recommended = ("ad", "cvm", "ks")
    takes = {
        FIT: ("method", "shift", "intervals", "limits"),
        STATISTIC: (),
        TEST: (),
        PLOT: (),
    }
    plots = {
        "probability": "fisher_tippett_grid",
        "distribution": "fisher_tippett_distribution",
        "check": "fisher_tippett_check",
    }
    methods = ("parametric bootstrap",)
    pivotal = positive = False

    def checked(self) -> Law:
        check.require_size(self.n, 3, "a law with a shift")
        check.require_spread(self.x)
        if (np.count_nonzero(np.diff(np.sort(self.x / 2)), axis=-1) < 2).any():
            raise InputError(
                "The sample has only 2 distinct values; a law with a shift needs 3."
            )
        return self

    @cached_property
    def values(self) -> Array:
        """The one sample, in order from the bound inward."""
        check.require_one_sample(self.x, "A law with a shift")
        return inward(self.x, SIDES[self.name])

    @cached_property
    def _likeliest(self) -> tuple[Array, ...]:
        return fitting.solve(Frame.of(self.values).depth(self.values), "mle")

    @cached_property
    def _most_even(self) -> tuple[Array, ...]:
        return fitting.solve(Frame.of(self.values).depth(self.values), "mps")

    def _solution(self, estimator: str) -> tuple[Array, ...]:
        found = self._likeliest if estimator == "mle" else self._most_even
        if not np.isfinite(found[0][0]):
            error = fitting.no_maximum(self.values, self.name, estimator)
            if estimator == "mle":
                error.advise({"estimator": "mps"}, "Use")
            raise error
        return found

    def estimator(self, asked: str | None) -> str | None:
        if asked or self.x.ndim > 1:  # each of several samples makes its own choice
            return super().estimator(asked) if asked else None
        return "mle" if np.isfinite(self._likeliest[0][0]) else "mps"

    def fit(self, estimator: str) -> BoundedFit:
        check.choice("estimator", estimator, self.estimators)
        options = {"method": estimator} | self.options
        if estimator not in ("mle", options["method"]):
            raise InputError("estimator and method mean the same here: give only one.")
        return fitting.fit_bounded(self.values, self.name, **options)

    def intervals(
        self, estimator: str, level: float, simulation: Simulation
    ) -> ConfidenceIntervals:
        fit = self.fit(estimator)
        if fit.shift_rule == "given":
            distances = Weibull(np.abs(self.values - fit.shift), FIT, {})
            known = distances.intervals("mle", level, simulation)
            return intervals.mirrored(known, fit)
        return intervals.intervals(self.values, fit, level, simulation.draws(self))

    def fitted(self, estimator: str) -> BoundedFit | None:
        t, rate, location = (each.item() for each in self._solution(estimator))
        solved = self.values, self.name, estimator, t, rate, location
        return fitting.in_units(*solved) if t else None

    def frozen(self, estimator: str) -> Any:
        if fit := self.fitted(estimator):
            return fit.law
        from scipy import stats  # slow to import, and a test does not need it

        frame, (_, rate, location) = Frame.of(self.values), self._solution(estimator)
        gumbel = stats.gumbel_l if SIDES[self.name].sign > 0 else stats.gumbel_r
        return gumbel(frame.value(location[0]), frame.width / rate[0])

    def subject(self, estimator: str) -> str:
        limit = f"Gumbel's law, the limit of {self.title}"
        return self.title if self.fitted(estimator) else limit

    def cautions(self, estimator: str) -> list[str]:
        fit = self.fitted(estimator)
        notes = [*fit.notes] if fit else [_GUMBEL]
        if estimator == "mps" and self.estimator(None) == "mps":
            notes.append(_SPACINGS)
        return notes

    @cached_property
    def observed(self) -> Refitted:
        depth = Frame.of(self.values).depth(self.values)[None]
        return Refitted(lambda estimator: _residuals(depth, *self._solution(estimator)))

    def resamples(
        self, draws: Iterable[Array], estimator: str, tally: Counter[str]
    ) -> Iterator[Refitted]:
        t, rate, _ = (each.item() for each in self._solution(estimator))
        for e in draws:
            logs = np.log(e / e[:, :1])
            x = np.expm1(logs * t / rate) if t else logs
            yield Refitted(partial(_refit, x / x[:, -1:], tally))

    def holds(self, x: Array, hazard: Array) -> bool:
        d, y = Frame.of(x).depth(x), np.log(hazard)
        return straight(lambda v: (straighten(d, np.expm1([v])), y), (0, 100))


class FisherTippett(Weibull3):
    """The law bounded above. The statistics are the same from either end."""

    name = "fisher_tippett"

    def residuals(self, sample: Any, estimator: str) -> Array:
        return np.log(-sample.residuals(estimator).log_u[:, ::-1])

    def holds(self, x: Array, hazard: Array) -> bool:
        return super().holds(-x[::-1], -np.log(-np.expm1(-hazard[::-1])))


def _residuals(d: Array, t: Array, rate: Array, location: Array) -> Array:
    return rate[:, None] * (straighten(d, t[:, None]) - location[:, None])


def _refit(d: Array, tally: Counter[str], estimator: str) -> Array:
    t, rate, location = fitting.solve(d, estimator)
    tally.update(
        {_FAILED: int(np.sum(~np.isfinite(t))), _AT_LIMIT: int(np.sum(t == 0))}
    )
    return _residuals(d, t, rate, location)
