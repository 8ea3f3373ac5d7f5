"""Units that share one schedule of inspections, and the likelihood-ratio test."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import kl_div

from ..._data.lifetimes import Lifetimes
from ..._shared.errors import InputError
from ..._shared.numerics import log_ratio, total
from ..._shared.types import Array
from .bootstrap import FEWEST_FAILURES
from .likelihood import Likelihood, Maximum

_MOST_UNLISTED = 1000


@dataclass(frozen=True)
class Inspections:
    """Samples, one to a row: the units found failed at each time, and then withdrawn.

    `rise` is the hazard that each sample's fit puts between one time and the next.
    """

    times: Array
    failed: Array
    withdrawn: Array
    rise: Array
    fit: Maximum

    @classmethod
    def of(cls, data: Lifetimes, fit: Maximum, resampled: bool) -> "Inspections":
        held = (data.counts > 0) & ~(data.running & (data.lower == 0))
        lower, upper, counts = data.lower[held], data.upper[held], data.counts[held]
        ended = np.isfinite(upper)
        # A row with no units still tells of an inspection, unless it cuts an interval.
        for limits in ([data.lower, data.upper], [lower, upper]):
            times = np.setdiff1d(limits, [0, np.inf])
            passed = np.searchsorted(times, lower, "right")
            if not (odd := ended & (np.append(times, 0)[passed] != upper)).any():
                break
        else:
            raise _no_schedule(lower[odd][0], upper[odd][0], times)
        informative = int(np.where(ended, passed + 1, passed).max())
        fewest = 3 if fit.free else 2  # one more than the parameters
        if informative < fewest:
            raise InputError(
                "These data have a fit but no test: the distribution can match the "
                "counts of so few inspections exactly. A test needs at least "
                f"{fewest}."
            )
        if resampled:
            times = _completed(times, data, fit)
        passed = np.searchsorted(times, lower, "right")
        failed = np.bincount(passed[ended], counts[ended], times.size)
        withdrawn = np.bincount(passed[~ended] - 1, counts[~ended], times.size)
        rise = _rise(times, fit, np.array([fit.shape]), np.array([fit.offset]))
        return cls(
            times, failed[None].astype(int), withdrawn[None].astype(int), rise, fit
        )

    def __len__(self) -> int:
        return len(self.failed)

    @property
    def width(self) -> int:
        return 2 * self.times.size

    @property
    def at_risk(self) -> Array:
        return np.cumsum((self.failed + self.withdrawn)[:, ::-1], axis=-1)[:, ::-1]

    def observed(self) -> "Inspections":
        return self

    def draw(self, rng: np.random.Generator, count: int) -> "Inspections":
        """That many resamples, less those that have no test, each with its own fit.

        A survivor is withdrawn with the chance that the data show at that inspection.
        """
        survivors = (self.at_risk - self.failed)[0]
        leaving = np.where(survivors > 0, self.withdrawn[0] / np.fmax(survivors, 1), 0)
        leaving[-1] = 1
        # Each unit ends in one way: it fails by some inspection, or is withdrawn at it.
        exits = np.column_stack([-np.expm1(-self.rise[0]), leaving]).ravel()
        chances = exits * np.append(1, np.cumprod(1 - exits[:-1]))
        ends = rng.multinomial(self.at_risk[0, 0], chances / chances.sum(), count)
        lower = np.append(0, self.times.repeat(2)[:-1])
        upper = np.column_stack([self.times, np.full(self.times.size, np.inf)]).ravel()
        ends = ends[_testable(ends, lower, upper, self.fit.free)]
        likelihood = Likelihood.of(lower, upper, ends)
        fit = self.fit._replace(likelihood=likelihood)
        offset = -self.fit.residuals(self.times[-1:]).repeat(len(ends))
        found = likelihood.maximum(np.full(len(ends), fit.shape), offset, fit.free)
        rise = _rise(self.times, fit, *found)
        return replace(self, failed=ends[:, ::2], withdrawn=ends[:, 1::2], rise=rise)


def likelihood_ratio(s: Inspections) -> Array:
    """G² = 2 Σ O ln(O/E), over the failed and the surviving at each inspection."""
    failing = kl_div(s.failed, -s.at_risk * np.expm1(-s.rise))
    surviving = kl_div(s.at_risk - s.failed, s.at_risk * np.exp(-s.rise))
    return 2 * total(failing + surviving)


def _completed(times: Array, data: Lifetimes, fit: Maximum) -> Array:
    """The schedule with the inspections that found nothing, and so left no row.

    They do not change the data's statistic, but resamples that lacked them would have
    too small a one. They are taken to be as far apart as the listed ones near by.
    """
    starts, widths = np.append(0, times[:-1]), np.diff(times, prepend=0)
    rows = set(zip(data.lower.tolist(), data.upper.tolist()))
    listed = np.array([cell in rows for cell in zip(starts.tolist(), times.tolist())])
    middles = starts + widths / 2
    usual = np.exp(np.interp(middles, middles[listed], np.log(widths[listed])))
    parts = np.where(listed, 1, np.rint(widths / usual).clip(1))
    if parts.sum() > times.size + _MOST_UNLISTED:
        raise InputError(
            "These data have a fit but no test: the intervals are too narrow and far "
            "apart to show a schedule. Give their middles as exact times, or add the "
            "spans between them as rows with the count 0."
        )
    cells = zip(starts, times, parts.astype(int))
    times = np.concatenate([np.linspace(a, b, k + 1)[1:] for a, b, k in cells])
    if times[-1] in data.lower[data.running]:
        return times
    # No unit was left, so inspections would have gone on while any was.
    later = times[-1] + usual[-1] * np.arange(times.size + 1)
    likely = fit.residuals(later[:-1]) < np.log(np.log(100.0 * data.units))
    return np.append(times, later[1:][likely])


@np.errstate(all="ignore")
def _rise(times: Array, fit: Maximum, shape: Array, offset: Array) -> Array:
    y = shape[:, None] * log_ratio(times, fit.likelihood.origin) - offset[:, None]
    widths = np.append(np.inf, log_ratio(times[1:], times[:-1]))
    return np.exp(y) * -np.expm1(-shape[:, None] * widths)


def _testable(counts: Array, lower: Array, upper: Array, free: bool) -> Array:
    """Which samples have a finite fit and enough failures, as the data must."""
    latest = np.where(counts > 0, lower, 0).max(axis=-1)
    earliest = np.where(counts > 0, upper, np.inf).min(axis=-1)
    enough = counts[:, ::2].sum(axis=-1) >= FEWEST_FAILURES
    if not free:
        return enough & (latest > 0)
    return enough & (latest > earliest) & counts[:, 2::2].any(axis=-1)


def _no_schedule(lower: float, upper: float, times: Array) -> InputError:
    if lower == upper:
        reason = f"a failure at exactly {lower:g} stands beside others known by limits"
    else:
        inside = times[times > lower][0]
        reason = (
            f"a unit failed between {lower:g} and {upper:g}, while another was "
            f"inspected at {inside:g}"
        )
    return InputError(
        "These data have a fit but no test. A test of interval data needs units that "
        f"share one schedule of inspections, and here {reason}. Resamples cannot be "
        "drawn without knowing when each unit would have been inspected. Judge the fit "
        "by its probability plot."
    )
