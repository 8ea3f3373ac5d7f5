"""The reference: R, live or recorded."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

from ..case import Case
from ..samples import Sample


@dataclass(frozen=True)
class Answer:
    """R's number, vector or matrix for each output of one sample.

    `message` says why a value is not finite, and `error` is what R stopped with.
    `failure` is set when R crashed or timed out, and then no more samples are tried.
    A `modelled` answer is not R's: the model stood in where there is no live R.
    """

    values: tuple[Any, ...] = ()
    message: str = ""
    error: str = ""
    failure: str = ""
    timed_out: bool = False
    modelled: bool = False

    @property
    def value(self) -> float:
        """The number of a case that has just one."""
        only = self.values[0] if self.values else math.nan
        return only if isinstance(only, float) else math.nan


class Reference(Protocol):
    live: bool
    seed: int
    seconds: float  # spent inside R
    paths: Sequence[Path]
    notes: Sequence[str]

    def describe(self) -> dict[str, Any]:
        """The kind and the versions, for the report."""

    def samples(self, case: Case) -> list[Sample]:
        """The fixed samples of the case's domain, then the generated ones."""

    def answers(self, case: Case, samples: Sequence[Sample]) -> list[Answer]:
        """An answer for each sample, up to the first failure."""

    def close(self) -> None:
        """Stop any process."""


def modelled(case: Case, sample: Sample) -> Answer:
    """What R would answer, by the model with R's conventions."""
    if not case.model:
        return Answer(message="there is no live R, and no model", modelled=True)
    return Answer((case.model.value(sample, case.model.of_r),), modelled=True)


def described(kind: str, r: str, packages: dict[str, str], main: str) -> dict[str, Any]:
    """`words` reads "live R 4.2.2 with" the `main` package and its version."""
    version = packages.get(main)
    words = f"{'live R' if kind == 'live' else 'the recording of R'} {r}"
    return {
        "kind": kind,
        "r": r,
        main.lower(): version,
        "packages": {name: v for name, v in packages.items() if name != main},
        "words": f"{words} with {main} {version}" if version else words,
    }
