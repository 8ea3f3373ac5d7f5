"""`weibull-parity explain`."""

import sys
from typing import Any

import click

from ..built_in import Candidate, printed, without_r
from ..engine.report.terminal import table
from ..engine.text import plain, relative
from . import data_options, options
from .output import print_json, progress

_MOST_SHOWN = 8


def _listed(found: list[Candidate]) -> list[str]:
    rows = [
        (
            f"{one.value:.10g}",
            relative(one.chance),
            f"{one.sentence}  [{', '.join(one.conventions)}]",
        )
        for one in found[:_MOST_SHOWN]
    ]
    lines = table([("value", "chance", "the code"), *rows])
    if len(found) > _MOST_SHOWN:
        lines.append(f"and {len(found) - _MOST_SHOWN} more")
    return [f"  {line}" for line in lines]


@click.command()
@click.option(
    "--case", "id", required=True, metavar="ID", help="Such as weibull/watson/mle."
)
@click.option(
    "--value", required=True, help="The number, with just the digits printed."
)
@options.as_json
@data_options.data
def explain(
    id: str, value: str, as_json: bool, data: str | None, reading: dict[str, Any]
) -> None:
    """Find the conventions that give one printed number. R is not needed.

    The sample is the 50-value reference sample unless --data gives another. The
    digits may be rounded or cut off. Exits with 1 if nothing gives the number.
    """
    case = without_r.modelled_case(id)
    sample = without_r.taken(case, data_options.read(data, reading, [case]))
    with progress("Searching"):
        found = printed.explain(case, sample, value)
    subject = f"{value} for {case.id} on {sample.name}"
    if as_json:
        listed = [{**vars(one), "convincing": one.convincing} for one in found]
        print_json({"candidates": listed})
    elif not found:
        advice = without_r.when_nothing_fits(case, sample)
        click.echo(plain(f"No set of conventions gives {subject}. {advice}"))
    else:
        convincing = sum(one.convincing for one in found)
        if convincing == 1:
            lead = f"{case.id} gives {value} on {sample.name} when the code"
            lead += f" {found[0].sentence}."
        elif convincing:
            lead = f"{convincing} causes give {subject}, and it cannot tell them apart."
        else:
            lead = f"No cause is established for {subject}: these could fit by chance."
        lines = [lead, *_listed(found)]
        lines.append(
            "chance: that an unrelated number would be fitted as simply. More digits "
            "lower it, and `check --port` decides on many samples."
        )
        click.echo(plain("\n".join(lines)))
    sys.exit(0 if found else 1)
