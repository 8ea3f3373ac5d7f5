"""Making axes and saving figures, with no display and no global state."""

import inspect
import io
import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NewType, TypeVar

from .._shared.atomic import write_atomically
from .._shared.errors import InputError
from .._shared.extras import require

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
else:  # Matplotlib is loaded by the first plot
    Axes, Figure = NewType("Axes", object), NewType("Figure", object)

F = TypeVar("F", bound=Callable[..., Axes])

# From the Okabe-Ito palette, which colour-blind readers can tell apart.
DATA, MODEL, GREEN = "#0072b2", "#d55e00", "#009e73"
COLOURS = (DATA, MODEL, GREEN, "#cc79a7", "#e69f00", "#56b4e9", "#999933")
BAND, GRID, MARKS = "#fbe3cf", "#dddddd", "#444444"

_SECTIONS = """
Returns
-------
Axes
    `ax`, or else the axes of a new figure.

References
----------
"""

# Without its date, a file changes only when its picture does.
_METADATA: dict[str, dict[str, Any]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}


def documented(references: str) -> Callable[[F], F]:
    """A decorator that ends a plot's docstring with its Returns and References."""

    def complete(plot: F) -> F:
        plot.__doc__ = f"{inspect.getdoc(plot)}\n{_SECTIONS}{references}"
        return plot

    return complete


def new_figure(width: float = 7.0, height: float = 4.8) -> Figure:
    """A figure of this size in inches, which pyplot knows nothing of."""
    figure = require("matplotlib.figure", "plot", "Plotting")
    return figure.Figure(figsize=(width, height), layout="constrained")


def get_axes(ax: Axes | None = None) -> Axes:
    """`ax`, or the axes of a new figure."""
    return new_figure().add_subplot() if ax is None else ax


def finish(ax: Axes, title: str, **legend: Any) -> Axes:
    """Add the title, a grid behind the data and the legend."""
    ax.set_title(title, **({"size": "medium"} if "\n" in title else {}))
    ax.grid(color=GRID)
    ax.set_axisbelow(True)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(**legend)
    return ax


def literal(text: str) -> str:
    """A user's text as a label: no mathtext, no control characters."""
    return "".join(c if c.isprintable() else " " for c in text).replace("$", r"\$")


def require_savable(path: str | os.PathLike[str]) -> str:
    """The format that `path` names, if it can be drawn. Call it before long work."""
    suffix = Path(path).suffix.lower().lstrip(".")
    if suffix not in _METADATA:
        raise InputError(
            f"Cannot tell the image format of {os.fspath(path)!r}: "
            "end the name in .png, .svg or .pdf."
        )
    require("matplotlib", "plot", "Plotting")
    return suffix


def save(plot: Axes | Figure, path: str | os.PathLike[str]) -> None:
    """Save axes or a figure as PNG, SVG or PDF, by the suffix of `path`.

    An existing file is replaced only once the new one is complete.
    """
    kind = require_savable(path)
    figure: Any = plot.figure
    image = io.BytesIO()
    figure.savefig(image, format=kind, dpi=150, metadata=_METADATA[kind])
    write_atomically(path, image.getvalue())
