"""What each alternative does to the rate, and the evidence for the nearest-neighbour threshold."""

from collections.abc import Iterator, Sequence

import pandas as pd

from seisrate.paths import slug
from seisrate.publish.figures.style import BLUE, GREY, MOST_DRAWN, ORANGE, Drawing, panels, short
from seisrate.publish.plain_words import counted_words
from seisrate.publish.results import ResultTables


def alternative_figures(results: ResultTables, entries: Sequence[str]) -> Iterator[Drawing]:
    """Yield a figure for each of the first entries of `recurrence`."""
    for entry in entries[:MOST_DRAWN]:
        choices = results.of("choices", "fit", entry)
        own_rate = choices.annual_rate_m5.iloc[0]
        choices = choices.iloc[(choices.annual_rate_m5 - own_rate).abs().argsort(kind="stable")[::-1]]
        figure, (axes,) = panels(height=0.9 + 0.25 * len(choices))
        rows = range(len(choices))
        for at_m5 in results.of("combined_rates", "fit", entry).query("magnitude == 5").itertuples():
            axes.axvspan(at_m5.annual_rate_low, at_m5.annual_rate_high, color=GREY, alpha=0.2, linewidth=0)
        axes.axvline(own_rate, color="black", linewidth=0.6)
        axes.hlines(rows, own_rate, choices.annual_rate_m5, color=BLUE)
        axes.plot(choices.annual_rate_m5, rows, "o", color=BLUE)
        labels = [f"{short(row.alternative, 30)} ({row.weight:.3g})" for row in choices.itertuples()]
        axes.set(yticks=rows, yticklabels=labels, ylim=(len(choices) - 0.5, -0.5))
        axes.set(xlabel=f"Annual rate of M ≥ 5 ({counted_words(choices)})", title=short(entry, 60))
        caption = (
            "The rate under each choice, with its weight. The one that matters most is at the top. The band is the 90% "
            "interval of all the choices together with the counting error."
        )
        yield Drawing(f"choices-{slug(entry)}", figure, caption, about=entry)


def neighbour_figure(histogram: pd.DataFrame) -> Drawing:
    """Return the distribution of nearest-neighbour distances, with its threshold."""
    figure, (axes,) = panels(height=2.6)
    threshold = histogram.log_threshold.iloc[0]
    axes.bar(histogram.log_eta, histogram["count"], width=0.2, color="#cccccc", label="events")
    is_fitted = histogram.clustered.notna().any()
    if is_fitted:
        axes.plot(histogram.log_eta, histogram.clustered, color=ORANGE, label="clustered, fitted")
        axes.plot(histogram.log_eta, histogram.background, color=BLUE, label="background, fitted")
    axes.axvline(threshold, color="black", linestyle="--", label=f"threshold, {threshold:.2f}")
    axes.set(xlabel="log10 η", ylabel="Count")
    figure.legend(loc="outside right center")
    caption = (
        "Each event's distance η to its nearest earlier neighbour, in space, time and magnitude. Declustering by "
        f"nearest neighbours links those to the left of the threshold, which was {'fitted' if is_fitted else 'given'}."
    )
    return Drawing("neighbours", figure, caption, about="/neighbours")
