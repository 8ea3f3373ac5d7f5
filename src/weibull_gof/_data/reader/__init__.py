"""Reading life data from a file, as people save it.

bytes → rows of cells (text/) → layout → the role of each column (roles/) → units

Where a step could go two ways, it stops and names the flag that settles it.
"""

from .file_lifetimes import FileLifetimes, read

__all__ = ["FileLifetimes", "read"]
