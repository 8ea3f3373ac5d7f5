"""The child's side of the line protocol: JSON requests in, JSON replies out."""

import json
import os
from collections.abc import Callable, Iterator
from typing import Any


def serve(handle: Callable[[dict[str, Any]], Iterator[Any]]) -> None:
    """Send what `handle` yields for each request, until the requests end.

    The protocol moves to private descriptors first, so that code which prints
    cannot corrupt it, and a prompt cannot read from it.
    """
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    for line in requests:
        for reply in handle(json.loads(line)):
            replies.write(json.dumps(reply) + "\n")
            replies.flush()
