"""The two public fits: checks on the input, and estimates in the data's unit."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from ..._data.lifetimes import Lifetimes
from ..._inference.fitting import fit as fit_any
from ..._shared import validation as check
from ..._shared.errors import InputError, option, refusal
from ..._shared.numerics import log_ratio
from ..._shared.types import Array
from ..weibull.estimators import maximum_likelihood
from ..weibull.samples import once
from . import grid, likelihood, spacings
from .frame import SIDES, Frame, NoEstimate, no_finite_shift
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

_NEGATIVE = (
    "The fitted lower bound, {:.4g}, is negative, though all the values are positive. "
    "If none can be negative, use the Weibull distribution, whose bound is 0."
)


def fit_fisher_tippett(
    x: ArrayLike | Lifetimes,
    method: str = "mle",
    *,
    shift: float | str | None = None,
    intervals: int | None = None,
    limits: tuple[float, float] | None = None,
) -> BoundedFit:
    """Fit the distribution bounded above, P(X ≤ x) = exp(−((shift − x)/scale)^shape).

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
    options: Any = dict(method=method, shift=shift, intervals=intervals, limits=limits)
    return cast(BoundedFit, fit_any(x, distribution="fisher_tippett", **options))


def fit_weibull3(
    x: ArrayLike | Lifetimes,
    method: str = "mle",
    *,
    shift: float | str | None = None,
    intervals: int | None = None,
    limits: tuple[float, float] | None = None,
) -> BoundedFit:
    """Fit the distribution bounded below, P(X > x) = exp(−((x − shift)/scale)^shape).

    Returns
    -------
    BoundedFit
        The mirror image of what `fit_fisher_tippett` gives for the same arguments.

    References
    ----------
    Those of `fit_fisher_tippett`.
    """
    options: Any = dict(method=method, shift=shift, intervals=intervals, limits=limits)
    return cast(BoundedFit, fit_any(x, distribution="weibull3", **options))


def solve(d: Array, method: str) -> tuple[Array, Array, Array]:
    """t, and the rate and location of z, for the depths of one sample or of rows."""
    if method == "mle":
        return likelihood.fit_rows(np.atleast_2d(d))
    return spacings.fit_one(d) if d.ndim == 1 else spacings.fit_rows(d)


