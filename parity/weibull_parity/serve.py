"""The child's side of the line protocol: JSON requests in, JSON replies out."""

import json
import os
import queue
import signal
import threading
from collections.abc import Callable, Iterator
from typing import Any


def serve(handle: Callable[[dict[str, Any]], Iterator[Any]]) -> None:
    """Send what `handle` yields for each request, until the parent goes away.

    The protocol moves to private descriptors first, so that code which prints
    cannot corrupt it, and a prompt cannot read from it.
    """
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    waiting: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        for line in requests:
            waiting.put(line)
        # The parent is gone, perhaps killed. A call that hangs must not outlive it.
        if hasattr(os, "killpg") and os.getpgrp() == os.getpid():
            os.killpg(0, signal.SIGKILL)
        os._exit(1)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        for reply in handle(json.loads(waiting.get())):
            print(json.dumps(reply), file=replies, flush=True)
