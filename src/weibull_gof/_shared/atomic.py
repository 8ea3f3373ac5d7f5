"""Writing a file so that a reader sees the old content or the new, never part."""

import os
import secrets
from pathlib import Path


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace `path` with `content`; text is written as UTF-8."""
    target = Path(os.path.realpath(path))
    data = content.encode(errors="replace") if isinstance(content, str) else content
    if target.exists() and not (target.is_file() or target.is_dir()):
        target.write_bytes(data)  # a device or a pipe must not be replaced
        return
    draft = target.with_name(f".{target.name}.{secrets.token_hex(4)}.tmp")
    try:
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        draft.unlink(missing_ok=True)
