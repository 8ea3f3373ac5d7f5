"""From a path to bytes, and from bytes to text."""

import os
import re
import sys
from contextlib import ExitStack

from .. import problems
from ..options import ReadOptions
from ..problems import Problem

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKED = ("utf-32-le", "utf-32-be", "utf-8", "utf-16-le", "utf-16-be")
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password",
    b"\x1f\x8b": "compressed with gzip",
    b"%PDF-": "a PDF document",
}
_CODE_PAGES = (
    *(f"cp{page}" for page in (1252, 1250, 1251, *range(1253, 1259), 874)),
    *("cp932", "gb18030", "cp949", "cp950", "koi8-r", "cp866", "cp850", "mac-roman"),
)
_HEAD = 2**16


def load(path: str | os.PathLike[str]) -> bytes:
    """The content of a file, or of standard input for "-"."""
    piped = path == "-"
    if piped and sys.stdin is None:
        raise Problem("it is closed.")
    with ExitStack() as opened:
        file = sys.stdin.buffer if piped else opened.enter_context(open(path, "rb"))
        size = 0 if piped else os.fstat(file.fileno()).st_size  # 0 for a named pipe
        problems.require_small(size)
        data = file.read() if size else file.read(problems.MAX_BYTES + 1)
    problems.require_small(len(data))
    return data


def decode(data: bytes, options: ReadOptions, notes: list[str]) -> str:
    """The text, with every line ended by a line feed alone."""
    for signature, kind in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise Problem(f"the file is {kind}. Save it as plain CSV or as .xlsx.")
    encoding = options.get("encoding") or _evident_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise Problem(f"--encoding {encoding} names no text encoding.") from None
    except UnicodeError as error:
        if encoding:
            problem = f"the file is not valid {encoding} ({error}). Give --encoding."
            raise Problem(problem) from None
        text = _legacy(data, options, notes)
    if "\0" in text:
        problem = "this is not text. Save the data as CSV or .xlsx, or give --encoding."
        raise Problem(problem, text.count("\n", 0, text.index("\0")) + 1)
    # Joined files keep their byte-order marks, and DOS ends a file with Ctrl-Z.
    text = text.replace("\ufeff", "").removesuffix("\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _evident_encoding(data: bytes) -> str | None:
    for encoding in _MARKED:
        if data.startswith("\ufeff".encode(encoding)):
            return encoding
    head = data[:_HEAD]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _legacy(data: bytes, options: ReadOptions, notes: list[str]) -> str:
    """Digits are the same in every code page, so the choice affects names only."""
    asked = re.findall(r"\w+", str([*options.values()]).casefold())
    names = [name for name in asked if not name.isascii()]
    for page in _CODE_PAGES if names else ():
        head = data[:_HEAD].decode(page, "replace").casefold()
        if all(name in head for name in names):
            return data.decode(page, "replace")
    notes.append("Read the file as Windows-1252. If names look wrong, give --encoding.")
    return data.decode("cp1252", "replace")
