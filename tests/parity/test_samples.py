import ast

import numpy as np
import pytest
from gate import ROOT

from weibull_parity.engine.domains import SUPPORTS, Domain
from weibull_parity.engine.recipes import generate
from weibull_parity.ewgof.samples import SIZES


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
    trees = [ast.parse(path.read_text()) for path in (ROOT / folder).rglob("*.py")]
    nodes = [
        n
        for t in trees
        for n in ast.walk(t)
        if isinstance(n, (ast.Import, ast.ImportFrom))
    ]
    assert nodes and not [ast.unparse(n) for n in nodes if banned in ast.unparse(n)]
