"""Where blocks are computed: in this process, on local cores, or on Dask.

A backend takes tasks by key and yields (key, array) as each one finishes.
"""

import asyncio
import itertools
import os
import pickle
import queue
import signal
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent import futures
from contextlib import closing, contextmanager
from functools import partial
from typing import Any

from .. import __version__
from .._shared.errors import InputError
from .._shared.extras import require
from .._shared.types import Array

Task = Callable[[], Array]
Finished = Iterator[tuple[str, Array]]
Backend = Callable[[Mapping[str, Task]], Finished]

CONNECT_SECONDS = 5
WORKERLESS_SECONDS = 30  # time for a cluster to start or replace its workers
_FEWEST_ON_A_CLUSTER = 64  # blocks in hand; a cluster that scales needs a queue to see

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
        # Two blocks a worker fit the pool's own queue. With more than that waiting,
        # joblib 1.6 prints a traceback when the pool is shut down.
        yield partial(_as_finished, pool.submit, lambda: 2 * workers)
    except futures.BrokenExecutor as error:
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
        with futures.ThreadPoolExecutor(1) as thread:  # a notebook's thread has a loop
            thread.submit(lambda: asyncio.run(_knock(distributed, address))).result()
        client = distributed.Client(
            address, timeout=CONNECT_SECONDS, set_as_default=False
        )
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address!r} ({str(error) or 'timed out'}). "
            "Give the address that the scheduler prints when it starts, as "
            "tcp://HOST:PORT."
        ) from None
    with closing(client):
        executor = client.get_executor(pure=False)

        def submit(block: Task) -> futures.Future:
            # Sealed, and opened by a function that travels by value, a block needs
            # nothing of the scheduler, and fails plainly where an import is missing.
            sealed = distributed.protocol.pickle.dumps(block)
            return executor.submit(lambda data: pickle.loads(data)(), sealed)

        try:
            yield partial(_as_finished, submit, _watchdog(client, address))
        except ImportError as error:
            raise RunError(
                f"A worker of {address} cannot load its block ({error}). Install "
                f"weibull-gof {__version__} on every worker, with any module that an "
                "alternative comes from."
            ) from error
        except distributed.KilledWorker as error:
            raise RunError(
                f"Several workers of {address} died on the same block. Check their "
                "logs and their memory."
            ) from error
        except futures.CancelledError as error:
            raise _lost(address) from error


async def _knock(distributed: Any, address: str) -> None:
    """Shake hands once under a deadline. Dask's own does not cover the handshake."""
    security = distributed.Security().get_connection_args("client")
    async with asyncio.timeout(CONNECT_SECONDS):
        comm = await distributed.comm.connect(address, CONNECT_SECONDS, **security)
        await comm.close()


def _watchdog(client: Any, address: str) -> Callable[[], int]:
    """How many blocks keep the cluster busy. It fails where Dask would wait."""
    last_seen = time.monotonic()

    def room() -> int:
        nonlocal last_seen
        if client.status != "running":
            raise _lost(address)
        try:
            threads = sum(client.nthreads().values())
        except (OSError, AttributeError) as error:  # the client drops its scheduler
            raise _lost(address) from error
        if threads:
            last_seen = time.monotonic()
        if time.monotonic() - last_seen > WORKERLESS_SECONDS:
            raise RunError(
                f"The Dask scheduler at {address} has had no workers for "
                f"{WORKERLESS_SECONDS} s. Start some with: dask worker {address}"
            )
        return max(4 * threads, _FEWEST_ON_A_CLUSTER)

    return room


def _lost(address: str) -> RunError:
    return RunError(f"The connection to the Dask scheduler at {address} was lost.")


def _as_finished(
    submit: Callable[[Task], Any], room: Callable[[], int], tasks: Mapping[str, Task]
) -> Finished:
    """Keep `room()` blocks submitted. It is asked again each second."""
    finished: queue.SimpleQueue[futures.Future] = queue.SimpleQueue()
    waiting: dict[futures.Future, str] = {}
    unsent, left = iter(tasks.items()), len(tasks)
    most, asked = room(), time.monotonic()
    while left:
        if time.monotonic() - asked >= 1:
            most, asked = room(), time.monotonic()
        for key, task in itertools.islice(unsent, max(most - len(waiting), 0)):
            future = submit(partial(_block, task, __version__))
            waiting[future] = key
            future.add_done_callback(finished.put)
        try:
            future = finished.get(timeout=1)
        except queue.Empty:
            continue
        left -= 1
        yield waiting.pop(future), future.result()


def _block(task: Task, version: str) -> Array:
    if version != __version__:
        raise RunError(
            f"A worker has weibull-gof {__version__}, and this run {version}. "
            "Install the same version on both."
        )
    return task()
