"""A child process that speaks in lines, and can be killed at any moment."""

import contextlib
import os
import queue
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections import deque
from collections.abc import Mapping, Sequence
from pathlib import Path

from . import launch

STARTUP_SECONDS = 60.0  # for an interpreter to start, or a compiler to run

_IS_POSIX = os.name == "posix"
_LONGEST_LINE = 2**26
_CHUNK = 2**16
_GATHER_SECONDS = 5e-5  # for each line still to come, so that they take fewer turns
_KEPT_ERRORS = 2000  # bytes, from the end of the child's standard error
# Waits for the end of its input, which comes however this process dies.
_GUARD = 'read line; kill -s KILL -- "-$1"; rm -rf -- "$2"'


class Stopped(Exception):
    """The child ended or fell silent. The message says which."""

    def __init__(self, message: str, timed_out: bool = False):
        super().__init__(message)
        self.timed_out = timed_out


class Unstarted(Stopped):
    """The program never ran."""


class Child:
    """Runs `argv` in a process group of its own, so that Ctrl-C reaches only us and
    `close` ends all that it started."""

    def __init__(
        self,
        argv: Sequence[str],
        cwd: Path | None = None,
        env: Mapping[str, str] | None = None,
    ):
        # A killed child cannot clear its temporary files, so it gets a folder.
        self._scratch = tempfile.mkdtemp(prefix="weibull-parity-")
        one_thread = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
        given = {**one_thread, **os.environ, "TMPDIR": self._scratch, **(env or {})}
        try:
            self.process = subprocess.Popen(
                argv,
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                cwd=cwd,
                env=given,
                start_new_session=True,
            )
        except (OSError, ValueError) as error:
            shutil.rmtree(self._scratch)
            raise Unstarted(f"{launch.FAILED}{error}") from None
        self._guard = self._guarded() if _IS_POSIX else None
        self.closed = False
        self._errors = b""
        self._awaited = 0
        # Bounded, so that a child which floods its output is made to wait.
        self._chunks: queue.Queue[list[bytes]] = queue.Queue(8)
        self._lines: deque[bytes] = deque()
        self._drain = threading.Thread(target=self._keep_errors, daemon=True)
        self._drain.start()
        threading.Thread(target=self._listen, daemon=True).start()

    @classmethod
    def python(cls, module: str, env: Mapping[str, str] | None = None) -> "Child":
        """Run one of our modules. -P keeps the working folder from shadowing it."""
        return cls([sys.executable, "-P", "-m", module], env=env)

    @classmethod
    def command(cls, argv: Sequence[str], cwd: Path | None) -> "Child":
        """Run a user's program. Unlike our modules it need not wait for a request,
        so it is held back until its guard is there."""
        if not _IS_POSIX:
            return cls([_found_in(cwd, argv[0]), *argv[1:]], cwd)
        held = cls([sys.executable, "-I", "-S", launch.__file__, *argv], cwd)
        assert held.process.stdin
        with contextlib.suppress(OSError):  # `read` will say how it ended
            held.process.stdin.write(b"\n")
        return held

    def _guarded(self) -> "subprocess.Popen[bytes]":
        return subprocess.Popen(
            ["/bin/sh", "-c", _GUARD, "guard", str(self.process.pid), self._scratch],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env={"PATH": os.defpath},
            start_new_session=True,
        )

    def _keep_errors(self) -> None:
        assert self.process.stderr
        with self.process.stderr as errors:
            while chunk := errors.read(_CHUNK):
                self._errors = (self._errors + chunk)[-_KEPT_ERRORS:]

    def _listen(self) -> None:
        assert self.process.stdout
        rest = bytearray()
        with self.process.stdout as output:
            while not self.closed and len(rest) < _LONGEST_LINE:
                if not (chunk := output.read(_CHUNK)):
                    break
                *lines, tail = chunk.split(b"\n")
                if lines:
                    lines[0] = bytes(rest) + lines[0]
                    rest.clear()
                    self._awaited -= len(lines)
                    self._hand_over(lines)
                rest += tail
                if self._awaited > 10 and len(chunk) < _CHUNK:
                    time.sleep(min(self._awaited, 200) * _GATHER_SECONDS)
        if rest:
            self._hand_over([bytes(rest)])
        self._hand_over([])

    def _hand_over(self, lines: list[bytes]) -> None:
        while not (self.closed and self._chunks.full()):
            with contextlib.suppress(queue.Full):
                return self._chunks.put(lines, timeout=0.5)

    def send(self, text: str, lines: int = 0, last: bool = False) -> None:
        """Write from a thread, since a hung child would block a full pipe. `lines`
        is about how many will come back."""
        self._awaited = lines

        def write() -> None:
            assert self.process.stdin
            with contextlib.suppress(OSError, ValueError):
                data = memoryview(text.encode())
                while data:
                    data = data[self.process.stdin.write(data) :]
                if last:
                    self.process.stdin.close()

        threading.Thread(target=write, daemon=True).start()

    def read(self, timeout: float) -> str:
        """The next line. Raises `Stopped` if the child ends or times out first."""
        if not self._lines:
            try:
                self._lines.extend(self._chunks.get(timeout=timeout))
            except queue.Empty:
                raise Stopped(f"timed out: no answer in {timeout:g} s", True) from None
            if not self._lines:
                raise self._ending()
        return self._lines.popleft().decode(errors="surrogateescape")

    def _ending(self) -> Stopped:
        try:
            status = self.process.wait(timeout=2)
        except subprocess.TimeoutExpired:
            return Stopped("closed its output without an answer")
        if status < 0:
            how = f"was killed by signal {-status} ({signal.strsignal(-status)})"
        else:
            how = f"exited with status {status} without an answer"
        self._drain.join(timeout=1)
        said = self._errors.decode(errors="replace").strip()
        if said.startswith(launch.FAILED):
            return Unstarted(said)
        last = " / ".join(said.splitlines()[-3:])[-400:]
        return Stopped(f"{how}: {last}" if last else how)

    def close(self) -> None:
        """Kill the child and its descendants, and wait for it."""
        if self.closed:
            return
        self.closed = True
        with contextlib.suppress(OSError):
            if hasattr(os, "killpg"):
                os.killpg(self.process.pid, signal.SIGKILL)
        for process in filter(None, (self.process, self._guard)):
            assert process.stdin
            process.kill()
            process.wait()
            with contextlib.suppress(OSError):
                process.stdin.close()
        shutil.rmtree(self._scratch, ignore_errors=True)


def _found_in(folder: Path | None, program: str) -> str:
    """Windows looks for "./port" in our own working folder, and not in the child's."""
    if not (folder and os.path.dirname(program)):
        return shutil.which(program) or program
    place = folder / program
    return shutil.which(place.name, path=place.parent) or str(place)
