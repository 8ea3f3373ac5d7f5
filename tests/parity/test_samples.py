import ast
import re

import numpy as np
import pytest
from gate import ROOT

import weibull_gof as gof
from weibull_parity.engine.generate.domains import SUPPORTS, Domain
from weibull_parity.engine.generate.recipes import generate
from weibull_parity.engine.r.recording import Recording
from weibull_parity.ewgof.samples import SIZES
from weibull_parity.ewgof.suite import SUITE


@pytest.fixture(scope="module")
def samples():
    return generate(280, 1, SIZES)


def test_a_fifth_of_the_samples_are_extreme(samples):
    extreme = [sample for sample in samples if sample.kind == "extreme"]
    assert len(extreme) == 56
    assert (
        max(max(s.values) for s in extreme)
        > 1e249
        > 1e-249
        > min(min(s.values) for s in extreme)
    )


def test_sizes_reach_both_ends_and_every_hole_of_the_window_table(samples):
    assert {3, 6, 25, 40, 51, 70, 100, 120, 130, 160, 190, 500} <= set(
        map(len, samples)
    )


def test_samples_are_valid_distinct_and_varied(samples):
    assert all(map(Domain().holds, samples)) and len({s.values for s in samples}) == 280
    for word in (
        " ties",
        "near-ties",
        "low outlier",
        "high outlier",
        "lognormal",
        "descending",
    ):
        assert any(word in sample.name for sample in samples), word
    assert sum(sample.distinct < len(sample) for sample in samples) >= 10


def test_the_seed_settles_the_samples():
    first, again, other = ([s.values for s in generate(20, seed)] for seed in (2, 2, 3))
    assert first == again and not set(first) & set(other)


def test_the_default_seed_gives_the_recording_s_samples_on_any_version():
    recorded = Recording([SUITE.recording], SUITE).samples(SUITE.cases["fit/me"])
    recorded = {sample.name: sample.array for sample in recorded}
    for sample in generate(250, 0, SIZES):
        assert sample.array == pytest.approx(recorded[sample.name], rel=1e-9, abs=0)


@pytest.mark.parametrize("support", sorted(SUPPORTS.keys() - {"binary"}))
def test_a_domain_keeps_most_samples_and_its_promises(samples, support):
    domain = Domain(support, min_n=4, max_n=30, ties=False)
    kept = list(filter(None, map(domain.adapt, samples)))
    assert len(kept) > 140
    for sample in kept:
        assert (
            4 <= sample.distinct == len(sample) <= 30
            and np.isfinite(sample.array).all()
        )


@pytest.mark.parametrize(
    "folder, banned",
    [
        ("parity/weibull_parity/ewgof/model", "weibull_gof"),
        ("src/weibull_gof", "weibull_parity"),
    ],
)
def test_the_model_and_the_library_share_no_code(folder, banned):
    lines = list(imports(folder))
    assert lines and not [line for line in lines if banned in line]


def imports(folder):
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, (ast.Import, ast.ImportFrom)):
                yield ast.unparse(node)


def test_the_harness_reaches_the_library_through_public_names_only():
    assert [line for line in imports("parity") if "weibull_gof._" in line] == []
    text = "".join(path.read_text() for path in (ROOT / "parity").rglob("*.py"))
    assert set(re.findall(r"\bgof\.(\w+)", text)) <= set(gof.__all__)


def test_the_engine_knows_nothing_of_the_suite():
    files = (ROOT / "parity/weibull_parity/engine").rglob("*.*")
    texts = [p.read_text().lower() for p in files if p.suffix != ".pyc"]
    assert not any(re.search("ewgof|weibull_gof|anderson|unfitted", t) for t in texts)


def test_one_module_plugs_the_suite_in():
    package = ROOT / "parity/weibull_parity"
    outside = [p for p in package.rglob("*.py") if package / "ewgof" not in p.parents]
    naming = [p.name for p in outside if re.search(r"from \.+ewgof", p.read_text())]
    assert naming == ["built_in.py"]
