"""The parametric bootstrap test of fit, with all three parameters refitted."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _rounding
from .. import _validation as check
from .._errors import InputError
from .._inference import _MAX_SIMULATED_VALUES
from .._plan import Plan, make_plan
from .._results import GoodnessOfFitResult, simulated_result
from .._samples import Residuals
from .._types import Array, Seed
from . import fitting, likelihood
from .frame import SIDES, Frame

TESTS = ("ks", "cvm", "ad")

# Three parameters leave nothing to test in fewer values.
_FEWEST_VALUES = 5


def goodness_of_fit(
    x: ArrayLike,
    test: str = "ad",
    distribution: str = "fisher_tippett",
    n_resamples: int = 9999,
    rng: Seed = None,
    **options: Any,
) -> GoodnessOfFitResult:
    """Test a sample against its maximum likelihood law, by drawing from that law.

    Data and resamples are treated alike. Where the likelihood is highest with the
    bound at infinity, the fit is that limit, Gumbel's law. Where it is unbounded
    with no local maximum there is no fit: such data are refused, and so such
    resamples are left out, and counted in the notes.
    """
    if check.integer("n_resamples", n_resamples, 1) > _MAX_SIMULATED_VALUES:
        raise InputError(f"n_resamples must be at most {_MAX_SIMULATED_VALUES:,}.")
    values, plan, t, observed = _observe(x, test, distribution, options)
    fit = fitting.at_nearness(values, t, distribution) if t else None
    _rounding.warn_if_heavily_tied(values, stacklevel=3, remedy=False)
    power = 1 / fit.shape if fit else 0.0
    null, limits = _simulate(plan, power, check.generator(rng), n_resamples)
    if not null.size:
        raise InputError(
            f"All {n_resamples:,} refits failed, with an unbounded likelihood. "
            "Give a larger n_resamples."
        )
    return simulated_result(
        observed,
        null,
        name=f"{test}/mle",
        title=plan.tests[0].entry.title,
        distribution=distribution,
        n=values.size,
        fit=fit,
        method="parametric bootstrap",
        notes=_notes(fit is None, n_resamples, n_resamples - null.size, limits),
    )


def statistic(x: Array, test: str, distribution: str, **options: Any) -> float:
    """The statistic of one sample, as `goodness_of_fit` finds it."""
    return _observe(x, test, distribution, options)[-1]


def _observe(
    x: ArrayLike, test: str, distribution: str, options: dict[str, Any]
) -> tuple[Array, Plan, float, float]:
    """The ordered values, the plan, the nearness of the bound, and the statistic."""
    side = SIDES[check.choice("distribution", distribution, SIDES)]
    check.choice(f"{distribution} test", test, TESTS)
    for name in options:
        raise InputError(
            f"The option {name} does not apply to {distribution}: its tests fit "
            "all three parameters to a complete sample by maximum likelihood."
        )
    values = fitting.ordered_sample(x, side)
    check.require_size(values.size, _FEWEST_VALUES, f"a {distribution} test")
    # The three statistics are those of the Weibull law, and survive a reflection.
    plan = make_plan("weibull", [test], values.size, {})
    t = fitting.nearness(values, side)
    depth = Frame(float(values[0]), float(values[-1])).depth(values)
    observed = _statistics(plan.tests[0].entry.function, depth[None], np.array([t]))
    return values, plan, t, float(observed[0])


def _statistics(function: Callable[[Residuals], Array], d: Array, t: Array) -> Array:
    with np.errstate(all="ignore"):
        return function(Residuals(likelihood.residuals(d, t)))


def _simulate(
    plan: Plan, power: float, rng: np.random.Generator, count: int
) -> tuple[Array, int]:
    """The statistics of the resamples that have a fit, and how many are limits.

    Only the shape, 1/power, matters to them.
    """
    parts, limits = [np.empty(0)], 0
    for e in plan.draw(rng, count):
        x = np.expm1(power * np.log(e)) if power else np.log(e)
        d = (x - x[:, :1]) / (x[:, -1:] - x[:, :1])
        t = likelihood.nearness(d)
        limits += int(np.sum(t == 0))
        if (kept := np.isfinite(t)).any():
            parts.append(_statistics(plan.tests[0].entry.function, d[kept], t[kept]))
    return np.concatenate(parts), limits


def _notes(at_limit: bool, count: int, failed: int, limits: int) -> tuple[str, ...]:
    notes = []
    if at_limit:
        notes.append(
            "The data have no finite shift, so the law tested is the family's "
            "limit, Gumbel's law."
        )
    if failed:
        notes.append(
            f"{failed:,} of {count:,} refits failed, with an unbounded likelihood, "
            "and are left out."
        )
    if limits:
        notes.append(
            f"{limits:,} of {count:,} refits had no finite shift, and are kept with "
            "Gumbel's law as their fit."
        )
    return tuple(notes)
