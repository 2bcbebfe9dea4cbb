"""The style of faulting and the rake, each of which implies the other."""

import math

from seisrate.errors import InputError

_RAKE_OF_STYLE = {"strike_slip": 0.0, "normal": -90.0, "reverse": 90.0}


def style_of_rake(rake: float) -> str:
    """Return the style of a rake from -180 to 180 degrees. A rake within 45 degrees of the dip is dip slip.

    >>> style_of_rake(-45), style_of_rake(90), style_of_rake(170)
    ('normal', 'reverse', 'strike_slip')
    """
    if not 45 <= abs(rake) <= 135:
        return "strike_slip"
    return "reverse" if rake > 0 else "normal"


def _style_fits_rake(style: str, rake: float) -> bool:
    """An oblique rake, 30 to 60 degrees from the dip, fits strike slip as well as its own sense of dip slip."""
    implied = style_of_rake(rake)
    if style == implied:
        return True
    degrees_from_dip = abs(abs(rake) - 90)
    is_oblique = 30 <= degrees_from_dip <= 60
    return is_oblique and "strike_slip" in (style, implied)


def style_and_rake(style: str | None, rake: float | None) -> tuple[str | None, float]:
    """Return the style and the rake, with either filled in from the other. With neither, they are None and NaN.

    >>> style_and_rake("normal", None), style_and_rake(None, 270.0)
    (('normal', -90.0), ('normal', -90.0))
    """
    if rake is None:
        return style, math.nan if style is None else _RAKE_OF_STYLE[style]
    if rake > 180:
        rake -= 360
    if style is None:
        return style_of_rake(rake), rake
    if not _style_fits_rake(style, rake):
        raise InputError(
            f"rake: {rake:g} is {style_of_rake(rake)}, but `style` is {style}. Correct one, or give only `rake`."
        )
    return style, rake
