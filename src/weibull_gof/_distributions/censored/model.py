"""The Weibull or exponential distribution, bound to data that are more than a list."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from ..._data.lifetimes import Lifetimes
from ..._inference.intervals import Limits
from ..._inference.results import Fit
from ..._shared import validation as check
from ..._shared.errors import InputError, option, refusal
from ..._shared.numerics import blocks
from ..._statistics.catalogue import CATALOGUE, Entry
from ..model import CENSORING, FIT, PLOT, STATISTIC, TEST, Model, Simulation
from ..rounding import heavily_tied
from ..weibull.samples import GIVEN
from . import catalogue
from .bootstrap import FEWEST_FAILURES, RightCensoring
from .grouped import Inspections
from .likelihood import Maximum, maximize
from .profile import Profile
from .samples import Censored

# Simulating the pivots costs by failures, and beyond this many gains nothing.
_MOST_FOR_PIVOTS = 10_000
_MOST_REDRAWS = 1000  # for each resample
_TIED = (
    "If the tied times are those of inspections, give each failure as the interval "
    "since the inspection before."
)
_NO_TEST_OF_TRUNCATED = (
    "Data with entry ages (left truncation) have a fit but no test: every test assumes "
    "that the units were watched from age zero. Do not drop the entry ages to get one. "
    "Judge the fit by its probability plot, and against its rivals."
)


class CensoredWeibull(Model):
    """`n` counts the failures, of any kind. `listing` gives the model of the same data
    as a plain list, where they are complete or censored on the right by type II."""

    name = "weibull"
    free = True  # the shape is fitted
    takes = {FIT: (), STATISTIC: ("params",), TEST: ("params", "method")}
    takes |= {PLOT: ("params",)}
    methods = ("bootstrap",)
    pivotal = False
    takes_null_samples = False

    def __init__(
        self,
        data: Lifetimes,
        work: str,
        options: dict[str, Any],
        listing: Callable[[], Model] | None,
    ):
        self.listing = listing
        super().__init__(data, work, options)

    def _take_data(self) -> None:
        data = self.data
        self.x, self.n, self.units = np.empty(0), data.count(~data.running), data.units
        self.right_only = not data.count(data.before | data.between)
        self.truncated = data.count(data.truncated) > 0
        if self.truncated and self.work in (STATISTIC, TEST):
            raise InputError(_NO_TEST_OF_TRUNCATED)
        for name in sorted(self.options.keys() - self.takes[self.work]):
            hint = "The data already tell which units are censored."
            if name not in CENSORING:
                hint = "Give each rounded failure as the interval that it stands for."
            raise refusal(
                "{} does not apply to these data. {}", option(f"{name}="), hint
            )
        zeros = not self.free and self.work == FIT
        check.require_positive(self.listed, self.task, zeros)
        if self.work in (STATISTIC, TEST):
            self._choose_tests()

    def _choose_tests(self) -> None:
        if self.params and not self.right_only:
            raise refusal("{params=} applies only where each failure has its time.")
        self.fitted(self.estimator(None))  # which may not exist
        if self.n < FEWEST_FAILURES:
            raise InputError(
                f"A test needs at least {FEWEST_FAILURES} failures, and got {self.n}."
            )
        if self.right_only:
            self.x = self.data._failures()
            if self.x.min() == self.data.lower[self.data.counts > 0].max():
                raise InputError("A test needs a failure before the largest time.")
            hazards = {} if self.params else catalogue.hazard_tests(self.free)
            self.tests = hazards | catalogue.distance_tests(self.free)
            self.recommended = ("ad",) if self.params else ("ttt", "curvature")
        else:
            self.tests = catalogue.GROUPED
            self.recommended = tuple(self.tests)
            self.design.observed()  # the units may share no schedule
        if self.listing:
            self.methods = ("simulation",)

    def entry(self, name: Any) -> Entry:
        known = {*CATALOGUE[self.name], *catalogue.hazard_tests(self.free), "grouped"}
        if isinstance(name, str) and name in known - self.tests.keys():
            given = " and params" if self.params else ""
            raise InputError(
                f"The {self.name} test {name} does not take this censoring{given}. "
                f"Tests that do: {', '.join(self.tests)}."
            )
        return super().entry(name)

    @cached_property
    def maximum(self) -> Maximum:
        return maximize(self.data, self.free)

    def fit(self, estimator: str) -> Fit:
        if estimator == "mle":
            return self.fitted(estimator)
        if self.listing:
            return self.listing().fit(estimator)
        asked = option("estimator", estimator)
        raise refusal("Only mle fits a censored sample; got {}.", asked)

    def fitted(self, estimator: str | None) -> Fit:
        if self.params and estimator == GIVEN:
            return Fit(*self.params, GIVEN)
        return Fit(self.maximum.shape, self.maximum.scale)

    def intervals(self, fit: Fit, level: float, simulation: Simulation) -> Limits:
        """Exact pivots where they apply, and the profile likelihood elsewhere."""
        if self.listing and (self.n <= _MOST_FOR_PIVOTS or fit.estimator != "mle"):
            return self.listing().intervals(fit, level, simulation)
        profile = Profile(self.maximum, level)
        found = {"shape": profile.shape()} if self.free else {}
        found["scale"] = profile.life(0)
        return Limits(
            found,
            profile.quantile,
            "profile likelihood",
            reliability=profile.reliability,
            mean=profile.mean,
        )

    def cautions(self, estimator: str) -> list[str]:
        return [_TIED] if heavily_tied(self.x) else []

    @cached_property
    def design(self) -> RightCensoring | Inspections:
        """How the units were watched, which the resamples repeat."""
        if not self.right_only:
            return Inspections.of(self.data, self.maximum, self.work != STATISTIC)
        return RightCensoring.of(
            self.data, self.fitted(self.estimator(None)), self.free
        )

    @cached_property
    def observed(self) -> Any:
        with np.errstate(all="ignore"):
            return self.design.observed()

    def draws(self, rng: np.random.Generator, count: int) -> Iterator[Any]:
        """Blocks of whole resamples. One that has no test is drawn again."""
        self.redrawn = 0
        if self.listing:  # the residuals of type II data are a pivot
            censored = self.units - self.n
            for e in super().draws(rng, count):
                yield Censored.of_type_ii(np.log(e), censored, self.free)
            return
        for block in blocks(count, self.design.width):
            wanted = block.stop - block.start
            while wanted:
                sample = self.design.draw(rng, wanted)
                wanted -= len(sample)
                self.redrawn += wanted
                if self.redrawn > _MOST_REDRAWS * block.stop:
                    raise InputError(
                        "Samples of this distribution almost never have enough "
                        "failures for a test, so the data are far from it."
                    )
                if len(sample):
                    yield sample

    def resamples(
        self, draws: Iterable[Any], estimator: str, tally: Counter[str]
    ) -> Iterator[Any]:
        yield from draws
        tally["replace a sample with too few failures"] = self.redrawn


class CensoredExponential(CensoredWeibull):
    name = "exponential"
    free = False
