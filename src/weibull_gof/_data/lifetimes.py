"""The data: values, what is known of each, and how many units share it."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._shared import validation as check
from .._shared.errors import InputError
from .._shared.types import Array

_MOST_UNITS = 2**53  # floating point counts exactly up to here
_MOST_LISTED = 10**8


class Lifetimes:
    """Life data with censoring, counts and entry ages, stored by rows.

    Parameters
    ----------
    times
        When each row's units failed, or were last seen running.
    failed
        True, or 1, for a failure; false, or 0, for a unit still running. By default
        all have failed.
    counts
        The number of units in each row: whole numbers, zero or more. By default 1.
    entry
        The age at which each row's units came under observation, where a unit that
        had failed by then would be missing from the data (left truncation). By
        default 0.

    Attributes
    ----------
    lower, upper, counts, entry
        Read-only arrays, in the order given. Each of the `counts[i]` lives lies
        between `lower[i]` and `upper[i]`.

    Examples
    --------
    >>> Lifetimes([120, 340, 500], failed=[True, True, False], counts=[1, 2, 7])
    Lifetimes(10 units in 3 rows: 3 failed, 7 still running)
    """

    lower: Array
    upper: Array
    _plain = False  # each row is known to be one failure, so none need be searched

    def __init__(
        self,
        times: ArrayLike,
        failed: ArrayLike | None = None,
        counts: ArrayLike | None = None,
        *,
        entry: ArrayLike | None = None,
    ):
        lower = upper = _column(times, "times")
        if failed is not None:
            upper = np.where(_marks(failed, lower.size), lower, np.inf)
        self._hold(lower, upper, counts, entry)

    @classmethod
    def intervals(
        cls,
        lower: ArrayLike,
        upper: ArrayLike,
        counts: ArrayLike | None = None,
        *,
        entry: ArrayLike | None = None,
    ) -> "Lifetimes":
        """Lives that are known to lie between two times, as from inspections.

        A `lower` of 0 is a unit that failed before `upper`. An `upper` of infinity
        is one still running at `lower`. Equal limits are a failure at that time.
        A unit that failed before `upper` gets its `entry` age as its lower limit.
        """
        low = _column(lower, "lower")
        high = _column(upper, "upper", low.size, infinite=True)
        check.refuse("lower", low < 0, "is negative. A life starts at zero.")
        check.refuse("upper", high < low, "is below its lower limit.")
        data = cls.__new__(cls)
        data._hold(low, high, counts, entry)
        return data

    def _hold(
        self,
        lower: Array,
        upper: Array,
        counts: ArrayLike | None,
        entry: ArrayLike | None = None,
    ) -> None:
        self.lower, self.upper = lower.copy(), upper.copy()
        self.counts = _counts(counts, lower.size)
        if entry is not None:
            self.entry = _entry_ages(entry, self)
            self.lower = np.where(self.before, self.entry, self.lower)
        for array in (self.lower, self.upper, self.counts, self.entry):
            array.flags.writeable = False

    @cached_property
    def counts(self) -> Array:
        """The units in each row. A plain array has no counts until they are needed."""
        return np.broadcast_to(np.int64(1), self.lower.shape)

    @cached_property
    def entry(self) -> Array:
        """The age at which each row came under observation."""
        return np.broadcast_to(0.0, self.lower.shape)

    @property
    def units(self) -> int:
        """The number of units in all."""
        return int(self.counts.sum())

    @property
    def exact(self) -> Array:
        """Which rows failed at a known time."""
        return self.lower == self.upper

    @property
    def running(self) -> Array:
        """Which rows were still running at `lower`: right-censored."""
        return np.isinf(self.upper)

    @property
    def before(self) -> Array:
        """Which rows failed some time before `upper`: left-censored."""
        return (self.lower == 0) & ~self.exact & ~self.running

    @property
    def between(self) -> Array:
        """Which rows failed between two times: interval-censored."""
        return ~(self.exact | self.running | self.before)

    @property
    def truncated(self) -> Array:
        """Which rows came under observation after age 0: left-truncated."""
        return self.entry > 0

    def count(self, rows: Array) -> int:
        """The number of units in these rows, as in `data.count(data.running)`."""
        return int(self.counts[rows].sum())

    def _ends(self) -> tuple[int, int] | None:
        """The units censored at the first failure and at the last.

        None if any other unit is censored, or any is truncated.
        """
        if self._plain:
            return 0, 0
        if self.count(self.truncated):
            return None
        held = self.counts > 0
        times = self.lower[self.exact & held]
        late = self.running & (self.lower == times.max(initial=-np.inf))
        early = self.before & (self.upper == times.min(initial=np.inf))
        if (held & ~(self.exact | late | early)).any():
            return None
        return self.count(early), self.count(late)

    def _failures(self) -> Array:
        """The time of every unit that failed at a known time."""
        if self._plain:
            return self.lower
        if self.count(self.exact) > _MOST_LISTED:
            raise InputError(
                f"This work lists every failure, and takes at most {_MOST_LISTED:,}; "
                f"got {self.count(self.exact):,}."
            )
        return np.repeat(self.lower[self.exact], self.counts[self.exact])

    def _cited(self) -> Array:
        """The times that an error may cite, each in its row, and 1 in other rows."""
        if self._plain:
            return self.lower
        # A unit that is running at time zero tells nothing, and is no fault.
        timed = (self.counts > 0) & (self.exact | (self.lower < 0))
        return np.where(timed, self.lower, 1)

    def __repr__(self) -> str:
        kinds = {
            "failed": self.exact,
            "still running": self.running,
            "failed before a time": self.before,
            "failed between two times": self.between,
        }
        parts = [f"{n:,} {kind}" for kind in kinds if (n := self.count(kinds[kind]))]
        size = f"{self.units:,} units in {self.counts.size:,} rows"
        text = ", ".join(parts) or "none"
        if late := self.count(self.truncated):
            text += f"; {late:,} entered late"
        return f"Lifetimes({size}: {text})"


def lifetimes(x: Any) -> Lifetimes:
    """Any function's data. A plain array is not copied, and may be a batch of rows."""
    if isinstance(x, Lifetimes):
        return x
    data = Lifetimes.__new__(Lifetimes)
    data.lower = data.upper = check.numbers(x)
    data._plain = True
    return data


