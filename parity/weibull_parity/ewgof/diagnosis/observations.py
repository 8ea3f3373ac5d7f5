"""A port's numbers, and the questions that a search asks of them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...engine.cases.model import Ask, Conventions, Model, Numbers
from ...engine.cases.sample import Sample
from ..case import Case
from .candidates import predict


def _oddness(sample: Sample) -> tuple[bool, bool, bool, int]:
    logs = np.log10(sample.array[sample.array > 0])
    odd = ("tie", "outlier", "integers", "underflow", "cluster", "scending")
    flawed = any(word in sample.name for word in odd) or not 0.5 < np.ptp(logs) < 3
    return (
        not sample.is_reference,
        flawed,
        np.abs(logs).max() > 2,
        abs(len(sample) - 20),
    )


@dataclass
class Observations:
    """`ask` runs the port on more samples."""

    case: Case
    model: Model
    numbers: Numbers
    ask: Ask

    @cached_property
    def plain(self) -> list[Sample]:
        """The samples, from those on which rounding and far tails play no part."""
        finite = [s for s, value in self.numbers.items() if math.isfinite(value)]
        return sorted(finite, key=_oddness)

    @cached_property
    def probes(self) -> list[Sample]:
        return self.plain[:4]

    @cached_property
    def of_many_sizes(self) -> list[Sample]:
        """Plain samples, no two of one size."""
        return list({len(s): s for s in self.plain[:60][::-1]}.values())[::-1][:16]

    def gives(self, chosen: Conventions, sample: Sample) -> bool:
        """Whether the model gives the port's number, with no bound."""
        predicted = predict(self.case, sample, chosen)
        return self.case.tolerance.agrees(self.numbers[sample], predicted)

    def fits_probes(self, chosen: Conventions) -> bool:
        return all(self.gives(chosen, sample) for sample in self.probes)

    def holds(self, chosen: Conventions, sample: Sample) -> bool:
        """Whether the gate would accept the port's number under these conventions."""
        if self.model.beyond(sample, chosen):
            return True
        return self.model.account(sample, chosen, self.numbers[sample]).holds

    def missed(
        self, chosen: Conventions, among: Iterable[Sample] | None = None
    ) -> list[Sample]:
        samples = self.numbers if among is None else among
        return [sample for sample in samples if not self.holds(chosen, sample)]
