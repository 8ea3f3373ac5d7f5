"""Random numbers that are the same under every version of NumPy.

NumPy may change what a `Generator` draws, but has frozen `RandomState`. Tests take
their data from `Steady`, and the library's seeds lead there too.
"""

import zlib
from unittest import mock

import numpy as np
import pytest


class Steady(np.random.Generator):
    def __init__(self, seed):
        super().__init__(np.random.PCG64(0))
        self.frozen = np.random.RandomState(seed)

    def __getattribute__(self, name):
        if name.startswith("_") or name == "frozen":
            return super().__getattribute__(name)
        renamed = {"integers": "randint", "random": "random_sample"}
        return getattr(self.frozen, renamed.get(name, name))


@pytest.fixture(autouse=True)
def steady_seeds(request, monkeypatch):
    """Within this process, a whole number given as `rng=` seeds a `Steady`."""

    def default_rng(seed=None, real=np.random.default_rng):
        return Steady(seed) if type(seed) is int and 0 <= seed < 2**32 else real(seed)

    if request.path.parent.name != "parity":  # the harness has recordings to match
        monkeypatch.setattr(np.random, "default_rng", default_rng)


def steady_studies():
    """A decorator, or a context, for studies in this process."""
    return mock.patch(
        "weibull_gof._study.design.block_rng",
        lambda *names: Steady(zlib.crc32(repr(names).encode())),
    )
