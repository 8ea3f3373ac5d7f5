"""A port's numbers, and the questions that a search asks of them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .. import model
from ..account import account, beyond_single_precision
from ..case import Case
from ..ports import Reply
from ..samples import Sample
from .candidates import Words, predict

Ask = Callable[[Sequence[Sample]], list[Reply]]


@dataclass
class Observations:
    """`ask` runs the port on more samples."""

    case: Case
    numbers: dict[Sample, float]
    ask: Ask

    @cached_property
    def probes(self) -> list[Sample]:
        """A few plain samples, on which rounding and far tails play no part."""

        def oddness(sample: Sample) -> tuple:
            logs = np.log10(sample.array[sample.array > 0])
            flawed = any(word in sample.name for word in ("tie", "outlier"))
            first = sample.name.split()[0] == "reference"
            return not first, flawed, np.abs(logs).max() > 2, abs(len(sample) - 20)

        finite = [s for s, value in self.numbers.items() if math.isfinite(value)]
        return sorted(finite, key=oddness)[:4]

    def fits_probes(self, chosen: Words) -> bool:
        """Whether the model gives the port's numbers on the probes, with no bound."""
        return all(
            self.case.tolerance.agrees(self.numbers[s], predict(self.case, s, chosen))
            for s in self.probes
        )

    def holds(self, chosen: Words, sample: Sample) -> bool:
        """Whether the gate would accept the port's number under these conventions."""
        if beyond_single_precision(sample, chosen):
            return True
        try:
            return bool(account(self.case, sample, chosen, self.numbers[sample]).how)
        except model.NoDefinition:
            return False

    def counterexample(self, chosen: Words) -> Sample | None:
        return next((s for s in self.numbers if not self.holds(chosen, s)), None)