def no_data(n: int) -> Lifetimes:
    """Stands for samples of n values that have not been drawn."""
    if n > 10**12:
        raise InputError(f"A sample size must be at most 10**12; got {n:,}.")
    return lifetimes(np.empty((0, n)))


def _column(
    given: Any, name: str, rows: int | None = None, infinite: bool = False
) -> Array:
    values = check.numbers(given, name, infinite)
    if values.ndim != 1 or rows not in (None, values.size):
        wanted = "be one-dimensional" if rows is None else f"hold {rows:,} values"
        raise InputError(f"{name} must {wanted}; got shape {values.shape}.")
    return values


def _marks(failed: Any, rows: int) -> Array:
    if np.ndim(failed) == 1 and not np.ma.is_masked(failed):
        cells = np.asarray(failed)
        if cells.dtype == object:  # as pandas gives a column that may have gaps
            cells = np.array([+c if isinstance(c, bool) else c for c in cells], object)
        failed = cells.astype(int) if cells.dtype == bool else cells
    marks = _column(failed, "failed", rows)
    check.refuse("failed", (marks != 0) & (marks != 1), "must be true or false.")
    return marks == 1


def _entry_ages(given: ArrayLike, data: Lifetimes) -> Array:
    entry = _column(given, "entry", data.lower.size).copy()
    check.refuse("entry", entry < 0, "is negative. An entry age is zero or more.")
    late = entry > 0
    check.refuse(
        "entry",
        late & (entry > np.where(data.before, data.upper, data.lower)),
        "is an entry age above the unit's time. Both count from age zero: if the time "
        "counts from entry, add the entry age to it.",
    )
    check.refuse(
        "entry",
        late & (entry == data.upper),
        "is an entry age equal to the time of failure. A unit must be running when it "
        "enters: give a more exact age, or leave the unit out.",
    )
    return entry


def _counts(given: ArrayLike | None, rows: int) -> Array:
    if given is None:
        return np.ones(rows, np.int64)
    counts = _column(given, "counts", rows)
    need = "A count is a whole number of units, zero or more."
    check.refuse("counts", counts < 0, f"is negative. {need}")
    check.refuse("counts", counts % 1 != 0, f"is a fraction. {need}")
    if counts.max(initial=0) > _MOST_UNITS or counts.sum() > _MOST_UNITS:
        raise InputError(f"The counts must add up to at most {_MOST_UNITS:,}.")
    return counts.astype(np.int64)
