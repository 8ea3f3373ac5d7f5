"""Weibull tests on normalized spacings. They need no fit, and take any censoring."""

from functools import partial

import numpy as np

from .._distributions.weibull.order_statistics import mean_spacings
from .._distributions.weibull.samples import WeibullSample
from .._shared.numerics import mean, total
from .._shared.types import Array
from .catalogue import register
from .edf import anderson_darling_sum

_spacings_test = partial(
    register, "weibull", censoring=("left_censored", "right_censored")
)


def _shares(s: WeibullSample) -> Array:
    """Each spacing over its mean at that rank of the whole sample, summing to 1."""
    expected = mean_spacings(s.left_censored + s.n + s.right_censored)
    spacings = np.diff(s.z) / expected[s.left_censored :][: s.n - 1]
    return spacings / total(spacings)[:, None]


def oreilly_stephens(s: WeibullSample) -> Array:
    """The n − 2 partial sums, which lie like sorted uniforms under the null."""
    return np.cumsum(_shares(s)[:, :-1], axis=-1)


@_spacings_test("ts", "Tiku-Singh", "Tiku and Singh 1981", tail="both")
def tiku_singh(s: WeibullSample) -> Array:
    """Twice the mean of the partial sums."""
    return 2 * mean(oreilly_stephens(s))


@_spacings_test(
    "los",
    "Lockhart-O'Reilly-Stephens",
    "Lockhart, O'Reilly and Stephens 1986",
    infinite_with_ties=True,
)
def lockhart_oreilly_stephens(s: WeibullSample) -> Array:
    """A² of the partial sums."""
    shares = _shares(s)
    below = np.cumsum(shares[:, :-1], axis=-1)
    above = np.cumsum(shares[:, :0:-1], axis=-1)  # 1 − below would lose digits
    return anderson_darling_sum(np.log(below), np.log(above)[:, ::-1])


@_spacings_test(
    "msf", "Mann-Scheuer-Fertig", "Mann, Scheuer and Fertig 1973", tail="both"
)
def mann_scheuer_fertig(s: WeibullSample) -> Array:
    """The share of the spacings that lies in the upper half of the sample."""
    return total(_shares(s)[:, s.n // 2 :])
