"""One statistic of one sample, under one set of conventions."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...engine.cases.sample import Sample
from ...engine.values.value import Array
from . import rules
from .switches import Switches, Tweak
from .tails import Tails, tails
from .view import SWITCHES, View


@dataclass
class Problem:
    """What each of the model's formulas is given."""

    sample: Sample
    options: Mapping[str, Any]
    on: Switches
    tweak: Tweak = Tweak()

    def __post_init__(self) -> None:
        self.n = len(self.sample)
        self.censoring = self._censoring()
        self.view = self._view()

    @property
    def i(self) -> Array:
        return np.arange(1.0, self.n + 1)

    def _censoring(self) -> tuple[int, int]:
        """The numbers of units unobserved on the left and on the right."""
        if "censoring-ignored" in self.on:
            return 0, 0
        left = self.options.get("left_censored", 0)
        right = self.options.get("right_censored", 0)
        return (right, left) if "censoring-sides" in self.on else (left, right)

    def _view(self) -> View:
        """Shared by the cases that order and fit the sample alike."""
        on = {name: value for name, value in self.on.items() if name in SWITCHES}
        given = self.options.get("params")
        estimator, tweak = self.options.get("estimator", "mle"), self.tweak
        if tweak.theta or tweak.exp or tweak.pairs:  # these act after the fit
            tweak = tweak._replace(theta=0, exp=0, pairs=False)
        params = given and tuple(given)
        return View.of(self.sample, on, estimator, params, self.censoring[1], tweak)

    def tails(self) -> Tails:
        return tails(self.view.y, self.view.t, self.on, self.tweak, rest_from_u=False)

    def whole(self, name: str, default: int) -> int:
        """A whole-number option, which a convention may set to a rule in n."""
        if name in self.on:
            return rules.whole(self.on[name], self.n)
        return self.options.get(name, default)

    def scaled(self, value: float, factor: float) -> float:
        """`value` with its small-sample factor, unless something drops it."""
        wanted = self.options.get("scaled", True) and not self.censoring[1]
        return value * factor if wanted and "unscaled" not in self.on else value
