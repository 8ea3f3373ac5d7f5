"""Failing samples that a search has found, kept to be tried first on the next run."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path

from .errors import UsageError
from .files import parse_json, write_together
from .ports import Port
from .samples import FOUND, Sample

FORMAT = 1

Saved = Mapping[str, Sequence[Sample]]


def path_for(port: Port) -> Path:
    """Beside the port file; with none, in the working folder."""
    return (port.path or Path("weibull-parity")).with_suffix(".failures.json")


def read(path: Path) -> dict[str, list[Sample]]:
    try:
        document = parse_json(path.read_bytes())
        if document["format"] != FORMAT:
            raise UsageError(f"{path} has a format that needs a newer weibull-gof.")
        return {
            id: [Sample.from_plain(str(s["name"]), FOUND, s["inputs"]) for s in samples]
            for id, samples in document["cases"].items()
        }
    except FileNotFoundError:
        return {}
    except UsageError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError):
        raise UsageError(
            f"{path} is not the file of failing samples that `check --search` writes. "
            "Restore it, or delete it."
        ) from None


def write(path: Path, saved: Saved) -> None:
    cases = {
        id: [{"name": sample.name, "inputs": sample.plain()} for sample in samples]
        for id, samples in saved.items()
    }
    write_together({path: json.dumps({"format": FORMAT, "cases": cases}) + "\n"})
