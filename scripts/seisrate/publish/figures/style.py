"""One look for every figure."""

import io
import math
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator
from numpy.typing import ArrayLike

from seisrate.arrays import Array
from seisrate.publish.plain_words import powers_of_ten

# Okabe and Ito's colours, which stay apart for colour-blind readers.
BLUE = "#0072b2"
ORANGE = "#e69f00"
GREEN = "#009e73"
RED = "#d55e00"
PURPLE = "#cc79a7"
SKY = "#56b4e9"
GREY = "#999999"
COLOURS = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY)

MOST_DRAWN = 12
"""Of crossings and of entries. The tables hold all."""

BORDERS_LABEL = "_borders"
"""Marks the lines of political borders, which a study may leave off."""

_WIDTH_INCHES = 7.2
_MANY_DOTS = 30_000
_LOOK = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.titley": 1.0,
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "text.parse_math": False,  # A $ in a user's name for something stays a $.
    "svg.hashsalt": "seisrate",
    "svg.fonttype": "none",
}


@dataclass(frozen=True)
class Drawing:
    """A figure, with the name of its files and its caption."""

    name: str
    figure: Figure
    caption: str
    about: str = ""
    """The fit or other entry that it belongs to."""
    has_background: bool = False
    """Whether a figure of the faults or of hazard shows the catalog too."""


class _ShownFigure(Figure):
    """A figure that a notebook shows although pyplot does not know of it."""

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=110)
        return picture.getvalue()


def look() -> AbstractContextManager[None]:
    """Return a context in which figures take seisrate's look. Matplotlib's own settings come back afterwards."""
    return matplotlib.style.context(_LOOK)


def panels(
    count: int = 1,
    columns: int = 1,
    height: float = 4.2,
    sharex: bool = False,
    sharey: bool = False,
    width: float = _WIDTH_INCHES,
    height_ratios: Sequence[float] | None = None,
) -> tuple[Figure, list[Axes]]:
    """Return a figure, by default as wide as a page, and its `count` panels. `height` is one row's, in inches."""
    columns = min(count, columns)
    rows = math.ceil(count / columns)
    figure = _ShownFigure(figsize=(width, height * rows + 0.3), layout="constrained")
    axes = list(
        figure.subplots(rows, columns, squeeze=False, sharex=sharex, sharey=sharey, height_ratios=height_ratios).ravel()
    )
    for spare in range(count, len(axes)):
        axes[spare].remove()
        axes[spare - columns].tick_params(labelbottom=True)  # The panel above it is now the lowest.
    return figure, axes[:count]


def dots(axes: Axes, x: Array, y: Array, colour: str, label: str | None = None, size: float = 2.2) -> None:
    """Draw a cloud of points. They are pixels even in an SVG, so that a large catalog makes a small file."""
    if len(x) > _MANY_DOTS:
        size *= 0.4
    axes.plot(x, y, "o", markersize=size, markeredgewidth=0, color=colour, label=label, rasterized=True)


def band(axes: Axes, x: ArrayLike, low: ArrayLike, high: ArrayLike, label: str) -> None:
    """Shade the range of uncertainty around a curve."""
    axes.fill_between(x, low, high, color=BLUE, alpha=0.18, linewidth=0, label=label)


def short(name: str, width: int = 40) -> str:
    """Return a user's name for something, fit for a label: printable, and without its middle if it is too long.

    >>> short("Oquirrh-Great Salt Lake", width=12)
    'Oquir…t Lake'
    """
    printable = "".join(letter if letter.isprintable() else " " for letter in name)
    if len(printable) <= width:
        return printable
    return printable[: width // 2 - 1] + "…" + printable[-width // 2 :]


def logarithmic_x(axes: Axes) -> None:
    """Give the x axis a logarithmic scale with plain numbers. Call it after drawing."""
    axes.set_xscale("log")
    _plain_ticks(axes.xaxis, axes.get_xlim())


def logarithmic_y(axes: Axes) -> None:
    """Give the y axis a logarithmic scale with plain numbers. Call it after drawing."""
    axes.set_yscale("log")
    _plain_ticks(axes.yaxis, axes.get_ylim())


def tick_label(value: float) -> str:
    """Return a number for an axis.

    >>> tick_label(0.0002), tick_label(1e-5), tick_label(2e-6)
    ('0.0002', '10⁻⁵', '2×10⁻⁶')
    """
    return powers_of_ten(f"{value:g}").removeprefix("1×")


def _plain_ticks(axis: Axis, limits: tuple[float, float]) -> None:
    """A range of less than two decades gets ticks between the decades."""
    low, high = sorted(limits)
    if high <= 2 * low:
        axis.set_major_locator(LogLocator(subs=range(1, 10)))
    elif high <= 8 * low:
        axis.set_major_locator(LogLocator(subs=(1, 1.5, 2, 3, 5, 7)))
    elif high < 100 * low:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: tick_label(value)))
    axis.set_minor_locator(NullLocator())
