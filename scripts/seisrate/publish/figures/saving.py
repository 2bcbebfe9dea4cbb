"""A drawing as PNG and SVG, whose bytes depend only on what is drawn."""

import io
import textwrap
import warnings
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from seisrate.publish.figures.lettering import leave_to_browser, put_stand_ins
from seisrate.publish.figures.style import BORDERS_LABEL, Drawing

_LETTERS_TO_AN_INCH = 12.5


def save(drawing: Drawing, folder: Path, is_simulated: bool, has_borders: bool) -> dict[str, str]:
    """Write a figure as SVG and as PNG. Return the key to any numbers that stand for names in the PNG."""
    figure = drawing.figure
    key = {}
    with warnings.catch_warnings(action="ignore"):  # Of letters that the font lacks.
        _finish(figure, is_simulated, has_borders)
        needs_stand_ins = leave_to_browser(figure)
        (folder / f"{drawing.name}.svg").write_bytes(_svg(figure))
        if needs_stand_ins:
            key = put_stand_ins(figure)
            _lay_out(figure)
        (folder / f"{drawing.name}.png").write_bytes(_png(figure))
    return key


def picture(drawing: Drawing, is_simulated: bool, has_borders: bool = True) -> bytes:
    """Return a figure for a page alone: a PNG, or an SVG if only a browser can write its names."""
    with warnings.catch_warnings(action="ignore"):
        _finish(drawing.figure, is_simulated, has_borders)
        return _svg(drawing.figure) if leave_to_browser(drawing.figure) else _png(drawing.figure)


def _finish(figure: Figure, is_simulated: bool, has_borders: bool) -> None:
    """Every figure passes through here, so that none can miss its mark of simulated data or keep its borders."""
    if is_simulated:
        title = f"{figure.get_suptitle()} (simulated data)".strip()
        figure.suptitle(textwrap.fill(title, round(_LETTERS_TO_AN_INCH * figure.get_figwidth())), fontsize=10)
    if not has_borders:
        for line in [line for axes in figure.axes for line in axes.lines if line.get_label() == BORDERS_LABEL]:
            line.remove()
    _lay_out(figure)


def _lay_out(figure: Figure) -> None:
    """Left to itself, each `savefig` would work out the layout, and draw the figure twice."""
    figure.set_dpi(150)
    ConstrainedLayoutEngine().execute(figure)
    figure.set_layout_engine(None)


def _png(figure: Figure) -> bytes:
    content = io.BytesIO()
    figure.savefig(content, format="png", dpi=150, metadata={"Software": None})
    return content.getvalue()


def _svg(figure: Figure) -> bytes:
    content = io.BytesIO()
    figure.savefig(content, format="svg", dpi=200, metadata={"Date": None, "Creator": None})
    return content.getvalue()
