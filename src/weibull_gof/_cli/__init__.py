"""The `weibull-gof` command. Each subcommand has a module of its own."""

import importlib
import io
import sys
from typing import Any

import click

from .. import __version__
from .common import friendly_errors

_MODULES = {
    "test": "test",
    "fit": "fit",
    "plot": "plot",
    "study": "study",
    "list": "listing",
}


class _Commands(click.Group):
    """Loads a subcommand when it is asked for, so that none pays for another."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, name: str) -> click.Command | None:
        if name not in _MODULES:
            return None
        module = importlib.import_module(f".{_MODULES[name]}", __name__)
        return getattr(module, _MODULES[name])

    def main(self, *args: Any, **kwargs: Any) -> Any:
        # A name that the terminal's encoding lacks must not cost the result.
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
        return super().main(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        with friendly_errors():
            return super().invoke(ctx)


@click.group(
    "weibull-gof",
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 88},
)
@click.version_option(__version__, prog_name="weibull-gof")
def main() -> None:
    """Test, fit and plot lifetimes against the Weibull law and its relatives.

    \b
    Examples:
      weibull-gof test lives.csv
      weibull-gof fit lives.csv --column hours
      weibull-gof plot lives.csv --out lives.png

    The exit status is 0 whatever a test concludes, and 2 for bad input.
    """
