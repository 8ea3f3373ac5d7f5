"""Maximum likelihood, for any subset of the three parameters."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _validation as check
from .._errors import InputError
from .._numerics import log_ratio, total
from .._types import Array
from .law import generalized_weibull
from .likelihood import Profile, log_likelihood
from .search import LARGEST_THETA1, Outcome, highest_point, point_at, theta1_alone

PARAMETERS = ("theta0", "theta1", "theta2")
FEWEST_VALUES = 3

# Values that share one search. Its last steps concern a few rows only, and a long
# run of rows spreads their cost.
RUN_VALUES = 2**19

_NO_MAXIMUM = "The generalized Weibull likelihood has no interior maximum: it is "
_HOLD = " Hold theta1 fixed; theta1=1 is the Weibull law."
_REFUSALS = {
    Outcome.THETA1_TO_ZERO: _NO_MAXIMUM
    + "highest as theta1 falls to 0 and theta2 grows without bound."
    + _HOLD,
    Outcome.THETA1_TO_INFINITY: _NO_MAXIMUM
    + "highest as theta0 and theta1 grow without bound together."
    + _HOLD,
    Outcome.OUT_OF_RANGE: "The generalized Weibull likelihood has no maximum within "
    "the range of floating-point numbers. Check the given parameters against the "
    "data, or change the unit.",
}


@dataclass(frozen=True)
class GeneralizedWeibullFit:
    """A generalized Weibull law fitted to data. Arrays for a batch of rows.

    `estimated` names the parameters that were not given. `status` is "interior"
    for a true maximum. A row of a batch can also be "theta1_to_zero",
    "theta1_to_infinity" or "out_of_range", and its numbers are then NaN.
    """

    theta0: Any
    theta1: Any
    theta2: Any
    log_likelihood: Any
    estimated: tuple[str, ...]
    status: Any

    @property
    def distribution(self) -> Any:
        """The law as a frozen SciPy distribution, with `hazard`."""
        return generalized_weibull(self.theta0, self.theta1, scale=self.theta2)

    def __str__(self) -> str:
        if not isinstance(self.theta0, float):
            return repr(self)
        return ", ".join(
            f"{name} {getattr(self, name):.6g}"
            + ("" if name in self.estimated else " (given)")
            for name in PARAMETERS
        )


def fit_generalized_weibull(
    x: ArrayLike,
    *,
    theta0: float | None = None,
    theta1: float | None = None,
    theta2: float | None = None,
) -> GeneralizedWeibullFit:
    """Fit F(x) = 1 − exp(1 − (1 + (x/θ₂)^θ₀)^(1/θ₁)) by maximum likelihood.

    Parameters
    ----------
    x
        One sample of lifetimes, or a batch with a sample along the last axis.
    theta0, theta1, theta2
        A value holds that parameter fixed. The others are estimated.

    Notes
    -----
    When θ₁ is estimated with another parameter, the likelihood can be highest at an
    edge of the family, as it often is in small samples. One sample then raises
    `InputError`; a row of a batch gets NaN and a `status` that names the edge.
    """
    return fit_with_residuals(check.numbers(x), theta0, theta1, theta2)[0]


def fit_with_residuals(
    x: Array, theta0: float | None, theta1: float | None, theta2: float | None
) -> tuple[GeneralizedWeibullFit, Array]:
    """The fit, and rows of the sorted y = θ₀ ln(x/θ₂) under it."""
    given = dict(zip(PARAMETERS, (theta0, theta1, theta2)))
    estimated = tuple(name for name in PARAMETERS if given[name] is None)
    theta0, theta1, theta2 = (
        None if value is None else check.positive(name, value)
        for name, value in given.items()
    )
    if theta1 is not None and theta1 > LARGEST_THETA1:
        raise InputError(f"theta1 must be at most {LARGEST_THETA1:g}; got {theta1:g}.")
    n = x.shape[-1]
    check.require_size(n, FEWEST_VALUES, "a generalized Weibull fit")
    check.require_positive(x, "The generalized Weibull law")
    check.require_spread(x)
    rows = np.sort(x.reshape(-1, n))
    origin = rows[:, :1] if theta2 is None else np.full((len(rows), 1), theta2)
    with np.errstate(all="ignore"):
        logs = log_ratio(rows, origin)
        d = logs * (theta0 or 1.0)
        # Data of any law may have a second peak beyond a deep valley.
        b, c, shape1, outcome = maximize(d, estimated, theta1, depth=20.0 + n)
        y = b[:, None] * d + c[:, None]
        shape0 = b * (theta0 or 1.0)
        half = np.exp(-c / shape0 / 2)  # its square alone can leave the float range
        scale = origin[:, 0] * half * half
        value = log_likelihood(y, shape0, np.log(shape1)) - total(np.log(rows))
    numbers = np.stack([shape0, shape1, scale, value])
    normal = (numbers[:3] >= np.finfo(float).tiny) & np.isfinite(numbers[:3])
    outcome[(outcome == Outcome.INTERIOR) & ~normal.all(axis=0)] = Outcome.OUT_OF_RANGE
    numbers[:, outcome != Outcome.INTERIOR] = np.nan
    status = np.array([kind.name.lower() for kind in Outcome])[outcome]
    if x.ndim > 1:
        fields = [a.reshape(x.shape[:-1]) for a in (*numbers, status)]
    elif outcome[0] == Outcome.INTERIOR:
        fields = [a.item() for a in (*numbers, status)]
    else:
        raise InputError(_REFUSALS[Outcome(outcome[0])])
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
    step = max(1, RUN_VALUES // n)
    for run in (slice(start, start + step) for start in range(0, count, step)):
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
