"""A fitted distribution with a bound, and the tables of the grid method."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._inference.results import Rows, _Readable
from ..._shared import validation as check
from ..._shared.errors import InputError
from ..._shared.types import Array, Seed
from ..weibull.estimators import plot_scores
from .frame import SIDES
from .grid import Points

# Those of the paper's check.
_PROBABILITIES = (0.001, 0.005, 0.01, 0.05, *(i / 10 for i in range(1, 10)))
_PROBABILITIES += (0.99, 0.999)


def digits_to_tell_apart(values: Array) -> int:
    """Significant digits that show five of the spread, however far the origin."""
    spread = values.max() / 2 - values.min() / 2
    if not 0 < spread < np.inf:
        return 6
    return int(np.clip(5 + np.log10(np.abs(values).max() / spread), 6, 17))


@dataclass(frozen=True, repr=False, eq=False)
class Table(_Readable):
    """Named columns of equal length: `table["x"]`, or `DataFrame(table.columns)`."""

    title: str
    columns: Mapping[str, Array]

    def __getitem__(self, name: str) -> Array:
        return self.columns[name]

    def _summary(self) -> tuple[str, Rows, list[str]]:
        cells = []
        for name, values in self.columns.items():
            digits = digits_to_tell_apart(values)
            cells.append([name, *(f"{value:.{digits}g}" for value in values)])
        return self.title, list(zip(*cells)), []


@dataclass(frozen=True)
class BoundedFit:
    """A distribution under which |x − shift| is Weibull, with this scale and shape.

    `distribution` is "fisher_tippett" for values below the shift, and "weibull3"
    for values above it. `method` is "mle", "mps" or "grid". `shift_rule` tells where
    the shift came from: the method, "three_point", "straightest" or "given". Only a
    grid fit has a working `table`, and the `r_squared` of its line. `notes` tell of
    a lower bound below zero for positive values.
    """

    scale: float
    shape: float
    shift: float
    distribution: str = "fisher_tippett"
    method: str = "mle"
    shift_rule: str = "mle"
    r_squared: float | None = None
    table: Table | None = field(default=None, repr=False, compare=False)
    _points: Points | None = field(default=None, repr=False, compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False)

    def __str__(self) -> str:
        digits = digits_to_tell_apart(np.array([self.shift, self._value(1.0)]))
        how = self.method
        if self.shift_rule != how:
            how += f", {self.shift_rule.replace('_', '-')} shift"
        if self.notes:
            how += "; a negative bound for positive values"
        return (
            f"scale {self.scale:.6g}, shape {self.shape:.6g}, "
            f"shift {self.shift:.{digits}g} ({how})"
        )

    @property
    def estimator(self) -> str:
        """The `method`, under the name that every distribution's fit has for it."""
        return self.method

    @property
    def law(self) -> Any:
        """The frozen SciPy distribution, for densities, probabilities and moments."""
        from scipy import stats  # slow to import, and a fit does not need it

        family = stats.weibull_min if self._sign > 0 else stats.weibull_max
        return family(self.shape, self.shift, self.scale)

    def quantile(self, p: ArrayLike) -> Any:
        """The value that is not exceeded with probability p, from 0 to 1."""
        q = _probabilities(p, "p", closed=True)
        with np.errstate(divide="ignore"):
            values = self._value(-np.log1p(-q) if self._sign > 0 else -np.log(q))
        return values if np.ndim(p) else float(values[0])

    def sample(self, size: int, *, rng: Seed = None) -> Array:
        """`size` random values of the distribution."""
        count = check.integer("size", size)
        return self._value(check.generator(rng).standard_exponential(count))

    def inverse_check(self, probabilities: ArrayLike = _PROBABILITIES) -> Table:
        """The distribution's own points on the grid, to set beside those of the data.

        As in the working table, a probability counts from the bound: for the
        Fisher-Tippett distribution it is that of exceeding x.
        """
        p = _probabilities(probabilities, "probabilities", closed=False).ravel()
        x = self._value(-np.log1p(-p))
        columns = {"probability": p, "x": x, **logarithms(x), "y": plot_scores(p)}
        return Table("Check by the inverse function", columns)

    @property
    def _sign(self) -> int:
        return SIDES[self.distribution].sign

    def _value(self, hazard: Any) -> Any:
        with np.errstate(over="ignore"):
            distance = self.scale * np.power(hazard, 1 / self.shape)
            return self.shift + self._sign * distance


def _probabilities(p: Any, name: str, closed: bool) -> Array:
    many: Any = p if np.iterable(p) else np.array([p])
    values = check.numbers(many, name)
    inside = (0 <= values) & (values <= 1) if closed else (0 < values) & (values < 1)
    if not values.size:
        raise InputError(f"{name} is empty. Give at least one probability.")
    if not inside.all():
        raise InputError(
            f"{name} must lie between 0 and 1; got {values[check.first(~inside)]:g}."
        )
    return values


def logarithms(x: Array) -> dict[str, Array]:
    """The column lg X, which exists only for positive values."""
    return {"lg_x": np.log10(x)} if (x > 0).all() else {}


def working_table(points: Points, distance: Array) -> Table:
    """The paper's table 4, with a row for each point."""
    columns = {}
    if points.edges is not None:
        ends = points.edges[:-1], points.edges[1:]
        columns = {"start": np.minimum(*ends), "end": np.maximum(*ends)}
        columns["count"] = points.count
    columns["x"] = points.x
    if points.edges is not None:
        columns["share"] = points.count / (points.count.sum() + 1)
    columns |= {"probability": points.probability, **logarithms(points.x)}
    columns |= {"y": points.y, "distance": distance, "lg_distance": np.log10(distance)}
    return Table("Working table of the probability grid", columns)
