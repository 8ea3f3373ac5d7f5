"""A law, bound to data: all that the rest of the package may know about it.

Every law takes one route: validate, fit, residuals, statistic, null, result. The
last three are the same for all. A law supplies the others, and nothing outside it
asks for its name.
"""

import importlib
import math
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any, ClassVar

import numpy as np

from . import _statistics  # noqa: F401  (fills the catalogue)
from . import _validation as check
from ._catalogue import Entry
from ._errors import InputError, message, option, refusal
from ._intervals import ConfidenceIntervals
from ._large import Limit
from ._lifetimes import Lifetimes
from ._numerics import blocks
from ._results import LAW_NAMES, Null
from ._samples import GIVEN, Residuals
from ._types import Array, Progress, Seed

CENSORING = ("left_censored", "right_censored")
FIT, STATISTIC, TEST, PLOT = "fit", "statistic", "test", "plot"  # the kinds of work

_MOST_CENSORED = 10**8
_OWN_FIT = message(
    "The law in {params=} is the fit of these same data. It is bound to look right, so "
    "the p-value is far too large. Leave {params=} out to test a fitted law."
)

# glibc hands freed memory back to the system until it has seen a large block freed,
# and each block of rows would then pay for fresh pages. This one is never touched, so
# it costs nothing.
np.empty(2**21)

# Imported on first use: the last three bring SciPy's slower modules.
_CLASSES = {
    "weibull": "._weibull:Weibull",
    "exponential": "._weibull:Exponential",
    "generalized_weibull": "._generalized.inference:Generalized",
    "fisher_tippett": "._fisher_tippett.inference:FisherTippett",
    "weibull3": "._fisher_tippett.inference:Weibull3",
}


@cache
def _load(name: str) -> type["Law"]:
    module, _, kind = _CLASSES[name].partition(":")
    return getattr(importlib.import_module(module, __package__), kind)


def named(distribution: str) -> type["Law"]:
    """The law that a public function's `distribution` names."""
    return _load(check.choice("distribution", distribution, _CLASSES))


@dataclass
class Refitted:
    """Rows whose residuals y come from `fit(estimator)`; NaN where that fails."""

    fit: Callable[[str], Array]
    _done: dict[str, Residuals] = field(default_factory=dict)

    @classmethod
    def of(cls, y: Array) -> "Refitted":
        """Where there is one estimator only."""
        return cls(lambda estimator: y)

    def residuals(self, estimator: str) -> Residuals:
        if estimator not in self._done:
            self._done[estimator] = Residuals(self.fit(estimator), estimator)
        return self._done[estimator]


