"""The fitted distribution function, with or without lost digits in its tails."""

import math
from typing import NamedTuple

import numpy as np

from ...engine.values.value import Array
from .switches import Switches, Tweak


class Tails(NamedTuple):
    """u = 1 − e^−t, ln u, and ln(1 − u)."""

    u: Array
    log_u: Array
    log_rest: Array


def _c_exp(x: Array) -> Array:
    """The C library's exp, which R calls. NumPy's can be a step away."""
    return np.array([math.exp(v) if v <= 0 else math.nan for v in x.tolist()])


def tails(y: Array, t: Array, on: Switches, tweak: Tweak, rest_from_u: bool) -> Tails:
    """`rest_from_u` tells whether `rounded-tails` takes 1 − u from the rounded u."""
    if tweak.exp and tweak.nudge == "single":
        u = np.clip(tweak.exp * tweak.step - np.expm1(-t), 0, 1)
        return Tails(u, np.log(u), np.log1p(-u))
    if "rounded-tails" in on:
        survival = _c_exp(-t)
        if tweak.exp:
            survival = np.nextafter(survival, float(tweak.exp > 0))
        u = 1 - survival
        log_u = np.log(u)
    else:
        in_c = "rounded-survival" in on
        u = -np.array([math.expm1(-x) for x in t]) if in_c else -np.expm1(-t)
        log_u = np.where(t < 1e-290, y, np.log(u))
    if "rounded-survival" in on or (rest_from_u and "rounded-tails" in on):
        if tweak.exp:
            u = np.nextafter(u, float(tweak.exp < 0))
        return Tails(u, log_u, np.log(1 - u))
    if "underflowed-survival" in on:
        return Tails(u, log_u, np.log(_c_exp(-t)))
    return Tails(u, log_u, -t)
