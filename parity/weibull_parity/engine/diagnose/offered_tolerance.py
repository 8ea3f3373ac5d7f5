"""The tolerance that covers a solver's error, on this seed and on others."""

import math
from statistics import median
from typing import Any

from ..judge.case_verdict import case_verdict
from ..judge.comparison import Comparison
from ..judge.rules import MISMATCH, PASSING, having
from ..values.tolerance import Tolerance, gap
from .freedoms import output_keys, with_outputs
from .offered_limits import limited
from .trials import Trials

LOOSEST = 0.01

_MARGIN = 30  # for other seeds, beyond the largest gap of this one
_FEW = 20  # failures say little of the largest, so they get ten times the margin


def offer(trials: Trials, covered: list[Comparison], reason: str) -> dict[str, Any]:
    """The keys with which the case passes. Where the two sides are further apart on
    a few unusual samples, the keys leave those out, and their reason says so."""
    names = dict.fromkeys(comparison.output.name for comparison in covered)
    tolerances = {
        name: _tolerance([c for c in covered if c.output.name == name], reason)
        for name in names
    }
    changes = {name: {"tolerance": each} for name, each in tolerances.items()}
    loosened = with_outputs(trials.port_case, changes)
    added = {name: {"tolerance": _keys(each)} for name, each in tolerances.items()}
    keys = output_keys(trials.port_case, added)
    outcomes, unchecked = trials.outcomes(loosened, trials.samples), []
    if any(o.comparison.sample.is_degenerate for o in having(MISMATCH, outcomes)):
        outcomes = [o for o in outcomes if not o.comparison.sample.is_degenerate]
        keys["degenerate"] = False
        unchecked.append("on empty or constant samples")
    if case_verdict(loosened, outcomes).verdict not in PASSING:
        passing = limited(loosened, outcomes) if having(MISMATCH, outcomes) else None
        if not passing:
            return {}
        keys |= passing.keys()
        unchecked.append(passing.where)
    if unchecked:
        where = ", or ".join(unchecked)
        keys["reason"] = f"Not checked {where}: the port can be far from R there."
    return keys


def _tolerance(failures: list[Comparison], reason: str) -> Tolerance:
    """A number that can lie near zero needs an absolute part, and then the relative
    one need only cover the others."""
    margin = _MARGIN if len(failures) >= _FEW else 10 * _MARGIN
    usual = median(abs(c.r) for c in failures)
    wanted = margin * max(gap(c.port, c.r) for c in failures)
    if wanted <= LOOSEST and not _nears_zero(failures, usual):
        return Tolerance(_rounded_up(wanted), reason=reason, follows_noise=True)
    largest = max(abs(c.port - c.r) / (abs(c.r) + usual or 1) for c in failures)
    relative = min(_rounded_up(margin * largest), LOOSEST)
    return Tolerance(relative, float(f"{relative * usual:.1g}"), reason)


def _nears_zero(failures: list[Comparison], usual: float) -> bool:
    """With an error that does not shrink with it, as that of a p-value does."""
    if min(c.r for c in failures) < 0 < max(c.r for c in failures):
        return True
    worst = max(failures, key=lambda c: gap(c.port, c.r))
    usual_error = median(abs(c.port - c.r) for c in failures)
    return abs(worst.r) < 0.1 * usual and abs(worst.port - worst.r) > 0.01 * usual_error


def _rounded_up(size: float) -> float:
    return float(f"1e{math.ceil(math.log10(max(size, 1e-9)))}")


def _keys(tolerance: Tolerance) -> dict[str, Any]:
    absolute = {} if tolerance.follows_noise else {"absolute": tolerance.absolute}
    return {"relative": tolerance.relative, **absolute, "reason": tolerance.reason}
