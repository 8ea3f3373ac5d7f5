"""How much faster is a study on two cores than on one? Exits 1 below 1.7 times.

    python benchmarks/study_scaling.py

It times the whole command by the clock, with its start-up and its checkpoint, so it
needs two idle cores. The study is sized to take a minute or more on one.
"""

import argparse
import math
import subprocess
import sys
import tempfile
import time

import weibull_gof as gof

TARGET = 1.7


def replications_for(seconds: float) -> int:
    """A size of the default study that takes one core a little longer than that."""
    gof.study(replications=100, n_resamples=99)  # imports and caches
    trial, start = 20_000, time.process_time()
    gof.study(replications=trial, n_resamples=99)
    return math.ceil(1.25 * seconds / (time.process_time() - start)) * trial


def timed(replications: int, workers: int) -> tuple[float, bytes]:
    """The seconds that the command takes, and its JSON."""
    command = [sys.executable, "-c", "from weibull_gof._cli import main; main()"]
    command += ["study", "--seed=0", "--json", f"--workers={workers}"]
    command += [f"--replications={replications}"]
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        output = subprocess.check_output(command, cwd=folder)
        return time.perf_counter() - start, output


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=60, help="on one core")
    args = parser.parse_args()
    replications = replications_for(args.seconds)
    (one, serial), (two, parallel) = (timed(replications, k) for k in (1, 2))
    print(f"weibull-gof study --replications {replications}")
    print(f"one core   {one:.1f} s\ntwo cores  {two:.1f} s")
    print(f"speed-up   {one / two:.2f}x (target {TARGET}x)")
    print(f"numbers    {'identical' if serial == parallel else 'DIFFERENT'}")
    if one < args.seconds:
        print(f"The study took under {args.seconds:g} s, so this run does not count.")
    return int(serial != parallel or one / two < TARGET or one < args.seconds)


if __name__ == "__main__":
    sys.exit(main())
