"""Results that an earlier release pickled still open.

Each file under pickles/ was written by the release that it is named after. It maps a
name to a result, and to that result as the release printed it.
"""

import pickle
from pathlib import Path

import pytest

import weibull_gof as gof

# NumPy 2 warns of the module that NumPy 1 names for an array.
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def load(release):
    path = Path(__file__).with_name("pickles") / f"{release}.pickle"
    return pickle.loads(path.read_bytes())


@pytest.mark.parametrize("release", ["54a3fca", "a7b7d28"])
def test_each_result_still_prints_what_it_did(release):
    for name, (result, printed) in load(release).items():
        assert set(printed.split()) <= set(str(result).split()), name


def test_old_intervals_say_that_they_have_no_mean():
    with pytest.raises(gof.InputError, match="earlier release"):
        load("a7b7d28")["censored intervals"][0].mean


def test_old_lifetimes_have_no_entry_ages():
    data, _ = load("a7b7d28")["lifetimes"]
    assert gof.fit(data) == gof.fit(gof.Lifetimes(data.lower, data.exact))
