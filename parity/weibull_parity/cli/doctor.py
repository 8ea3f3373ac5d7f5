"""`weibull-parity doctor`: which references work here, and how to fix the others."""

import platform
import sys
from contextlib import closing
from importlib import metadata

import click

from ..built_in import SUITE
from ..engine.errors import ParityError, Unavailable
from ..engine.r.live import LiveR
from ..engine.r.recording import Recording
from ..engine.settings import Settings
from ..engine.text import plain


def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "not installed"


def _live() -> str:
    cases = list(SUITE.cases.values())
    with closing(LiveR(SUITE, cases, Settings())) as r:
        with closing(r.session(cases[0])) as session:
            (result,) = session.results(SUITE.fixed()[:1])
        if problem := result.crash or result.error:
            raise Unavailable(f"a trial call failed: {problem}")
        return r.describe()["words"]


def _recorded() -> str:
    assert SUITE.recording
    recording = Recording([SUITE.recording], SUITE)
    for case in SUITE.cases.values():
        recording.session(case)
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
