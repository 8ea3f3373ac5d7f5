"""Where blocks are computed: in this process, on local cores, or on Dask.

A backend takes tasks by key and yields (key, array) as each one finishes.
"""

import os
import queue
import signal
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from contextlib import closing, contextmanager
from functools import partial
from typing import Any

from .. import __version__
from .._errors import InputError
from .._extras import require
from .._types import Array

Task = Callable[[], Array]
Finished = Iterator[tuple[str, Array]]
Backend = Callable[[Mapping[str, Task]], Finished]

CONNECT_SECONDS = 5
WORKERLESS_SECONDS = 30  # time for a cluster to start or replace its workers

# Each worker has one core: threads inside it would only compete with the others.
_ONE_THREAD = {
    f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "BLIS")
}


class RunError(RuntimeError):
    """The workers or their scheduler failed. Saved blocks remain valid."""


def in_process(tasks: Mapping[str, Task]) -> Finished:
    """The backend for one core."""
    return ((key, task()) for key, task in tasks.items())


@contextmanager
def local_cores(workers: int) -> Iterator[Backend]:
    """The backend for `workers` processes, from joblib's process pool.

    `joblib.Parallel` itself returns nothing until all is done (before joblib 1.3),
    which is too late to save a block.
    """
    from joblib.externals.loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(
        workers, initializer=_serve, initargs=(os.getpid(),), env=_ONE_THREAD
    )
    try:
        yield partial(_as_finished, pool, lambda: None)
    except BrokenExecutor as error:
        raise RunError(
            "A worker process died or could not load its task. If memory ran out, "
            "use fewer workers."
        ) from error
    finally:
        pool.shutdown(kill_workers=True)


def _serve(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it if it is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":  # elsewhere the id of a dead parent does not change
        threading.Thread(target=watch, daemon=True).start()


@contextmanager
def dask_cluster(address: str) -> Iterator[Backend]:
    """The backend for a Dask scheduler, which reruns a lost worker's blocks."""
    distributed = require("distributed", "dask", "A study on a cluster")
    try:
        client = distributed.Client(
            address, timeout=CONNECT_SECONDS, set_as_default=False
        )
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address!r} ({error}). Give the address "
            "that the scheduler prints when it starts, as tcp://HOST:PORT."
        ) from None
    with closing(client):
        executor = client.get_executor(pure=False)
        try:
            yield partial(_as_finished, executor, _watchdog(client, address))
        except distributed.KilledWorker as error:
            raise RunError(
                f"Several workers of {address} died on the same block. Check their "
                "logs, their memory, and that they have weibull-gof installed."
            ) from error
        except CancelledError as error:
            raise _lost(address) from error


def _watchdog(client: Any, address: str) -> Callable[[], None]:
    """A check that fails where Dask would wait for ever."""
    last_seen = time.monotonic()

    def check() -> None:
        nonlocal last_seen
        if client.status != "running":
            raise _lost(address)
        try:
            if client.nthreads():
                last_seen = time.monotonic()
        except (OSError, AttributeError) as error:  # the client drops its scheduler
            raise _lost(address) from error
        if time.monotonic() - last_seen > WORKERLESS_SECONDS:
            raise RunError(
                f"The Dask scheduler at {address} has had no workers for "
                f"{WORKERLESS_SECONDS} s. Start some with: dask worker {address}"
            )

    return check


def _lost(address: str) -> RunError:
    return RunError(f"The connection to the Dask scheduler at {address} was lost.")


def _as_finished(
    executor: Executor, when_idle: Callable[[], None], tasks: Mapping[str, Task]
) -> Finished:
    finished: queue.SimpleQueue[Future] = queue.SimpleQueue()
    waiting = {}
    for key, task in tasks.items():
        future = executor.submit(_block, task, __version__)
        future.add_done_callback(finished.put)
        waiting[future] = key
    while waiting:
        try:
            future = finished.get(timeout=1)
        except queue.Empty:
            when_idle()
        else:
            yield waiting.pop(future), future.result()


def _block(task: Task, version: str) -> Array:
    if version != __version__:
        raise RunError(
            f"A worker has weibull-gof {__version__}, and this run {version}. "
            "Install the same version on both."
        )
    return task()
