"""Becomes the command in its arguments, once a byte of input allows it.

A shell could do this, but it would drop parts of the command's environment.
"""

import os
import signal
import sys

FAILED = "could not be started: "

if __name__ == "__main__" and os.read(0, 1):
    for ignored_by_python in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(ignored_by_python, signal.SIG_DFL)
    try:
        os.execvp(sys.argv[1], sys.argv[1:])
    except (OSError, ValueError) as error:
        sys.exit(f"{FAILED}{sys.argv[1]!r}: {getattr(error, 'strerror', error)}")
