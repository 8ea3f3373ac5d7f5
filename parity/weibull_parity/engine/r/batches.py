"""The order in which a case's samples are asked.

A crash or a hang ends a batch. So the samples on which one need not be a fault come
after the main ones, in batches of their own.
"""

import re
from collections.abc import Iterable, Sequence

from ..cases.case import Case
from ..cases.port import heading
from ..cases.sample import AIMED, EDGE, LONG, Sample
from ..errors import UsageError
from ..values.result import Result

MAIN, EDGES, DEGENERATE, LONG_ONES = ORDER = "main", "edges", "degenerate", "long"

_UNKNOWN_NAME = re.compile(
    "could not find function|object '.*' (of mode .* was )?not found"
    "|is not an exported object|there is no package called"
)


def batch_of(sample: Sample) -> str:
    if sample.kind == LONG:
        return LONG_ONES
    if sample.kind in (EDGE, AIMED):
        return DEGENERATE if sample.is_degenerate else EDGES
    return MAIN


def batches_of(samples: Iterable[Sample]) -> dict[str, list[Sample]]:
    found: dict[str, list[Sample]] = {batch: [] for batch in ORDER}
    for sample in samples:
        found[batch_of(sample)].append(sample)
    return {batch: members for batch, members in found.items() if members}


def check_names(case: Case, results: Sequence[Result]) -> None:
    """R looks names up only as it runs. One that it never finds is a slip in the port
    file, and no fault of the port."""
    if case.user_defined and results:
        if all(_UNKNOWN_NAME.search(result.error) for result in results):
            raise UsageError(f"r in {heading(case.id)}: {results[0].error}.")
