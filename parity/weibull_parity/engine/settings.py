"""How a run is asked for."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from .cases.user_data import UserData

REFERENCES = ("auto", "live", "recorded")

DEFAULT_R_TIMEOUT = 60.0


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):  # a container may have fewer than its machine
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass(frozen=True)
class Settings:
    reference: str = "auto"
    examples: int | None = None  # generated samples for every case, if not the usual
    seed: int = 0
    timeout: float = DEFAULT_R_TIMEOUT  # seconds for one call of R
    recording: Path | None = None  # to use in place of the usual one
    data: UserData | None = None
    search: float = 0.0  # seconds for Hypothesis to look for more failures
    jobs: int = field(default_factory=cores)  # cases that are worked on at once
    diagnosis_seconds: float = 10.0  # for each search of a failing case's cause
