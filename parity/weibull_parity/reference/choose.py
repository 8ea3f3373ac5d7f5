"""Chooses the reference, and the samples that each case is checked on."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..case import COMBINED, Case
from ..cases import built_in
from ..errors import Unavailable
from ..paths import RECORDING
from ..ports import Port
from ..samples import GENERATED, Sample
from . import Reference
from .live import DEFAULT_TIMEOUT, LiveR, packages_for
from .recording import Recording

# Enough to leave 200 compared where R has no answer at the extremes and for ties.
DEFAULT_EXAMPLES = 250
# Each costs R twenty statistics, and the statistic has its own case in full.
DEFAULT_PVALUE_EXAMPLES = 8


@dataclass(frozen=True)
class Settings:
    """`examples` is the number of generated samples for every case, if given."""

    reference: str = "auto"
    examples: int | None = None
    seed: int = 0
    timeout: float = DEFAULT_TIMEOUT
    recording: Path | None = None
    data: Sample | None = None


def recording_path(port: Port) -> Path:
    """Where the cases that a port file defines are recorded."""
    return port.path.with_suffix(".recording.jsonl") if port.path else RECORDING


def live(cases: Sequence[Case], settings: Settings) -> LiveR:
    examples = DEFAULT_EXAMPLES if settings.examples is None else settings.examples
    return LiveR(packages_for(cases), examples, settings.seed, settings.timeout)


def recorded(port: Port, cases: Sequence[Case], settings: Settings) -> Recording:
    paths = [RECORDING] if any(case.id in built_in() for case in cases) else []
    paths += [recording_path(port)] * any(case.id not in built_in() for case in cases)
    return Recording([settings.recording] if settings.recording else paths)


def choose(
    port: Port, cases: Sequence[Case], settings: Settings
) -> tuple[Reference, str]:
    """The reference; and, where `auto` fell back, why live R could not be had."""
    why = ""
    if settings.reference != "recorded":
        try:
            return live(cases, settings), ""
        except Unavailable as error:
            why = str(error)
        if settings.reference == "live":
            raise Unavailable(
                f"Live R is unavailable: {why}. Try `weibull-parity doctor`."
            )
    lead = f"Live R is unavailable ({why}), and" if why else "No reference:"
    if settings.data:
        raise Unavailable(f"{lead} a recording has no answers for your own data.")
    try:
        reference = recorded(port, cases, settings)
        for case in cases:
            reference.samples(case)
    except Unavailable as error:
        raise Unavailable(f"{lead} {error}.") from None
    return reference, why


def samples_for(case: Case, reference: Reference, settings: Settings) -> list[Sample]:
    samples = reference.samples(case)
    fixed = [sample for sample in samples if sample.kind not in GENERATED]
    generated = [sample for sample in samples if sample.kind in GENERATED]
    count = settings.examples
    # No other case sees t1, t2 and g, or the null of a fully specified law.
    combined = case.test in COMBINED and case.output == "pvalue" and not case.options
    sole_check = combined or "params" in case.options
    if count is None and case.kind == "pvalue" and not sole_check:
        fixed, count = [s for s in fixed if s.kind == "pinned"], DEFAULT_PVALUE_EXAMPLES
    data = case.domain.adapt(settings.data) if settings.data else None
    return [*filter(None, [data]), *fixed, *generated[:count]]