class Law:
    """A law with its data `x` and the `options` that describe them.

    `x` is one sample, or rows of n values. A table or a study has no data yet, and
    so has no rows. A *sample* is whatever the law's statistics are computed from: it
    holds rows, and has `residuals(estimator)` if they take an estimator.
    """

    name: ClassVar[str]
    tests: Mapping[str, Entry]
    recommended: tuple[str, ...]  # the default battery, which may depend on the data
    takes: ClassVar[Mapping[str, tuple[str, ...]]]  # options, by the kind of work
    plots: ClassVar[Mapping[str, str]] = {}  # its own: a function of `plots` by kind
    estimators: ClassVar[tuple[str, ...]] = ("mle",)  # that its tests can use
    methods: tuple[str, ...] = ("simulation",)  # of a p-value; the first simulates
    pivotal = True  # its null laws do not depend on the data
    takes_null_samples = True  # its draws are rows of standard exponentials
    positive = True  # it takes no value below zero
    params: tuple[float, float] | None = None

    def __init__(self, x: Array, work: str, options: dict[str, Any]):
        self.x, self.n, self.work, self.options = x, x.shape[-1], work, options
        self.title = LAW_NAMES[self.name]
        self.left_censored = _censored("left_censored", options)
        self.right_censored = _censored("right_censored", options)
        self.units = self.left_censored + self.n + self.right_censored
        self.given: dict[str, float] = {}  # parameters that are held one by one
        self.listed = x  # the values where the user has them, for an error to cite

    @classmethod
    def of(
        cls, x: Any, work: str, options: Mapping[str, Any]
    ) -> tuple["Law", dict[str, Any]]:
        """The checked law for these data, and the options that are a test's own."""
        rest = {
            name: value
            for name, value in options.items()
            if value is not None
            and not (name in CENSORING and np.isscalar(value) and value == 0)
        }
        own = {name: rest.pop(name) for name in cls.takes[work] if name in rest}
        if rest and work in (FIT, PLOT):
            raise cls.refusal(next(iter(rest)), work)
        if isinstance(x, Lifetimes):
            return cls.of_lifetimes(x, work, own), rest
        values = check.numbers(x)
        if hasattr(x, "columns") and values.ndim == 2 and work in (FIT, STATISTIC):
            warnings.warn(
                "x is a table, and each of its rows is taken as a sample of "
                f"{values.shape[1]} values. For one sample pass its column, or "
                "Lifetimes(times, failed). If rows are meant, pass x.to_numpy().",
                stacklevel=3 if work == FIT else 4,
            )
        return cls(values, work, own).checked(), rest

    @classmethod
    def of_lifetimes(cls, data: Lifetimes, work: str, options: dict[str, Any]) -> "Law":
        """The law for data that are complete, or censored by type II."""
        if (listed := data._type_ii()) is None:
            raise InputError(
                f"The {LAW_NAMES[cls.name]} law cannot take censoring other than of "
                "type II, in which units run until the last failure."
            )
        for side, count in zip(CENSORING, listed[1:]):
            marks = f"The sample marks {count:,} {side.replace('_', '-')} units"
            if count and side not in cls.takes[work]:
                what = f"a {work} of the {LAW_NAMES[cls.name]} law"
                raise InputError(f"{marks}, which {what} cannot take.")
            if count and options.setdefault(side, count) != count:
                stated = option(side, options[side])
                raise refusal("{}, but {}. Leave it out.", marks, stated)
        law = cls(listed.failures, work, options)
        law.listed = np.where(data.exact & (data.counts > 0), data.lower, 1)
        return law.checked()

    @classmethod
    def refusal(cls, name: str, work: str) -> InputError:
        """The error for an option that this work does not take."""
        law = f"a {work} of the {LAW_NAMES[cls.name]} law"
        return refusal("The option {} does not apply to {}.", option(name), law)

    def checked(self) -> "Law":
        """The law itself, once its data and options have passed its checks."""
        raise NotImplementedError

    def entry(self, name: Any) -> Entry:
        """The test of that name."""
        return self.tests[check.choice(f"{self.name} test", name, self.tests)]

    def estimator(self, asked: str | None) -> str | None:
        """The estimator to use, where a test or a plot asks for this one or none."""
        if self.params and asked not in (None, GIVEN):
            raise refusal("{params} replaces the estimator: give one or the other.")
        if asked == GIVEN and not self.params:
            raise refusal("The estimator 'given' needs {params=}, a shape and a scale.")
        if self.right_censored and asked not in (None, "mle", GIVEN):
            got = option("estimator", asked), option(CENSORING[1], self.right_censored)
            raise refusal("Only mle fits a censored sample; got {} with {}.", *got)
        return GIVEN if self.params else asked or "mle"

    def fit(self, estimator: str) -> Any:
        """The estimates, or an error that says why there are none."""
        raise NotImplementedError

    def intervals(
        self, estimator: str, level: float, simulation: "Simulation"
    ) -> ConfidenceIntervals:
        """The fit with its confidence intervals."""
        raise NotImplementedError

    def fitted(self, estimator: str) -> Any:
        """The fit that a test or a plot rests on; None where it has no parameters."""
        raise NotImplementedError

    def frozen(self, estimator: str) -> Any:
        """That law as SciPy's; None where there is none."""
        return (fit := self.fitted(estimator)) and fit.law

    def subject(self, estimator: str) -> str:
        """That law, as a conclusion names it."""
        return self.title

    def cautions(self, estimator: str) -> list[str]:
        """What a reader of a result on these data should be told."""
        return []

    def sample(self, rows: Array) -> Any:
        """From sorted rows of data."""
        raise NotImplementedError

    @cached_property
    def observed(self) -> Any:
        """The sample that holds the data."""
        with np.errstate(all="ignore"):
            return self.sample(np.sort(self.x.reshape(-1, self.n)))

    def residuals(self, sample: Any, estimator: str) -> Array:
        """ln(−ln(1 − F)) of a sample's values under each row's own fit, rising."""
        return sample.residuals(estimator).y

    def draws(self, rng: np.random.Generator, count: int) -> Iterator[Array]:
        """Blocks of sorted standard exponential samples, censored like the data.

        The spacings of such a sample are independent, so none needs sorting. Rows
        take their numbers in turn from one stream, whatever the size of a block.
        """
        drawn = self.left_censored + self.n
        means = 1 / (self.units - np.arange(drawn))
        for block in blocks(count, drawn):
            e = rng.standard_exponential((block.stop - block.start, drawn))
            e *= means
            yield np.cumsum(e, axis=-1, out=e)[:, self.left_censored :]

    def resamples(
        self, draws: Iterable[Array], estimator: str, tally: Counter[str]
    ) -> Iterator[Any]:
        """Samples of the fitted law, made from `draws` and treated like the data.

        `tally` counts the rows that are left out, or are special, under words that
        complete "3 of 999 refits ...".
        """
        raise NotImplementedError

    @property
    def example(self) -> str:
        """An alternative of a study under which the null hypothesis holds."""
        return self.name

    @property
    def neighbours(self) -> tuple[str, ...]:
        """Alternatives of its own, for a study's default."""
        return ()

    def holds(self, x: Array, hazard: Array) -> bool:
        """Whether the hypothesis has a law with this cumulative hazard at rising x."""
        raise NotImplementedError

    def limit(self, test: Any) -> Limit | None:
        """How a test's null scales with n, if one from a capped size serves here."""
        return None

    def stated_null(
        self, test: str, statistic: float, rng: np.random.Generator, count: int
    ) -> Null:
        """The null by one of the `methods` that draw no samples."""
        raise NotImplementedError


