"""The laws with a bound in tests: a bootstrap, with all three parameters refitted."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property, partial
from typing import Any

import numpy as np

from .. import _validation as check
from .._catalogue import unscaled
from .._errors import InputError
from .._estimators import maximum_likelihood
from .._law import FIT, PLOT, STATISTIC, TEST, Law, Refitted
from .._types import Array
from . import fitting, likelihood
from .frame import SIDES, Frame, inward
from .results import BoundedFit

# Three parameters leave nothing to test in fewer values.
_FEWEST_VALUES = 5

_FAILED = "failed, with an unbounded likelihood, and are left out"
_AT_LIMIT = "had no finite shift, and are kept with Gumbel's law as their fit"


class Weibull3(Law):
    """The law bounded below. Its null laws depend on the shape.

    Data and resamples are treated alike. Where the best bound is at infinity, the
    fit is that limit, Gumbel's law.
    """

    name = "weibull3"
    tests = unscaled(min_n=_FEWEST_VALUES, zeros=True)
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
    pivotal = False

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

    def fit(self, estimator: str) -> BoundedFit:
        check.choice("estimator", estimator, self.estimators)
        return fitting.fit_bounded(self.values, self.name, **self.options)

    @cached_property
    def _nearness(self) -> float:
        return fitting.nearness(self.values, SIDES[self.name])

    def fitted(self, estimator: str) -> BoundedFit | None:
        t = self._nearness
        return fitting.at_nearness(self.values, t, self.name) if t else None

    def frozen(self, estimator: str) -> Any:
        if fit := self.fitted(estimator):
            return fit.law
        from scipy import stats  # slow to import, and a test does not need it

        frame = Frame.of(self.values)
        rate, location = maximum_likelihood(frame.depth(self.values)[None])
        gumbel = stats.gumbel_l if SIDES[self.name].sign > 0 else stats.gumbel_r
        return gumbel(frame.value(location[0]), frame.width / rate[0])

    def subject(self, estimator: str) -> str:
        limit = f"Gumbel's law, the limit of {self.title}"
        return self.title if self._nearness else limit

    def cautions(self, estimator: str) -> list[str]:
        if self._nearness:
            return []
        return [
            "The data have no finite shift, so the law tested is the family's limit, "
            "Gumbel's law."
        ]

    @cached_property
    def observed(self) -> Refitted:
        depth = Frame.of(self.values).depth(self.values)[None]
        return Refitted(
            lambda _: likelihood.residuals(depth, np.array([self._nearness]))
        )

    def resamples(
        self, draws: Iterable[Array], estimator: str, tally: Counter[str]
    ) -> Iterator[Refitted]:
        fit = self.fitted(estimator)
        for e in draws:
            x = np.expm1(np.log(e) / fit.shape) if fit else np.log(e)
            depths = (x - x[:, :1]) / (x[:, -1:] - x[:, :1])
            yield Refitted(partial(_refit, depths, tally))


class FisherTippett(Weibull3):
    """The law bounded above. The statistics are the same from either end."""

    name = "fisher_tippett"

    def residuals(self, sample: Any, estimator: str) -> Array:
        return np.log(-sample.residuals(estimator).log_u[:, ::-1])


def _refit(d: Array, tally: Counter[str], estimator: str) -> Array:
    t, y = likelihood.nearness(d), np.full(d.shape, np.nan)
    kept = np.isfinite(t)
    tally.update({_FAILED: int(np.sum(~kept)), _AT_LIMIT: int(np.sum(t == 0))})
    if kept.any():
        y[kept] = likelihood.residuals(d[kept], t[kept])
    return y
