"""The two small figures that open the report: a map of the whole study, and its rates with their data."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from seisrate.earth.regions import Shape
from seisrate.faults.probabilities.cumulative import region_rates
from seisrate.hazard.curves.levels import poisson_rate
from seisrate.publish.entry_results import EntryResults
from seisrate.publish.figures.fault_totals import STEP, is_interface
from seisrate.publish.figures.maps import MAP_CREDIT, View, draw_outlines, draw_traces, finish_map
from seisrate.publish.figures.observed import cut_bins_sentence, draw_observed, observed_above
from seisrate.publish.figures.style import (
    BLUE,
    COLOURS,
    GREEN,
    Drawing,
    dots,
    logarithmic_x,
    logarithmic_y,
    panels,
    short,
)
from seisrate.publish.plain_words import counted_words, measure_words
from seisrate.publish.results import ResultTables, StoredTables
from seisrate.recurrence.fitting.totals import entry_names, total_rate
from seisrate.recurrence.fitting.weichert import share_above
from seisrate.study.catalog import Simulate
from seisrate.study.study import Study
from seisrate.wording import listed

_WIDTH_INCHES = 4.2
_HEIGHT_INCHES = 3.6
_MOST_ENTRIES = 3
_MOST_EPICENTRES = 20_000
_LARGEST_MARKED = 20
_FEW_SITES = 30
_DECADES_BELOW_THE_DATA = 3
_Z_90 = 1.645


@dataclass(frozen=True)
class StudyOutlines:
    """What the map draws besides the tables."""

    regions: list[Shape]
    """Of the catalog and of the faults."""
    zones: list[Shape]
    """Of the fits, and of `hazard.zones`."""


def overview_figures(study: Study, results: StoredTables, outlines: StudyOutlines) -> Iterator[Drawing]:
    """Yield the map, if anything has a place, and the rates. A study with none of its own gets its hazard curve."""
    has_points = results["declustered"].is_mainshock.any() or len(results["traces"]) or len(results["sites"])
    if has_points or outlines.regions or outlines.zones:
        yield _map(results, outlines)
    if results["fits"].annual_rate.gt(0).any() or len(_active_faults(results)):
        yield _rates(results, study.simulate)
    elif study.hazard and study.hazard.ground_motion:
        shown = EntryResults(study.hazard.ground_motion[0], results)
        curves = shown.rows("hazard_curves", shown.ranked_sites[:1]).query("branch == 'mean' and model == 'mean'")
        if curves.annual_rate.max() > 0:
            yield _hazard_curves(shown, curves)


def _panel() -> tuple[Figure, Axes]:
    figure, (axes,) = panels(height=_HEIGHT_INCHES, width=_WIDTH_INCHES)
    return figure, axes


def _map(results: ResultTables, outlines: StudyOutlines) -> Drawing:
    events = results["declustered"]
    mainshocks = events.loc[events.is_mainshock, ["longitude", "latitude", "magnitude"]]
    drawn = mainshocks.nlargest(_MOST_EPICENTRES, "magnitude")
    traces, sites = results["traces"], results["sites"]
    points = np.concatenate([table[["longitude", "latitude"]].to_numpy(float) for table in (drawn, traces, sites)])
    view = View.around(points, [*outlines.regions, *outlines.zones])

    figure, axes = _panel()
    caption = "The study's area."
    if len(drawn):
        dots(axes, view.longitudes(drawn.longitude), drawn.latitude, "#7fb2d3", "mainshocks", size=1.8)
        largest = drawn[:_LARGEST_MARKED]
        label = f"M ≥ {largest.magnitude.min():g}"
        axes.plot(view.longitudes(largest.longitude), largest.latitude, "o", color=BLUE, markersize=4, label=label)
    if len(drawn) < len(mainshocks):
        caption += f" These are the {len(drawn):,} largest of {len(mainshocks):,} mainshocks."
    draw_outlines(axes, view, outlines.zones, "zones", GREEN)
    draw_outlines(axes, view, outlines.regions, "region", "black", style="--")
    draw_traces(axes, view, traces)
    if len(sites) > _FEW_SITES:
        dots(axes, view.longitudes(sites.longitude), sites.latitude, "black", "sites", size=1)
    elif len(sites):
        longitude = view.longitudes(sites.longitude)
        axes.plot(longitude, sites.latitude, "^", color="black", markeredgecolor="white", label="sites", zorder=6)
    finish_map(axes, view)
    axes.locator_params(nbins=4)
    legend = figure.legend(loc="outside lower center", ncols=3, columnspacing=1)
    for handle in legend.get_lines():
        handle.set_markersize(5)
    return Drawing("map", figure, f"{caption} {MAP_CREDIT}", has_background=len(drawn) > 0)


def _active_faults(results: ResultTables) -> pd.DataFrame:
    parts = results["source_parts"]
    has_magnitudes = parts.source.isin(results["mfds"].query("annual_rate > 0").source)
    return parts[(parts.kind == "fault") & parts.in_region & (parts.annual_rate > 0) & has_magnitudes]


def _rates(results: ResultTables, truth: Simulate | None) -> Drawing:
    figure, axes = _panel()
    fits = results["fits"][results["fits"].annual_rate > 0]
    faults = _active_faults(results)
    sentences = []
    if len(fits):
        sentences.append(_draw_fits(axes, fits, results["bins"]))
    if len(fits) and truth is not None:
        magnitudes = np.arange(fits.m_min.min(), truth.m_max, STEP)
        true_rate = truth.annual_rate_m5 * share_above(magnitudes, truth.b_value, 5, truth.m_max)
        axes.plot(magnitudes, true_rate, ":", color="black", label="true rate of mainshocks")
    if len(faults):
        _draw_faults(axes, results, faults)
        sentences.append("The faults' curve is their summed mean rate.")

    first_rates = [np.nanmax(line.get_ydata()) for line in axes.lines]
    bottom = min(first_rates) / 10**_DECADES_BELOW_THE_DATA
    if len(fits):
        bottom = min(min(first_rates) / 10, 0.03 / results["bins"].years.max())
    axes.set(
        xlabel="Magnitude, M", ylabel="Annual rate at or above M", yscale="log", ylim=(bottom, 3 * max(first_rates))
    )
    logarithmic_y(axes)
    if len(faults) and results["sources"].placeholders.notna().any():
        axes.set_title("The faults rest on placeholders")
    figure.legend(loc="outside lower center", ncols=2, columnspacing=0.8, handlelength=1.6)
    return Drawing("rates", figure, " ".join(sentences), has_background=len(fits) > 0)


def _draw_fits(axes: Axes, fits: pd.DataFrame, bins: pd.DataFrame) -> str:
    """Draw the first entries, each with its zones summed, and return their part of the caption."""
    entries = list(fits.groupby(entry_names(fits), sort=False))
    kinds = list(dict.fromkeys(counted_words(its_fits) for _, its_fits in entries[:_MOST_ENTRIES]))
    cut_bins = ""
    for number, ((entry, its_fits), colour) in enumerate(zip(entries[:_MOST_ENTRIES], COLOURS, strict=False)):
        lowest, highest = its_fits.m_min.max(), its_fits.m_max.max()
        magnitudes = np.linspace(lowest, highest, 100, endpoint=False)
        rate, ln_sigma = total_rate(its_fits, magnitudes)
        factor = np.exp(_Z_90 * ln_sigma)
        label = short(str(entry), 20) + (f"\n({counted_words(its_fits)})" if len(kinds) > 1 else "")
        axes.fill_between(magnitudes, rate / factor, rate * factor, color=colour, alpha=0.18, linewidth=0)
        # Entries often agree, and dashes let the first show through.
        axes.plot(magnitudes, rate, "--" if number else "-", color=colour, linewidth=1.3, label=label)
        observed = observed_above(its_fits, bins)
        draw_observed(axes, observed, colour, zorder=4 - number / 10)
        cut_bins = cut_bins or cut_bins_sentence(observed)
    caption = (
        f"Fitted rates of {listed(kinds, 'or of')}, with 90% bands. Points are observed rates, with one-sigma "
        f"limits.{cut_bins}"
    )
    if len(entries) > _MOST_ENTRIES:
        caption += f" These are the first {_MOST_ENTRIES} of {len(entries)} fits."
    return caption


def _draw_faults(axes: Axes, results: ResultTables, faults: pd.DataFrame) -> None:
    mfds = results["mfds"].query("annual_rate > 0")
    are_interfaces = is_interface(faults, results["sources"])
    for parts, label, style in ((faults[~are_interfaces], "faults", "-"), (faults[are_interfaces], "interfaces", "-.")):
        if len(parts):
            its_bins = mfds[mfds.source.isin(parts.source)]
            magnitudes = np.arange(its_bins.m_low.min() - 0.3, its_bins.m_high.max() + 0.1, STEP)
            rates = region_rates(parts, results["sources"], results["branches"], results["fits"][:0], magnitudes)
            axes.plot(magnitudes, rates.faults, style, color="black", linewidth=1.2, label=label)


def _hazard_curves(shown: EntryResults, curves: pd.DataFrame) -> Drawing:
    figure, axes = _panel()
    chosen_rate = poisson_rate(shown.entry.probability, shown.entry.years)
    bottom = min(chosen_rate, curves.annual_rate.max()) / 100
    for period_s, colour in zip(shown.periods, COLOURS, strict=False):
        curve = curves[(curves.period_s == period_s) & (curves.annual_rate >= bottom)]
        axes.plot(curve.sa_g, curve.annual_rate, color=colour, label=measure_words(period_s))
    axes.axhline(chosen_rate, color="black", linewidth=0.6)
    axes.set(xlabel="Acceleration (g)", ylabel="Annual rate of exceedance")
    logarithmic_x(axes)
    logarithmic_y(axes)
    figure.legend(loc="outside lower center", ncols=2)
    site = shown.site_words(shown.ranked_sites[0])
    caption = f"Mean hazard curves of {shown.entry.name}, at {site}. The level line is {shown.probability_words}."
    return Drawing("hazard", figure, caption, has_background=shown.uses_catalog)
