"""The time of user-defined cases.

Usage: python benchmarks/any_function_speed.py [loop|million|jobs]...

loop      a case of t.test, beside a hand-written rpy2 loop over as many samples
million   what one more sample costs when its result has a million numbers
jobs      eight cases with one worker, beside two
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

REPEATS = 3

T_TEST = """
[cases.t{label}]
call = "scipy.stats:ttest_ind"
kwargs = {{ equal_var = false }}
inputs = {{ x = {{ support = "real" }}, y = {{ support = "real" }} }}
r = {{ call = "t.test(x, y)" }}
outputs = {{ statistic = "statistic", "p.value" = "pvalue" }}
"""

BY_HAND = """
import numpy as np
from rpy2 import robjects
from scipy import stats

rng = np.random.default_rng(0)
for _ in range({count}):
    x, y = (rng.normal(size=rng.integers(3, 100)) for _ in "xy")
    robjects.globalenv["x"], robjects.globalenv["y"] = map(robjects.FloatVector, (x, y))
    r, port = robjects.r("t.test(x, y)"), stats.ttest_ind(x, y, equal_var=False)
    np.testing.assert_allclose(port, [r.rx2("statistic")[0], r.rx2("p.value")[0]], 1e-9)
"""

MILLION = """
setup = "import numpy as np"
[cases.distances]
inputs.x = { r = "rnorm(1000)", min_n = 1000, max_n = 1000 }
r = "as.matrix(dist(x))"
python = "np.abs(np.subtract.outer(x, x))"
"""


def seconds(*arguments: object) -> float:
    start = time.perf_counter()
    subprocess.run(
        [sys.executable, *map(str, arguments)], check=True, capture_output=True
    )
    return time.perf_counter() - start


def check(toml: str, *flags: object) -> tuple[float, int]:
    """The seconds of a live check, and the samples of its first case."""
    with tempfile.TemporaryDirectory() as folder:
        (port := Path(folder, "port.toml")).write_text(toml)
        command = "-m weibull_parity check --reference live --port".split()
        taken = seconds(*command, port, "--out", folder, *flags)
        report = json.loads(Path(folder, "report.json").read_text())
    return taken, report["cases"][0]["distinct_samples"]


def loop() -> str:
    ours, theirs = [], []
    for _ in range(REPEATS):
        taken, count = check(T_TEST.format(label=""))
        ours.append(taken)
        theirs.append(seconds("-c", BY_HAND.format(count=count)))
    ratio = min(ours) / min(theirs)
    return f"{count} samples: {min(ours):.1f} s, {ratio:.1f} times the loop's time"


def million() -> str:
    (few, first), (more, second) = (check(MILLION, "--examples", n) for n in (0, 20))
    return f"{(more - few) / (second - first):.2f} s for each further sample"


def jobs() -> str:
    toml = "".join(T_TEST.format(label=k) for k in range(8))
    times = [[check(toml, "--jobs", n)[0] for n in (1, 2)] for _ in range(REPEATS)]
    one, two = map(min, zip(*times))
    return f"{one:.1f} s with one, and {one / two:.2f} times as fast with two"


if __name__ == "__main__":
    parts = {"loop": loop, "million": million, "jobs": jobs}
    for name in sys.argv[1:] or parts:
        print(f"{name}: {parts[name]()}", flush=True)
