"""The Fisher-Tippett distribution (bounded above) and its mirror image, weibull3."""

from .fitting import fit_fisher_tippett, fit_weibull3
from .results import BoundedFit, Table

__all__ = ["BoundedFit", "Table", "fit_fisher_tippett", "fit_weibull3"]
