"""The one sample of a case that checks a route through the library, not its range."""

from dataclasses import dataclass

import numpy as np

from ...engine.cases.sample import PINNED, Sample
from ...engine.generate.domains import Domain


@dataclass(frozen=True)
class Powers(Domain):
    """The first n values of the reference sample, each as sign · value^power."""

    n: int = 30
    power: float = 1.0
    sign: int = 1
    step: float = 0.0  # that the values are then rounded to, if any
    offset: float = 0.0  # of the rounded values from multiples of the step, in steps

    @property
    def key(self) -> str:
        values = f"{self.sign} * reference[:{self.n}]^{self.power:g}"
        if not self.step:
            return values
        return f"{values} to {self.step:g} * (k + {self.offset:g})"

    def holds(self, sample: Sample) -> bool:
        return len(sample) == self.n

    def adapt(self, sample: Sample) -> Sample | None:
        if sample.kind != PINNED or sample.name != "reference":
            return None
        x = self.sign * sample.array[: self.n] ** self.power
        if self.step:
            x = self.step * (np.rint(x / self.step - self.offset) + self.offset)
        return Sample.of(sample.name, sample.kind, x)
