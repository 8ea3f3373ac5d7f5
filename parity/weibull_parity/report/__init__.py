"""The report: one JSON document, and its renderings."""

import json
from pathlib import Path
from typing import Any

from weibull_gof._atomic import write_atomically

from . import junit, pages

FORMAT = 1


def write(report: dict[str, Any], folder: Path) -> None:
    """Write the four files. All are rendered before any is replaced."""
    files = {
        "report.json": json.dumps(report, indent=1, allow_nan=False) + "\n",
        "report.html": pages.html(report),
        "report.md": pages.markdown(report),
        "junit.xml": junit.render(report),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        write_atomically(folder / name, text)
