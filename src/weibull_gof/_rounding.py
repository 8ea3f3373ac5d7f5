"""Rounded data: the warning about ties, and a null that is rounded alike."""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _validation as check
from ._errors import TiesWarning, message, option, refusal
from ._law import FIT, Law
from ._results import Fit
from ._types import Array

_TIED = (
    "The data are heavily tied: {} distinct values among {}. The null assumes "
    "continuous values, so ties can make a p-value too small.{}"
)
_TIED_SHARE = 0.1
_QUANTILES = 4000  # stand for the whole law
_MOST_CORRECTIONS = 30


def warn_if_heavily_tied(law: Law, stacklevel: int) -> None:
    """Warn when two values or more, and over a tenth of all, repeat another."""
    size, distinct = law.x.size, np.unique(law.x).size
    if size - distinct > max(1, _TIED_SHARE * size) and "resolution" not in law.options:
        warnings.warn(
            message(_TIED, distinct, size, advice(law)), TiesWarning, stacklevel + 1
        )


def advice(law: Law) -> str:
    """The remedy for ties, where these data can take it."""
    able = "resolution" in law.takes[law.work] and not law.left_censored
    return message(
        " Give {resolution=}, the step that the data were rounded to." * able
    )


def rounded(draws: Iterable[Array], law: Law, resolution: float) -> Iterator[Any]:
    """Turn standard exponential rows into null samples, rounded as the data were."""
    if law.left_censored:
        raise refusal("{resolution} needs a fitted law; left censoring gives none.")
    rounding = _Rounding.of(law.x, check.positive("resolution", resolution))
    if law.params:
        return map(law.sample, rounding.rows(draws, Fit(*law.params)))
    # What rounding does to a statistic depends on the fit. Were each resample to have
    # a fit of its own, the null would be too wide, and the test reject too seldom.
    refitted = (np.exp(law.residuals(law.sample(e), "mle")) for e in draws)
    return map(law.sample, rounding.rows(refitted, rounding.law_behind(law)))


@dataclass(frozen=True)
class _Rounding:
    """To the nearest of (k + `offset`) steps, with k a whole number from `lowest`."""

    step: float
    offset: float
    lowest: int

    @classmethod
    def of(cls, x: Array, step: float) -> "_Rounding":
        """The rounding of `x`. Nothing is rounded to zero unless `x` holds one."""
        with np.errstate(all="ignore"):
            steps = x / step

            def on_grid(offset: float) -> float:
                miss = np.abs(steps - offset - np.rint(steps - offset))
                return float(np.mean(miss <= 1e-6 * np.maximum(steps, 1)))

            if on_grid(0) >= 0.5:
                return cls(step, 0, int(x.min() > 0))
            if on_grid(offset := float(steps[0] % 1)) == 1:  # as of class midpoints
                return cls(step, offset, 0)
        raise refusal(
            "Most values are not multiples of {}, nor are they all such steps apart. "
            "Give the step that the data were rounded to, in their unit.",
            option("resolution", step),
        )

    def apply(self, e: Array, law: Fit) -> Array:
        """Turn standard exponentials into rounded values of `law`."""
        counts = np.rint(law.scale / self.step * e ** (1 / law.shape) - self.offset)
        return (np.maximum(counts, self.lowest) + self.offset) * self.step

    def rows(self, draws: Iterable[Array], law: Fit) -> Iterator[Array]:
        """Rows that come out constant are left out, as such data would be refused."""
        kept = 0
        for e in draws:
            rows = self.apply(e, law)
            rows = rows[rows[:, 0] < rows[:, -1]]
            kept += len(rows)
            if len(rows):
                yield rows
        if kept < 2:
            text = "{} is so coarse that the simulated samples are constant."
            raise refusal(text, option("resolution", self.step))

    def law_behind(self, data: Law) -> Fit:
        """The law whose rounded values have the same fit as the data.

        Rounding biases a fit, most where many values share the lowest step. A null
        drawn from the fit itself would be biased twice over, and reject too often.
        """
        share = data.n / data.units
        e = -np.log1p(-share * (np.arange(_QUANTILES) + 0.5) / _QUANTILES)
        censored = round(_QUANTILES * (1 / share - 1))

        def fitted(x: Array, censored: int) -> Array:
            fit = type(data)(x, FIT, {"right_censored": censored}).fitted("mle")
            return np.array([fit.shape, fit.scale])

        least = np.inf
        with np.errstate(all="ignore"):
            target = law = best = fitted(data.x, data.right_censored)
            for _ in range(_MOST_CORRECTIONS):
                correction = target / fitted(self.apply(e, Fit(*law)), censored)
                if not (miss := np.abs(np.log(correction)).max()) < least:
                    break
                best, least, law = law, miss, law * correction
        return Fit(*best)
