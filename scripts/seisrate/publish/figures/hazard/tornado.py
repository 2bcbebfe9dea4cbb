"""A site's tornado: how far each node of the logic tree moves the acceleration."""

import textwrap

import pandas as pd
from matplotlib.axes import Axes

from seisrate.publish.entry_results import EntryResults
from seisrate.publish.figures.hazard.entry_style import entry_drawing, rate_words
from seisrate.publish.figures.style import BLUE, Drawing, panels, short
from seisrate.publish.plain_words import choice_words, hazard_node_words, measure_words

_MOST_NODES = 10
_LONG_PERIOD_S = 1.0
_ROUNDING_ERROR = 1e-9


def node_ranges(choices: pd.DataFrame) -> pd.DataFrame:
    """Return the lowest and the highest choice of each node that has any width, the widest first.

    `choices` holds the rows of `tornado` for one site and period.
    """
    by_node = choices.groupby("node", sort=False).sa_g
    lowest, highest = choices.loc[by_node.idxmin()], choices.loc[by_node.idxmax()]
    ranges = lowest.merge(highest, on="node", suffixes=("_low", "_high"))
    ranges["width_g"] = ranges.sa_g_high - ranges.sa_g_low
    ranges = ranges[ranges.width_g > _ROUNDING_ERROR * ranges.sa_g_high]
    return ranges.sort_values("width_g", ascending=False, kind="stable", ignore_index=True)


def tornado_figure(shown: EntryResults, site: int, tornado: pd.DataFrame, shares: pd.DataFrame) -> Drawing | None:
    """Return the tornado at the first period and at that nearest to 1 s, or None if no node has any width."""
    first, *later = shown.entry.periods
    periods = [first, *sorted(later, key=lambda period_s: abs(period_s - _LONG_PERIOD_S))[:1]]
    ranges = {period_s: node_ranges(tornado[tornado.period_s == period_s]) for period_s in periods}
    ranges = {period_s: nodes for period_s, nodes in ranges.items() if len(nodes)}
    if not ranges:
        return None

    node_count = max(map(len, ranges.values()))
    figure, all_axes = panels(len(ranges), height=0.7 + 0.3 * min(node_count, _MOST_NODES))
    for axes, (period_s, nodes) in zip(all_axes, ranges.items(), strict=True):
        its_choices = tornado[tornado.period_s == period_s]
        _draw_nodes(axes, nodes[:_MOST_NODES], its_choices)
        mean_g = shares.sa_g[shares.period_s == period_s].iloc[0]
        axes.axvline(mean_g, color="black", linewidth=0.8)
        axes.set_xlabel(f"{measure_words(period_s)} (g); the mean is {mean_g:.3g}")

    caption = (
        f"The tornado: the acceleration that is exceeded at {rate_words(tornado.annual_rate.iloc[0])}, with one node "
        "of the logic tree held at each of its choices and the mean taken over the rest. The widest is at the top. "
        "Each dot is a choice, and those at the ends are named, with their weights in brackets. The line is the mean."
    )
    if tornado.node.nunique() > min(node_count, _MOST_NODES):
        caption += (
            f" Of the {tornado.node.nunique():,} nodes, those that are narrower or have no width are left out; all are "
            "in hazard/tornado.parquet."
        )
    caption += shown.periods_left_out("tornado", list(ranges)) + shown.sites_left_out("tornado")
    return entry_drawing(shown, "tornado", figure, caption, site)


def _draw_nodes(axes: Axes, nodes: pd.DataFrame, choices: pd.DataFrame) -> None:
    rows = range(len(nodes))
    axes.barh(rows, nodes.width_g, left=nodes.sa_g_low, height=0.55, color=BLUE, alpha=0.3)
    for row, node in enumerate(nodes.itertuples()):
        levels_g = choices.sa_g[choices.node == node.node]
        axes.plot(levels_g, [row] * len(levels_g), "o", color=BLUE, markersize=3)
        for choice, weight, level_g, side in (
            (node.choice_low, node.weight_low, node.sa_g_low, -1),
            (node.choice_high, node.weight_high, node.sa_g_high, 1),
        ):
            label = textwrap.fill(f"{short(choice_words(choice), 36)} ({weight:.2g})", 24)
            align = "left" if side > 0 else "right"
            axes.annotate(
                label, (level_g, row), (5 * side, 0), textcoords="offset points", ha=align, va="center", fontsize=7
            )

    lowest_g, highest_g = nodes.sa_g_low.min(), nodes.sa_g_high.max()
    room_g = 0.6 * (highest_g - lowest_g)  # For the names at the ends.
    axes.set(xlim=(lowest_g - room_g, highest_g + room_g), ylim=(len(nodes) - 0.5, -0.5))
    axes.set_xticks([tick for tick in axes.get_xticks() if max(lowest_g - room_g, 0) <= tick <= highest_g + room_g])
    labels = [textwrap.fill(short(hazard_node_words(node), 66), 38) for node in nodes.node]
    axes.set_yticks(rows, labels, fontsize=8)
