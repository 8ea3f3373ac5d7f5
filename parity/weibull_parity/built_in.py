"""The suite that is built in. No other module outside ewgof/ names it."""

from .ewgof import without_r
from .ewgof.diagnosis import placing, printed
from .ewgof.diagnosis.printed import Candidate
from .ewgof.suite import SUITE
from .ewgof.without_r import explain, value

__all__ = ["SUITE", "Candidate", "explain", "placing", "printed", "value", "without_r"]
