"""A model: a distribution bound to data.

Every distribution takes one route: validate, fit, residuals, statistic, null, result.
The last three are the same for all. A model supplies the others, and the rest of the
package knows a distribution only through its model.
"""

import math
import pkgutil
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, ClassVar

import numpy as np

from .. import _statistics  # noqa: F401  (fills the catalogue)
from .._data.lifetimes import Lifetimes, lifetimes
from .._inference.intervals import Limits
from .._inference.results import TITLES, Null
from .._shared import validation as check
from .._shared.errors import InputError, option, refusal
from .._shared.numerics import blocks
from .._shared.types import Array, Progress, Seed
from .._statistics.catalogue import Entry
from .weibull.samples import GIVEN

CENSORING = ("left_censored", "right_censored")
FIT, STATISTIC, TEST, PLOT = "fit", "statistic", "test", "plot"  # the kinds of work

_MOST_CENSORED = 10**8

# glibc hands freed memory back to the system until it has seen a large block freed,
# and each block of rows would then pay for fresh pages. This one is never touched, so
# it costs nothing.
np.empty(2**21)

# Imported on first use: the last three bring SciPy's slower modules.
_CLASSES = {
    "weibull": ".weibull.model:Weibull",
    "exponential": ".weibull.model:Exponential",
    "generalized_weibull": ".generalized.model:Generalized",
    "fisher_tippett": ".fisher_tippett.model:FisherTippett",
    "weibull3": ".fisher_tippett.model:Weibull3",
}
_load = cache(lambda path: pkgutil.resolve_name(f"{__package__}{path}"))


def named(distribution: str) -> type["Model"]:
    """The distribution that a public function's `distribution` names."""
    return _load(_CLASSES[check.choice("distribution", distribution, _CLASSES)])


def bind(
    distribution: str, x: Any, work: str, options: Mapping[str, Any]
) -> tuple["Model", dict[str, Any]]:
    """The checked model for these data, and the options that are a test's own."""
    kind = named(distribution)
    own: dict[str, Any] = {}
    rest: dict[str, Any] = {}
    for name, value in options.items():
        uncensored = name in CENSORING and np.isscalar(value) and value == 0
        if value is not None and not uncensored:
            (own if name in kind.takes[work] else rest)[name] = value
    if rest and work in (FIT, PLOT):
        raise kind.refusal(next(iter(rest)), work)
    data = lifetimes(x)
    if data.lower.ndim == 2 and hasattr(x, "columns") and work in (FIT, STATISTIC):
        warnings.warn(
            "x is a table, and each of its rows is taken as a sample of "
            f"{data.lower.shape[1]} values. For one sample pass its column, or "
            "Lifetimes(times, failed). If rows are meant, pass x.to_numpy().",
            stacklevel=3 if work == FIT else 4,
        )
    return kind.of(data, work, own), rest


