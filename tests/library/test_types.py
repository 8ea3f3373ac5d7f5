"""What a type checker tells a user of the package."""

import os
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]

# A comment gives the words of mypy's message for that line.
PROGRAM = """\
import weibull_gof as gof
x = [1.0, 2.0, 4.0]
reveal_type(gof.statistic(x))  # float"
reveal_type(gof.statistic([x, x]))  # ndarray
reveal_type(gof.fit(x).shape)  # float"
reveal_type(gof.study().rate().rate)  # float"
reveal_type(gof.confidence_intervals(x).b10.low)  # float"
reveal_type(gof.fit_weibull3(x).shift)  # float"
reveal_type(gof.battery(x)[0].fit)  # BoundedFit
reveal_type(gof.confidence_intervals(x).fit.estimator)  # str"
gof.battery(x).fit.no_such_parameter  # has no attribute
gof.no_such_function(1)  # has no attribute
gof.battery(x, n_resample=5)  # Unexpected keyword
gof.statistic(x, "kl", window="wide")  # error
gof.study(replication=5)  # Unexpected keyword
gof.plots.qq_plot(x, levl=0.9)  # Unexpected keyword
result: gof.BatteryResult = gof.battery(x, ["ad"], resolution=0.1, right_censored=2)
"""


def test_results_are_precise_and_misspellings_are_caught(tmp_path):
    (tmp_path / "user.py").write_text(PROGRAM)
    # In the project's folder, mypy finds the cache that `make lint` has filled.
    command = [sys.executable, "-m", "mypy", tmp_path / "user.py"]
    env = {**os.environ, "MYPYPATH": "src"}
    said = subprocess.run(command, cwd=ROOT, env=env, capture_output=True, text=True)
    assert said.returncode == 1 and said.stdout, said.stderr
    for number, line in enumerate(PROGRAM.splitlines(), 1):
        messages = "".join(re.findall(rf"user.py:{number}:.*", said.stdout))
        expected = line.partition("# ")[2]
        assert expected in messages and bool(messages) == bool(expected), line
