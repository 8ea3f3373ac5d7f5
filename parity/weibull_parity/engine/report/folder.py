"""The folder that holds a run's four report files."""

import json
import tempfile
from contextlib import suppress
from pathlib import Path

from ..errors import UsageError
from ..files import write_together
from . import junit, pages
from .types import ReportDocument

NAMES = ("report.json", "report.html", "report.md", "junit.xml")
FAILED_REPORT = "report.failed.json"


def check(folder: Path) -> None:
    """Fail now, and not after the run."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder, buffering=0) as trial:
            trial.write(bytes(4096))
    except OSError as error:
        raise UsageError(
            f"The reports cannot be written in {folder}: {error.strerror}."
        ) from None
    if taken := [name for name in NAMES if (folder / name).is_dir()]:
        raise UsageError(f"{folder / taken[0]} is a folder, so no report can go there.")


def set_aside(folder: Path, keep: Path | None = None) -> str:
    """An earlier report must not pass for that of a run which gave none. So its files
    get the ending .old, all but the baseline. Returns a sentence if any did."""
    moved = ""
    for path in (folder / name for name in NAMES):
        with suppress(OSError):
            if path.is_file() and not _is_the_same(path, keep):
                path.replace(f"{path}.old")
                moved = f"The earlier reports in {folder} now end in .old."
    return moved


def _is_the_same(path: Path, other: Path | None) -> bool:
    return other is not None and path.resolve() == other.resolve()


def write(report: ReportDocument, folder: Path, baseline: Path | None = None) -> str:
    """All four or none. A run that fails leaves its `baseline` as it is, or else a
    second run would pass. Returns a sentence if it does."""
    texts = (
        json.dumps(report, indent=1, allow_nan=False) + "\n",
        pages.html(report),
        pages.markdown(report),
        junit.render(report),
    )
    paths, kept = [folder / name for name in NAMES], ""
    if not report["passed"] and _is_the_same(paths[0], baseline):
        paths[0] = folder / FAILED_REPORT
        kept = f"The baseline is kept, and this run's report.json is {paths[0]}."
    try:
        folder.mkdir(parents=True, exist_ok=True)
        write_together(dict(zip(paths, texts)))
        if not kept:
            (folder / FAILED_REPORT).unlink(missing_ok=True)
    except OSError as error:
        problem = f"The reports could not be written in {folder}: {error.strerror}."
        raise UsageError(f"{problem} {set_aside(folder, baseline)}".strip()) from None
    return kept
