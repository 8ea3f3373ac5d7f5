"""Text cut into cells, and kept in blocks that take little more room than the text."""

import csv
import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from ...._shared.types import Array
from .. import problems

Line = tuple[int, str]  # a line's number, and its text
Row = tuple[int, list[str]]  # a line's number, and its cells

SPACE = " "  # as a delimiter, any run of blanks
NONE = "\n"  # as a delimiter, a cell to a line

_PIECE = 2**18
# Rules, and comments; but not a spreadsheet's #N/A or #DIV/0!, or a unit's #12.
COMMENT = re.compile(
    r"\s*(?:#(?!N/A|[A-Z/0]+[!?]|\d+[,;\t])|//|```)|(?=.*(?:---|===))[-=+:|,;\s]*+$"
)
# A word keeps its closing remark, and loses the comma of a list.
_WORD = re.compile(r'"([^"]*)"|([^ \t]+?(?:\s+#(?:\s.*)?$)?),?(?![^ \t])(?!\s+#\s)')
_reader = partial(csv.reader, skipinitialspace=True)
_UNUSUAL_START = re.compile(r"\n[^0-9A-Za-z]")


class Block(NamedTuple):
    """Some thousands of rows."""

    text: str  # all their cells, one to a line
    widths: Array  # the number of cells in each row
    lines: Array  # the line of the file that each row starts on

    def columns(self, places: Iterable[int], rows: Array) -> Iterator[list[str]]:
        """Cells from the marked rows: an empty one where a row is too short."""
        cells, width = self.text.split("\n") + [""], int(self.widths[0])
        even = rows.all() and (self.widths == width).all()
        starts = np.cumsum(self.widths) - self.widths
        for j in places:
            if even and j < width:
                yield cells[j:-1:width]
            else:
                positions = np.where(j < self.widths, starts + j, -1)[rows]
                yield [cells[i] for i in positions]


def split(line: str, delimiter: str) -> list[str]:
    """The cells of one line."""
    if delimiter == SPACE:
        if line.isascii() and not re.search('["#,]', line):
            return line.split()
        return [inside or word for inside, word in _WORD.findall(line)]
    if '"' not in line:
        return line.split(delimiter)
    if delimiter == NONE:
        return [re.sub(r'^\s*"([^"]*)"\s*$', r"\1", line)]
    try:
        return next(_reader([line], delimiter=delimiter))
    except csv.Error:
        return [line]


def text_blocks(text: str, delimiter: str, comments: list[Row]) -> Iterator[Block]:
    """The rows that hold something. Comment lines are added to `comments`."""
    start, first = 0, 1
    size = len(text) if '"' in text else _PIECE  # a quoted cell may span lines
    while start < len(text):
        end = text.find("\n", start + size)
        piece = text[start:end] if end > 0 else text[start:].removesuffix("\n")
        lines = piece.split("\n")
        if len(lines) == 1:  # counting is far quicker than cutting
            gaps = piece.count(delimiter) - 2 * piece.count(2 * delimiter)
            problems.require_few(gaps)
        if delimiter == SPACE or '"' in piece or _UNUSUAL_START.search(f"\n{piece}\n0"):
            yield from pack(_rows(enumerate(lines, first), delimiter, comments))
        else:
            widths = np.ones(len(lines), np.int32)
            if delimiter != NONE:
                widths += [line.count(delimiter) for line in lines]
            numbers = np.arange(first, first + len(lines), dtype=np.int32)
            yield Block(piece.replace(delimiter, "\n"), widths, numbers)
        start, first = start + len(piece) + 1, first + len(lines)


def _rows(lines: Iterator[Line], delimiter: str, comments: list[Row]) -> Iterator[Row]:
    for number, line in lines:
        if not line[:1].isalnum() and COMMENT.match(line):
            comments.append((number, [line]))
            continue
        row = split(line, delimiter)
        if line.count('"') % 2 and delimiter not in (SPACE, NONE):
            # Strict, or one stray quote would swallow the rows below it without a word.
            rest = chain([line], (text for _, text in lines))
            try:
                row = next(_reader(rest, delimiter=delimiter, strict=True))
            except csv.Error:
                problem = 'a quote (") opens here and is not closed properly.'
                raise problems.Problem(problem, number) from None
        if "".join(row).strip():
            yield number, row


def pack(rows: Iterator[Row]) -> Iterator[Block]:
    """Gather rows, whose cells hold no line feed, into blocks."""
    while batch := list(islice(rows, _PIECE // 32)):
        lines = np.array([line for line, _ in batch], np.int32)
        widths = np.array([len(row) for _, row in batch], np.int32)
        yield Block("\n".join(["\n".join(row) for _, row in batch]), widths, lines)


def unpack(blocks: Iterable[Block], most: int | None = None) -> Iterator[Row]:
    """Rows of trimmed cells, each cut to the `most` cells wanted."""
    for block in blocks:
        cells = iter(block.text.split("\n"))
        for width, line in zip(block.widths.tolist(), block.lines.tolist()):
            yield line, [cell.strip() for cell in islice(cells, width)][:most]
