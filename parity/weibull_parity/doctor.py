"""Tells which references work here, and how to mend those that do not."""

import platform
import shutil
from collections.abc import Iterator
from contextlib import closing
from importlib import metadata

from .cases import built_in
from .errors import ParityError, Unavailable
from .paths import R_SCRIPTS, RECORDING
from .reference.live import LiveR, packages_for
from .reference.recording import Recording
from .report.document import reference_words
from .samples import reference_sample

_RPY2 = "pip install rpy2 (R 4.5 or later), or pip install 'rpy2<3.6' (an older R)"


def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "not installed"


def _remedies(problem: str) -> Iterator[str]:
    if not shutil.which("R"):
        yield "install R, and put it on PATH"
    if _version("rpy2") == "not installed" or "R_getVar" in problem:
        yield _RPY2
    if "lacks a package" in problem or not shutil.which("R"):
        yield f"Rscript {R_SCRIPTS / 'install.R'}"
    elif _version("rpy2") != "not installed":
        yield "unset R_HOME, or set it to what `R RHOME` prints"


def _live() -> str:
    case = built_in()["weibull/ad/mle"]
    with closing(LiveR(packages_for(built_in().values()))) as r:
        (answer,) = r.answers(case, [reference_sample()])
        if answer.failure or answer.message:
            raise Unavailable(
                f"a trial call failed: {answer.failure or answer.message}"
            )
        return reference_words(r.describe())


def _recorded() -> str:
    recording = Recording([RECORDING])
    for case in built_in().values():
        recording.samples(case)
    return reference_words(recording.describe())


def doctor() -> tuple[bool, list[str]]:
    """Whether live R works, and the lines to print."""
    usable, lines = {}, []
    for name, trial in (("Live R", _live), ("Recording", _recorded)):
        try:
            usable[name] = trial()
            lines.append(f"{name}: works ({usable[name]})")
        except ParityError as error:
            lines.append(f"{name}: unavailable: {error}")
            if trial is _live:
                lines += [f"  To mend it: {remedy}" for remedy in _remedies(str(error))]
    first = next(iter(usable.values()), "no reference: neither works")
    packages = ("weibull-gof", "numpy", "scipy", "hypothesis", "rpy2")
    versions = ", ".join(f"{name} {_version(name)}" for name in packages)
    return "Live R" in usable, [
        f"`weibull-parity check` would use {first}.",
        *lines,
        f"Python {platform.python_version()}, {versions}",
    ]
