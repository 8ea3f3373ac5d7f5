"""The port files under examples/."""

import shutil
from importlib.util import find_spec

import numpy as np
import pytest
from gate import ROOT, check

import weibull_parity as parity
from weibull_parity.api import port_from

REAL = ROOT / "examples/real/port.toml"
ONE_OF_EACH_KIND = [  # the whole file takes minutes
    "scipy/chisq.test",
    "scipy/fisher.test/alternative=less",
    "scipy/cutree",
    "scipy/bootstrap",
    "statsmodels/lm",
    "statsmodels/glm",
    "statsmodels/anova",
    "statsmodels/acf",
    "statsmodels/p.adjust/method=BH",
    "sklearn/prcomp",
    "lifelines/coxph",
]


@pytest.mark.live
@pytest.mark.slow
def test_the_real_ports_agree_with_r_as_their_file_says():
    """Where their library is installed."""
    assert len({case.heading for case in port_from(REAL).cases.values()}) >= 20
    chosen = [id for id in ONE_OF_EACH_KIND if find_spec(id.partition("/")[0])]
    third_type = "scipy/quantile/type=3"
    # Hyndman and Fan's type 3 takes the even order statistic. Old NumPy took the odd.
    is_old = np.quantile([1, 2, 3], 0.5, method="closest_observation") != 2
    cases = [*chosen, third_type]
    report = parity.check(REAL, reference="live", examples=0, cases=cases, jobs=1)
    failed = [id for id, case in report.cases.items() if not case.passed]
    assert failed == ([third_type] if is_old else []), report


def test_the_normality_example_passes_on_its_recording(tmp_path):
    run = check(tmp_path, "--port", ROOT / "examples/port/normality.toml")
    assert run.status == 0 and len(run.report["cases"]) == 2


@pytest.mark.skipif(not shutil.which("node"), reason="needs Node.js")
def test_the_javascript_example_passes_on_its_recording(tmp_path):
    run = check(tmp_path, "--port", ROOT / "examples/javascript/port.toml")
    assert [case["verdict"] for case in run.report["cases"]] == ["match"] * 4
