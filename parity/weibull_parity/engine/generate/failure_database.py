"""Failing samples that a search has found, kept to be tried first on the next run."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ..cases.port import Port
from ..cases.sample import FOUND, Sample
from ..errors import UsageError
from ..files import parse_json, write_together
from ..old_formats import upgraded_inputs
from ..values.codec import decode_each, encode_each

FORMAT = 2

Failures = Mapping[str, Sequence[Sample]]  # by the id of the port's case


def path_for(port: Port) -> Path:
    """Beside the port file; with none, in the working folder."""
    return (port.path or Path("weibull-parity")).with_suffix(".failures.json")


def read(path: Path) -> dict[str, list[Sample]]:
    try:
        document = parse_json(path.read_bytes())
        if (version := document["format"]) not in (1, FORMAT):
            raise UsageError(f"{path} has a format that needs a newer weibull-gof.")
        return {
            id: [_sample(stored, version) for stored in samples]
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


def _sample(stored: dict[str, Any], version: int) -> Sample:
    inputs = upgraded_inputs(stored["inputs"]) if version == 1 else stored["inputs"]
    return Sample(str(stored["name"]), FOUND, decode_each(inputs))


def write(path: Path, failures: Failures) -> None:
    cases = {
        id: [{"name": s.name, "inputs": encode_each(s.inputs)} for s in samples]
        for id, samples in failures.items()
    }
    write_together({path: json.dumps({"format": FORMAT, "cases": cases}) + "\n"})
