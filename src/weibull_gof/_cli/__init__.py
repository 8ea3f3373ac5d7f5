"""The `weibull-gof` command. Each subcommand has a module of its own."""

import io
import sys
from typing import Any

import click

from .. import __version__
from .._shared.errors import InputError
from .._shared.extras import MissingExtra
from . import fit, listing, plot, study, test
from .common import printable
from .flags import in_flags


class _Refusal(click.ClickException):
    """Bad input or usage: one message on standard error, and exit status 2."""

    exit_code = 2

    def format_message(self) -> str:
        return "\n".join(map(printable, self.message.split("\n")))


class _Commands(click.Group):
    """Keeps its commands in order, and words the errors that a user can mend."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        # A name that the terminal's encoding lacks must not cost the result.
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
        try:
            return super().invoke(ctx)
        except (InputError, MissingExtra) as error:
            raise _Refusal(in_flags(error)) from None
        except BrokenPipeError:
            raise  # Click ends quietly when the reader of a pipe has left
        except OSError as error:
            where = f"{error.filename}: " if error.filename else ""
            raise _Refusal(f"{where}{error.strerror or error}.") from None
        except MemoryError:
            raise _Refusal("Out of memory. Use fewer resamples or less data.") from None


@click.group(
    "weibull-gof",
    cls=_Commands,
    commands=[test.command, fit.command, plot.command, study.command, listing.command],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 88},
)
@click.version_option(__version__, prog_name="weibull-gof")
def main() -> None:
    """Test, fit and plot lifetimes against the Weibull distribution and its relatives.

    \b
    Examples:
      weibull-gof test lives.csv
      weibull-gof fit lives.csv --column hours
      weibull-gof plot lives.csv --out lives.png

    The exit status is 0 whatever a test concludes, and 2 for bad input.
    """
