"""The checkpoint: one SQLite file with a run's settings and its finished blocks.

Format 1, which later versions must go on reading:

    run(format, settings, checksum)   one row; `settings` is a JSON object
    block(key, data, checksum)        `data` is an array in NumPy's .npy format

Each checksum is the SHA-256 of the row's text and data. A block is saved in a
transaction of its own, so a run killed at any moment leaves only whole blocks.
"""

import hashlib
import io
import json
import os
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from textwrap import shorten
from typing import Any

import numpy as np

from .._shared.errors import InputError
from .._shared.types import Array

FORMAT = 1

FilePath = str | os.PathLike[str]
Settings = Mapping[str, Any]

_APPLICATION_ID = 0x57474F46  # "WGOF": tells our files from other databases
_START_OVER = "Give another path, or delete the file to start again."


class Checkpoint:
    """The blocks of one run. Get one from `opened`."""

    def __init__(self, database: sqlite3.Connection, path: FilePath):
        self._database = database
        self._path = path

    def load(self, key: str) -> Array | None:
        """The block saved under `key`, or None."""
        query = "SELECT data, checksum FROM block WHERE key = ?"
        for data, checksum in self._database.execute(query, [key]):
            if not isinstance(data, bytes) or checksum != _checksum(key, data):
                raise _damaged(self._path, f"block {key!r} fails its checksum")
            return np.load(io.BytesIO(data), allow_pickle=False)
        return None

    def save(self, key: str, block: Array) -> None:
        """Store a block for good. A key can be stored only once."""
        buffer = io.BytesIO()
        np.save(buffer, block, allow_pickle=False)
        row = key, buffer.getvalue(), _checksum(key, buffer.getvalue())
        self._database.execute("INSERT INTO block VALUES (?, ?, ?)", row)


@contextmanager
def opened(path: FilePath, settings: Settings) -> Iterator[Checkpoint]:
    """Create the checkpoint, or reopen it if it was made with these settings."""
    text = json.dumps(settings, sort_keys=True)
    with _connection(path) as database:
        saved = _read_settings(database, path)
        if saved is None:
            database.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
            database.execute("CREATE TABLE run (format, settings, checksum)")
            database.execute("CREATE TABLE block (key PRIMARY KEY, data, checksum)")
            row = FORMAT, text, _checksum(text)
            database.execute("INSERT INTO run VALUES (?, ?, ?)", row)
        elif differences := "; ".join(_differences(saved, json.loads(text))):
            raise InputError(
                f"The checkpoint {path} comes from other settings: {differences}. "
                "Repeat those to resume it, give another path, or delete the file."
            )
        database.execute("COMMIT")
        yield Checkpoint(database, path)


def saved_settings(path: FilePath) -> Settings | None:
    """The settings of the run saved at `path`; None if none is saved there yet."""
    if not os.path.exists(path):
        return None
    with _connection(path) as database:
        return _read_settings(database, path)


@contextmanager
def _connection(path: FilePath) -> Iterator[sqlite3.Connection]:
    """The database, inside a transaction, and locked against other runs."""
    if os.path.exists(path) and not os.path.isfile(path):
        raise InputError(f"The checkpoint {path} must be a file. Give another path.")
    name = os.path.abspath(path)  # SQLite gives ":memory:" a meaning of its own
    try:
        with closing(sqlite3.connect(name, timeout=1, isolation_level=None)) as db:
            db.execute("PRAGMA locking_mode = EXCLUSIVE")
            db.execute("BEGIN EXCLUSIVE")
            yield db
    except sqlite3.Error as error:
        code = getattr(error, "sqlite_errorname", "")
        if code.startswith("SQLITE_BUSY"):
            raise InputError(
                f"The checkpoint {path} is in use by another run. Wait for that "
                "run, or give another path."
            ) from None
        if code.startswith("SQLITE_NOTADB"):
            raise _foreign(path) from None
        if code.removeprefix("SQLITE_").startswith(
            ("CANTOPEN", "READONLY", "FULL", "IOERR", "PERM")
        ):
            raise InputError(
                f"The checkpoint {path} cannot be written ({error}). Check that its "
                "folder exists, is writable and has room."
            ) from None
        raise _damaged(path, str(error)) from None


def _read_settings(database: sqlite3.Connection, path: FilePath) -> Settings | None:
    if database.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
        # SQLite takes a file of one byte for an empty one, and would write over it.
        tables = database.execute("SELECT * FROM sqlite_master").fetchall()
        if tables or os.path.getsize(path) == 1:
            raise _foreign(path)
        return None
    formats = [found for (found,) in database.execute("SELECT format FROM run")]
    if len(formats) != 1:
        raise _damaged(path, "its settings are missing")
    if formats[0] != FORMAT:
        raise InputError(
            f"The checkpoint {path} has format {formats[0]!r}, and this version of "
            f"weibull-gof reads format {FORMAT}. Upgrade to resume it."
        )
    text, checksum = database.execute("SELECT settings, checksum FROM run").fetchone()
    if not isinstance(text, str) or checksum != _checksum(text):
        raise _damaged(path, "its settings fail their checksum")
    return json.loads(text)


def _differences(saved: Settings, wanted: Settings) -> Iterator[str]:
    for name in sorted(saved.keys() | wanted.keys()):
        pair = saved.get(name), wanted.get(name)
        if pair[0] != pair[1]:
            was, now = (shorten(json.dumps(v), 200, placeholder="...") for v in pair)
            yield f"{name} was {was} and is now {now}"


def _checksum(text: str, data: bytes = b"") -> str:
    return hashlib.sha256(text.encode() + data).hexdigest()


def _damaged(path: FilePath, cause: str) -> InputError:
    return InputError(f"The checkpoint {path} is damaged: {cause}. {_START_OVER}")


def _foreign(path: FilePath) -> InputError:
    return InputError(
        f"{path} is not a weibull-gof checkpoint, or is damaged. It was left as it "
        "is. Give another path."
    )
