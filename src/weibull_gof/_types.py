"""Type aliases shared by the package."""

from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Step: TypeAlias = tuple[Array, Array]  # a score, and the next guess at its root
Tail: TypeAlias = Literal["upper", "lower", "both"]
Seed: TypeAlias = int | np.random.Generator | np.random.SeedSequence | None
