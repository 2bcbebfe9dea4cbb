"""The fault sources' rates and magnitude distributions."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from seisrate.publish.figures.style import BLUE, GREY, Drawing, logarithmic, panels, short
from seisrate.publish.results import Results

MOST_SOURCES = 48
_TO_A_FIGURE = 16


def _label(source: Any, width: int) -> str:
    return short(source.source, width) + " †" * pd.notna(source.placeholders)


def _footnote(figure: Any, sources: pd.DataFrame) -> None:
    if sources.placeholders.notna().any():
        figure.suptitle("† rests on placeholders", fontsize=8, x=0.99, horizontalalignment="right")


def _rates(sources: pd.DataFrame) -> Drawing:
    figure, (axes,) = panels(height=0.9 + 0.2 * len(sources))
    place, floor = np.arange(len(sources)), sources.annual_rate.min() / 10
    axes.hlines(
        place, sources.annual_rate_p05.clip(lower=floor), sources.annual_rate_p95.clip(lower=floor), GREY, linewidth=3
    )
    axes.plot(sources.annual_rate, place, "o", color=BLUE, markersize=5)
    axes.set(
        yticks=place, yticklabels=[_label(row, 36) for row in sources.itertuples()], ylim=(len(sources) - 0.4, -0.6)
    )
    axes.set(xlabel="Annual rate")
    logarithmic(axes, "x")
    _footnote(figure, sources)
    return Drawing(
        "rates",
        figure,
        "Each source's mean rate, and its 5% to 95% range. A range that reaches 0 is cut off at the left.",
    )


def _distributions(results: Results, sources: pd.DataFrame, number: int) -> Drawing:
    figure, axes = panels(len(sources), 4, 1.55 if len(sources) > 4 else 2.4, sharex=True, sharey=True)
    shown = results["mfds"][results["mfds"].source.isin(sources.source)]
    floor = shown.annual_rate[shown.annual_rate > 0].min() / 3
    for own, source in zip(axes, sources.itertuples(), strict=True):
        bins = shown[shown.source == source.source]
        edges = [*bins.m_low, bins.m_high.iloc[-1]]
        own.stairs(bins.annual_rate.clip(lower=floor), edges, baseline=floor, fill=True, color=BLUE)
        own.stairs(bins.annual_rate_p95.clip(lower=floor), edges, baseline=floor, color=GREY)
        own.set_title(_label(source, 24), fontsize=7.5)
        own.minorticks_off()
    logarithmic(axes[0])
    axes[0].minorticks_off()
    axes[0].set(ylim=(floor, None), xlim=(shown.m_low.min() - 0.2, shown.m_high.max() + 0.2))
    figure.supxlabel("M", fontsize=9)
    figure.supylabel("Annual rate in each bin", fontsize=9)
    _footnote(figure, sources)
    return Drawing(
        f"distributions-{number}",
        figure,
        "Magnitude distributions: the mean over the tree, and its 95% fractile in outline.",
    )


def fault_figures(results: Results, *_: Any) -> Iterator[Drawing]:
    sources = results["sources"].query("annual_rate > 0").nlargest(MOST_SOURCES, "annual_rate").sort_index()
    if len(sources):
        yield _rates(sources)
    sources = sources[sources.source.isin(results["mfds"].source)]
    for number, first in enumerate(range(0, len(sources), _TO_A_FIGURE), 1):
        yield _distributions(results, sources[first : first + _TO_A_FIGURE], number)
