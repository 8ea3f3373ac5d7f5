"""Two results of one sample become a comparison for each output."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..cases.port import PortCase
from ..cases.sample import Sample
from ..r.reference import Noise
from ..values.result import Result
from ..values.tolerance import Tolerance
from ..values.value import ERROR_CLASS, Opaque, Value, size_of, vectors_in
from .comparison import Comparison
from .difference import Difference, any_number, difference, of_numbers

# Gives R's noise on this sample, once a difference shows that it is needed.
MeasureNoise = Callable[[Difference], Noise | None]


def compare(
    port_case: PortCase,
    sample: Sample,
    from_port: Result,
    from_r: Result,
    strict: bool = False,
    measure_noise: MeasureNoise | None = None,
) -> list[Comparison]:
    """Without `measure_noise`, the tolerance's absolute part stands in for it."""
    case, answered = port_case.case, bool(from_r.values)
    if case.model:
        found = of_numbers(from_port.number, from_r.number, case.tolerance)
        given = from_port, from_r, found, answered, strict
        return [Comparison(port_case, sample, case.compared[0], *given)]
    port_said, r_said = replace(from_port, values=()), replace(from_r, values=())
    comparisons, noise = [], None
    for place, output in enumerate(case.compared):
        tolerance, said = case.tolerance_of(output), port_said
        port = from_port.values[place] if from_port.values else None
        r = from_r.values[place] if answered else None
        if isinstance(port, Opaque) and port.kind == ERROR_CLASS:
            said = _raised(port)
        if said.error or said.crash or not answered:
            found = _without_a_counterpart(port, r, tolerance)
        else:
            none = np.zeros(size_of(r)) if measure_noise else None
            found = difference(port, r, output, tolerance, none, case.simulated)
            if measure_noise and not (found.agrees or found.misshapen or from_r.random):
                if noise := noise or measure_noise(found):
                    found = difference(port, r, output, tolerance, noise[place])
        given = said, r_said, found, answered, strict
        comparisons.append(Comparison(port_case, sample, output, *given))
    return comparisons


def _raised(error: Opaque) -> Result:
    kind = error.text.partition(":")[0]
    return Result(
        error=f"raised {error.text}", raised=(kind,), refused=kind == "ValueError"
    )


def _without_a_counterpart(port: Value, r: Value, tolerance: Tolerance) -> Difference:
    found = of_numbers(any_number(port), any_number(r), tolerance)
    has_text = any(vector.is_text for vector in vectors_in(r))
    return replace(found, firmest=None, size=0, has_text=has_text)
