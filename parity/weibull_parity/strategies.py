"""Hypothesis strategies for your own tests."""

from contextlib import closing, suppress
from typing import Any

from hypothesis import strategies as st
from numpy.typing import NDArray

from .assertion import shared_reference
from .built_in import SUITE
from .engine.cases.sample import Sample
from .engine.errors import ParityError, UsageError
from .engine.generate import strategies

__all__ = ["samples"]


def samples(
    case: str, *, max_n: int = 100, extremes: bool = False
) -> st.SearchStrategy[NDArray[Any]]:
    """Samples that a built-in case takes, from the recipes that the gate uses.

    Parameters
    ----------
    case
        The id of a built-in case whose one input is x.
    max_n
        The most values in a sample.
    extremes
        Whether to include shapes from 0.05 to 5,000 and units from 1e-300 to 1e300.

    Returns
    -------
    SearchStrategy
        Of arrays, some of which hold integers.

    Examples
    --------
    >>> from hypothesis import given, settings
    >>> import weibull_gof as gof
    >>> import weibull_parity as parity
    >>> @settings(max_examples=10, deadline=None, database=None)
    ... @given(parity.strategies.samples("weibull/ad/mle"))
    ... def test_ad(x):
    ...     parity.assert_parity(gof.statistic, "weibull/ad/mle", x=x)
    >>> test_ad()
    """
    found = SUITE.case(case)
    first = found.domain.adapt(SUITE.fixed()[0])
    if first is None or "x" not in first.inputs or found.simulated:
        raise UsageError(f"{case} does not take a lone sample x.")
    if max_n < 5:
        raise UsageError("max_n must be 5 or more.")
    # R takes a second to start, which must not fall within a test's deadline.
    with suppress(ParityError):
        if (reference := shared_reference("auto")).live:
            with closing(reference.session(found)) as r:
                r.results([first])

    def x(sample: Sample | None) -> NDArray[Any]:
        assert sample is not None
        return sample.arrays["x"].copy()

    made = strategies.samples(found.domain, max_n, extremes)
    return made.filter(lambda sample: sample is not None).map(x)