class Model:
    """A distribution with its checked `data`, and the `options` that describe them.

    `x` lists the failures: one sample, or rows of n values. A table or a study has
    no data yet, and so has no rows. A *sample* is whatever the distribution's
    statistics are computed from: it holds rows, and has `residuals(estimator)`.
    """

    name: ClassVar[str]
    tests: Mapping[str, Entry]
    recommended: tuple[str, ...]  # the default battery, which may depend on the data
    takes: ClassVar[Mapping[str, tuple[str, ...]]]  # options, by the kind of work
    fewest = {FIT: 3, STATISTIC: 3, TEST: 3, PLOT: 3}  # values that the work needs
    plots: ClassVar[Mapping[str, str]] = {}  # its own: a function of `plots` by kind
    estimators: ClassVar[tuple[str, ...]] = ("mle",)  # that its tests can use
    methods: tuple[str, ...] = ("simulation",)  # of a p-value; the first simulates
    limits: ClassVar[Mapping[str, float | None]] = {}  # by test; see large_samples.py
    pivotal = True  # its null distributions do not depend on the data
    takes_null_samples = True  # its draws are rows of standard exponentials
    block_values: int | None = None  # in a block of draws, if not the usual number
    positive = True  # it takes no value below zero
    zeros = False  # zero is a valid value
    left_censored = right_censored = 0
    params: tuple[float, float] | None = None
    given: Mapping[str, float] = {}  # parameters that are held one by one
    neighbours: tuple[str, ...] = ()  # distributions that a study's default adds

    def __init__(self, data: Lifetimes, work: str, options: dict[str, Any]):
        self.data, self.work, self.options = data, work, options
        self.title = TITLES[self.name]
        self.task = f"{'an' if self.title[0] in 'aeiou' else 'a'} {self.title} {work}"
        self.listed = data._cited()
        if "params" in options:
            self.params = check.shape_and_scale(options["params"])
        self._take_data()

    @classmethod
    def of(cls, data: Lifetimes, work: str, options: dict[str, Any]) -> "Model":
        """The distribution for these data. Some censoring needs another class of it."""
        return cls(data, work, options)

    @classmethod
    def refusal(cls, name: str, work: str) -> InputError:
        """The error for an option that this work does not take."""
        model = f"a {work} of the {TITLES[cls.name]} distribution"
        return refusal("The option {} does not apply to {}.", option(name), model)

    def _take_data(self) -> None:
        """Check and list data that are complete, or censored by type II."""
        if (ends := self.data._ends()) is None:
            truncated = self.data.count(self.data.truncated)
            what = "entry ages" if truncated else "censored units"
            raise InputError(
                f"The {self.title} distribution cannot take {what}: it needs a "
                "complete sample. The Weibull and exponential distributions can."
            )
        self.left_censored, self.right_censored = map(self._censored, CENSORING, ends)
        self.x = self.data._failures()
        self.n = self.x.shape[-1]
        self.units = self.left_censored + self.n + self.right_censored
        check.require_size(self.n, self.fewest[self.work], self.task)
        if self.positive:
            check.require_positive(self.listed, self.task, self.zeros)
        check.require_spread(self.x)

    def _censored(self, side: str, marked: int) -> int:
        """The units that the data mark on this side, or else that an option counts."""
        if not marked and side not in self.options:
            return 0
        count = check.integer(side, self.options.get(side, marked))
        marks = f"The sample marks {marked:,} {side.replace('_', '-')} units"
        if side not in self.takes[self.work]:
            raise InputError(f"{marks}, which {self.task} cannot take.")
        if marked not in (0, count):
            raise refusal("{}, but {}. Leave it out.", marks, option(side, count))
        if count > _MOST_CENSORED:
            text = "{} must be at most {:,}; got {:,}."
            raise refusal(text, option(side), _MOST_CENSORED, count)
        return count

    @property
    def method(self) -> str:
        """The source of a test's p-value."""
        asked = self.options.get("method", self.methods[0])
        return check.choice("method", asked, self.methods)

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

    def intervals(self, fit: Any, level: float, simulation: "Simulation") -> Limits:
        """The confidence intervals around that fit."""
        raise NotImplementedError

    def fitted(self, estimator: str) -> Any:
        """The fit that a test or a plot rests on; None where it has no parameters."""
        raise NotImplementedError

    def frozen(self, estimator: str) -> Any:
        """That distribution as SciPy's; None where there is none."""
        return (fit := self.fitted(estimator)) and fit.law

    def subject(self, estimator: str) -> str:
        """That distribution, as a conclusion names it."""
        return self.title

    def cautions(self, estimator: str) -> list[str]:
        """What a reader of a result on these data should be told."""
        return []

    def given_own_fit(self) -> bool:
        """Whether `params` is a fit of these very data."""
        if not self.params or self.left_censored:
            return False
        for name in ("mle",) if self.right_censored else self.estimators:
            with suppress(InputError), np.errstate(all="ignore"):  # there may be none
                fit = self.fitted(name)
                gaps = np.log(np.divide(self.params, (fit.shape, fit.scale)))
                # Alike to three digits, and to a tenth of a standard error or so.
                errors = self.n * np.hypot(*gaps * (1, fit.shape)) ** 2
                if np.abs(gaps).max() < 0.005 and errors < 0.02:
                    return True
        return False

    def sample(self, rows: Array) -> Any:
        """From sorted rows of data."""
        raise NotImplementedError

    @cached_property
    def observed(self) -> Any:
        """The sample that holds the data."""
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
        for block in blocks(count, drawn, self.block_values):
            e = rng.standard_exponential((block.stop - block.start, drawn))
            e *= means
            yield np.cumsum(e, axis=-1, out=e)[:, self.left_censored :]

    def resamples(
        self, draws: Iterable[Array], estimator: str, tally: Counter[str]
    ) -> Iterator[Any]:
        """Samples of the fit, made from `draws` and treated like the data.

        `tally` counts the rows that are left out, or are special, under words that
        complete "3 of 999 refits ...".
        """
        raise NotImplementedError

    def alternatives(self) -> tuple[str, ...]:
        """For a study's default: a null distribution, and then any near it."""
        return self.name, *self.neighbours

    def holds(self, x: Array, hazard: Array) -> bool:
        """Whether the hypothesis allows this cumulative hazard at rising x."""
        raise NotImplementedError

    def stated_null(self, test: str, value: float, simulation: "Simulation") -> Null:
        """The null by one of the `methods` that draw no samples."""
        raise NotImplementedError


@dataclass
class Simulation:
    """`count` samples from `seed`, or `given` rows of sorted standard exponentials."""

    seed: Seed
    count: int
    progress: Progress | None = None
    given: Array | None = None

    def __post_init__(self) -> None:
        self.rng = check.generator(self.seed)

    def report(self, done: int) -> None:
        if self.progress:
            self.progress(done, self.count)

    def draws(self, model: Model) -> Iterator[Array]:
        """The distribution's draws, with a report as each block is used up."""
        if (given := self.given) is None:
            source = model.draws(self.rng, self.count)
        else:
            source = (given[k] for k in blocks(self.count, model.n, model.block_values))
        done = 0
        for block in source:
            yield block
            self.report(done := done + len(block))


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
