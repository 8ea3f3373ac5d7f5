"""Writing files so that nothing is half written, and parsing those that users give."""

import json
import os
import secrets
from collections.abc import Mapping
from pathlib import Path
from typing import Any

DEEPEST = 20  # levels of nesting; no file of ours has half as many


def write_together(files: Mapping[Path, str]) -> None:
    """Draft every file, and only then let the drafts replace the old ones."""
    drafts: dict[Path, Path] = {}
    try:
        for path, text in files.items():
            target = Path(os.path.realpath(path))
            data = text.encode(errors="replace")
            if target.exists() and not (target.is_file() or target.is_dir()):
                target.write_bytes(data)  # a device or a pipe must not be replaced
                continue
            drafts[target] = target.with_name(f".{target.name}.{secrets.token_hex(4)}")
            with drafts[target].open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def parse_json(text: str | bytes) -> Any:
    """`json.loads`, for which nesting too deep to parse is bad JSON like any other."""
    try:
        return json.loads(text)
    except RecursionError:
        raise ValueError("it is nested too deeply") from None


def too_deep(value: Any, room: int = DEEPEST) -> bool:
    if not isinstance(value, (dict, list)):
        return False
    items = value.values() if isinstance(value, dict) else value
    return not room or any(too_deep(item, room - 1) for item in items)
