"""The likelihood at a given θ₁, and its maximum over θ₀ and θ₂.

Rows hold sorted logarithms d, and y = b·d + c, so b is θ₀ and c places θ₂. With
v = ln θ₁, q = ln(1 + e^y)/θ₁ and H = e^q − 1, one value adds

    ln b − v − ln(1 + e^−y) + q − H

to the log-likelihood of d. That is strictly concave in (b, c) for every θ₁, so
Newton's method with step halving reaches the one maximum from any start.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import gammainc

from ..._shared.numerics import blocks, centred, dot, mean, ranks, total
from ..._shared.types import Array
from .functions import LINEAR, standard_quantile

# A point of the profile likelihood: the best b and c at v, the log-likelihood
# there, its first two derivatives along the profile, and the drift of b and c.
POINT = np.dtype(
    [(name, float) for name in ("b", "c", "v", "value", "slope", "bend", "db", "dc")]
)

_MAX_STEPS = 400


def log_likelihood(y: Array, b: Array, v: Array) -> Array:
    """The log-likelihood of each row of d, from its y."""
    s = np.logaddexp(0, y)
    q = s * np.exp(-v)[:, None]
    return y.shape[-1] * (np.log(b) - v) + total(y - s + q - np.expm1(q))


def _ridge_slope(y: Array, v: Array) -> Array:
    """The derivative in v and c together, which is the profile's way at a small θ₁.

    Each alone sums terms near 1, whose rounding would hide a peak's last digits.
    These terms are as small as θ₁.
    """
    s, a = np.logaddexp(0, y), np.exp(-v)[:, None]
    p = -np.expm1(-s)
    excess = s * p - gammainc(2, s)  # s − p, without the cancellation
    return total(a * excess * np.expm1(a * s) - p)


@dataclass(frozen=True)
class Profile:
    """The likelihood of rows `d`, maximized over those of b and c that are free.

    One that is not free stays where it starts: b at 1, c at 0. `along` asks for
    the derivatives in v too.
    """

    d: Array
    free_b: bool
    free_c: bool
    along: bool

    def start(self, theta1: float) -> Array:
        """Points that match the moments of y to those of its distribution."""
        d, n = self.d, self.d.shape[-1]
        y = standard_quantile(-np.log1p(-(ranks(n) - 0.5) / n), theta1)
        points = np.zeros(len(d), POINT)
        points["b"], points["v"] = 1, math.log(theta1)
        if self.free_b:
            ours, theirs = (centred(d), centred(y)) if self.free_c else (d, y)
            points["b"] = np.sqrt(dot(theirs, theirs) / dot(ours, ours))
        if self.free_c:
            points["c"] = mean(y) - points["b"] * mean(d)
        return self._restrained(points, d[:, -1], math.log(n) + 4)

    def moved(self, points: Array, rows: Array, v: Array | float) -> Array:
        """The maxima of `rows` at v, from their maxima at `points` nearby."""
        guess, shift = points.copy(), v - points["v"]
        # Towards either end of the profile, ln b and c are linear in v.
        guess["b"] *= np.exp(shift * points["db"] / points["b"])
        guess["c"] += shift * points["dc"]
        guess["v"] = v
        most = 10.0 + self.d.shape[-1]
        return self.climb(self._restrained(guess, self.d[rows, -1], most), rows)

    def _restrained(self, points: Array, top: Array, most: float) -> Array:
        """Keep the largest H near `most` or below: from above, a Newton step only
        divides it by e."""
        theta1 = np.exp(points["v"])
        ceiling, b = standard_quantile(most, theta1), points["b"]
        if self.free_c:
            points["c"] = np.minimum(points["c"], ceiling - b * top)
        elif self.free_b:
            below = np.minimum(b, np.maximum(ceiling, theta1) / top)
            above = np.maximum(b, ceiling / top)
            points["b"] = np.select([top > 0, top < 0], [below, above], b)
        return points

    def climb(self, points: Array, rows: Array) -> Array:
        """The maxima of `rows` from `points`; the value is NaN where there is none.

        Along the profile a point need only settle the slope, so the climb is
        rough far from a peak and exact at it.
        """
        n = self.d.shape[-1]
        out = points.copy()
        out["value"] = out["slope"] = np.nan
        live = np.arange(len(rows))
        trial = points.copy()
        base = np.stack([points["b"], points["c"]])
        floor = np.full(len(rows), -np.inf)
        for _ in range(_MAX_STEPS):
            here = np.stack([trial["b"], trial["c"]])
            gain = self._newton(trial, rows[live])
            value = trial["value"] - gain / 2
            rose = (value >= floor) & (gain >= 0) & np.isfinite(value)
            # The gain is the error of the slope. Near a peak it must fall as the
            # slope's square, or it would spoil the last of Newton's steps in v.
            slope = np.abs(trial["slope"])
            enough = np.minimum(0.05, slope * np.minimum(0.02, 10 * slope))
            done = rose & (gain <= np.maximum(enough, 1e-17 * (n + np.abs(value))))
            out[live[done]] = trial[done]
            if not rose.all():
                halfway = (base + here) / 2
                trial["b"][~rose], trial["c"][~rose] = halfway[:, ~rose]
            base = np.where(rose, here, base)
            floor = np.where(rose, value - 1e-10 * (n + np.abs(value)), floor)
            keep = ~done & np.isfinite(floor)
            if not keep.any():
                break
            live, trial, floor = live[keep], trial[keep], floor[keep]
            base = base[:, keep]
        return out

    def _newton(self, points: Array, rows: Array) -> Array:
        """Move `points` by one Newton step, in place; return twice its gain."""
        b, c, v = points["b"], points["c"], points["v"]
        n = self.d.shape[-1]
        parts = [
            self._sums(self.d[rows[k]], b[k, None], c[k, None], np.exp(-v[k, None]))
            for k in blocks(len(rows), n)
        ]
        value, g_b, g_c, i_bb, i_bc, i_cc, *in_v = np.concatenate(parts, axis=1)
        value += n * (np.log(b) - v)
        g_b += n / b
        i_bb += n / (b * b)

        def solve(for_b: Array, for_c: Array) -> tuple[Array, Array]:
            if not self.free_c:
                return for_b / i_bb, np.zeros_like(b)
            if not self.free_b:
                return np.zeros_like(b), for_c / i_cc
            share = i_bc / i_cc
            in_b = (for_b - share * for_c) / (i_bb - share * i_bc)
            return in_b, for_c / i_cc - share * in_b

        step_b, step_c = solve(g_b, g_c)
        gain = step_b * g_b + step_c * g_c
        if self.along:
            g_v, h_vb, h_vc, i_vv = in_v
            points["db"], points["dc"] = db, dc = solve(h_vb, h_vc)
            drift = h_vb * step_b + h_vc * step_c
            points["slope"] = slope = g_v - n + drift
            if self.free_c and (flat := (v < -5) & (np.abs(slope) < 1e-9)).any():
                y = b[flat, None] * self.d[rows[flat]] + c[flat, None]
                points["slope"][flat] = _ridge_slope(y, v[flat]) + (drift - g_c)[flat]
            points["bend"] = h_vb * db + h_vc * dc - i_vv
        points["value"] = value + gain / 2
        b += step_b
        c += step_c
        return gain

    def _sums(self, d: Array, b: Array, c: Array, a: Array) -> list[Array]:
        """Over each row: the terms of the log-likelihood that vary with y, their
        gradient g, and their second derivatives h, or i = −h. Here a = 1/θ₁."""
        y: Array = b * d
        y += c
        e = np.exp(np.minimum(y, LINEAR))
        s = np.maximum(np.log1p(e), y)
        rest = 1 / (1 + e)
        p = e * rest
        q = a * s
        spent = np.expm1(q)
        rate = a * p  # dq/dy
        pull = rate * spent
        push = rate + pull  # dH/dy
        first = rest - pull
        second = rest * (p + pull) + rate * push
        y -= s
        weighted = second * d
        sums = [total(y) + total(q) - total(spent), dot(first, d), total(first)]
        sums += [dot(weighted, d), total(weighted), total(second)]
        if self.along:
            load = q * spent
            mixed = pull + q * push
            g_v = total(load)
            sums += [g_v, dot(mixed, d), total(mixed), g_v + dot(q, q + load)]
        return sums
