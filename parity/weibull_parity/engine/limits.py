"""The limits that a port may declare: where it does not claim to work."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np

from .case import Case
from .ports import Entry
from .samples import EXTREME, Sample

BEYOND = "the sample is beyond the port's declared limits"

_MEASURED = {"n": "n", "value": "a value"}
_ROUND = (1, 2, 3, 4, 5)  # leading digits of an offered limit
_FAR_POWERS = (4, 5, 6, 9, 15, 30, 100)
_SPARE = 6  # passing samples that a limit may lose to its margin
_MOST_LIMITS = 6
_LEAST_KEPT = 0.25  # of the samples; with fewer, the port is not right on ordinary data

# Ordinary kinds of sample. A port that fails only on one of them is simply wrong.
_NO_LIMIT: tuple[Callable[[Sample], bool], ...] = (
    lambda sample: sample.has_integers,
    lambda sample: sample.distinct < len(sample),
    lambda sample: sample.has_missing,
)


def _subjects(case: Case) -> dict[str, str]:
    return {**_MEASURED, **(case.model.measured if case.model else {})}


def keys(case: Case) -> list[str]:
    return [f"{end}_{name}" for name in _subjects(case) for end in ("min", "max")]


def _measure(case: Case, sample: Sample, key: str) -> float:
    """Signed so that beyond the limit is always above it."""
    end, _, name = key.partition("_")
    if name == "n":
        ends: Sequence[float] = len(sample), len(sample)
    elif name == "value":
        sizes = np.abs(sample.array[np.nan_to_num(sample.array) != 0])
        ends = sizes.min(initial=math.inf), sizes.max(initial=0)
    else:
        assert case.model
        ends = case.model.measures(sample)[name]
    return ends[1] if end == "max" else -ends[0]


def _beyond(case: Case, sample: Sample, key: str, limit: float) -> bool:
    return _measure(case, sample, key) > (limit if key.startswith("max") else -limit)


def excluding(entry: Entry, sample: Sample) -> str:
    """Why the port's declarations leave this sample out, if they do."""
    case = entry.case
    if not entry.extremes and sample.kind == EXTREME:
        return BEYOND
    if entry.limits and case.takes(sample):
        if any(_beyond(case, sample, *limit) for limit in entry.limits.items()):
            return BEYOND
    if entry.expected and case.model:
        return case.model.beyond(sample, entry.expected)
    return ""


def in_words(case: Case, limits: Mapping[str, float]) -> str:
    """Such as "the shape is above 40, or a value is below 1e-09"."""
    subjects = _subjects(case)
    return ", or ".join(
        f"{subjects[key[4:]]} is {'above' if key[:3] == 'max' else 'below'} {limit:g}"
        for key, limit in limits.items()
    )


def _rounded(signed: float) -> float:
    """The nearest round number that is not above `signed`. Far from 1, few samples
    stand behind a limit, so the round numbers are far apart and leave a margin."""
    sizes = [float(f"{digit}e{power}") for digit in _ROUND for power in range(-3, 4)]
    sizes += [float(f"1e{sign}{power}") for sign in "+-" for power in _FAR_POWERS]
    steps = (math.copysign(size, signed) for size in sizes)
    return max((step for step in steps if step <= signed), default=math.nan)


def _cuts(
    case: Case, passing: Sequence[Sample], failing: Sequence[Sample]
) -> Iterator[tuple[float, str, float]]:
    """Each limit with its worth: failing samples that it leaves out, for each passing
    one. It lies on the side that was seen to work, and keeps the reference sample."""
    for key in keys(case):
        good = np.array([_measure(case, sample, key) for sample in passing], float)
        bad = np.array([_measure(case, sample, key) for sample in failing])
        kept = max(good[[s.is_reference for s in passing]], default=-math.inf)
        seen = (good[good < x].max(initial=-math.inf) for x in bad)
        for cut in sorted({cut for cut in map(_rounded, set(seen)) if cut >= kept}):
            caught, lost = (bad > cut).sum(), (good > cut).sum()
            # A limit must mark off where the port fails, not fence in stray failures.
            allowed = caught // 10 if key.endswith("_n") else _SPARE + 3 * caught
            if caught and lost <= allowed:
                yield caught / (3 + lost), key, abs(cut)


def offered(
    case: Case, passing: Sequence[Sample], failing: Sequence[Sample]
) -> dict[str, float] | None:
    """A few limits that leave out every failing sample, if there are such."""
    for kind in _NO_LIMIT if failing else ():
        if all(map(kind, failing)) and 2 * sum(map(kind, passing)) < len(passing):
            return None
    found: dict[str, float] = {}
    total = len(passing) + len(failing)
    while failing:
        cuts = list(_cuts(case, passing, failing))
        if not cuts or len(found) > _MOST_LIMITS:
            return None
        _, key, found[key] = max(cuts, key=lambda cut: cut[0])
        passing, failing = (
            [s for s in samples if not _beyond(case, s, key, found[key])]
            for samples in (passing, failing)
        )
    enough = len(passing) >= _LEAST_KEPT * total and len(found) <= _MOST_LIMITS
    return found if enough else None
