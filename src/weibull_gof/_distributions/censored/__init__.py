"""The Weibull and exponential laws for data with counts and any censoring.

Throughout, y = shape · ln(t / scale) is a unit's residual and H = exp(y) its
cumulative hazard. The exponential law is the Weibull law with its shape held at 1.
"""
