"""One look for every figure, and files whose bytes depend only on what is drawn."""

import textwrap
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

BLUE, ORANGE, GREEN, RED, PURPLE, SKY, GREY = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#d55e00",
    "#cc79a7",
    "#56b4e9",
    "#999999",
)
COLOURS = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY)
"""Okabe and Ito's, which stay apart for colour-blind readers."""
MOST_DRAWN = 12
"""Fits, crossings or profiles. The tables hold all."""

matplotlib.rcParams.update(
    {
        "font.size": 9,
        "axes.titlesize": 10,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.formatter.useoffset": False,
        "legend.frameon": False,
        "legend.fontsize": 8,
        "text.parse_math": False,
        "svg.hashsalt": "seisrate",
        "svg.fonttype": "none",
    }
)


@dataclass
class Drawing:
    name: str
    figure: Figure
    caption: str
    about: str = ""
    """The fit or other entry that it belongs to."""


def panels(
    count: int = 1, columns: int = 1, height: float = 4.2, width: float = 7.2, **shared: Any
) -> tuple[Figure, list[Any]]:
    """`height` is of one row."""
    columns = min(count, columns)
    rows = -(-count // columns)
    figure = Figure(figsize=(width, height * rows + 0.3), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **shared).ravel())
    for number, spare in enumerate(axes[count:], count):
        spare.remove()
        axes[number - columns].tick_params(labelbottom=True)
    return figure, axes[:count]


def short(name: str, width: int = 40) -> str:
    plain = "".join(letter if letter.isprintable() else " " for letter in name)
    return plain if len(plain) <= width else plain[: width // 2 - 1] + "…" + plain[-width // 2 :]


def logarithmic(axes: Any, which: str = "y") -> None:
    """Call it after drawing: a short range gets ticks between the decades."""
    for name in which:
        getattr(axes, f"set_{name}scale")("log")
        axis, (low, high) = getattr(axes, f"{name}axis"), sorted(getattr(axes, f"get_{name}lim")())
        if high < 100 * low:
            axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high > 5 * low else range(1, 10)))
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axis.set_minor_formatter(NullFormatter())


def save(drawing: Drawing, folder: Path, is_simulated: bool) -> None:
    figure = drawing.figure
    if is_simulated:
        figure.suptitle(
            textwrap.fill(" ".join(filter(None, [figure.get_suptitle(), "(simulated data)"])), 90), fontsize=10
        )
    with warnings.catch_warnings(action="ignore"):  # Of letters that the font lacks.
        figure.savefig(folder / f"{drawing.name}.png", dpi=150, metadata={"Software": None})
        figure.set_layout_engine("none")
        figure.savefig(folder / f"{drawing.name}.svg", dpi=200, metadata={"Date": None, "Creator": None})
