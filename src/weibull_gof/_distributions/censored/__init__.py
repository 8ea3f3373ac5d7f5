"""The Weibull and exponential distributions for data with counts and any censoring.

Throughout, y = shape · ln(t / scale) is a unit's residual and H = exp(y) its
cumulative hazard. The exponential distribution is the Weibull distribution with its
shape held at 1.
"""
