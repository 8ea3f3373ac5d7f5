import functools
import os
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from steady import steady_seeds  # noqa: F401

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture
def reference_sample():
    return np.loadtxt(ROOT / "fixtures/published/reference-sample.txt").ravel()


@functools.cache
def why_not_live():
    from weibull_parity.engine.errors import Unavailable
    from weibull_parity.engine.r.live import LiveR
    from weibull_parity.engine.settings import Settings
    from weibull_parity.ewgof.suite import SUITE

    if os.environ.get("REFERENCE") == "recorded":
        return "REFERENCE=recorded"
    try:
        with closing(LiveR(SUITE, list(SUITE.cases.values()), Settings())):
            return ""
    except Unavailable as error:
        return str(error)


def pytest_runtest_setup(item):
    if item.get_closest_marker("live") and why_not_live():
        if os.environ.get("REFERENCE") == "live":
            pytest.fail(f"REFERENCE=live, but {why_not_live()}", pytrace=False)
        pytest.skip(f"needs live R: {why_not_live()}")


def pytest_terminal_summary(terminalreporter):
    skipped = terminalreporter.stats.get("skipped", [])
    if count := sum("needs live R" in str(report.longrepr) for report in skipped):
        terminalreporter.write_line(
            f"Without live R: the tests used the recording, and {count} were skipped."
        )
