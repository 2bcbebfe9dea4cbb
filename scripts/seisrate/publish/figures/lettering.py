"""Names in scripts that the figures' font cannot write, such as Chinese, Thai or Arabic.

The font is matplotlib's own DejaVu Sans, and never one of the machine's, so that a figure has the same bytes
everywhere. An SVG leaves its text to the program that shows it, and so keeps such a name. A PNG gets a number for it.
"""

import unicodedata
from functools import cache
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

_RIGHT_TO_LEFT = ("R", "AL", "AN")


@cache
def _letters_of_font() -> frozenset[int]:
    return frozenset(FT2Font(str(Path(matplotlib.get_data_path()) / "fonts/ttf/DejaVuSans.ttf")).get_charmap())


def _is_lacking(letter: str) -> bool:
    """The font has Arabic and Hebrew letters, but not every matplotlib joins them and sets them from the right."""
    if letter.isascii():
        return False
    return ord(letter) not in _letters_of_font() or unicodedata.bidirectional(letter) in _RIGHT_TO_LEFT


def with_stand_ins(text: str, stand_ins: dict[str, str]) -> str:
    """Return a text with a number for its part that the font cannot write. A new part is added to `stand_ins`.

    >>> stand_ins = {}
    >>> [with_stand_ins(text, stand_ins) for text in ("of which 山腳斷層 (0.5)", "Αθήνα", "خليج العقبة", "山腳斷層")]
    ['of which [1] (0.5)', 'Αθήνα', '[2]', '[1]']
    """
    lacking = [place for place, letter in enumerate(text) if _is_lacking(letter)]
    if not lacking:
        return text
    first, end = lacking[0], lacking[-1] + 1
    stand_in = stand_ins.setdefault(text[first:end].replace("\n", " "), f"[{len(stand_ins) + 1}]")
    return text[:first] + stand_in + text[end:]


def leave_to_browser(figure: Figure) -> bool:
    """Keep the names that the font cannot write as text in an SVG, and return whether there are any."""
    texts = [text for text in figure.findobj(Text) if any(map(_is_lacking, text.get_text()))]
    for text in texts:
        if text.get_path_effects():  # A halo would turn the letters into outlines of the font's.
            text.set_path_effects([])
            text.set_bbox({"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.5})
    return bool(texts)


def put_stand_ins(figure: Figure) -> dict[str, str]:
    """Put a number in the place of each name that the font cannot write, and return the names by their numbers."""
    stand_ins: dict[str, str] = {}
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            # An axis writes its labels anew whenever it is drawn.
            labels = [label.get_text() for label in axis.get_majorticklabels()]
            new_labels = [with_stand_ins(label, stand_ins) for label in labels]
            if new_labels != labels:
                axis.set_ticks(axis.get_majorticklocs(), new_labels)
    for text in figure.findobj(Text):
        text.set_text(with_stand_ins(text.get_text(), stand_ins))
    return {stand_in: name for name, stand_in in stand_ins.items()}
