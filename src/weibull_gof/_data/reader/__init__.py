"""Reading life data from a file, as people save it.

The steps: bytes → text → delimiter → rows → layout → roles → units. Where a step
could go two ways, it refuses and names the flag that settles it.
"""

from .sample import FileLifetimes, read

__all__ = ["FileLifetimes", "read"]
