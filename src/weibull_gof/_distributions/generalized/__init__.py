"""The generalized Weibull distribution, F(x) = 1 − exp(1 − (1 + (x/θ₂)^θ₀)^(1/θ₁))."""

from .fitting import GeneralizedWeibullFit, fit_generalized_weibull
from .functions import generalized_weibull

__all__ = ["GeneralizedWeibullFit", "fit_generalized_weibull", "generalized_weibull"]
