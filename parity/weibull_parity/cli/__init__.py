"""The `weibull-parity` command."""

import os

# Before NumPy loads: BLAS's threads would only spin against the workers' processes.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from .group import main  # noqa: E402

__all__ = ["main"]
