"""An axis of calendar years on which a long history leaves room for the instrumental century."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from seisrate.arrays import Array

_LONGEST_EVEN_YEARS = 200
_OFFSET_YEARS = 20
_ROUND_YEARS = (10_000, 1000, 500, 100, 50, 10)
_MOST_STEPS_BACK = 12
_MARGIN = 0.02


def year_label(year: float) -> str:
    """Return a year as it is printed. The year 0 of the tables is 1 BC.

    >>> year_label(1950), year_label(2012.5), year_label(-1999)
    ('1950', '2012.5', '2000 BC')
    """
    return f"{year:.7g}" if year >= 1 else f"{1 - year:.7g} BC"


def even_years(axes: Axes, first_year: float, end_year: float, most_ticks: int = 8) -> None:
    """Give the x axis years of equal width, on which a steady count is a straight line."""
    axes.set_xlim(first_year, end_year)
    years = np.array(MaxNLocator(most_ticks, steps=[1, 2, 5, 10]).tick_values(first_year, end_year))
    years = _round_before_christ(years)
    axes.set_xticks(years[(years >= first_year) & (years <= end_year)])
    axes.xaxis.set_major_formatter(FuncFormatter(lambda year, _: year_label(year)))


def year_axis(axes: Axes, first_year: float, end_year: float, most_ticks: int = 10) -> None:
    """Give the x axis its years. Over more than two centuries they narrow with age:

    x = −ln(end − year + 20 years)
    """
    if end_year - first_year <= _LONGEST_EVEN_YEARS:
        margin = _MARGIN * (end_year - first_year) or 1
        even_years(axes, first_year - margin, end_year + margin, most_ticks)
        axes.set_xlabel("Year")
        return

    def place(year: Array) -> Array:
        return -np.log(np.maximum(end_year - year + _OFFSET_YEARS, 1))

    def year_at(x: Array) -> Array:
        return end_year + _OFFSET_YEARS - np.exp(-x)

    left, right = place(np.array([first_year, end_year]))
    margin = _MARGIN * (right - left)
    axes.set_xscale("function", functions=(place, year_at))
    axes.set_xlim(*year_at(np.array([left - margin, right + margin])))

    ticks: list[float] = []
    for step in _ROUND_YEARS:  # The roundest years have the first claim to the room.
        oldest = max(first_year, end_year - _MOST_STEPS_BACK * step)
        years = np.arange(np.floor(end_year / step) * step, oldest - 1, -step)
        for year in _round_before_christ(years):
            if np.abs(place(np.array(ticks)) - place(year)).min(initial=np.inf) > (right - left) / (most_ticks + 1):
                ticks.append(year)
    axes.set_xticks(sorted(ticks), [year_label(year) for year in sorted(ticks)])
    axes.set_xlabel("Year (narrower with age)")


def _round_before_christ(years: Array) -> Array:
    """Move a tick at −1000 to the year that is called 1000 BC, and one at 0 to AD 1."""
    return np.where(years <= 0, years + 1, years)
