"""Right-censored data, and resamples that are censored as they are."""

from dataclasses import dataclass

import numpy as np

from ..._data.lifetimes import Lifetimes
from ..._data.survival import life_table
from ..._inference.results import Fit
from ..._shared.numerics import log_ratio
from ..._shared.types import Array
from ..weibull.samples import GIVEN
from .samples import Censored

FEWEST_FAILURES = 3


@dataclass(frozen=True)
class RightCensoring:
    """The data as residuals, and when each unit would have been censored.

    A censored unit keeps its time. A failed one draws a time, no earlier than its own,
    from the Kaplan-Meier estimate of the censoring; mass left over means no censoring.
    """

    failures: Array
    stops: Array  # the distinct residuals of the censored units
    counts: Array  # how many are at each
    uncensored: Array  # 1, and then the chance of passing each stop
    free: bool
    offset: float  # what the residuals are measured from

    @classmethod
    @np.errstate(all="ignore")
    def of(cls, data: Lifetimes, fit: Fit, free: bool) -> "RightCensoring":
        times, failed, censored, at_risk = life_table(data)
        # Data that will be fitted keep their digits best if the largest is at zero.
        origin = fit.scale if fit.estimator == GIVEN else times[-1]
        y = fit.shape * log_ratio(times, origin)
        offset = fit.shape * float(log_ratio(np.array([origin]), fit.scale)[0])
        stop = (censored > 0) & (times > 0)
        passing = np.cumprod(1 - censored[stop] / (at_risk - failed)[stop])
        failures, counts = y.repeat(failed.astype(int)), censored[stop].astype(int)
        return cls(failures, y[stop], counts, np.append(1, passing), free, offset)

    @property
    def width(self) -> int:
        """About how many values a resample holds."""
        return self.failures.size + self.stops.size

    def observed(self) -> Censored:
        return Censored.of(
            self.failures[None], self.stops, self.counts[None], self.free
        )

    @np.errstate(all="ignore")
    def draw(self, rng: np.random.Generator, count: int) -> Censored:
        """That many resamples, less those with too few failures.

        Only a failure gets its life drawn, so running units cost by rows.
        """
        classes = self.stops.size + 1
        reached = self.uncensored[np.searchsorted(self.stops, self.failures)]
        luck = (1 - rng.random((count, reached.size))) * reached
        stop = np.searchsorted(-self.uncensored[1:], -luck, "right")
        stop += classes * np.arange(count)[:, None]
        units = np.bincount(stop.ravel(), minlength=count * classes).reshape(count, -1)
        units[:, :-1] += self.counts
        stops = self.stops + self.offset
        chance = np.append(-np.expm1(-np.exp(stops)), 1)
        failed = rng.binomial(units, chance)
        enough = failed.sum(axis=-1) >= FEWEST_FAILURES
        units, failed = units[enough], failed[enough]
        # Given that a unit failed before its stop, its u is uniform below the stop's.
        u = np.tile(chance, len(failed)).repeat(failed.ravel())
        u *= 1 - rng.random(u.size)
        sizes = failed.sum(axis=-1)
        z = np.full((len(sizes), sizes.max(initial=1)), np.inf)
        z[np.arange(z.shape[-1]) < sizes[:, None]] = np.log(-np.log1p(-u))
        z.sort(axis=-1)
        return Censored.of(z, stops, (units - failed)[:, :-1], self.free)
