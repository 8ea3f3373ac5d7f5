"""Workers that run one of our modules, and are used again while all goes well."""

import threading
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager

from .child import Child, Stopped


class Pool:
    """Threads may share it. Closing it stops every process."""

    def __init__(
        self, module: str, env: Mapping[str, str] | None = None, most_idle: int = 64
    ):
        self._module, self._env, self._most_idle = module, env, most_idle
        self._running: list[Child] = []
        self._idle: list[tuple[Hashable, Child]] = []
        self._lock = threading.Lock()
        self._closed = False

    def adopt(self, child: Child) -> Child:
        """Have another process end with the pool."""
        with self._lock:
            self._running = [*(c for c in self._running if not c.closed), child]
        if self._closed:
            child.close()
        return child

    def take(self, kind: Hashable = None) -> Child:
        """An idle worker that was given back as this kind, or else a new one."""
        with self._lock:
            if self._closed:
                raise Stopped("was closed")
            for place in reversed(range(len(self._idle))):
                if self._idle[place][0] == kind:
                    return self._idle.pop(place)[1]
        return self.adopt(Child.python(self._module, self._env))

    def give_back(self, worker: Child, kind: Hashable = None) -> None:
        with self._lock:
            if not worker.closed:
                self._idle.append((kind, worker))
            spare = self._idle.pop(0)[1] if len(self._idle) > self._most_idle else None
        if spare:
            spare.close()

    @contextmanager
    def worker(self) -> Iterator[Child]:
        worker = self.take()
        try:
            yield worker
        except BaseException:
            worker.close()
            raise
        self.give_back(worker)

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for worker in self._running:
            worker.close()
