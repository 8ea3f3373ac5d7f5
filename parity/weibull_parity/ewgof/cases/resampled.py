"""The reach of a p-value case: samples of a few sizes, each with a resample count."""

from dataclasses import dataclass

import numpy as np

from ...engine.cases.sample import EXTREME, FOUND, LONG, PLAIN, Sample
from ...engine.generate.domains import Domain, seeded_by
from ..case import RESAMPLES, TO_REJECT

# Generated samples for a case. Each costs R about twenty statistics, and the statistic
# has a case of its own.
FEW, MORE = 8, 40

_FEWEST = 9  # R crashes on T1, T2 and G with 8 or fewer
USUAL = 19
_OTHER = {5: 9, 12: TO_REJECT, 30: 14}  # by n
_ALWAYS_MORE = "high-outlier"  # so that more than the usual does not rest on the draw


def _perfect(n: int) -> Sample:
    """With few resamples, two p-values often agree by luck. This sample fits so well,
    and any first part of it so badly, that theirs do not."""
    x = -3 * np.log1p(-(np.arange(n) + 0.5) / n)
    return Sample.of_arrays(
        f"{n} exponential quantiles", LONG, {"x": x, RESAMPLES: np.array(_FEWEST)}
    )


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
        if sample.kind == LONG:
            return _perfect(len(x))
        count = USUAL
        if self.telling and sample.kind == PLAIN or sample.name == _ALWAYS_MORE:
            count = TO_REJECT
        elif sample.kind in (PLAIN, EXTREME, FOUND) and seeded_by(x.array).rand() < 0.4:
            count = _OTHER.get(len(x), count)
        return Sample.of_arrays(x.name, x.kind, {**x.arrays, RESAMPLES: count})
