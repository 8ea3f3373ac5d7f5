"""Studies of size, power and critical values, run in resumable blocks."""

from .results import CriticalValue, Rate, StudyResult
from .simulation import study

__all__ = ["CriticalValue", "Rate", "StudyResult", "study"]
