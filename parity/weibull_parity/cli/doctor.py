"""`weibull-parity doctor`: which references work here, and how to mend the others."""

import platform
import sys
from contextlib import closing
from importlib import metadata

import click

from ..engine.errors import ParityError, Unavailable
from ..engine.reference.live import LiveR, packages_for
from ..engine.reference.recording import Recording
from ..engine.text import plain
from ..ewgof.samples import reference_sample
from ..ewgof.suite import SUITE


def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "not installed"


def _live() -> str:
    with closing(LiveR(SUITE, packages_for(SUITE.cases.values(), SUITE))) as r:
        (answer,) = r.answers(SUITE.cases["weibull/ad/mle"], [reference_sample()])
        if problem := answer.failure or answer.error or answer.message:
            raise Unavailable(f"a trial call failed: {problem}")
        return r.describe()["words"]


def _recorded() -> str:
    recording = Recording([SUITE.recording], SUITE)
    for case in SUITE.cases.values():
        recording.samples(case)
    return recording.describe()["words"]


@click.command()
def doctor() -> None:
    """Tell whether live R and the recording work. Exits with 3 without live R."""
    usable, lines = {}, []
    for name, trial in (("Live R", _live), ("Recording", _recorded)):
        try:
            usable[name] = trial()
            lines.append(f"{name}: works ({usable[name]})")
        except ParityError as error:
            lines.append(f"{name}: unavailable: {error}")
    first = next(iter(usable.values()), "no reference: neither works")
    packages = ("weibull-gof", "numpy", "scipy", "hypothesis", "rpy2")
    versions = ", ".join(f"{name} {_version(name)}" for name in packages)
    lines = [f"`weibull-parity check` would use {first}.", *lines]
    click.echo(
        plain("\n".join([*lines, f"Python {platform.python_version()}, {versions}"]))
    )
    sys.exit(0 if "Live R" in usable else 3)
