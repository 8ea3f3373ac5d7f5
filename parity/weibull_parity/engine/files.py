"""Writing files so that nothing is half written, and parsing those that users give."""

import json
import os
import re
import secrets
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .errors import UsageError

DEEPEST = 20  # levels of nesting; no file of ours has half as many
_R_COMMENT = re.compile(rb"""^((?:[^"'#]|"[^"]*"|'[^']*')*)#.*""")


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


def read_script(path: Path) -> str:
    """Python reads R's scripts, as R cannot open every path in every locale."""
    data = path.read_bytes()
    is_wide = data[:2] in (b"\xff\xfe", b"\xfe\xff")
    try:
        return data.decode("utf-16" if is_wide else "utf-8-sig").replace("\r\n", "\n")
    except UnicodeDecodeError:
        lines = data.splitlines()
    # A stray byte in a comment changes nothing, and released port files have such.
    for number, line in enumerate(lines, 1):
        code = _R_COMMENT.sub(rb"\1", line)
        if code.decode(errors="replace").encode() != code:
            raise UsageError(
                f"{path}, line {number}: the script is not UTF-8. Save it as UTF-8."
            )
    return b"\n".join(lines).decode("utf-8-sig", errors="replace")
