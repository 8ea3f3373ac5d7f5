"""Reading a sample from a file, as people save it.

The steps: bytes → text → delimiter → rows → layout → columns → numbers → censoring.
Where a step could go two ways, it refuses and names the flag that settles it.
"""

from .sample import FileSample, read_sample

__all__ = ["FileSample", "read_sample"]
