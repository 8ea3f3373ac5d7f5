"""Judges results that a test states itself, with no process for R or for the port."""

import numpy as np

from weibull_parity.api import port_from
from weibull_parity.engine.cases.sample import PLAIN, Sample
from weibull_parity.engine.judge.case_verdict import case_verdict
from weibull_parity.engine.judge.compare import compare
from weibull_parity.engine.judge.rules import judge
from weibull_parity.engine.values.result import Result
from weibull_parity.engine.values.value import from_numbers

X = [1.0, 2.0, 4.0]


def port_case(id="f", **keys):
    """A user-defined case, unless the id is that of a built-in one."""
    if id == "f":
        keys = {"r": "f(x)", **keys}
    (found,) = port_from({id: {"call": "ported:f", **keys}}).cases.values()
    return found


def result(given):
    if isinstance(given, Result):
        return given
    return Result((from_numbers(np.array(given, float)),))


def raised(kind):
    names = tuple(base.__name__ for base in kind.__mro__)
    return Result(error=f"raised {names[0]}", raised=names, refused=kind is ValueError)


def outcome(case, port, r, x=X, kind=PLAIN, noise=0.0, strict=False):
    def measure(difference):
        return (np.full(difference.size, noise),)

    sample = Sample.of(str(x), kind, x)
    (comparison,) = compare(case, sample, result(port), result(r), strict, measure)
    return judge(comparison)


def verdict(pairs, **keys):
    """On a case with one sample for each pair of the port's result and R's."""
    case = port_case(**keys)
    outcomes = [
        outcome(case, port, r, [1.0, 2.0, 3.0 + place])
        for place, (port, r) in enumerate(pairs)
    ]
    return case_verdict(case, outcomes)
