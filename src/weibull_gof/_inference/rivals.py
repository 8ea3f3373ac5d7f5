"""Several distributions fitted to the same data, and ranked by AIC."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from .._data.lifetimes import Lifetimes, lifetimes
from .._distributions.censored.likelihood import maximize
from .._distributions.censored.symmetric import LOGISTIC, NORMAL, fit_symmetric
from .._distributions.model import FIT, bind
from .._shared import validation as check
from .._shared.errors import InputError, option, refusal, unknown
from .results import TITLES, Rows, _Readable, sized

_TITLES = TITLES | {"lognormal": "lognormal", "loglogistic": "log-logistic"}
_MOST_LISTED = 100_000  # a three-parameter fit costs by units, not by rows
_READING = (
    "A smaller AIC is better, and a gap below 2 means little. The best of these may "
    "still fit badly."
)

# The parameters by name, the log likelihood and the frozen SciPy distribution.
Fitted = tuple[dict[str, float], float, Any]


@dataclass(frozen=True)
class Rival:
    """One distribution's maximum-likelihood fit.

    Attributes
    ----------
    distribution
        Its name, such as "lognormal".
    parameters
        The estimates, by name. The lognormal `mu` and `sigma` are those of ln t.
    log_likelihood
        With densities in the unit of the data, as R's `survreg` gives it.
    law
        The frozen SciPy distribution, for other quantiles, probabilities and moments.
    """

    distribution: str
    parameters: Mapping[str, float]
    log_likelihood: float
    law: Any = field(repr=False, compare=False)

    @property
    def aic(self) -> float:
        """Akaike's criterion: twice the parameters, less twice the log likelihood."""
        return 2 * len(self.parameters) - 2 * self.log_likelihood

    @property
    def b10(self) -> float:
        """The life by which 10% have failed."""
        return float(self.law.ppf(0.1))


@dataclass(frozen=True, repr=False, eq=False)
class Rivals(_Readable):
    """Fits in order of AIC, the best first.

    Iterate for each `Rival`, or index by position or name: `result["lognormal"]`.
    `skipped` maps each distribution that has no fit to the reason. `n` counts the
    failures, and `units` the censored units too.
    """

    fits: tuple[Rival, ...]
    skipped: Mapping[str, str]
    n: int
    units: int

    def __len__(self) -> int:
        return len(self.fits)

    def __iter__(self) -> Iterator[Rival]:
        return iter(self.fits)

    def __getitem__(self, key: int | str) -> Rival:
        if not isinstance(key, str):
            return self.fits[key]
        by_name = {fit.distribution: fit for fit in self.fits}
        if key in self.skipped:
            raise KeyError(f"{key} was skipped. {self.skipped[key]}")
        if key not in by_name:
            raise KeyError(str(unknown("distribution", key, by_name)))
        return by_name[key]

    def _summary(self) -> tuple[str, Rows, list[str]]:
        rows = [("", "AIC", "gap", "log likelihood", "B10 life")]
        for fit in self.fits:
            gap = fit.aic - self.fits[0].aic
            figures = f"{fit.aic:.2f}", f"{gap:.2f}", f"{fit.log_likelihood:.3f}"
            rows.append((_TITLES[fit.distribution], *figures, f"{fit.b10:.6g}"))
        by_reason: dict[str, list[str]] = {}
        for name, reason in self.skipped.items():
            by_reason.setdefault(reason, []).append(_TITLES[name])
        closing = [f"Skipped {', '.join(by_reason[why])}: {why}" for why in by_reason]
        heading = f"Rival fits of {sized(self.n, self.units)}, the best first"
        return heading, rows, [*closing, _READING]


