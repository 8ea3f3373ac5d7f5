"""Chooses between live R and the recording."""

from collections.abc import Sequence
from pathlib import Path

from ..cases.case import Case
from ..cases.port import Port
from ..errors import Unavailable, UsageError
from ..settings import REFERENCES, Settings
from ..suite import Suite
from .live import LiveR
from .recording import Recording
from .reference import Reference


def recording_path(port: Port, suite: Suite) -> Path:
    """Where the port's cases are recorded: beside the port file, if there is one."""
    if port.path:
        return port.path.with_suffix(".recording.jsonl")
    if suite.recording:
        return suite.recording
    raise Unavailable("these cases have no port file, and so no recording")


def _recorded(
    port: Port, cases: Sequence[Case], suite: Suite, settings: Settings
) -> Recording:
    paths = []
    if suite.recording and any(map(suite.owns, cases)):
        paths.append(suite.recording)
    if not all(map(suite.owns, cases)):
        paths.append(recording_path(port, suite))
    recording = Recording([settings.recording] if settings.recording else paths, suite)
    for case in [case for case in cases if not recording.predates(case)] or cases:
        recording.recorded(case)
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
            return LiveR(suite, cases, settings), ""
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
