"""Run independent blocks of a simulation anywhere, and resume them after a kill.

    def block(seed, theta, index):                # at the top level of a module
        rng = block_rng(seed, theta, index)
        return rng.weibull(theta, (1000, 50)).mean(axis=1)

    tasks = {f"2.0/{i}": functools.partial(block, 7, 2.0, i) for i in range(100)}
    with stages(100, {"seed": 7}, workers=-1, checkpoint="a.db") as run:
        values = np.concatenate(list(run(tasks).values()))

A task is a picklable callable that takes no argument and returns one numeric
array, which must depend on nothing but the task. The result is then the same on
any backend, in any order of completion, and however often the run was resumed.
A tenth of a second to a few seconds is a good length for a task.
"""

import hashlib
import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from numbers import Integral

import numpy as np

from .._shared.errors import InputError
from .._shared.types import Array, Progress
from . import backends
from .backends import Backend, Task
from .checkpoint import FilePath, Settings, opened

Run = Callable[[Mapping[str, Task]], dict[str, Array]]


def block_rng(seed: int, *names: str | int | float) -> np.random.Generator:
    """The stream of the block that `names` identify, whatever else is being run."""
    digest = hashlib.sha256(json.dumps([seed, *names]).encode()).digest()
    return np.random.Generator(np.random.PCG64(int.from_bytes(digest, "big")))


@contextmanager
def stages(
    total: int,
    settings: Settings,
    workers: int = 1,
    scheduler: str | None = None,
    checkpoint: FilePath | None = None,
    progress: Progress | None = None,
) -> Iterator[Run]:
    """Yield a function that gives the array of each task, by key and in order.

    Call it once for each stage, where later tasks need earlier results. The `total`
    tasks of all stages share the workers, the checkpoint and the count of progress,
    so their keys must differ.

    `settings` are plain JSON values that, with a key, fix a task's result: the seed,
    sizes and so on. A checkpoint saved with others is refused. The other arguments
    are those of `study`.
    """
    report = progress or (lambda done, total: None)
    done = 0
    saving = nullcontext() if checkpoint is None else opened(checkpoint, settings)
    with _backend(workers, scheduler, total) as compute, saving as store:

        def run(tasks: Mapping[str, Task]) -> dict[str, Array]:
            nonlocal done
            found = ((key, store.load(key)) for key in tasks) if store else ()
            arrays = {key: array for key, array in found if array is not None}
            done += len(arrays)
            report(done, total)
            for key, array in compute({k: tasks[k] for k in tasks if k not in arrays}):
                arrays[key] = np.asarray(array)
                if store:
                    store.save(key, arrays[key])
                done += 1
                report(done, total)
            return {key: arrays[key] for key in tasks}

        yield run


def _backend(
    workers: int, scheduler: str | None, total: int
) -> AbstractContextManager[Backend]:
    whole = isinstance(workers, Integral) and not isinstance(workers, bool)
    if not whole or (workers < 1 and workers != -1):
        raise InputError(
            f"workers must be 1 or more, or -1 for every core; got {workers!r}."
        )
    if scheduler is not None:
        if not isinstance(scheduler, str) or not scheduler.strip():
            raise InputError(
                f"scheduler must be an address, as tcp://HOST:PORT; got {scheduler!r}."
            )
        return backends.dask_cluster(scheduler)
    if workers != 1 and total > 1:
        from joblib import cpu_count  # counts a container's share, not its host

        # Twice the cores is as many as can help; thousands would exhaust memory.
        count = cpu_count() if workers == -1 else min(workers, 2 * cpu_count())
        if count > 1:
            return backends.local_cores(int(min(count, total)))
    return nullcontext(backends.in_process)
