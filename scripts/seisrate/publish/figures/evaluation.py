"""The counts that each model expects, with their range, against those that were observed."""

from collections.abc import Iterator

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from seisrate.evaluation.findings import main_models_first, model_in_words
from seisrate.paths import slug
from seisrate.publish.figures.style import BLUE, ORANGE, RED, Drawing, band, panels, short
from seisrate.publish.results import ResultTables
from seisrate.recurrence.kinds_of_events import KINDS_IN_WORDS

_MOST_MODELS = 6
_MANY_BINS = 20


def evaluation_figures(results: ResultTables) -> Iterator[Drawing]:
    """Yield a figure for each of the first models. Single zones are only in the tables."""
    counts = main_models_first(results["model_counts"])
    models = list(counts[counts.kind != "zone"].groupby(["kind", "model", "fit"], sort=False))
    for number, ((kind, model, _), rows) in enumerate(models[:_MOST_MODELS], start=1):
        periods = [of_period for _, of_period in rows.groupby("period", sort=False)]
        figure, all_axes = panels(len(periods), columns=2, height=3.1, sharey=True)
        for axes, of_period in zip(all_axes, periods, strict=True):
            _draw(axes, of_period)
        _count_axis(all_axes[0], max(rows.expected_above_high.max(), rows.observed_above.max()))
        all_axes[0].set_ylabel(f"Count at or above M ({KINDS_IN_WORDS[rows.events.iloc[0]]})")
        name = model_in_words(kind, short(model, 40))
        figure.suptitle(name[0].upper() + name[1:], fontsize=10)
        legend: dict[str, Artist] = {}
        for axes in all_axes:
            handles, labels = axes.get_legend_handles_labels()
            legend |= dict(zip(labels, handles, strict=True))
        figure.legend(list(legend.values()), list(legend), loc="outside lower center", ncols=len(legend))
        caption = (
            f"The earthquakes that {model_in_words(kind, model)} expects the catalog to show, and those that it shows. "
            "Each magnitude is counted over its own complete years, so these are counts and not rates. The range "
            "allows for chance and for the uncertainty of the rate. One point in ten should lie outside it, and "
            "neighbouring points do so together. The scale is linear from 0 to 1."
        )
        yield Drawing(f"counts-{number}-{slug(model)}", figure, caption, about=model)


def _draw(axes: Axes, rows: pd.DataFrame) -> None:
    band(axes, rows.m_low, rows.expected_above_low, rows.expected_above_high, "90% range")
    if len(rows) == 1:
        axes.vlines(rows.m_low, rows.expected_above_low, rows.expected_above_high, BLUE, alpha=0.18, linewidth=12)
    axes.plot(rows.m_low, rows.expected_above, color=BLUE, marker="_" if len(rows) == 1 else "", label="expected")
    if rows.kind.iloc[0] == "region":
        on_faults = rows.expected_on_faults[::-1].cumsum()[::-1]
        axes.plot(rows.m_low, on_faults, color=ORANGE, linestyle="--", label="of those, on faults")

    is_inside = rows.observed_above.round().between(rows.expected_above_low, rows.expected_above_high)
    size = 3 if len(rows) > _MANY_BINS else 5
    for shown, marker, colour, label in (
        (rows[is_inside], "o", "black", "observed"),
        (rows[~is_inside], "D", RED, "observed, outside the range"),
    ):
        if len(shown):
            axes.plot(shown.m_low, shown.observed_above, marker, color=colour, markersize=size, label=label)

    first = rows.iloc[0]
    if first.period == "held_out":
        title = f"From {first.learn_end:g} on, which it has not seen"
    else:
        title = "All complete years" + ("" if first.is_independent else ", which it was fitted to")
    axes.set_title(title, fontsize=9)
    axes.set_xlabel("Moment magnitude, M")


def _count_axis(axes: Axes, largest: float) -> None:
    """A count may be 0, which a logarithmic scale cannot show."""
    axes.set_yscale("symlog", linthresh=1, linscale=0.5)
    top = 1.5 * max(largest, 2)
    steps = (1, 3) if top < 1000 else (1,)
    ticks = [0, *(step * 10**power for power in range(8) for step in steps if step * 10**power <= top)]
    axes.set_yticks(ticks, [f"{tick:,}" for tick in ticks])
    axes.yaxis.set_minor_locator(NullLocator())
    axes.set_ylim(-0.2, top)
