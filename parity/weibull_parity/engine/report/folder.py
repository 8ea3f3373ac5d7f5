"""The folder that holds a run's four report files."""

import json
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..errors import UsageError
from ..files import write_together
from . import junit, pages

NAMES = ("report.json", "report.html", "report.md", "junit.xml")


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


def write(report: dict[str, Any], folder: Path) -> None:
    """All four or none. Where that fails, an earlier report must not pass for this."""
    texts = (
        json.dumps(report, indent=1, allow_nan=False) + "\n",
        pages.html(report),
        pages.markdown(report),
        junit.render(report),
    )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        write_together({folder / name: text for name, text in zip(NAMES, texts)})
    except OSError as error:
        moved = ""
        for path in (folder / name for name in NAMES):
            with suppress(OSError):
                if path.is_file():
                    path.replace(f"{path}.old")
                    moved = " The earlier reports there now end in .old."
        raise UsageError(
            f"The reports could not be written in {folder}: {error.strerror}.{moved}"
        ) from None
