"""Maximum likelihood, for any subset of the three parameters."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Generic, cast

import numpy as np
from numpy.typing import ArrayLike

from ..._data.lifetimes import Lifetimes
from ..._inference.fitting import fit as fit_any
from ..._inference.results import Number
from ..._shared.errors import InputError
from ..._shared.numerics import blocks, log_ratio, total
from ..._shared.types import Array, Floats
from .functions import generalized_weibull, standard_quantile
from .likelihood import Profile, log_likelihood
from .search import Outcome, highest_point, point_at, theta1_alone

PARAMETERS = ("theta0", "theta1", "theta2")

# Values that share one search. Its last steps concern a few rows only, and a long
# run of rows spreads their cost.
RUN_VALUES = 2**19

# Under the null the profile likelihood falls like a parabola. To come back from
# this far below its peak takes a likelihood ratio of thousands.
_NULL_DEPTH = 8.0

_NO_MAXIMUM = "The generalized Weibull likelihood has no interior maximum: it is "
_REFUSALS = {
    Outcome.THETA1_TO_ZERO: _NO_MAXIMUM
    + "highest as theta1 falls to 0 and theta2 grows without bound.",
    Outcome.THETA1_TO_INFINITY: _NO_MAXIMUM
    + "highest as theta0 and theta1 grow without bound together.",
    Outcome.OUT_OF_RANGE: "The generalized Weibull likelihood has no maximum within "
    "the range of floating-point numbers. Check the given parameters against the "
    "data, or change the unit.",
}


@dataclass(frozen=True)
class GeneralizedWeibullFit(Generic[Number]):
    """A generalized Weibull distribution fitted to data. Arrays for a batch of rows.

    `estimated` names the parameters that were not given. `status` is "interior"
    for a true maximum. A row of a batch can also be "theta1_to_zero",
    "theta1_to_infinity" or "out_of_range", and its numbers are then NaN. In the
    result of a test, a fit at an edge has the last numbers that the search reached.
    """

    theta0: Number
    theta1: Number
    theta2: Number
    log_likelihood: Number
    estimated: tuple[str, ...]
    status: Any

    @property
    def law(self) -> Any:
        """The frozen SciPy distribution, with `hazard`."""
        return generalized_weibull(self.theta0, self.theta1, scale=self.theta2)

    distribution = law

    @property
    def estimator(self) -> str:
        """As a test's label has it."""
        return "mle" if self.estimated else "given"

    def __str__(self) -> str:
        if not isinstance(self.theta0, float):
            return repr(self)
        return ", ".join(
            f"{name} {getattr(self, name):.6g}"
            + ("" if name in self.estimated else " (given)")
            for name in PARAMETERS
        )


def fit_generalized_weibull(
    x: ArrayLike | Lifetimes,
    *,
    theta0: float | None = None,
    theta1: float | None = None,
    theta2: float | None = None,
) -> GeneralizedWeibullFit[float] | GeneralizedWeibullFit[Floats]:
    """Fit F(x) = 1 − exp(1 − (1 + (x/θ₂)^θ₀)^(1/θ₁)) by maximum likelihood.

    Parameters
    ----------
    x
        One sample of lifetimes, or a batch with a sample along the last axis.
    theta0, theta1, theta2
        A value holds that parameter fixed. The others are estimated.

    Returns
    -------
    GeneralizedWeibullFit
        The estimates, and `law`, the frozen SciPy distribution.

    Notes
    -----
    When θ₁ is estimated with another parameter, the likelihood can be highest at an
    edge of the family, as it often is in small samples. One sample then raises
    `InputError`; a row of a batch gets NaN and a `status` that names the edge.

    References
    ----------
    Lemeshko and co-authors, on nonparametric goodness-of-fit tests for the
    generalized Weibull distribution.
    """
    given: Any = {"theta0": theta0, "theta1": theta1, "theta2": theta2}
    return cast(Any, fit_any(x, distribution="generalized_weibull", **given))


