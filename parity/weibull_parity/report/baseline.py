"""What changed since an earlier report."""

import json
from pathlib import Path
from typing import Any

from ..errors import UsageError
from ..judge import VERDICTS
from . import FORMAT

Records = dict[str, dict[str, Any]]


def read(path: Path) -> Records:
    """The cases of a report.json, or of the one in a folder, by id."""
    path = path / "report.json" if path.is_dir() else path
    try:
        report = json.loads(path.read_bytes())
        if report["format"] != FORMAT:
            raise UsageError(
                f"{path} has format {report['format']}, and this reads {FORMAT}."
            )
        records = {case["id"]: case for case in report["cases"]}
        if records and all(case["verdict"] in VERDICTS for case in records.values()):
            return records
    except OSError as error:
        raise UsageError(
            f"The baseline {path} cannot be read: {error.strerror}."
        ) from None
    except (ValueError, LookupError, TypeError):
        pass
    raise UsageError(
        f"The baseline {path} is not a report.json of `weibull-parity check`."
    )


def changes(before: Records, cases: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """`change` is "worse" or "lost", which fail; or "better", "new" or "causes"."""
    after = {case["id"]: case for case in cases}
    found = []
    for id in {**before, **after}:
        old, new = (records.get(id, {}).get("verdict") for records in (before, after))
        if old is None or new is None:
            change = "new" if old is None else "lost"
        elif old != new:
            change = "worse" if VERDICTS.index(new) > VERDICTS.index(old) else "better"
        elif before[id].get("causes", []) != after[id]["causes"]:
            change = "causes"
            old, new = (
                ", ".join(r[id].get("causes", [])) or "none" for r in (before, after)
            )
        else:
            continue
        fails = change in ("worse", "lost")
        found.append(
            {"id": id, "change": change, "from": old, "to": new, "fails": fails}
        )
    return sorted(found, key=lambda item: not item["fails"])
