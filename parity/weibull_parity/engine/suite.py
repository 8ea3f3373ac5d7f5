"""A suite: built-in cases, and the samples that every run includes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from .case import Case
from .samples import Sample


@dataclass(frozen=True)
class Suite:
    """`package` is the R package whose version heads a report.

    `lookup` also knows other spellings of an id. `fixed` gives the pinned, stress and
    invalid samples, and `data` the R expressions of real ones. Every run has a
    generated sample of each of `sizes`. A report gives the hashes of `files`.
    """

    package: str
    cases: Mapping[str, Case]
    lookup: Callable[[str], Case | None]
    fixed: Callable[[], Sequence[Sample]]
    data: Sequence[str]
    sizes: Sequence[int]
    recording: Path
    files: Sequence[Path]

    def owns(self, case: Case) -> bool:
        return case.id in self.cases
