"""The library against r_scripts/generalized.R, for every set of given parameters."""

import subprocess
from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from steady import Steady

import weibull_gof as gof
from weibull_parity.paths import R_SCRIPTS

FIELDS = ("theta0", "theta1", "theta2", "log_likelihood")
TESTS = ("ks", "cvm", "ad")

PROGRAM = f"""
source(commandArgs(TRUE))
for (line in readLines("stdin")) {{
  v <- scan(text = line, quiet = TRUE)
  each <- function(f, keys) sapply(keys, f, x = v[-(1:3)], v[1], v[2], v[3])
  cat(sprintf("%.17g", c(each(gw_fit, c{FIELDS}), each(gw_statistic, c{TESTS}))), "\\n")
}}
"""


def cases():
    rng = Steady(0)
    e = rng.standard_exponential(300)
    for x, shape, unit in [
        (e[:40] ** 2 + 2 * e[:40], 2.0, 5.0),
        (e, 5000.0, 1e-300),
        (np.exp(rng.normal(size=60)), 0.3, 1e250),
        (np.arange(1.0, 31) / 10, 1.0, 1.0),
        (e[:3], 1.0, 1.0),
    ]:
        for given in product((None, shape), (None, 3.0), (None, unit)):
            yield unit * x ** (1 / shape), given


def ours(x, given):
    options = dict(zip(FIELDS, given), method="limit", n_resamples=1, rng=0)
    try:
        results = [
            gof.goodness_of_fit(x, test, "generalized_weibull", **options)
            for test in TESTS
        ]
    except gof.InputError:
        return [np.nan] * 7
    return [getattr(results[0].fit, k) for k in FIELDS] + [r.statistic for r in results]


@pytest.mark.live
def test_fits_statistics_and_refusals_agree_with_r(tmp_path):
    (tmp_path / "program.R").write_text(PROGRAM)
    lines = (
        " ".join("NA" if v is None else v.hex() for v in (*given, *x.tolist())) + "\n"
        for x, given in cases()
    )
    answer = subprocess.run(
        ["Rscript", tmp_path / "program.R", R_SCRIPTS / "generalized.R"],
        input="".join(lines),
        capture_output=True,
        text=True,
        check=True,
        timeout=120,
    ).stdout
    expected = np.loadtxt(answer.replace("NA", "nan").splitlines())
    assert 0 < np.isnan(expected[:, 0]).sum() < 8
    assert_allclose([ours(*case) for case in cases()], expected, rtol=1e-9)


@pytest.mark.live
def test_r_keeps_the_digits_of_a_peak_beside_the_edge_at_zero():
    x = (1, 3, 4, 6, 7, 8, 9, 10, 11, 12, 16.67356)
    code = f'source(commandArgs(TRUE)); cat(sprintf("%.17g", gw_fit(c{x}, "theta1")))'
    command = ["Rscript", "-e", code, R_SCRIPTS / "generalized.R"]
    theta1 = float(subprocess.check_output(command, timeout=60))
    assert theta1 == pytest.approx(gof.fit_generalized_weibull(x).theta1, abs=1e-13)
