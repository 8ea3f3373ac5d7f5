"""The roles, and the record of which column has which."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ..columns import Column
from ..layout import Layout
from ..options import ReadOptions
from ..problems import Problem, some

TIME = "time"
UPPER = "upper limit"
STATUS = "status"
COUNT = "count"
ENTRY = "entry age"
SUSPENSIONS = "suspension times"
SUSPENDED = "count of suspensions"
START_DATE = "start date"
END_DATE = "end date"
GROUP = "group"
INDEX = "index"
IGNORED = "ignored"
UNUSED = "unused"

# The flag that names the column of each role.
FLAGS = {
    TIME: "column",
    UPPER: "upper",
    STATUS: "status",
    COUNT: "count",
    SUSPENSIONS: "suspensions",
    ENTRY: "entry",
}


@dataclass(frozen=True)
class Unsure:
    """Why the time is only a guess, and the advice if no other doubt comes first."""

    problem: str
    advice: str
    candidates: list[Column]  # the columns that could be the time


@dataclass
class Table:
    """A file's columns, and the roles that they have so far."""

    layout: Layout
    options: ReadOptions
    group_columns: Sequence[Column]  # those that --where and --by name
    roles: dict[Column, str] = field(default_factory=dict)
    settled: set[str] = field(default_factory=set)  # roles that no more columns take
    could_be: dict[Column, str] = field(default_factory=dict)  # roles that are in doubt

    def give(self, column: Column, role: str) -> None:
        self.roles[column] = role
        self.settled.add(role)

    def holding(self, role: str) -> list[Column]:
        """The columns with this role. Only a grid's times have several."""
        return [column for column in self.roles if self.roles[column] == role]

    def column(self, role: str) -> Column | None:
        """The column with this role, if there is one."""
        return next(iter(self.holding(role)), None)

    def free(self) -> list[Column]:
        """The columns that have no role yet, and that no flag names."""
        columns = (c for c in self.layout.columns if c not in self.roles)
        return [column for column in columns if column not in self.group_columns]

    def free_numbers(self) -> list[Column]:
        return [column for column in self.free() if column.numeric]

    def echoes_status(self, column: Column) -> bool:
        """Whether a column only repeats what the status says."""
        status = self.column(STATUS)
        if status is None:
            return False
        return len(set(zip(column.cells, status.cells))) == len(set(status.cells))

    def passive_role(self, column: Column) -> str:
        """The role of a column that the lives are not read from."""
        if column in self.group_columns:
            return GROUP
        if column.has_levels and not self.echoes_status(column):
            return GROUP
        return INDEX if column.counts_rows else UNUSED

    def stop(self, problem: str, advice: str, line: int | None = None) -> Problem:
        """The error for a doubt about columns. It lists what each is, or could be."""
        listing = []
        for column in self.layout.columns:
            if column in self.could_be:
                listing.append(f"{column} ({self.could_be[column]}?)")
            elif column.filled or column in self.roles:
                role = self.roles.get(column) or self.passive_role(column)
                listing.append(f"{column} ({role})")
        return Problem(f"{problem} Columns: {some(listing, 20)}. {advice}", line)
