"""How often the default battery rejects true laws at 5%, given the data's rounding.

    python benchmarks/rounding.py [SAMPLES]

The laws have scale 1. A value that would round to zero is put on the lowest step.
"""

import sys
import warnings

import numpy as np

import weibull_gof as gof

# The law under test, the true shape, the step, its offset and n.
DESIGNS = [
    ("exponential", 1, 0.1, 0, 100),
    ("weibull", 6, 0.1, 0, 60),
    ("weibull", 1, 0.1, 0, 30),
    ("weibull", 1, 0.1, 0, 100),
    ("weibull", 2.5, 0.25, 0.5, 50),
    ("weibull", 1, 0.25, 0, 100),
]

if __name__ == "__main__":
    warnings.simplefilter("ignore", gof.TiesWarning)
    samples, rng = int((sys.argv[1:] or [2000])[0]), np.random.default_rng(0)
    for law, shape, step, offset, n in DESIGNS:
        steps = np.rint(rng.weibull(shape, (samples, n)) / step - offset)
        rows = (np.maximum(steps, not offset) + offset) * step
        sizes = (
            np.mean(
                [
                    gof.battery(x, None, law, 199, rng, resolution=r).pvalue <= 0.05
                    for x in rows
                ]
            )
            for r in (step, None)
        )
        print(
            law, shape, step, offset, n, *(f"{size:.1%}" for size in sizes), flush=True
        )
