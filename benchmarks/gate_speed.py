"""The default check's time beside an earlier release's, taken in turns in one run.

Usage: python benchmarks/gate_speed.py COMMIT [live|recorded]...
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
REPEATS = 2


def seconds(tree: Path, reference: str) -> float:
    path = os.pathsep.join(str(tree / folder) for folder in ("src", "parity"))
    environment = {**os.environ, "PYTHONPATH": path, "PYTHONDONTWRITEBYTECODE": ""}
    command = [
        sys.executable,
        "-m",
        "weibull_parity",
        "check",
        "--reference",
        reference,
    ]
    with tempfile.TemporaryDirectory() as out:
        start = time.perf_counter()
        subprocess.run(
            [*command, "--out", out], env=environment, check=True, capture_output=True
        )
        return time.perf_counter() - start


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as earlier:
        archive = subprocess.check_output(["git", "archive", sys.argv[1]], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", earlier], input=archive, check=True)
        for reference in sys.argv[2:] or ("recorded", "live"):
            turns = [
                [seconds(tree, reference) for tree in (Path(earlier), ROOT)]
                for _ in range(REPEATS)
            ]
            old, new = map(min, zip(*turns))
            print(
                f"{reference}: {new:.1f} s beside {old:.1f} s, {new / old:.2f}×",
                flush=True,
            )
