"""One example becomes many, and a failing one becomes small."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from weibull_parity.engine.cases.sample import PLAIN, Sample
from weibull_parity.engine.generate.inputs import Example, Inputs
from weibull_parity.engine.generate.shrink import shrink
from weibull_parity.engine.values.from_python import from_python
from weibull_parity.engine.values.to_python import to_python
from weibull_parity.engine.values.value import strings

RNG = np.random.RandomState(0)
START = RNG.uniform(1, 50, 36)
FRAME = pd.DataFrame(
    {
        "group": pd.Categorical(["b", "a"] * 18, ["b", "a"]),
        "dose": [0.5, 1.0, 2.5] * 12,
        "count": np.arange(36) ** 2,
        "loss": -RNG.lognormal(size=36),
        "share": RNG.uniform(size=36),
        "start": START,
        "stop": START + RNG.uniform(1, 5, 36),
    }
)


def variants(*examples, count=60, **things):
    """As the port gets them."""
    others = (Example(name, from_python(thing)) for name, thing in things.items())
    space = Inputs((*examples, *others))
    seeds = (np.random.RandomState(k).rand(3 + k) for k in range(count))
    samples = (space.adapt(Sample.of("#1", PLAIN, seed)) for seed in seeds)
    found = [{k: to_python(v) for k, v in s.inputs.items()} for s in samples if s]
    assert len(found) > 0.9 * count
    return found


@pytest.fixture(scope="module")
def frames():
    return [inputs["d"] for inputs in variants(d=FRAME)]


def test_a_data_frame_keeps_what_makes_it_valid(frames):
    for d in frames:
        assert d.dtypes.to_dict() == FRAME.dtypes.to_dict()
        assert len(set(zip(d.group, d.dose))) == 6
        assert (d["count"] >= 0).all() and (d.loss < 0).all()
        assert d.share.between(0, 1).all() and (d.start < d.stop).all()


def test_the_rows_the_values_the_order_and_the_ties_change(frames):
    sizes = set(map(len, frames))
    assert min(sizes) < len(FRAME) < max(sizes) and len(sizes) > 20
    assert {d.loss.isin(FRAME.loss).all() for d in frames} == {True, False}
    assert {d["count"].is_monotonic_increasing for d in frames} == {True, False}
    assert {d.loss.is_unique for d in frames} == {True, False}


def test_inputs_with_the_same_number_of_rows_stay_together():
    for inputs in variants(a=list("abcdefgh"), b=list("ABCDEFGH"), c=[1.5, 2.5, 4]):
        assert [letter.upper() for letter in inputs["a"]] == list(inputs["b"])


def test_a_fixed_input_stays_and_holds_the_rows_of_its_partner():
    weights = Example("w", from_python([1.0, 2, 4, 8]), vary=False)
    found = variants(weights, x=[1.5, 2.5, 7.1, 3.3])
    assert {(tuple(v["w"]), len(v["x"])) for v in found} == {((1, 2, 4, 8), 4)}
    assert len({tuple(v["x"]) for v in found}) > 50


def test_min_n_and_max_n_bound_the_rows():
    example = Example("x", from_python(START), min_n=5, max_n=8)
    assert {len(inputs["x"]) for inputs in variants(example)} == {5, 6, 7, 8}


def test_a_correlation_matrix_stays_one():
    found = [v["m"] for v in variants(m=np.corrcoef(RNG.normal(size=(4, 9))))]
    assert len(set(map(len, found))) > 3
    for m in found:
        assert np.allclose(m, m.T) and np.allclose(np.diag(m), 1)
        assert np.linalg.eigvalsh(m).min() > 0


def test_probabilities_keep_their_sum():
    assert all(np.isclose(v["p"].sum(), 1) for v in variants(p=[0.1, 0.2, 0.3, 0.4]))


def test_a_table_of_counts_changes_its_size_unless_it_is_two_by_two():
    counts = from_python([[9, 4], [3, 11], [5, 6], [7, 2]])
    table = replace(
        counts, attributes={**counts.attributes, "class": strings(["table"])}
    )
    shapes = {inputs["t"].shape for inputs in variants(Example("t", table))}
    assert shapes == {(rows, 2) for rows in range(3, 10)}
    small = [inputs["t"] for inputs in variants(t=[[9, 4], [3, 11]])]
    assert {(t.shape, t.dtype.kind, t.min() > 0) for t in small} == {
        ((2, 2), "i", True)
    }
    assert len({t.tobytes() for t in small}) > 30


def test_a_failure_shrinks_by_rows_and_digits_and_keeps_its_levels():
    sample = Sample("", PLAIN, {"d": from_python(FRAME)})
    small = shrink(sample, lambda s: to_python(s.inputs["d"]).start.max() > 25)
    d = to_python(small.inputs["d"])
    assert sorted(d.group) == ["a", "b"] and d.start.max() in (30, 40, 50)
