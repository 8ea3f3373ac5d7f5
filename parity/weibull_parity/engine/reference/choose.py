"""Chooses the reference, and the samples that each case is checked on."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..case import Case
from ..errors import Unavailable, UsageError
from ..ports import Port
from ..samples import GENERATED, PINNED, Sample
from ..suite import Suite
from . import Reference
from .live import DEFAULT_TIMEOUT, LiveR, packages_for
from .recording import Recording

REFERENCES = ("auto", "live", "recorded")

# Enough to leave 200 compared where R has no answer at the extremes and for ties.
DEFAULT_EXAMPLES = 250


@dataclass(frozen=True)
class Settings:
    """`examples` is the number of generated samples for every case, if given.
    `search` is the time for Hypothesis to look for more failures, in seconds."""

    reference: str = "auto"
    examples: int | None = None
    seed: int = 0
    timeout: float = DEFAULT_TIMEOUT
    recording: Path | None = None
    data: Sample | None = None
    search: float = 0.0


def recording_path(port: Port, suite: Suite) -> Path:
    """Where the cases that a port file defines are recorded."""
    return port.path.with_suffix(".recording.jsonl") if port.path else suite.recording


def live(cases: Sequence[Case], suite: Suite, settings: Settings) -> LiveR:
    examples = DEFAULT_EXAMPLES if settings.examples is None else settings.examples
    packages = packages_for(cases, suite)
    return LiveR(suite, packages, examples, settings.seed, settings.timeout)


def _recorded(
    port: Port, cases: Sequence[Case], suite: Suite, settings: Settings
) -> Recording:
    paths = [suite.recording] * any(map(suite.owns, cases))
    paths += [recording_path(port, suite)] * (not all(map(suite.owns, cases)))
    recording = Recording([settings.recording] if settings.recording else paths, suite)
    for case in [case for case in cases if not recording.predates(case)] or cases:
        recording.samples(case)
    return recording


def choose(
    port: Port, cases: Sequence[Case], suite: Suite, settings: Settings
) -> tuple[Reference, str]:
    """The reference; and, where `auto` fell back, why live R could not be had."""
    if settings.reference not in REFERENCES:
        raise UsageError(f"reference must be one of {', '.join(REFERENCES)}.")
    if settings.recording and settings.reference == "live":
        raise UsageError("A recording was given, and live R asked for: choose one.")
    why = ""
    if settings.reference != "recorded" and not settings.recording:
        try:
            return live(cases, suite, settings), ""
        except Unavailable as error:
            why = str(error)
        if settings.reference == "live":
            raise Unavailable(f"Live R is unavailable: {why}.")
    lead = f"Live R is unavailable ({why}), and" if why else "No reference:"
    if settings.data and not any(case.model for case in cases):
        raise Unavailable(f"{lead} these cases have no model to check your data with.")
    try:
        return _recorded(port, cases, suite, settings), why
    except Unavailable as error:
        raise Unavailable(f"{lead} {error}.") from None


def samples_for(case: Case, reference: Reference, settings: Settings) -> list[Sample]:
    """Those that R answers or has answered. A case with few generated samples of its
    own also keeps, of the fixed ones, only the pinned."""
    samples = reference.samples(case)
    fixed = [sample for sample in samples if sample.kind not in GENERATED]
    generated = [sample for sample in samples if sample.kind in GENERATED]
    count = settings.examples
    if count is None and case.examples is not None:
        fixed = [s for s in fixed if s.kind == PINNED or s.name in case.data]
        count = case.examples
    return fixed + generated[:count]
