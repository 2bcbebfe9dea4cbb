"""One site's results against period: the uniform hazard spectrum, and each source's share."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter

from seisrate.publish.entry_results import EntryResults
from seisrate.publish.figures.hazard.entry_style import entry_drawing, rate_words
from seisrate.publish.figures.style import COLOURS, GREY, Drawing, panels, short
from seisrate.publish.plain_words import period_words

_PGA_DRAWN_AT_S = 0.01
_TICKS_S = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10)
_LEAST_SHARE_LABELLED = 0.04


def spectrum_figure(shown: EntryResults, site: int, accelerations: pd.DataFrame) -> Drawing:
    """Return the spectrum of the mean and of each model, given the site's rows of `ground_motion`."""
    figure, (axes,) = panels(height=3.2)
    periods_s = np.array(shown.entry.periods)
    shortest_s = periods_s[periods_s > 0].min()
    positions = np.where(periods_s > 0, periods_s, min(_PGA_DRAWN_AT_S, shortest_s / 2))
    by_model = dict(list(accelerations[accelerations.branch == "mean"].groupby("model", sort=False)))
    axes.plot(
        positions, by_model.pop("mean").sa_g, "o-", color="black", linewidth=2, markersize=4, label="mean", zorder=3
    )
    for (model, rows), colour in zip(by_model.items(), cycle(COLOURS), strict=False):
        axes.plot(positions, rows.sa_g, "o-", color=colour, linewidth=1, markersize=3, label=short(model, 32))

    ticks = {tick: f"{tick:g}" for tick in _TICKS_S if shortest_s <= tick <= periods_s[-1]}
    if len(ticks) < 2:
        ticks = {period_s: f"{period_s:g}" for period_s in (shortest_s, periods_s[-1])}
    if periods_s[0] == 0:
        ticks[positions[0]] = "PGA"
    axes.set(xscale="log", xlabel="Period (s)", ylabel="Spectral acceleration (g)", ylim=(0, None))
    axes.set_xticks(list(ticks), list(ticks.values()))
    axes.minorticks_off()
    figure.legend(loc="outside right center")

    caption = (
        f"The uniform hazard spectrum for {shown.probability_words}, from the mean curves and under each "
        "ground-motion model. Only the dots are computed."
    )
    if shown.sources.tectonic_region.nunique() > 1 and isinstance(shown.entry.models, dict):
        caption += " Under one region's model, the other regions keep the mean of theirs."
    return entry_drawing(shown, "spectrum", figure, caption + shown.sites_left_out("ground_motion"), site)


def leading_sources(shares: pd.DataFrame) -> list[str]:
    """Return as many of a site's sources as there are colours: those with the largest share at any period."""
    by_source = shares.groupby("source", sort=False).agg({"share": "max", "distance_km": "min"})
    ranked = by_source.sort_values(["share", "distance_km"], ascending=[False, True], kind="stable")
    return ranked.index[: len(COLOURS)].tolist()


def shares_figure(shown: EntryResults, site: int, shares: pd.DataFrame, leading: Sequence[str]) -> Drawing:
    """Return a bar for each period, divided among the `leading` sources and the rest."""
    by_period = shares.pivot(index="period_s", columns="source", values="share").fillna(0)
    parts = [(short(source, 30), by_period[source], colour) for source, colour in zip(leading, COLOURS, strict=False)]
    others = by_period.drop(columns=list(leading))
    if len(others.columns):
        parts.append((f"the other {len(others.columns):,}", others.sum(axis=1), GREY))

    figure, (axes,) = panels(height=1.3 + 0.25 * len(by_period))
    rows = np.arange(len(by_period))
    left = np.zeros(len(by_period))
    for _, part, colour in parts:
        axes.barh(rows, part, left=left, color=colour, edgecolor="white", linewidth=0.5)
        for row, share in enumerate(part):
            if share >= _LEAST_SHARE_LABELLED:
                ink = "white" if colour == COLOURS[0] else "black"
                axes.text(left[row] + share / 2, row, f"{share:.0%}", ha="center", va="center", fontsize=7, color=ink)
        left = left + part.to_numpy()
    levels_g = shares.groupby("period_s").sa_g.first()
    labels = [
        f"{period_words(period_s)}, {f'{sa_g:.3g} g' if sa_g else 'not reached'}" for period_s, sa_g in levels_g.items()
    ]
    axes.set(yticks=rows, yticklabels=labels, ylim=(len(rows) - 0.5, -0.5))
    axes.set(xlim=(0, 1), xlabel="Share of the rate of exceedance")
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    patches = [Patch(color=colour) for _, _, colour in parts]
    figure.legend(patches, [label for label, _, _ in parts], loc="outside lower center", ncols=3)

    caption = (
        "Each source's share at each period, of the acceleration whose mean rate of exceedance is "
        f"{rate_words(shares.annual_rate.iloc[0])}."
    )
    if len(others.columns):
        caption += " The smallest are summed; each is in hazard/shares.parquet."
    return entry_drawing(shown, "shares", figure, caption + shown.sites_left_out("shares"), site)
