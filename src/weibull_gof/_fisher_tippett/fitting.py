"""The two public fits: checks on the input, and estimates in the data's unit."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _validation as check
from .._errors import InputError, option, refusal
from .._estimators import maximum_likelihood
from .._law import FIT, named
from .._lifetimes import Lifetimes
from .._numerics import log_ratio
from .._types import Array
from . import grid, likelihood, spacings
from .frame import SIDES, Frame, NoEstimate, Side, no_finite_shift
from .results import BoundedFit, working_table

_SHIFT_RULES = {"three_point": grid.three_point, "straightest": grid.straightest}

# Tried in turn where a method has no estimate, so that the advice is known to work.
_REMEDIES: tuple[dict[str, Any], ...] = (
    {"method": "grid", "shift": "straightest"},
    {"method": "grid", "shift": "straightest", "intervals": 0},
    {"method": "mps"},
    {"method": "mle"},
)

# Of the distances from a given shift, over their size: some fifty rounding steps.
_LEAST_SPREAD = 1e-14


def fit_fisher_tippett(
    x: ArrayLike | Lifetimes,
    method: str = "mle",
    *,
    shift: float | str | None = None,
    intervals: int | None = None,
    limits: tuple[float, float] | None = None,
) -> BoundedFit:
    """Fit the law bounded above, P(X ≤ x) = exp(−((shift − x)/scale)^shape).

    Parameters
    ----------
    x
        One sample, of any sign and in any unit.
    method
        "mle" for maximum likelihood; "mps" for the maximum product of spacings,
        which also exists at shapes near or below 1; or "grid" for the probability
        grid of Kotesov (2025).
    shift
        A number fixes the bound. The grid also takes "three_point", its default,
        and "straightest", the shift that gives the line the highest r².
    intervals
        For the grid: from 7 to 40 equal intervals, or 0 to plot each value at its
        median rank. The default is 0 up to n = 30, then n/4 up to 40.
    limits
        For a grouped grid: the (low, high) to divide. The default is the range.

    Returns
    -------
    BoundedFit
        The estimates, and `law`, the frozen SciPy distribution.

    Raises
    ------
    InputError
        Also when the data have no estimate: the best shift is infinite or falls
        inside the data, or the likelihood is unbounded with no local maximum. Its
        `advice` holds options that do give a fit, if any do.

    Notes
    -----
    The shift is the least certain of the three estimates, and is not a safe limit:
    values beyond it can occur.

    References
    ----------
    Kotesov (2025), Probability Grid Method for Fisher-Tippett Law,
    doi:10.23947/2541-9129-2025-9-2-146-157.
    """
    return _fit(
        x,
        "fisher_tippett",
        method=method,
        shift=shift,
        intervals=intervals,
        limits=limits,
    )


def fit_weibull3(
    x: ArrayLike | Lifetimes,
    method: str = "mle",
    *,
    shift: float | str | None = None,
    intervals: int | None = None,
    limits: tuple[float, float] | None = None,
) -> BoundedFit:
    """Fit the law bounded below, P(X > x) = exp(−((x − shift)/scale)^shape).

    Returns
    -------
    BoundedFit
        The mirror image of what `fit_fisher_tippett` gives for the same arguments.

    References
    ----------
    Those of `fit_fisher_tippett`.
    """
    return _fit(
        x, "weibull3", method=method, shift=shift, intervals=intervals, limits=limits
    )


def _fit(x: Any, distribution: str, **options: Any) -> BoundedFit:
    return named(distribution).of(x, FIT, options)[0].fit("mle")


def fit_bounded(values: Array, distribution: str, **options: Any) -> BoundedFit:
    """Either fit, of checked values in order from the bound inward."""
    try:
        return _estimate(values, distribution, **options)
    except NoEstimate as error:
        for remedy in _REMEDIES[0 if options["method"] == "grid" else 2 :]:
            with suppress(InputError):
                _estimate(values, distribution, **remedy)
                break
        else:
            raise NoEstimate(f"{error} Give a known bound as the shift.") from None
        raise error.advise(remedy, "These data have a fit with just") from None


def _estimate(
    values: Array,
    distribution: str,
    method: str,
    shift: Any = None,
    intervals: Any = None,
    limits: Any = None,
) -> BoundedFit:
    side, frame = SIDES[distribution], Frame.of(values)
    if check.choice("method", method, ("mle", "mps", "grid")) == "grid":
        points = grid.make_points(values, side, intervals, limits)
        return _noted(_by_grid(values, distribution, points, shift), values)
    if intervals is not None or limits is not None or isinstance(shift, str):
        raise refusal(
            "{intervals}, {limits} and a named shift rule apply only to {method=grid}."
        )
    if shift is not None:
        return _at_shift(values, distribution, method, _given(shift, values, side))
    t, rate, location = (each.item() for each in solve(frame.depth(values), method))
    if not math.isfinite(t):
        raise no_maximum(values, distribution, method)
    if t == 0:
        raise no_finite_shift(side, "the fit only gets better as the bound recedes")
    return in_units(values, distribution, method, t, rate, location)


def solve(d: Array, method: str) -> tuple[Array, Array, Array]:
    """t, and the rate and location of z, for the depths of one sample or of rows."""
    if method == "mle":
        return likelihood.fit_rows(np.atleast_2d(d))
    return spacings.fit_one(d) if d.ndim == 1 else spacings.fit_rows(d)


def no_maximum(values: Array, distribution: str, method: str) -> NoEstimate:
    """The error for data on which `solve` gives no t."""
    if method == "mps":
        return NoEstimate("The product of spacings underflows. Look for an outlier.")
    return NoEstimate(
        "The likelihood is unbounded and has no local maximum: it keeps rising as the "
        f"shift nears the {SIDES[distribution].extreme} value, {values[0]:g}. That is "
        "usual for a shape near or below 1, and for very few values."
    )


def in_units(
    values: Array,
    distribution: str,
    method: str,
    t: float,
    rate: float,
    location: float,
) -> BoundedFit:
    """The fit that `solve` found, in the unit of the data."""
    frame = Frame.of(values)
    shift, distance = _bound(frame, frame.depth(values), t)
    _require_outside(shift, values, SIDES[distribution], "fitted")
    scale = _scale(distance, t * location - math.log1p(t))
    fit = BoundedFit(scale, rate / t, shift, distribution, method, method)
    return _noted(fit, values)


def _noted(fit: BoundedFit, values: Array) -> BoundedFit:
    if fit.shift_rule == "given" or not fit.shift < 0 < values[0]:
        return fit
    note = (
        f"The fitted lower bound, {fit.shift:.4g}, is negative, though all the values "
        "are positive. If none can be negative, use the Weibull law, whose bound is 0."
    )
    return replace(fit, notes=(note,))


def _bound(frame: Frame, depth: Array, t: float) -> tuple[float, Array]:
    """The shift, and the distances from it, which keep digits that it may lose."""
    with np.errstate(over="ignore"):
        shift = float(frame.value(np.array(-1 / t)))
        distance = frame.width * (depth + 1 / t)
    _require_finite(shift, distance[-1])
    return shift, distance


def _require_finite(*numbers: float) -> None:
    if not np.isfinite(numbers).all():
        raise InputError("The fit is too large for floating point. Use a larger unit.")


def _given(shift: Any, values: Array, side: Side) -> float:
    bound = check.real("shift", shift)
    _require_outside(bound, values, side, "given")
    _require_finite(float(values[-1]) - bound)
    if Frame.of(values).width < _LEAST_SPREAD * abs(values[0] - bound):
        raise refusal(
            "{} is so far from the data that floating point cannot tell their "
            "distances from it apart. Give a nearer bound.",
            option("shift", bound),
        )
    return bound


def _require_outside(shift: float, values: Array, side: Side, rule: str) -> None:
    if side.sign * (float(values[0]) - shift) > 0:
        return
    raise (InputError if rule == "given" else NoEstimate)(
        f"The {rule} shift, {shift:.10g}, falls inside the data: it must lie "
        f"{side.beyond} the {side.extreme} value, {values[0]:.10g}."
    )


def _logarithms(distance: Array) -> Array:
    with np.errstate(all="ignore"):
        return log_ratio(distance, distance[-1])


def _scale(distance: Array, location: float) -> float:
    half = math.exp(location / 2)  # e^location alone can leave the float range
    scale = float(distance[-1]) * half * half
    _require_finite(scale)
    return scale


def _at_shift(
    values: Array, distribution: str, method: str, shift: float
) -> BoundedFit:
    distance, frame = np.abs(values - shift), Frame.of(values)
    if method == "mle":
        shape, location = maximum_likelihood(_logarithms(distance)[None])
    else:
        t = frame.width / distance[0]
        _, rate, centre = spacings.fit_one(frame.depth(values), t)
        shape, location = rate / t, t * centre - np.log1p(t)
    scale = _scale(distance, location[0])
    return BoundedFit(scale, float(shape[0]), shift, distribution, method, "given")


def _by_grid(
    values: Array, distribution: str, points: grid.Points, shift: Any
) -> BoundedFit:
    side = SIDES[distribution]
    if shift is None or isinstance(shift, str):
        rule = "three_point" if shift is None else shift
        t = _SHIFT_RULES[check.choice("shift rule", rule, _SHIFT_RULES)](points, side)
        shift, distance = _bound(points.frame, points.depth, t)
        _require_outside(shift, values, side, rule.replace("_", "-"))
    else:
        rule, shift = "given", _given(shift, values, side)
        distance = side.sign * (points.x - shift)
    if distance[0] <= 0:
        raise InputError(
            f"The shift, {shift:g}, falls inside the first interval, whose midpoint "
            f"is {points.x[0]:g}. Give limits that end nearer the data."
        )
    shape, crossing, r_squared = grid.line(points, _logarithms(distance))
    scale, table = _scale(distance, crossing), working_table(points, distance)
    return BoundedFit(
        scale, shape, shift, distribution, "grid", rule, r_squared, table, points
    )
