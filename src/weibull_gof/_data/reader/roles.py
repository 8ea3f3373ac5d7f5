"""The role of every column: from the flags, then from clear headings and content."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from . import cells, grid, headings, status
from .columns import Column, find
from .layout import Layout
from .options import Reading
from .problems import Problem, quoted, some

TIME, UPPER, STATUS, COUNT = "time", "upper limit", "status", "count"
SUSPENSIONS, SUSPENDED = "suspension times", "count of suspensions"
GROUP, INDEX, UNUSED = "group", "index", "unused"

_FLAGS = dict(column=TIME, upper=UPPER, status=STATUS, count=COUNT)
_FLAGS["suspensions"] = SUSPENSIONS
_DATE = re.compile(r"\d{1,4}([-/.])\w{1,3}\1\d{1,4}")


class Roles:
    """Settles each role in turn. `keys` are the columns of --where and --by."""

    def __init__(self, layout: Layout, reading: Reading, keys: Sequence[Column]):
        self.layout, self.reading, self.keys = layout, reading, keys
        self.of: dict[Column, str] = {}
        self.closed: set[str] = set()  # roles that no further column may take
        self._follow_flags()
        if len(layout.columns) > 1 and (len(layout.rows) > 1 or layout.named):
            self._labels()
            self._limits()
            self._counts()
            self._suspensions()
            self._status()
            self._doubts()
        if "failed" in reading and not self.holding(STATUS):
            raise Problem("--failed needs a status column. Name it with --status.")
        if TIME not in self.closed:
            self._time()
        for column in (c for c in layout.columns if c not in self.of):
            role = INDEX if column.counts_rows else UNUSED
            grouped = column in keys or (_has_levels(column) and not self._echo(column))
            self.of[column] = GROUP if grouped else role

    def holding(self, role: str) -> list[Column]:
        return [column for column in self.of if self.of[column] == role]

    def _free(self, test: Callable[[Column], object] = bool) -> list[Column]:
        """The columns of numbers that have no role yet, and pass the test."""
        free = (c for c in self.layout.columns if c not in self.of and c.numeric)
        return [c for c in free if c not in self.keys and test(c)]

    def _give(self, role: str, found: Sequence[Column]) -> None:
        """Give a role that is still open to the one column that claims it."""
        if found and role not in self.closed:
            if len(found) > 1:
                flag = next((f for f in _FLAGS if _FLAGS[f] == role), "count")
                problem = f"several columns may hold the {role}: {some(found)}."
                raise Problem(f"{problem} Choose one with --{flag}.")
            self.of[found[0]] = role
            self.closed.add(role)

    def _follow_flags(self) -> None:
        for flag, role in _FLAGS.items():
            if (asked := self.reading.get(flag)) is None:
                continue
            if role == TIME or str(asked).lower() != "none":
                column = find(self.layout.columns, asked, f"--{flag}")
                if column in self.of:
                    raise Problem(f"column {column} is already the {self.of[column]}.")
                self.of[column] = role
            self.closed.add(role)

    def _labels(self) -> None:
        """Columns whose headings say that they number or name the rows."""
        for column in self._free(lambda c: c.whole and not c.says(headings.VALUE)):
            row_names = self.layout.named and column.index == 0 and not column.names
            label = row_names or column.is_named(headings.LABEL)
            if (label or column.is_named(headings.ORDINAL)) and _numbers_rows(column):
                self.of[column] = INDEX
            elif label and not column.says(headings.EVENT):
                self.of[column] = GROUP if _has_levels(column) else UNUSED

    def _counts(self) -> None:
        timed = TIME in self.closed or self._free(lambda c: c.says(headings.TIME))
        if TIME in self.closed or len(self._free()) > 1:
            named = self._free(lambda c: c.is_named(headings.COUNT))
            # A frequency with a few levels may be that of a fatigue test.
            hertz = [c for c in named if "freq" in c.heading and "1" not in c.marks]
            hertz = [c for c in hertz if 2 * len(c.marks) <= len(c.cells)]
            self._give(COUNT, [c for c in named if c not in hertz])
        likely = self._free(lambda c: c.is_named(headings.LIKELY_COUNT) and c.whole)
        # Under "failed", 1 and 2 may be R's codes for a status.
        likely = [c for c in likely if c.heading != "failed" or c.marks - {"1", "2"}]
        likely = [c for c in likely if not (c.flags and c.says(headings.EVENT))]
        self._give(COUNT, likely if timed else [])

    def _limits(self) -> None:
        """A pair such as "from" and "to", where the second is the greater."""
        given = self.holding(TIME) + self._free()
        lower = [c for c in given if c.says(headings.LOWER)]
        upper = self.holding(UPPER) or [c for c in given if c.says(headings.UPPER)]
        allowed = UPPER not in self.closed or self.holding(UPPER)
        if allowed and len(lower) == len(upper) == 1 and lower != upper:
            pair, below = lower + upper, ~(lower[0].numbers > upper[0].numbers)
            if set(self.holding(TIME)) <= set(pair) and below.mean() > 0.8:
                self.of |= dict(zip(pair, (TIME, UPPER)))
                self.closed |= {TIME, UPPER}

    def _suspensions(self) -> None:
        found = self._free(lambda c: c.says(headings.SUSPENSIONS))
        if SUSPENSIONS in self.closed or not (self.holding(TIME) or self._free()[1:]):
            return
        if any(c.says(headings.FAILURE_COUNT) for c in self.holding(COUNT)):
            return self._give(SUSPENDED, found)
        for column in (c for c in found if not c.marks <= {"0", "1", "2"}):
            if "0" in column.marks:
                problem = f"column {column} seems to count suspended units."
                raise Problem(f"{problem} Count the failed in a column 'Failures'.")
            self._give(SUSPENSIONS, [column])

    def _status(self) -> None:
        free = [c for c in self.layout.columns if c not in self.of]
        found = [c for c in free if status.is_status(c, self.layout.named)]
        found = [c for c in found if not c.says(headings.MODE)] or found
        # Columns that agree on who survived are one status; the headed one says most.
        found.sort(key=lambda column: not column.says(headings.STATUS))
        agree = len(set(map(status.survivors, found))) == 1
        self._give(STATUS, found[:1] if agree else found)

    def _doubts(self) -> None:
        """Stop at a column that may be a status or a count, and is not clearly so."""
        free = self.holding(TIME) + self._free()
        if len(free) > 2:
            free = [c for c in free if c.says(headings.TIME) or not c.counts_rows]
        pair = sorted(free, key=lambda column: column.index)
        if (limits := _may_be_limits(pair)) and self.closed & {TIME, UPPER} == {TIME}:
            chain = np.isin(pair[0].numbers, pair[1].numbers)
            if chain.size > 2 and chain.mean() >= 0.5:
                raise _unclear(pair[1], "ends the interval of each failure", "upper")
        for column in self._free(lambda c: c.whole and not c.says(headings.CONDITION)):
            if len(free) > 1 and column.flags and len(column.marks) > 1:
                if STATUS not in self.closed and len(free) < 4:
                    raise _unclear(column, "tells which units failed", "status")
            elif COUNT not in self.closed and (self.holding(TIME) or self._free()[1:]):
                named = any(map(column.is_named, headings.POSSIBLE_COUNTS))
                beside = free[1:] == [column] and not limits
                if named or beside and _could_count(column, free[0]):
                    raise _unclear(column, "holds the units in each row", "count")
        for column in self._free(lambda c: c.is_named(headings.EXPOSED)):
            if self.holding(COUNT) and not self.holding(SUSPENDED):
                problem = f"column {column} also counts units that did not fail."
                raise Problem(f"{problem} Give those their own rows and a status.")

    def _time(self) -> None:
        index = self._free(lambda c: c.counts_rows and not c.says(headings.VALUE))
        classes = index == self._free() and self.holding(COUNT)  # each with its count
        if len(self.layout.columns) > 1 and not classes:
            self.of |= dict.fromkeys(index, INDEX)
        found = self._free()
        self._refuse_wordy_values(found)
        if not found:
            problem = some([f"column {c} is the {self.of[c]}" for c in self.of])
            problem = problem or "no column holds numbers"
            raise Problem(f"{problem}. Name the column of values with --column.")
        plain = set(self.of.values()) <= {INDEX, UNUSED}
        if len(found) > 1 and plain and grid.is_grid(self.layout, found, self.reading):
            # Only row labels are left out: any other text is a bad cell.
            pooled = set(self.layout.columns[found[0].index :]) - {*self.of, *self.keys}
            self.of |= {c: TIME for c in self.layout.columns if c in pooled}
            return
        timed = [column for column in found if column.says(headings.TIME)]
        others = [c for c in found if c not in timed and len(c.marks) > 1]
        # Once groups are chosen, a further setting gets a note and no question.
        others = [
            c for c in others if not (self._echo(c) or self.keys and _has_levels(c))
        ]
        if len(found) > 1 and (len(timed) != 1 or others):
            advice = _advice(found, timed, plain)
            raise Problem(f"several columns hold numbers: {some(found)}. {advice}")
        self._give(TIME, timed or found)

    def _echo(self, column: Column) -> bool:
        """Whether a column only repeats what the status says."""
        marks = [other.cells for other in self.holding(STATUS)]
        return any(len(set(zip(column.cells, m))) == len(set(m)) for m in marks)

    def _refuse_wordy_values(self, found: list[Column]) -> None:
        """If the column headed `life` holds no numbers, another must not stand in."""
        if len(found) > 1 or any(c.says(headings.VALUE) for c in found):
            return
        measured = any(not cell.isdecimal() for c in found for cell in c.filled)
        for c in (c for c in self.layout.columns if c not in self.of and not c.numeric):
            occasion = c.says(headings.OCCASION) or measured and _is_dated(c)
            if c.says(headings.VALUE) and not occasion:
                held = f"text such as {quoted(c.filled[0])}" if c.filled else "nothing"
                problem = f"column {c} seems to be the values, but holds {held}."
                raise Problem(f"{problem} Enter numbers, or name another as --column.")


def _advice(found: list[Column], timed: list[Column], plain: bool) -> str:
    """Only the readings that the content allows are offered."""
    if _may_be_limits(found):
        return (
            f"If they limit each life, give --upper {found[1].key}; if not, --column."
        )
    levels = [c for c in found if c not in timed and _has_levels(c)]
    rest = [c for c in timed or found if c not in levels and not c.says(headings.ENTRY)]
    advice = "Name the values with --column"
    advice += f" {rest[0].key}" if len(rest) == 1 else ""
    stems = {re.sub(r"\d+|\b\w$", "", column.heading) for column in found}
    if plain and len(stems) == 1 and grid.alike(found):
        return f"{advice}; if all are one sample, give --grid."
    apart = f"; add --by {levels[0].key} to keep its groups apart" if levels else ""
    return f"{advice}{apart}."


def _numbers_rows(column: Column) -> bool:
    """Whether it counts the rows, perhaps in another order, or with a few cut out."""
    numbers, rows = column.numbers, len(column.cells)
    if (numbers - numbers[0] == np.arange(rows)).all():
        return bool(rows > 2 or numbers[0] <= 1)
    most = 2 * rows if rows >= 10 else rows if rows >= 5 else 0
    return bool(np.unique(numbers).size == rows and np.ptp(numbers) < most)


def _has_levels(column: Column) -> bool:
    """Whether a few values are repeated, as the names of groups are."""
    distinct, rows = len(set(map(cells.mark, column.seen))), column.seen.total()
    coded = not column.numeric or column.says(headings.CONDITION)
    few = 1 < distinct <= min(0.6 * rows, 50)
    return few and (coded or min(column.seen.values()) > 1) and not _is_dated(column)


def _is_dated(column: Column) -> bool:
    return bool(column.filled) and all(map(_DATE.match, column.filled))


def _could_count(column: Column, time: Column) -> bool:
    """Whole numbers that rise and fall, stand beside classes, or are few and small."""
    counts = column.numbers
    if (
        time.index
        or column.says(headings.TIME)
        or column.counts_rows
        or counts.size < 3
    ):
        return False
    hill = 2 * max(counts) - counts[0] - counts[-1]  # the way up and down again
    peaked = counts.size > 7 and max(counts[[0, -1]]) < max(counts) / 2
    if peaked and hill > 0.9 * np.abs(np.diff(counts)).sum():
        return True
    if time.counts_rows:  # an index, unless it is of months or the like; years are one
        return time.says(headings.TIME) and time.numbers[0] < 1000
    classes = np.allclose(np.diff(time.numbers, 2), 0) or any(counts < 10)
    groups = _has_levels(column) and np.mean(counts == 1) < 0.6  # most counts are 1
    return classes and len(column.marks) > 1 and not groups


def _unclear(column: Column, meaning: str, flag: str) -> Problem:
    advice = f"If it {meaning}, give --{flag} {column.key}; if not, --{flag} none."
    return Problem(f"column {column} has no clear role. {advice}")


def _may_be_limits(pair: list[Column]) -> bool:
    """Whether two columns overlap, and the first is never above the second."""
    if len(pair) != 2 or pair[0].counts_rows and not pair[1].counts_rows:
        return False
    lower, upper = pair[0].numbers, pair[1].numbers
    return bool(not any(lower > upper) and max(lower) >= min(upper))
