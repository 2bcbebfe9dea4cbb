"""For each fit: the recurrence plot, the evidence for its completeness, and its sensitivity."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import special

from seisrate.paths import slug
from seisrate.publish.figures.alternatives import neighbour_figure
from seisrate.publish.figures.completeness import bin_histories, completeness_figure, counts_figure
from seisrate.publish.figures.style import (
    BLUE,
    COLOURS,
    GREY,
    ORANGE,
    Drawing,
    band,
    logarithmic_y,
    panels,
    short,
)
from seisrate.publish.plain_words import counted_words, variant_words
from seisrate.publish.results import ResultTables
from seisrate.publish.zone_table import detailed_fits
from seisrate.recurrence.completeness.gaps import Gaps
from seisrate.recurrence.fitting.rates import quoted_b_sigma
from seisrate.recurrence.fitting.totals import total_rate
from seisrate.recurrence.fitting.weichert import share_above
from seisrate.study.catalog import Simulate

_ONE_SIGMA_TAIL = 0.158655
_Z_90 = 1.645
_CAPTIONS = {
    "recurrence": "Observed and fitted rates of {kind}. The bars are Weichert's one-sigma limits on each bin's count.",
    "completeness": (
        "The times and magnitudes of {kind}, with the starts of the bins, and the magnitudes that the fitted curve "
        "detects half and 95% of the time. "
        "In Stepp's plot a bin is complete for as long as its points follow its line, that of a steady rate."
    ),
    "counts": (
        "The cumulative count of {kind} in every bin, scaled to fill its row. Each panel has its own span of years. "
        "A bin is complete for as long as its count follows the straight line of the steady rate."
    ),
    "depths": "The depths of {kind} in the complete periods, and those of the source that is exported.",
    "sensitivity": "What each method does to b and the rate of {kind}. The bands are the study's 90% intervals.",
}


def recurrence_figures(
    results: ResultTables,
    truth: Simulate | None,
    gaps: Mapping[str, Gaps],
    source_depths_km: Mapping[str, tuple[float, float]],
) -> Iterator[Drawing]:
    """Yield the figures of the `detailed_fits`. `truth` is drawn beside any that is no zone, if there is one."""
    for _, fit in detailed_fits(results["fits"]).iterrows():
        name = fit["fit"]
        rates = results.of("rates", "fit", name)
        periods = results.of("periods", "fit", name)
        proposed = results.of("proposed_completeness", "fit", name)
        mainshocks = results.of("completeness", "fit", name).query("is_own_bin")
        histories = bin_histories(mainshocks, periods, gaps[name])
        depths = results.of("depths", "fit", name)

        figures = {
            "recurrence": recurrence_figure(
                fit, results.of("bins", "fit", name), rates, None if pd.notna(fit.zone) else truth
            ),
            "completeness": completeness_figure(mainshocks, histories, proposed, results.of("detection", "fit", name)),
            "counts": counts_figure(histories, proposed),
        }
        if depths.upper_depth_km.notna().any():
            figures["depths"] = _depths_figure(depths, source_depths_km[name])
        figures["sensitivity"] = _sensitivity_figure(fit, results.of("sensitivity", "fit", name))
        for kind, figure in figures.items():
            figure.suptitle(short(name, 60))
            caption = _CAPTIONS[kind].format(kind=counted_words(rates))
            yield Drawing(f"{kind}-{slug(name)}", figure, f"{name}: {caption[0].lower()}{caption[1:]}", about=name)
    if len(results["varied_distances"]):
        yield neighbour_figure(results["varied_distances"])


def recurrence_figure(fit: pd.Series, bins: pd.DataFrame, rates: pd.DataFrame, truth: Simulate | None = None) -> Figure:
    """Return the observed and the fitted rates of one fit, given its rows of the tables `fits`, `bins` and `rates`."""
    figure, (left, right) = panels(2, columns=2, height=4.0, sharey=True)
    _draw_rates_in_bins(left, bins)
    _draw_rates_above(right, fit, bins, rates, truth)
    left.set_ylabel(f"Annual rate of {counted_words(rates)}")
    logarithmic_y(left)
    for axes in (left, right):
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.16), ncols=2, columnspacing=1)
    return figure


def _draw_rates_in_bins(axes: Axes, bins: pd.DataFrame) -> None:
    edges = [*bins.m_low, bins.m_high.iloc[-1]]
    centre = (bins.m_low + bins.m_high) / 2
    axes.stairs(bins.expected / bins.years, edges, baseline=None, color=BLUE, label="fit")
    plain_rate = (bins["count"] / bins.years).where(bins["count"] > 0)
    axes.plot(centre, plain_rate, "s", markersize=5, markerfacecolor="none", color=ORANGE, label="counts without N*")

    # The Poisson limits on a count, as factors. They are applied to the rate that N* gives.
    count = bins["count"].clip(lower=1)
    low_factor = special.gammaincinv(count, _ONE_SIGMA_TAIL) / count
    high_factor = special.gammaincinv(count + 1, 1 - _ONE_SIGMA_TAIL) / count
    rate = bins.n_star / bins.years
    has_events = bins.n_star > 0
    errors = [(rate * (1 - low_factor))[has_events], (rate * (high_factor - 1))[has_events]]
    axes.errorbar(
        centre[has_events],
        rate[has_events],
        errors,
        fmt="o",
        markersize=3.5,
        color="black",
        linewidth=0.9,
        label="with N*",
    )
    axes.set(xlabel="Magnitude, M", title="In each bin")


def _draw_rates_above(
    axes: Axes, fit: pd.Series, bins: pd.DataFrame, rates: pd.DataFrame, truth: Simulate | None
) -> None:
    magnitude = rates.magnitude
    b_sigma = quoted_b_sigma(fit)
    band(axes, magnitude, rates.annual_rate_low, rates.annual_rate_high, label="90% interval")
    axes.plot(magnitude, rates.annual_rate, color=BLUE, label=f"with N*: b = {fit.b_value:.2f} ± {b_sigma:.2f}")
    if pd.notna(fit.b_value_uncorrected):
        label = f"without: b = {fit.b_value_uncorrected:.2f}"
        axes.plot(magnitude, rates.annual_rate_uncorrected, "--", color=ORANGE, label=label)
    if truth is not None:
        true_rate = truth.annual_rate_m5 * share_above(magnitude.to_numpy(), truth.b_value, 5, truth.m_max)
        true_rate[true_rate <= 0] = np.nan
        axes.plot(
            magnitude,
            true_rate,
            ":",
            color="black",
            label="truth, whole region" + (" (mainshocks)" if fit.events == "all" else ""),
        )

    rate_from_top_down = (bins.n_star / bins.years)[::-1]
    observed_rate_above = rate_from_top_down.cumsum()[::-1]
    has_events = bins.n_star > 0
    axes.plot(bins.m_low[has_events], observed_rate_above[has_events], "o", markersize=3.5, color="black")
    axes.set(xlabel="Magnitude, M", title="At or above M")


def _depths_figure(depths: pd.DataFrame, source_depths_km: tuple[float, float]) -> Figure:
    figure, (axes,) = panels(height=1.9)
    known = depths.dropna()
    thickness = known.lower_depth_km - known.upper_depth_km
    axes.axvspan(*source_depths_km, color=ORANGE, alpha=0.25, linewidth=0, label="the source's depths")
    axes.bar(known.upper_depth_km, known["count"], thickness, align="edge", color=BLUE, label="counted events")
    without_depth = depths["count"].sum() - known["count"].sum()
    axes.set(xlabel=f"Depth (km); {without_depth:,} have none" if without_depth else "Depth (km)", ylabel="Events")
    axes.locator_params(axis="y", integer=True, nbins=4)
    figure.legend(loc="outside right center")
    return figure


def _sensitivity_figure(fit: pd.Series, variants: pd.DataFrame) -> Figure:
    """The first variant is the study's own."""
    figure, (left, right) = panels(2, columns=2, height=4.6, sharey=True)
    kind_numbers, _ = pd.factorize(variants.kind)
    colours = [("black", *COLOURS)[number] for number in kind_numbers]
    rows = range(len(variants))
    for axes, values in ((left, variants.b_value), (right, variants.annual_rate_m5)):
        axes.scatter(values, rows, s=22, c=colours, zorder=3)
        axes.axvline(values.iloc[0], color="black", linewidth=0.6)
        axes.grid(axis="y", color="#eeeeee")
        axes.locator_params(axis="x", nbins=5)

    left.set(xlabel="b")
    right.set(xlabel=f"Annual rate of M ≥ 5\n({counted_words(variants)}{', extrapolated' if fit.m_min > 5 else ''})")

    b_error = _Z_90 * fit.b_sigma_sandwich
    left.axvspan(fit.b_value - b_error, fit.b_value + b_error, color=GREY, alpha=0.2, linewidth=0)
    (rate,), (ln_sigma,) = total_rate(pd.DataFrame([fit]), [5])
    factor = np.exp(_Z_90 * ln_sigma)
    right.axvspan(rate / factor, rate * factor, color=GREY, alpha=0.2, linewidth=0)
    left.set(yticks=rows, yticklabels=variants.variant.map(variant_words), ylim=(len(variants) - 0.5, -0.5))
    return figure
