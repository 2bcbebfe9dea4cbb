"""The fault sources' rates and magnitude distributions."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from seisrate.publish.figures.style import BLUE, GREY, Drawing, logarithmic_x, logarithmic_y, panels, short
from seisrate.publish.results import Results

MOST_SOURCES = 48
_SOURCES_TO_A_FIGURE = 16


def fault_figures(results: Results) -> Iterator[Drawing]:
    """Yield the rates of the most active sources, and then their distributions."""
    mfds = results["mfds"]
    sources = results["sources"].query("annual_rate > 0").nlargest(MOST_SOURCES, "annual_rate").sort_index()
    if len(sources):
        yield _rates(sources)
    sources = sources[sources.source.isin(mfds.source)]
    for number, first in enumerate(range(0, len(sources), _SOURCES_TO_A_FIGURE), start=1):
        yield _distributions(sources[first : first + _SOURCES_TO_A_FIGURE], mfds, number)


def _labels(sources: pd.DataFrame, width: int) -> list[str]:
    labels = []
    for name, placeholders in zip(sources.source, sources.placeholders, strict=True):
        mark = " †" if pd.notna(placeholders) else ""
        labels.append(short(name, width) + mark)
    return labels


def _explain_mark(figure: Figure, sources: pd.DataFrame) -> None:
    if sources.placeholders.notna().any():
        figure.suptitle("† rests on placeholders", fontsize=8, x=0.99, horizontalalignment="right")


def _rates(sources: pd.DataFrame) -> Drawing:
    figure, (axes,) = panels(height=0.9 + 0.2 * len(sources))
    rows = np.arange(len(sources))
    floor = sources.annual_rate.min() / 10  # A logarithmic axis cannot show 0.
    low = sources.annual_rate_p05.clip(lower=floor)
    high = sources.annual_rate_p95.clip(lower=floor)
    axes.hlines(rows, low, high, GREY, linewidth=3)
    axes.plot(sources.annual_rate, rows, "o", color=BLUE, markersize=5)
    axes.set(yticks=rows, yticklabels=_labels(sources, 36), ylim=(len(sources) - 0.4, -0.6), xlabel="Annual rate")
    logarithmic_x(axes)
    _explain_mark(figure, sources)
    caption = "Each source's mean rate, and its 5% to 95% range. A range that reaches 0 is cut off at the left."
    return Drawing("rates", figure, caption)


def _distributions(sources: pd.DataFrame, mfds: pd.DataFrame, number: int) -> Drawing:
    height = 1.55 if len(sources) > 4 else 2.4
    figure, all_axes = panels(len(sources), columns=4, height=height, sharex=True, sharey=True)
    mfds = mfds[mfds.source.isin(sources.source)]
    floor = mfds.annual_rate[mfds.annual_rate > 0].min() / 3
    for axes, name, label in zip(all_axes, sources.source, _labels(sources, 24), strict=True):
        bins = mfds[mfds.source == name]
        edges = [*bins.m_low, bins.m_high.iloc[-1]]
        axes.stairs(bins.annual_rate.clip(lower=floor), edges, baseline=floor, fill=True, color=BLUE)
        axes.stairs(bins.annual_rate_p95.clip(lower=floor), edges, baseline=floor, color=GREY)
        axes.set_title(label, fontsize=7.5)
        axes.minorticks_off()

    shared_axes = all_axes[0]
    logarithmic_y(shared_axes)
    shared_axes.minorticks_off()
    shared_axes.set(ylim=(floor, None), xlim=(mfds.m_low.min() - 0.2, mfds.m_high.max() + 0.2))
    figure.supxlabel("M", fontsize=9)
    figure.supylabel("Annual rate in each bin", fontsize=9)
    _explain_mark(figure, sources)
    caption = "Magnitude distributions: the mean over the tree, and its 95% fractile in outline."
    return Drawing(f"distributions-{number}", figure, caption)