class Fitter:
    """One checked sample, in order from the bound inward, and its fits."""

    def __init__(self, x: Array, distribution: str):
        self.distribution, self.side = distribution, SIDES[distribution]
        self.values = np.sort(x)[:: self.side.sign]
        self.frame = Frame.of(self.values)
        self.depth = self.frame.depth(self.values)

    def fit(self, **options: Any) -> BoundedFit:
        """The fit for these options, or an error with others that give one."""
        try:
            return self._estimate(**options)
        except NoEstimate as error:
            for remedy in _REMEDIES[0 if options["method"] == "grid" else 2 :]:
                with suppress(InputError):
                    self._estimate(**remedy)
                    break
            else:
                raise NoEstimate(f"{error} Give a known bound as the shift.") from None
            raise error.advise(remedy, "These data have a fit with just") from None

    @once
    def solved(self, method: str) -> tuple[Array, Array, Array]:
        return solve(self.depth, method)

    def no_maximum(self, method: str) -> NoEstimate:
        """The error for data on which `solve` gives no t."""
        if method == "mps":
            return NoEstimate(
                "The product of spacings underflows. Look for an outlier."
            )
        return NoEstimate(
            "The likelihood is unbounded and has no local maximum: it keeps rising as "
            f"the shift nears the {self.side.extreme} value, {self.values[0]:g}. That "
            "is usual for a shape near or below 1, and for very few values."
        )

    def _estimate(
        self, method: str, shift: Any = None, intervals: Any = None, limits: Any = None
    ) -> BoundedFit:
        if check.choice("method", method, ("mle", "mps", "grid")) == "grid":
            points = grid.make_points(self.values, self.side, intervals, limits)
            return self._by_grid(points, shift)
        if intervals is not None or limits is not None or isinstance(shift, str):
            named = "{intervals}, {limits} and a named shift rule"
            raise refusal(named + " apply only to {method=grid}.")
        if shift is not None:
            return self._at_shift(method, self._given(shift))
        if fit := self.best(method):
            return fit
        evidence = "the fit only gets better as the bound recedes"
        raise no_finite_shift(self.side, evidence)

    def best(self, method: str) -> BoundedFit | None:
        """The maximum in the unit of the data; None if its bound is at infinity."""
        t, rate, location = (each.item() for each in self.solved(method))
        if not math.isfinite(t):
            raise self.no_maximum(method)
        if t == 0:
            return None
        shift, distance = self._bound(self.frame, self.depth, t, "fitted")
        scale = _scale(distance, t * location - math.log1p(t))
        return self._result(scale, rate / t, shift, method, method)

    def _at_shift(self, method: str, shift: float) -> BoundedFit:
        distance = np.abs(self.values - shift)
        if method == "mle":
            shape, location = maximum_likelihood(_logarithms(distance)[None])
        else:
            t = self.frame.width / distance[0]
            _, rate, centre = spacings.fit_one(self.depth, t)
            shape, location = rate / t, t * centre - np.log1p(t)
        scale = _scale(distance, location[0])
        return self._result(scale, float(shape[0]), shift, method, "given")

    def _by_grid(self, points: grid.Points, shift: Any) -> BoundedFit:
        if shift is None or isinstance(shift, str):
            rule = "three_point" if shift is None else shift
            find = _SHIFT_RULES[check.choice("shift rule", rule, _SHIFT_RULES)]
            t, how = find(points, self.side), rule.replace("_", "-")
            shift, distance = self._bound(points.frame, points.depth, t, how)
        else:
            rule, shift = "given", self._given(shift)
            distance = self.side.sign * (points.x - shift)
        if distance[0] <= 0:
            raise InputError(
                f"The shift, {shift:g}, falls inside the first interval, whose "
                f"midpoint is {points.x[0]:g}. Give limits that end nearer the data."
            )
        shape, crossing, r_squared = grid.line(points, _logarithms(distance))
        scale, table = _scale(distance, crossing), working_table(points, distance)
        fit = self._result(scale, shape, shift, "grid", rule)
        return replace(fit, r_squared=r_squared, table=table, _points=points)

    def _result(
        self, scale: float, shape: float, shift: float, method: str, rule: str
    ) -> BoundedFit:
        odd = rule != "given" and shift < 0 < self.values[0]
        notes = (_NEGATIVE.format(shift),) if odd else ()
        fields = scale, shape, shift, self.distribution, method, rule
        return BoundedFit(*fields, notes=notes)

    def _bound(
        self, frame: Frame, depth: Array, t: float, rule: str
    ) -> tuple[float, Array]:
        """The shift, and the distances from it, which keep digits that it may lose."""
        with np.errstate(over="ignore"):
            shift = float(frame.value(np.array(-1 / t)))
            distance = frame.width * (depth + 1 / t)
        _require_finite(shift, distance[-1])
        self._require_outside(shift, rule)
        return shift, distance

    def _given(self, shift: Any) -> float:
        bound = check.real("shift", shift)
        self._require_outside(bound, "given")
        _require_finite(self.frame.far - bound)
        if self.frame.width < _LEAST_SPREAD * abs(self.frame.near - bound):
            raise refusal(
                "{} is so far from the data that floating point cannot tell their "
                "distances from it apart. Give a nearer bound.",
                option("shift", bound),
            )
        return bound

    def _require_outside(self, shift: float, rule: str) -> None:
        side, near = self.side, self.frame.near
        if side.sign * (near - shift) <= 0:
            raise (InputError if rule == "given" else NoEstimate)(
                f"The {rule} shift, {shift:.10g}, falls inside the data: it must lie "
                f"{side.beyond} the {side.extreme} value, {near:.10g}."
            )


def _require_finite(*numbers: float) -> None:
    if not np.isfinite(numbers).all():
        raise InputError("The fit is too large for floating point. Use a larger unit.")


def _logarithms(distance: Array) -> Array:
    with np.errstate(all="ignore"):
        return log_ratio(distance, distance[-1])


def _scale(distance: Array, location: float) -> float:
    half = math.exp(location / 2)  # e^location alone can leave the float range
    scale = float(distance[-1]) * half * half
    _require_finite(scale)
    return scale