def own_fit(params: tuple[float, float], fits: Iterable[Any], n: int) -> list[str]:
    """The caution, with a warning, if a given law is one of the fits of n failures."""
    for fit in fits:
        with np.errstate(all="ignore"):
            gaps = np.log(np.divide(params, (fit.shape, fit.scale)))
        # Alike to three digits, and to a tenth of a standard error or so.
        if (
            np.abs(gaps).max() < 0.005
            and n * np.hypot(*gaps * (1, fit.shape)) ** 2 < 0.02
        ):
            warnings.warn(_OWN_FIT, stacklevel=5)
            return [_OWN_FIT]
    return []


@dataclass(frozen=True)
class Simulation:
    """`count` samples from `rng`, or `given` rows of sorted standard exponentials."""

    rng: Seed
    count: int
    progress: Progress | None = None
    given: Array | None = None

    def draws(self, law: Law) -> Iterator[Array]:
        """The law's draws, with a report to `progress` as each block is used up."""
        if self.given is None:
            source = law.draws(check.generator(self.rng), self.count)
        else:
            source = (self.given[block] for block in blocks(self.count, law.n))
        done = 0
        for block in source:
            yield block
            done += len(block)
            if self.progress:
                self.progress(done, self.count)


def straight(
    points: Callable[[float], tuple[Array, Array]],
    search: tuple[float, float] = (0, 0),
    slope: float | None = None,
    through_zero: bool = False,
) -> bool:
    """Whether `points(v)` lie on a line, at the v in `search` that unbends them."""
    from scipy.optimize import brentq

    def misses(v: float) -> Array:
        z, y = points(v)
        rise = slope or (y[-1] - y[0]) / (z[-1] - z[0])
        line = rise * z if through_zero else y[0] + rise * (z - z[0])
        return (y - line) / max(np.ptp(y), 1)

    bends = [misses(v)[2] for v in search]
    found = (brentq(lambda v: misses(v)[2], *search),) if math.prod(bends) < 0 else ()
    return any(np.abs(misses(v)).max() < 1e-9 for v in (*search, *found))


def _censored(side: str, options: Mapping[str, Any]) -> int:
    count = check.integer(side, options[side]) if side in options else 0
    if count > _MOST_CENSORED:
        raise refusal(
            "{} must be at most {:,}; got {:,}.", option(side), _MOST_CENSORED, count
        )
    return count
