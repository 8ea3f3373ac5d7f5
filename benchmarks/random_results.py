"""How often the comparison of random results fails a right port, and a wrong one.

    python benchmarks/random_results.py
"""

import numpy as np

from weibull_parity.engine.judge.distributions import disagreement
from weibull_parity.engine.r.repeats import COUNT, SAMPLES

RUNS, RUNS_OF_A_RIGHT_PORT = 500, 20_000


def failures(shift: float, spread: float, runs: int) -> int:
    """R's draws are standard normal."""
    rng, shape = np.random.RandomState(0), (SAMPLES, COUNT, 1)
    failed = 0
    for _ in range(runs):
        port, r = rng.normal(shift, spread, shape), rng.normal(0, 1, shape)
        failed += disagreement(list(zip(port, r))) is not None
    return failed


def main() -> None:
    wrong = [(shift, 1.0, RUNS) for shift in (0.1, 0.2, 0.25, 0.3, 0.35)]
    wrong += [(0.0, spread, RUNS) for spread in (0.75, 1.1, 1.2, 1.25, 1.3)]
    for shift, spread, runs in [(0.0, 1.0, RUNS_OF_A_RIGHT_PORT), *wrong]:
        failed = failures(shift, spread, runs)
        print(f"shift {shift:4}, spread {spread:4}: {failed:,} of {runs:,} runs fail")


if __name__ == "__main__":
    main()
