"""The ways in which a column with no role could change the answer.

Each check yields a `Doubt` for each column that it suspects. A doubt is probable when
two signs agree, such as a heading and the content, or when one leaves little room for
chance.
"""

from . import counts, statuses, tables, times
from .doubt import Doubt

__all__ = ["CHECKS", "TABLE_CHECKS", "Doubt"]

# Of two equally grave doubts about a column, that of the earlier check is reported.
TABLE_CHECKS = (tables.warranty_chart, tables.class_labels)  # these need no time
CHECKS = (
    tables.curve,
    tables.classes_of_counts,
    times.truncation,
    times.running_times,
    times.second_time,
    counts.other_counts,
    statuses.other_statuses,
)
