"""What a check finds, and the words that the checks share."""

from dataclasses import dataclass

from ... import headings
from ...columns import Column

OFTEN = 0.1  # the share of empty cells that is too large for slips
AS_INTERVALS = (
    "Rewrite the table under the headings from, to and count, with a row for the"
    " failures in each interval of age. Units that did not fail need rows with an empty"
    " 'to'."
)


@dataclass(frozen=True)
class Doubt:
    column: Column
    role: str  # what the column could be
    problem: str
    advice: str  # it names no flag if the file must be rewritten
    probable: bool = True  # whether it probably changes the answer, or only might


def unclear(column: Column, role: str, advice: str, probable: bool = True) -> Doubt:
    return Doubt(column, role, f"column {column} has no clear role.", advice, probable)


def is_symbol(column: Column) -> bool:
    return bool(headings.SYMBOL.fullmatch(column.heading))
