"""The default check's time beside an earlier release's.

Usage: python benchmarks/gate_speed.py COMMIT [live|recorded]...

A shared machine's speed drifts from minute to minute by more than the two differ. So
they take turns of a second, each with all its processes, while the other is suspended.
Whichever ends first starts again, so that both see the machine for the same span.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from statistics import mean

import psutil  # comes with Dask's distributed

ROOT = Path(__file__).resolve().parents[1]
TURN = 1.0  # seconds
REPEATS = 2


def suspend(process: psutil.Process) -> list[psutil.Process]:
    """Parents first, so that none starts a child that is missed."""
    found = []
    with suppress(psutil.NoSuchProcess):
        process.suspend()
        found.append(process)
        for child in process.children():
            found += suspend(child)
    return found


def turns(tree: Path, reference: str, out: str, times: list[float]) -> Iterator[None]:
    """Runs the check again and again, and adds the time of each run to `times`."""
    path = os.pathsep.join(str(tree / folder) for folder in ("src", "parity"))
    env = {**os.environ, "PYTHONPATH": path, "PYTHONDONTWRITEBYTECODE": ""}
    command = [sys.executable, "-m", "weibull_parity", "check", "--out", out]
    command += ["--reference", reference]
    quiet = subprocess.DEVNULL
    while True:
        seconds, start = 0.0, time.perf_counter()
        with subprocess.Popen(command, env=env, stdout=quiet, stderr=quiet) as run:
            try:
                while not ends_within_a_turn(run):
                    waiting = suspend(psutil.Process(run.pid))
                    seconds += time.perf_counter() - start
                    try:
                        yield
                    finally:
                        start = time.perf_counter()
                        for process in waiting:
                            with suppress(psutil.NoSuchProcess):
                                process.resume()
            finally:
                run.terminate()
        if run.returncode:
            raise subprocess.CalledProcessError(run.returncode, command)
        times.append(seconds + time.perf_counter() - start)


def ends_within_a_turn(run: "subprocess.Popen[bytes]") -> bool:
    with suppress(subprocess.TimeoutExpired):
        run.wait(TURN)
    return run.returncode is not None


def compare(earlier: Path, reference: str) -> str:
    old: list[float] = []
    new: list[float] = []
    with (
        tempfile.TemporaryDirectory() as out,
        closing(turns(earlier, reference, f"{out}/old", old)) as theirs,
        closing(turns(ROOT, reference, f"{out}/new", new)) as ours,
    ):
        while min(len(old), len(new)) < REPEATS:
            next(theirs)
            next(ours)
    each = " beside ".join(" ".join(f"{t:.1f}" for t in side) for side in (new, old))
    return f"{reference}: {mean(new) / mean(old):.2f}× (seconds: {each})"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as earlier:
        archive = subprocess.check_output(["git", "archive", sys.argv[1]], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", earlier], input=archive, check=True)
        for reference in sys.argv[2:] or ("recorded", "live"):
            print(compare(Path(earlier), reference), flush=True)
