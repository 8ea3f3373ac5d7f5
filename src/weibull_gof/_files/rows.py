"""Text cut into cells, and kept in blocks that take little more room than the text."""

import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from .._types import Array
from . import problems
from .problems import Problem

Row = tuple[int, list[str]]  # a line's number, and its cells

SPACE = " "  # as a delimiter, any run of blanks
NONE = "\n"  # as a delimiter, a cell to a line

_PIECE = 2**18
# Not a spreadsheet's #N/A or #DIV/0!, and not a row that starts with a unit's #12.
_COMMENT = re.compile(r"\s*(?:#(?!N/A|[A-Z/0]+[!?]|\d+[,;\t])|//|```)")
_RULE = re.compile(r"(?=.*(?:---|===))[-=+:|,;\s]*+$")
_WORD = re.compile(r'"([^"]*)"|(#\s.*|#$)|([^ \t]+)')
_UNUSUAL_START = re.compile(r"\n[^0-9A-Za-z]")


@dataclass(frozen=True)
class Block:
    """Rows: all their cells, one to a line; and each row's width and line number."""

    text: str
    widths: Array
    lines: Array


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line) or _RULE.match(line))


def pieces(text: str) -> Iterator[tuple[int, str]]:
    """Runs of whole lines, each with the number of its first."""
    start, number = 0, 1
    while start < len(text):
        end = text.find("\n", start + _PIECE)
        piece = text[start:] if end < 0 else text[start:end]
        yield number, piece.removesuffix("\n") if end < 0 else piece
        start += len(piece) + 1
        number += piece.count("\n") + 1


def split(line: str, delimiter: str) -> list[str]:
    """The cells of one line."""
    if delimiter == SPACE:
        if line.isascii() and '"' not in line and "#" not in line:
            return line.split()
        return [a or b for a, remark, b in _WORD.findall(line) if not remark]
    if '"' not in line:
        return line.split(delimiter)
    if delimiter == NONE:
        whole = re.fullmatch(r'\s*"([^"]*)"\s*', line)
        return [whole[1] if whole else line]
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return [line]


def text_blocks(text: str, delimiter: str, comments: list[Row]) -> Iterator[Block]:
    """The rows that hold something. Comment lines are added to `comments`."""
    if '"' in text and delimiter not in (SPACE, NONE):
        yield from pack(_quoted_rows(text, delimiter, comments))
        return
    for first, piece in pieces(text):
        # Only one enormous line makes a piece this long, and cutting it is costly.
        if len(piece) > 2 * problems.MAX_VALUES:
            gaps = piece.count(delimiter) - 2 * piece.count(2 * delimiter)
            if gaps > problems.MAX_VALUES + _PIECE:
                raise problems.too_many()
        if delimiter == SPACE or '"' in piece or _UNUSUAL_START.search(f"\n{piece}\n0"):
            yield from pack(_rows(piece, first, delimiter, comments))
            continue
        widths = np.ones(piece.count("\n") + 1, np.int32)
        if delimiter != NONE:
            widths += [line.count(delimiter) for line in piece.split("\n")]
        lines = np.arange(first, first + widths.size, dtype=np.int32)
        yield Block(piece.replace(delimiter, "\n"), widths, lines)


def _rows(piece: str, first: int, delimiter: str, comments: list[Row]) -> Iterator[Row]:
    for number, line in enumerate(piece.split("\n"), first):
        if line[:1].isalnum():
            yield number, split(line, delimiter)
        elif is_comment(line):
            comments.append((number, [line]))
        elif line.replace(delimiter, "").strip():
            yield number, split(line, delimiter)


def _quoted_rows(text: str, delimiter: str, comments: list[Row]) -> Iterator[Row]:
    """Rows by the rules of CSV, under which a quoted cell may span lines."""
    taken: list[tuple[int, str]] = []  # the lines of the row being read

    def lines() -> Iterator[str]:
        for first, piece in pieces(text):
            for number, line in enumerate(piece.split("\n"), first):
                if not taken and not line[:1].isalnum() and is_comment(line):
                    comments.append((number, [line]))
                else:
                    taken.append((number, line))
                    yield line

    # Strict, or one stray quote would swallow the rows below it without a word.
    reader = csv.reader(
        lines(), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    while True:
        taken.clear()
        try:
            cells = next(reader)
        except StopIteration:
            return
        except csv.Error:
            number, line = taken[0]
            if len(taken) > 1 or line.count('"') % 2:
                message = 'a quote (") opens here and is not closed properly.'
                raise Problem(message, number) from None
            cells = split(line, delimiter)
        if "".join(cells).strip():
            yield taken[0][0], cells


def pack(rows: Iterable[Row]) -> Iterator[Block]:
    """Gather rows, whose cells hold no line feed, into blocks."""
    cells: list[str] = []
    widths: list[int] = []
    lines: list[int] = []

    def block() -> Block:
        numbers = (np.array(a, np.int32) for a in (widths, lines))
        return Block("\n".join(cells), *numbers)

    for line, row in rows:
        cells += row
        widths.append(len(row))
        lines.append(line)
        if len(cells) >= _PIECE // 8:
            yield block()
            cells, widths, lines = [], [], []
    if lines:
        yield block()


def unpack(blocks: Iterable[Block]) -> Iterator[Row]:
    """Rows of trimmed cells, cut one past the most columns that a table may have."""
    for block in blocks:
        cells = block.text.split("\n")
        start = 0
        for width, line in zip(block.widths.tolist(), block.lines.tolist()):
            row = cells[start : start + min(width, problems.MAX_COLUMNS + 1)]
            yield line, [cell.strip() for cell in row]
            start += width


def select(
    blocks: Iterable[Block], lines: range, columns: Array
) -> Iterator[tuple[list[str], Array]]:
    """The cells on `lines` where the mask `columns` is true, each with its line.

    The mask's last entry stands for all further columns.
    """
    for block in blocks:
        if block.widths.max() <= columns.argmax():
            continue
        at = np.repeat(block.lines, block.widths)
        starts = np.cumsum(block.widths) - block.widths
        place = np.arange(at.size) - np.repeat(starts, block.widths)
        wanted = columns.take(place, mode="clip") & _within(at, lines)
        cells = block.text.split("\n")
        if not wanted.all():
            cells = [cells[i] for i in np.flatnonzero(wanted).tolist()]
        yield cells, at[wanted]


def column(
    blocks: Iterable[Block], lines: range, index: int
) -> Iterator[tuple[list[str], Array]]:
    """One cell from each row on `lines`: an empty one where the row is too short."""
    for block in blocks:
        cells = block.text.split("\n")
        inside = _within(block.lines, lines)
        width = int(block.widths[0])
        if inside.all() and index < width and (block.widths == width).all():
            yield cells[index::width], block.lines
            continue
        places = np.cumsum(block.widths) - block.widths + index
        places = np.where(index < block.widths, places, len(cells))[inside]
        cells.append("")
        yield [cells[i] for i in places.tolist()], block.lines[inside]


def _within(numbers: Array, lines: range) -> Array:
    return (lines.start <= numbers) & (numbers < lines.stop)
