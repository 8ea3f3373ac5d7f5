"""The Weibull and exponential distributions, for complete and type II samples."""
