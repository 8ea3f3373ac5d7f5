"""The statistics, a file to a family. Importing a file fills the catalogue."""

from . import edf, plot, spacings, laplace, likelihood  # noqa: F401
from . import exponential, exponential_integrals  # noqa: F401
