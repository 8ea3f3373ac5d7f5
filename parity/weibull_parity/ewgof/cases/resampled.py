"""The reach of a p-value case: samples of a few sizes, each with a resample count."""

from dataclasses import dataclass

import numpy as np

from ...engine.domains import Domain, seeded_by
from ...engine.samples import EXTREME, FOUND, LONG, PLAIN, Sample
from ..case import RESAMPLES, TO_REJECT

# Generated samples for a case. Each costs R about twenty statistics, and the statistic
# has a case of its own.
FEW, MORE = 8, 40

_FEWEST = 9  # R crashes on T1, T2 and G with 8 or fewer
_USUAL = 19
_OTHER = {5: 9, 12: TO_REJECT, 30: 14}  # by n


@dataclass(frozen=True)
class Resampled(Domain):
    """Few sizes, so that the model works through few sets of null samples. In a
    `telling` case, the generated samples have enough resamples to reach a conclusion.
    """

    min_n: int = 5
    sizes: tuple[int, ...] = (5, 12, 30)
    longest: int | None = 600
    telling: bool = False

    def holds(self, sample: Sample) -> bool:
        return RESAMPLES in sample.inputs and super().holds(sample)

    def adapt(self, sample: Sample) -> Sample | None:
        if (x := super().adapt(sample)) is None:
            return None
        count = _FEWEST if sample.kind == LONG else _USUAL
        if self.telling and sample.kind == PLAIN:
            count = TO_REJECT
        elif sample.kind in (PLAIN, EXTREME, FOUND) and seeded_by(x.array).rand() < 0.4:
            count = _OTHER.get(len(x), count)
        return Sample(x.name, x.kind, {"x": x.inputs["x"], RESAMPLES: np.array(count)})
