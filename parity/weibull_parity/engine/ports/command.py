"""A port in any language: a program that reads and prints a line of JSON a sample."""

import ast
import json
import math
from collections.abc import Generator, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from ..cases.port import PortCase
from ..cases.sample import Sample
from ..files import parse_json
from ..process import child
from ..process.child import Child, Stopped
from ..process.pool import Pool
from ..values.plain_json import to_plain_json
from ..values.result import Result
from .expressions import describe, set_up
from .outputs import Outputs, Unusable


def inputs_of(port_case: PortCase, sample: Sample) -> dict[str, Any]:
    arguments = port_case.case.arguments(sample)
    given = {name: to_plain_json(value) for name, value in arguments.items()}
    given |= {k: ast.literal_eval(code) for k, code in port_case.constants.items()}
    return {name: given[name] for name in port_case.input_order or given}


def command_line(port_case: PortCase, sample: Sample) -> str:
    """What a command reads for one sample: its one input, or a list of them."""
    given = list(inputs_of(port_case, sample).values())
    return json.dumps(given[0] if len(given) == 1 else given)


def command_results(
    port_case: PortCase, samples: Sequence[Sample], folder: Path | None, pool: Pool
) -> Generator[Result, None, None]:
    """All lines go in at once and the input then ends, so a program that buffers its
    output works as well as one that answers line by line."""
    reader = _Reader(port_case, samples[0])
    with closing(pool.adopt(Child.command(port_case.command, folder))) as program:
        lines = (command_line(port_case, sample) + "\n" for sample in samples)
        program.send("".join(lines), len(samples), last=True)
        for place, sample in enumerate(samples, 1):
            startup = child.STARTUP_SECONDS if place == 1 else 0
            result = reader.result(program.read(startup + port_case.timeout), sample)
            if place == len(samples) and not result.crash:
                _check_ending(program, port_case.timeout)
            yield result


def _check_ending(program: Child, timeout: float) -> None:
    """A command can also fail after its last answer."""
    try:
        extra = program.read(timeout).strip()[:200]
    except Stopped as stopped:
        if program.process.poll() == 0:
            return
        ending = str(stopped).replace(" without an answer", "")
        raise Stopped(f"{ending}, at the end") from None
    raise Stopped(f"printed more lines than it was given: {extra!r}")


class _Reader:
    def __init__(self, port_case: PortCase, first: Sample):
        self._port_case = port_case
        self._outputs = Outputs(port_case.places, bool(port_case.case.model))
        self._has_code = any(place.code for place in port_case.places)
        where = port_case.heading
        self._names = set_up(port_case.setup if self._has_code else "", where)
        self._outputs.check_names(self._names, inputs_of(port_case, first), where)

    def result(self, line: str, sample: Sample) -> Result:
        text = line.strip()
        try:
            return self._parsed(text, sample)
        except (ValueError, Unusable):
            problem = "which is not a number"
        except (LookupError, TypeError, AttributeError) as error:
            problem = f"which lacks an output ({describe(error)})"
        return Result(crash=f"printed {text[:200]!r}, {problem}")

    def _parsed(self, text: str, sample: Sample) -> Result:
        is_json = text.startswith(("[", "{", '"')) or text in ("null", "true", "false")
        answer = parse_json(text) if is_json else float(text)
        warnings: tuple[str, ...] = ()
        if (
            self._port_case.warnings
            and isinstance(answer, dict)
            and "warning" in answer
        ):
            answer, warnings = answer["result"], (str(answer["warning"]),)
        if answer is None:
            return Result(error="answered null", refused=True, warnings=warnings)
        names = dict(self._names)
        if self._has_code:
            names |= inputs_of(self._port_case, sample)
        if self._port_case.case.model:
            answer = _with_nan_for_null(answer)
        return Result(self._outputs(answer, names), warnings=warnings)


def _with_nan_for_null(answer: Any) -> Any:
    if isinstance(answer, dict):
        return {k: math.nan if item is None else item for k, item in answer.items()}
    if isinstance(answer, list):
        return [math.nan if item is None else item for item in answer]
    return answer
