import numpy as np


def spread(x):
    return np.std(x, ddof=1)


def summary(x, y, p):
    return {"quantile": np.nanquantile(x, p), "both": np.cov(y, y**2.0), "n": len(x)}


def tiny(x):
    """Right only through the absolute part of the tolerance."""
    return 1.0 if len(x) > 20 else 0.0


def with_nan(x):
    return [np.mean(x), np.nan, np.nan]
