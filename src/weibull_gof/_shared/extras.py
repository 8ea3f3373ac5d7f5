"""Optional dependencies, and the message for one that is missing."""

import importlib
from types import ModuleType


class MissingExtra(ImportError):
    """An optional dependency is not installed. The message gives the command."""


def require(module: str, extra: str, purpose: str) -> ModuleType:
    """Import `module`, which the extra named `extra` installs."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtra(
            f"{purpose} needs {module.partition('.')[0]}, which could not be imported "
            f"({error}). Install it with: pip install 'weibull-gof[{extra}]'"
        ) from None
