"""What the model tells with no R: a case's number, and the causes of a printed one."""

from collections.abc import Sequence

from numpy.typing import ArrayLike

from ..engine.cases.sample import Sample
from ..engine.cases.user_data import UserData, lone_sample, sample_for, user_data
from ..engine.errors import UsageError
from .case import RESAMPLES, Case
from .cases import built_in
from .cases.resampled import USUAL
from .diagnosis import printed
from .diagnosis.printed import Candidate
from .modelled import CaseModel
from .samples import reference_sample
from .suite import SUITE


def modelled_case(id: str) -> Case:
    if not (case := built_in()[SUITE.case(id).id]).has_model:
        raise UsageError(f"{id} has no model, so nothing can be reproduced for it.")
    return case


def taken(case: Case, data: UserData | None) -> Sample:
    """All the data, or else the reference sample. A p-value gets the usual number of
    resamples with it."""
    sample = reference_sample()
    if data:
        sample_for(case, data)  # raises if the case cannot take them
        sample = lone_sample(data)
    if case.kind != "pvalue":
        return sample
    return Sample.of_arrays(
        sample.name, sample.kind, {**sample.arrays, RESAMPLES: USUAL}
    )


def when_nothing_fits(case: Case, sample: Sample) -> str:
    words = f"The definition gives {CaseModel(case).value(sample):.10g}."
    if case.test == "cq":
        words += " The PySATL report's statistic is cq_star."
    return words


def value(
    case: str, x: ArrayLike, conventions: str | Sequence[str] | None = None
) -> float:
    """A case's number by the model, which needs no R.

    Parameters
    ----------
    case
        The id of a built-in case with a model.
    x
        The sample.
    conventions
        None gives the definition, and "ewgof" all that R follows in this case.
        Otherwise the words of a port file's `expected`.

    Returns
    -------
    float
        NaN where the definition has no value.

    Examples
    --------
    >>> import weibull_parity as parity
    >>> x = [45.6, 17.9, 93.1, 33.0, 68.6]
    >>> round(parity.value("weibull/rsb", x), 4)
    0.0112
    >>> round(parity.value("weibull/rsb", x, conventions="ewgof"), 4)
    4.4898
    """
    found = modelled_case(case)
    model = CaseModel(found)
    given = [conventions] if isinstance(conventions, str) else conventions or ()
    lists = (model.of_r if word.lower() == "ewgof" else [word] for word in given)
    chosen = tuple(dict.fromkeys(word for some in lists for word in some))
    model.validate(chosen, False)
    return model.value(taken(found, user_data("x", x)), chosen)


def explain(case: str, value: str, x: ArrayLike | None = None) -> list[Candidate]:
    """The sets of conventions that give one printed number, simplest first.

    Parameters
    ----------
    case
        The id of a built-in case with a model.
    value
        The number as text, with just the digits that were printed.
    x
        The sample. By default, the 50-value reference sample.

    Returns
    -------
    list of Candidate
        Empty if nothing gives the number. Trust only one that is `convincing`.

    Examples
    --------
    >>> import weibull_parity as parity
    >>> best = parity.explain("weibull/watson/mle", "0.23453")[0]
    >>> best.conventions, best.convincing
    (('unfitted', 'unscaled'), True)
    """
    found = modelled_case(case)
    sample = taken(found, None if x is None else user_data("x", x))
    return printed.explain(found, sample, str(value))
