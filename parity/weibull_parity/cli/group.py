"""The group of commands, and what stops one."""

import atexit
import gc
import signal
import sys
from typing import Any

import click

from ..engine.errors import ParityError
from .cases import cases
from .check import check
from .doctor import doctor
from .explain import explain
from .init import init
from .output import say, spell_out_what_cannot_be_encoded
from .record import record
from .why import why


class _Terminated(KeyboardInterrupt):
    """A signal as an exception, which closes the workers on its way out. Hypothesis
    lets an interrupt through, where it would take `SystemExit` for a failing test."""


def _terminate(number: int, frame: object) -> None:
    raise _Terminated(number)


class _Commands(click.Group):
    """Turns whatever stops a command into a message and an exit status."""

    def main(self, *args: Any, **kwargs: Any) -> Any:
        spell_out_what_cannot_be_encoded()
        # A run keeps all its comparisons, so scans for garbage find little.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)  # nor need the last scans be made
        # A worker idles until the thread that feeds it gets a turn beside the judge.
        # NumPy keeps dropping and retaking the lock, which restarts any longer wait.
        sys.setswitchinterval(5e-5)
        return super().main(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        names = [name for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
        previous = {
            number: signal.signal(number, _terminate)
            for number in (getattr(signal, name) for name in names)
            if signal.getsignal(number) != signal.SIG_IGN  # as under nohup
        }
        try:
            return super().invoke(ctx)
        except ParityError as error:
            say(str(error), "FAILED" if error.status == 1 else "Error")
            ctx.exit(error.status)
        except BrokenPipeError:
            raise  # Click ends quietly when the reader of a pipe has left
        except OSError as error:
            where = f"{error.filename}: " if error.filename else ""
            say(f"{where}{error.strerror or error}.", "Error")
            ctx.exit(2)
        except KeyboardInterrupt as stop:
            say("the workers were stopped, and there is no verdict.", "Interrupted")
            ctx.exit(128 + (stop.args[0] if isinstance(stop, _Terminated) else 2))
        finally:
            for number, handler in previous.items():
                signal.signal(number, handler)


@click.group(
    cls=_Commands,
    commands=[why, init, check, explain, record, cases, doctor],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(package_name="weibull-gof")
def main() -> None:
    """Check a port of R's statistics: each number matches, or its cause is named.

    \b
    Examples:
      weibull-parity why --r "sd(x)" --python "x.std()" --input "x=rivers"
      weibull-parity init my_package.weibull
      weibull-parity check --port port.toml --out parity-report
      weibull-parity explain --case weibull/watson/mle --value 0.2345

    Exit status: 0 passed, 1 the gate failed, 2 bad usage or input, 3 the reference
    is unavailable.
    """
