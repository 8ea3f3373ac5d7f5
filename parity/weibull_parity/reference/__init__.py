"""The reference: R, live or recorded."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from ..case import Case
from ..samples import Sample


@dataclass(frozen=True)
class Answer:
    """R's number for one sample.

    `message` says why a value is not finite. `failure` is set when R crashed or
    timed out, and then no later sample of the case has an answer.
    """

    value: float = math.nan
    message: str = ""
    failure: str = ""


class Reference(Protocol):
    live: bool
    seed: int

    def describe(self) -> dict[str, Any]:
        """The kind and the versions, for the report."""

    def samples(self, case: Case) -> list[Sample]:
        """The fixed samples of the case's domain, then the generated ones."""

    def answers(self, case: Case, samples: Sequence[Sample]) -> list[Answer]:
        """An answer for each sample, up to the first failure."""

    def close(self) -> None:
        """Stop any process."""
