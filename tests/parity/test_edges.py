"""The samples at the edges of what a case allows."""

import numpy as np
import pytest
from verdicts import port_case

from weibull_parity.engine.generate.edges import edges

REAL, COUNTS = {"support": "real"}, {"support": "counts"}


def between(low, high):
    return {"between": [low, high]}


def arrays(inputs, **keys):
    space = port_case(inputs=inputs, **keys).case.domain
    return [sample.arrays for sample in edges(space)]


def is_symmetric(x):
    return np.ptp(x) > 0 and np.ptp(np.sort(x) + np.sort(x)[::-1]) == 0


def has_an_offset(x):
    return 0 < 1e5 * x.std() < x.mean()


# The inputs, and what must be true of some sample.
EDGES = {
    "empty": ({"x": {"min_n": 0}}, lambda x: len(x) == 0),
    "one value": ({"x": {"min_n": 1}}, lambda x: len(x) == 1),
    "longest": ({"x": {"max_n": 257}}, lambda x: len(x) == 257),
    "one short": ({"x": {}, "y": {"min_n": 1}}, lambda x, y: len(y) == 1 < len(x) - 5),
    "constant": ({"x": {}}, lambda x: np.ptp(x) == 0),
    "all zero": ({"x": REAL}, lambda x: not x.any()),
    "all negative": ({"x": REAL}, lambda x: len(x) > 5 and x.max() < 0),
    "all missing": ({"x": {"missing": True}}, lambda x: np.isnan(x).all()),
    "symmetric": ({"x": {}}, lambda x: is_symmetric(x) and np.ptp(np.diff(x)) > 0),
    "evenly spaced": ({"x": {}}, lambda x: set(np.diff(x)) == {1}),
    "halves": ({"x": REAL}, lambda x: {-0.5, 0.5, 1.5} <= set(x)),
    "offset": ({"x": {}}, has_an_offset),
    "offsets": ({"x": {}, "y": {}}, lambda x, y: has_an_offset(x) and has_an_offset(y)),
    "large count": ({"k": COUNTS}, lambda k: k.max() > 2**16),
    "huge count": ({"k": {**COUNTS, "extremes": True}}, lambda k: k.max() > 1e8),
    "zero": ({"a": between(-3.0, 7.0)}, lambda a: a == 0),
    "an end": ({"a": between(0.3, 1.9)}, lambda a: a == 1.9),
    "a quarter": ({"x": {}, "p": between(0.0, 1.0)}, lambda x, p: len(x) * p == 2.5),
    "a far half": ({"a": between(100.0, 200.0)}, lambda a: a % 2 == 0.5),
    "equal": ({"a": between(2.1, 3.3), "b": between(2.4, 9.0)}, lambda a, b: a == b),
    "two zeros": (
        {"a": between(-1.0, 3.0), "k": between(-1, 5)},
        lambda a, k: a == k == 0,
    ),
    "among x": ({"x": {}, "q": between(0.11, 0.23)}, lambda x, q: q in x),
}


@pytest.mark.parametrize("name", EDGES)
def test_an_edge_is_generated(name):
    inputs, holds = EDGES[name]
    assert any(holds(**sample) for sample in arrays(inputs))


def test_no_edge_leaves_the_case_s_inputs():
    inputs = {
        "x": {"support": "unit", "min_n": 12, "max_n": 14, "ties": False},
        "k": {**COUNTS, "like": "x"},
        "a": between(2, 5),
        "b": between(0.25, 2.5),
    }
    samples = arrays(inputs)
    assert len(samples) > 50
    for x, k, a, b in (sample.values() for sample in samples):
        assert 12 <= len(set(x)) == len(x) == len(k) <= 14 and 0 < x.min() < x.max() < 1
        assert k.min() >= 0 and not (k % 1).any()
        assert a in (2, 3, 4, 5) and 0.25 <= b <= 2.5


def test_degenerate_samples_can_be_left_out():
    samples = arrays({"x": {**REAL, "min_n": 0}}, degenerate=False, reason="No use.")
    assert samples and all(len(set(sample["x"])) > 1 for sample in samples)