def fit_with_residuals(
    x: Array, given: Mapping[str, float], edges: bool = False
) -> tuple[GeneralizedWeibullFit, Array]:
    """The fit, and rows of the sorted y = θ₀ ln(x/θ₂) under it.

    With `edges`, the distribution at an edge of the family counts as a fit.
    """
    estimated = tuple(name for name in PARAMETERS if name not in given)
    theta0, theta1, theta2 = map(given.get, PARAMETERS)
    n = x.shape[-1]
    rows = np.sort(x.reshape(-1, n))
    origin = rows[:, :1] if theta2 is None else np.full((len(rows), 1), theta2)
    with np.errstate(all="ignore"):
        logs = log_ratio(rows, origin)
        d = logs * (theta0 or 1.0)
        # Data of any distribution may have a second peak beyond a deep valley.
        b, c, shape1, outcome = maximize(d, estimated, theta1, depth=20.0 + n)
        y = b[:, None] * d + c[:, None]
        shape0 = b * (theta0 or 1.0)
        half = np.exp(-c / shape0 / 2)  # its square alone can leave the float range
        scale = origin[:, 0] * half * half
        value = log_likelihood(y, shape0, np.log(shape1)) - total(np.log(rows))
    numbers = np.stack([shape0, shape1, scale, value])
    normal = (numbers[:3] >= np.finfo(float).tiny) & np.isfinite(numbers[:3])
    found = outcome != Outcome.OUT_OF_RANGE if edges else outcome == Outcome.INTERIOR
    outcome[found & ~normal.all(axis=0)] = Outcome.OUT_OF_RANGE
    found &= normal.all(axis=0)
    numbers[:, ~found] = np.nan
    status = np.array([kind.name.lower() for kind in Outcome])[outcome]
    if x.ndim > 1:
        fields = [a.reshape(x.shape[:-1]) for a in (*numbers, status)]
    elif found[0]:
        fields = [a.item() for a in (*numbers, status)]
    else:
        error = InputError(_REFUSALS[Outcome(outcome[0])])
        if outcome[0] != Outcome.OUT_OF_RANGE:
            error.advise(
                {"theta1": 1}, "Hold theta1 fixed: the Weibull distribution has"
            )
        raise error
    *figures, status = fields
    return GeneralizedWeibullFit(*figures, estimated, status), y  # type: ignore


def maximize(
    d: Array, estimated: tuple[str, ...], theta1: float | None, depth: float
) -> tuple[Array, Array, Array, Array]:
    """b, c, θ₁ and the `Outcome` for rows of sorted logarithms, with y = b·d + c.

    d comes multiplied by a given θ₀. It is measured from a given θ₂, and otherwise
    from its smallest value.
    """
    count, n = d.shape
    b, c = np.ones(count), np.zeros(count)
    shape = np.full(count, theta1 or np.nan)
    outcome = np.full(count, Outcome.INTERIOR)
    free_b, search, free_c = (name in estimated for name in PARAMETERS)
    for run in blocks(count, n, RUN_VALUES):
        if free_b or free_c:
            profile = Profile(d[run], free_b, free_c, along=search)
            if search:
                points, outcome[run] = highest_point(profile, depth)
                shape[run] = np.exp(points["v"])
            else:
                assert theta1 is not None
                points = point_at(profile, theta1)
            b[run] = np.where(np.isnan(points["value"]), np.nan, points["b"])
            c[run] = points["c"]
        elif search:
            shape[run] = theta1_alone(d[run])
    outcome[~np.isfinite(b + c + shape)] = Outcome.OUT_OF_RANGE
    return b, c, shape, outcome


def refit(e: Array, theta1: float, estimated: tuple[str, ...]) -> tuple[Array, ...]:
    """y, θ₁ and the `Outcome` of samples made from sorted standard exponentials.

    θ₀ and θ₂ only stretch and shift ln x, so the samples are drawn with both at 1.
    """
    d = standard_quantile(e, theta1)
    if "theta2" in estimated:
        d -= d[:, :1].copy()
    b, c, shape, outcome = maximize(d, estimated, theta1, _NULL_DEPTH)
    return b[:, None] * d + c[:, None], shape, outcome
