"""A published figure beside our own, and what must hold between them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    """One printed number and its recomputation.

    `computed` must lie within `bound` of `printed`. Where the paper is known to
    differ, `expected` is the value to meet instead, and `printed` must then stay
    out of reach: an expected discrepancy may neither move nor vanish.
    """

    label: str
    printed: float
    computed: float
    bound: float
    expected: float | None = None

    @property
    def holds(self) -> bool:
        as_printed = abs(self.computed - self.printed) <= self.bound
        if self.expected is None:
            return bool(as_printed)
        return bool(abs(self.computed - self.expected) <= self.bound and not as_printed)


@dataclass(frozen=True)
class Finding:
    """Figures from one table or claim. `explanation` gives the evidence for any
    discrepancy, and says where the bounds come from."""

    id: str
    title: str
    source: str
    explanation: str
    figures: tuple[Figure, ...]

    @property
    def holds(self) -> bool:
        return bool(self.figures) and all(figure.holds for figure in self.figures)
