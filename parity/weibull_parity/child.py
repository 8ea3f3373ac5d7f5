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
from collections.abc import Mapping, Sequence
from pathlib import Path

_LONGEST_LINE = 2**20


class Stopped(Exception):
    """The child ended or fell silent. The message says which."""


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
        self._errors = Path(self._scratch, "stderr")
        one_thread = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
        try:
            with self._errors.open("wb") as errors:
                self.process = subprocess.Popen(
                    argv,
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=errors,
                    cwd=cwd,
                    env={
                        **one_thread,
                        **os.environ,
                        "TMPDIR": self._scratch,
                        **(env or {}),
                    },
                    start_new_session=True,
                )
        except (OSError, ValueError) as error:
            shutil.rmtree(self._scratch)
            raise Stopped(f"could not be started: {error}") from None
        self._closed = False
        self._lines: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    @classmethod
    def python(cls, module: str, env: Mapping[str, str] | None = None) -> "Child":
        """Run one of our modules. -P keeps the working folder from shadowing it."""
        return cls([sys.executable, "-P", "-m", module], env=env)

    def _listen(self) -> None:
        assert self.process.stdout
        with self.process.stdout as lines:
            while not self._closed and (line := lines.readline(_LONGEST_LINE)):
                self._lines.put(line)
        self._lines.put(b"")

    def send(self, text: str, last: bool = False) -> None:
        """Write from a thread, since a hung child would block a full pipe."""

        def write() -> None:
            assert self.process.stdin
            with contextlib.suppress(OSError, ValueError):
                self.process.stdin.write(text.encode())
                self.process.stdin.flush()
                if last:
                    self.process.stdin.close()

        threading.Thread(target=write, daemon=True).start()

    def read(self, timeout: float) -> str:
        """The next line. Raises `Stopped` if the child ends or times out first."""
        try:
            line = self._lines.get(timeout=timeout)
        except queue.Empty:
            raise Stopped(f"timed out: no answer in {timeout:g} s") from None
        if not line:
            raise Stopped(self._ending())
        return line.decode(errors="replace")

    def _ending(self) -> str:
        try:
            status = self.process.wait(timeout=2)
        except subprocess.TimeoutExpired:
            return "closed its output without an answer"
        if status < 0:
            how = f"was killed by signal {-status} ({signal.strsignal(-status)})"
        else:
            how = f"exited with status {status} without an answer"
        with contextlib.suppress(OSError):
            said = self._errors.read_bytes()[-2000:].decode(errors="replace").strip()
            if said:
                how += ": " + " / ".join(said.splitlines()[-3:])[-400:]
        return how

    def close(self) -> None:
        """Kill the child and its descendants, and wait for it."""
        if self._closed:
            return
        self._closed = True
        with contextlib.suppress(OSError):
            if hasattr(os, "killpg"):
                os.killpg(self.process.pid, signal.SIGKILL)
            self.process.kill()
        self.process.wait()
        assert self.process.stdin
        with contextlib.suppress(OSError):
            self.process.stdin.close()
        shutil.rmtree(self._scratch, ignore_errors=True)