def rivals(x: ArrayLike | Lifetimes, *, right_censored: int = 0) -> Rivals:
    """Fit several distributions by maximum likelihood, and rank them by AIC.

    The Weibull, exponential, lognormal and log-logistic distributions take any
    censoring and entry ages. The three-parameter ones join them for a complete sample,
    where their likelihood has a maximum.

    Parameters
    ----------
    x, right_censored
        As for `fit`, with one sample.

    Returns
    -------
    Rivals
        A `Rival` for each fit, with its `aic`, `log_likelihood` and `b10` life.

    Notes
    -----
    A ranking is not a test: the best of the rivals may still fit badly.

    References
    ----------
    Akaike (1974), A new look at the statistical model identification.

    Examples
    --------
    >>> found = rivals([17.9, 33.0, 45.6, 54.1, 68.6, 93.1, 128.0])
    >>> round(found["lognormal"].b10, 1)
    24.4
    """
    data = _with_running_units(lifetimes(x), right_censored)
    fits, errors = [], {}
    for name, fit in _FITTERS.items():
        try:
            fits.append(Rival(name, *fit(data)))
        except InputError as error:
            errors[name] = error
    if not fits:
        raise errors["weibull"]
    fits.sort(key=lambda fit: fit.aic)
    skipped = {name: _reason(error) for name, error in errors.items()}
    return Rivals(tuple(fits), skipped, data.count(~data.running), data.units)


def _with_running_units(data: Lifetimes, right_censored: int) -> Lifetimes:
    """One sample, with a row for the units that the option counts."""
    check.require_one_sample(data.lower, "A ranking")
    running = check.integer("right_censored", right_censored)
    check.require_size(data.units + running, 2, "a fit")
    if not running:
        return data
    if data._ends() != (0, 0):
        text = "{} applies only to a list of failures, and these data are more."
        raise refusal(text, option("right_censored="))
    return Lifetimes(
        np.append(data.lower, data.lower[data.counts > 0].max(initial=0)),
        np.append(data.exact, False),
        np.append(data.counts, running),
    )


def _reason(error: InputError) -> str:
    """The cause alone: an error's further sentences advise on options of `fit`."""
    if error.problem:
        return f"A value {error.problem.partition('. ')[0]}."
    return str(error).partition(". ")[0].removesuffix(".") + "."


def _weibull(data: Lifetimes) -> Fitted:
    check.require_positive(data._cited(), "a Weibull fit")
    fit = maximize(data)
    frozen = stats.weibull_min(fit.shape, scale=fit.scale)
    return {"shape": fit.shape, "scale": fit.scale}, fit.log_likelihood, frozen


def _exponential(data: Lifetimes) -> Fitted:
    check.require_positive(data._cited(), "an exponential fit", zeros=True)
    fit = maximize(data, free=False)
    return {"scale": fit.scale}, fit.log_likelihood, stats.expon(scale=fit.scale)


def _lognormal(data: Lifetimes) -> Fitted:
    check.require_positive(data._cited(), "a lognormal fit")
    mu, sigma, log_likelihood = fit_symmetric(data, NORMAL)
    frozen = stats.lognorm(sigma, scale=_median(mu))
    return {"mu": mu, "sigma": sigma}, log_likelihood, frozen


def _loglogistic(data: Lifetimes) -> Fitted:
    check.require_positive(data._cited(), "a log-logistic fit")
    location, spread, log_likelihood = fit_symmetric(data, LOGISTIC)
    shape, scale = 1 / spread, _median(location)
    frozen = stats.fisk(shape, scale=scale)
    return {"shape": shape, "scale": scale}, log_likelihood, frozen


def _median(location: float) -> float:
    if abs(location) > math.log(np.finfo(float).max):
        raise InputError("The fitted scale is beyond the range of floating point.")
    return math.exp(location)


def _three_parameter(name: str, parameters: str, data: Lifetimes) -> Fitted:
    if data._ends() != (0, 0):
        raise InputError("A three-parameter fit needs a complete sample.")
    if data.units > _MOST_LISTED:
        raise InputError(f"A three-parameter fit is slow above {_MOST_LISTED:,} units.")
    model, _ = bind(name, data, FIT, {})
    fit = model.fit("mle")
    estimates = {key: getattr(fit, key) for key in parameters.split()}
    return estimates, float(fit.law.logpdf(model.x).sum()), fit.law


_FITTERS: dict[str, Callable[[Lifetimes], Fitted]] = {
    "weibull": _weibull,
    "exponential": _exponential,
    "lognormal": _lognormal,
    "loglogistic": _loglogistic,
    **{
        name: partial(_three_parameter, name, parameters)
        for name, parameters in (
            ("weibull3", "shape scale shift"),
            ("generalized_weibull", "theta0 theta1 theta2"),
            ("fisher_tippett", "shape scale shift"),
        )
    },
}
