"""Random numbers that are the same under every version of NumPy.

NumPy may change what a `Generator` draws, but has frozen `RandomState`. A test whose
outcome rests on its draws takes them from here, for its data and as `rng=`.
"""

import numpy as np


class Steady(np.random.Generator):
    def __init__(self, seed):
        super().__init__(np.random.PCG64(0))
        self.frozen = np.random.RandomState(seed)

    def __getattribute__(self, name):
        if name.startswith("_") or name == "frozen":
            return super().__getattribute__(name)
        renamed = {"integers": "randint", "random": "random_sample"}
        return getattr(self.frozen, renamed.get(name, name))
