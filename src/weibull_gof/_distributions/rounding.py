"""Rounded data: the warning about ties, and a null that is rounded alike."""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._shared import validation as check
from .._shared.errors import TiesWarning, message, option, refusal
from .._shared.types import Array
from .model import Model

_TIED = (
    "The data are heavily tied: {} distinct values among {}. The null assumes "
    "continuous values, so ties can make a p-value too small.{}"
)
_TIED_SHARE = 0.1
_QUANTILES = 4000  # stand for the whole distribution
_MOST_CORRECTIONS = 30


def heavily_tied(x: Array) -> bool:
    """Whether two values or more, and over a tenth of all, repeat another."""
    return x.size - np.unique(x).size > max(1, _TIED_SHARE * x.size)


def warn_if_heavily_tied(model: Model, stacklevel: int) -> None:
    """Unless the null is rounded too."""
    if "resolution" not in model.options and heavily_tied(model.x):
        text = message(_TIED, np.unique(model.x).size, model.x.size, advice(model))
        warnings.warn(text, TiesWarning, stacklevel + 1)


def advice(model: Model) -> str:
    """The remedy for ties, where these data can take it."""
    if "resolution" not in model.takes[model.work] or model.left_censored:
        return ""
    return message(" Give {resolution=}, the step that the data were rounded to.")


def rounded(samples: Iterable[Any], model: Model) -> Iterator[Array]:
    """Turn standard samples into samples of the fit, rounded as the data were.

    Rows that come out constant are left out, as such data would be refused.
    """
    if model.left_censored:
        raise refusal(
            "{resolution} needs a fitted distribution; left censoring gives none."
        )
    step = check.positive("resolution", model.options["resolution"])
    rounding, kept = _Rounding.of(model.x, step), 0
    shape, scale = model.params or rounding.unrounded_parameters(model)
    for sample in samples:
        # What rounding does to a statistic depends on the fit. Were each resample to
        # have one of its own, the null would be too wide, and reject too seldom.
        rows = rounding.apply(sample.reshaped(model.estimator(None), shape), scale)
        if not (varied := rows[:, 0] < rows[:, -1]).all():
            rows = rows[varied]
        kept += len(rows)
        if len(rows):
            yield rows
    if kept < 2:
        text = "{} is so coarse that the simulated samples are constant."
        raise refusal(text, option("resolution", step))


@np.errstate(all="ignore")
def grid_offset(x: Array, step: float) -> float:
    """The share of a step by which the values lie beyond multiples of it."""
    steps = x / step

    def on_grid(offset: float) -> float:
        miss = np.abs(steps - offset - np.rint(steps - offset))
        return float(np.mean(miss <= 1e-6 * np.maximum(np.abs(steps), 1)))

    if on_grid(0) >= 0.5:
        return 0
    if on_grid(offset := float(steps[0] % 1)) == 1:  # as of class midpoints
        return offset
    raise refusal(
        "Most values are not multiples of {}, nor are they all such steps apart. "
        "Give the step that the data were rounded to, in their unit.",
        option("resolution", step),
    )


@dataclass(frozen=True)
class _Rounding:
    """To the nearest of (k + `offset`) steps, with k a whole number from `lowest`."""

    step: float
    offset: float
    lowest: int

    @classmethod
    def of(cls, x: Array, step: float) -> "_Rounding":
        """The rounding of `x`. Nothing is rounded to zero unless `x` holds one."""
        if offset := grid_offset(x, step):
            return cls(step, offset, 0)
        return cls(step, 0, int(x.min() > 0))

    def apply(self, x: Array, scale: float) -> Array:
        """Multiply x by the scale and round it, in place."""
        x *= scale / self.step
        x -= self.offset
        np.maximum(np.rint(x, out=x), self.lowest, out=x)
        x += self.offset
        x *= self.step
        return x

    def unrounded_parameters(self, data: Model) -> Array:
        """The distribution whose rounded values have the same fit as the data.

        Rounding biases a fit, most where many values share the lowest step. A null
        drawn from the fit itself would be biased twice over, and reject too often.
        """
        share = data.n / data.units
        e = -np.log1p(-share * (np.arange(_QUANTILES)[None] + 0.5) / _QUANTILES)
        censored = round(_QUANTILES * (1 / share - 1))

        least, kind = np.inf, type(data.observed)
        with np.errstate(all="ignore"):
            target = model = best = np.ravel(data.observed.parameters("mle"))
            for _ in range(_MOST_CORRECTIONS):
                whole = kind(self.apply(e ** (1 / model[0]), model[1]), 0, censored)
                correction = target / np.ravel(whole.parameters("mle"))
                if not (miss := np.abs(np.log(correction)).max()) < least:
                    break
                best, least, model = model, miss, model * correction
        return best
