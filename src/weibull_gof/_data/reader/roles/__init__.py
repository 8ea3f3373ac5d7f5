"""The role of every column.

1. assign.py gives the roles that a flag, a clear heading or clear marks settle.
2. time_column.py finds the time.
3. doubts.py accounts for each column that is left, by the checks in suspects/.
"""

import numpy as np

from .assign import assign_roles
from .doubts import account_for_columns
from .table import Table
from .time_column import choose_time


@np.errstate(all="ignore")  # the patterns are sought in any numbers, however large
def find_roles(table: Table) -> None:
    """Give each column of the table its role, or stop."""
    assign_roles(table)
    unsure = choose_time(table)
    account_for_columns(table, unsure)
