"""The figures of hazard: offset curves, the hanging-wall fits, and which figures each entry of ground motion gets."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
import pandas as pd

from seisrate.hazard.hanging_wall import hanging_wall_factor
from seisrate.paths import slug
from seisrate.publish.entry_results import EntryResults
from seisrate.publish.figures.hazard.curves import fractiles_figure, sites_figure, sources_figure, spread_sites
from seisrate.publish.figures.hazard.disaggregation import disaggregation_figure
from seisrate.publish.figures.hazard.site_maps import map_figure, profile_figures
from seisrate.publish.figures.hazard.spectra import leading_sources, shares_figure, spectrum_figure
from seisrate.publish.figures.hazard.tornado import tornado_figure
from seisrate.publish.figures.style import (
    BLUE,
    COLOURS,
    GREY,
    MOST_DRAWN,
    Drawing,
    band,
    logarithmic_x,
    logarithmic_y,
    panels,
    short,
)
from seisrate.publish.results import ResultTables, StoredTables
from seisrate.study.hazard import GroundMotion

_SHOWN_MAGNITUDE = 7
_SHOWN_DIP = 45
_CENTRAL_BRANCH = 3


def hazard_figures(results: StoredTables, entries: Sequence[GroundMotion]) -> Iterator[Drawing]:
    """Yield the figures of each kind of hazard that the study has."""
    for name, curve in islice(results["offset_curves"].groupby("source", sort=False), MOST_DRAWN):
        if curve.annual_rate.max() > 0:
            yield _offset(name, curve, results.of("offset", "source", name))
    if len(results["hanging_wall"]):
        yield _hanging_wall(results)
    for entry in entries[:MOST_DRAWN]:
        yield from _entry_figures(EntryResults(entry, results))


def _entry_figures(shown: EntryResults) -> Iterator[Drawing]:
    """Yield the figures of all the sites, and then those of each detailed site that has any hazard."""
    if shown.is_map:
        yield map_figure(shown)
    if shown.is_profile or (isinstance(shown.entry.sites, list) and len(shown.sites) > 1):
        yield from profile_figures(shown)
    sites = spread_sites(shown)  # The detailed sites are among them.
    mean_curves = shown.rows("hazard_curves", sites).query("branch == 'mean' and model == 'mean'")
    if mean_curves.annual_rate.max() > 0:
        yield sites_figure(shown, mean_curves, sites)
    for site in shown.detailed_sites:
        total = mean_curves[mean_curves.site == site]
        if total.annual_rate.max() > 0:
            yield from _site_figures(shown, site, total)


def _site_figures(shown: EntryResults, site: int, total: pd.DataFrame) -> Iterator[Drawing]:
    """A figure that would say nothing is not drawn, such as the shares of one source or the spectrum at one period."""
    entry = shown.entry
    shares = shown.rows("shares", [site])
    leading = leading_sources(shares)
    has_several_sources = len(shown.sources) > 1
    by_source = shown.rows("source_curves", [site] if has_several_sources and entry.source_curves else [])
    if len(by_source):
        yield sources_figure(shown, site, total, by_source, leading)
    if entry.fractiles:
        yield fractiles_figure(shown, site, total, shown.rows("fractiles", [site]))
    if len(entry.periods) > 1:
        accelerations = shown.rows("ground_motion", [site])
        if accelerations.sa_g.max() > 0:
            yield spectrum_figure(shown, site, accelerations)
    if has_several_sources and shares.share.notna().any():
        yield shares_figure(shown, site, shares, leading)
    if entry.disaggregate is not None:
        means = shown.rows("disaggregation_means", [site])
        if len(means):
            yield disaggregation_figure(shown, entry.disaggregate, site, shown.rows("disaggregation", [site]), means)
    if entry.tornado:
        tornado = tornado_figure(shown, site, shown.rows("tornado", [site]), shares)
        if tornado is not None:
            yield tornado


def _offset(name: str, curve: pd.DataFrame, offsets: pd.DataFrame) -> Drawing:
    figure, (axes,) = panels(height=3.4)
    if (curve.annual_rate_p95 > curve.annual_rate_p05).any():
        band(axes, curve.displacement_m, curve.annual_rate_p05, curve.annual_rate_p95, label="5% to 95%")
    axes.plot(curve.displacement_m, curve.annual_rate, color=BLUE, label="mean")

    offsets = offsets[offsets.displacement_m > 0]
    for row in offsets.itertuples():
        point = (row.displacement_m, 1 / row.return_period_years)
        axes.plot(*point, "o", color="black", markersize=4)
        label = f"{row.displacement_m:.2f} m at {row.return_period_years:,.0f} years"
        axes.annotate(label, point, xytext=(6, 3), textcoords="offset points")

    bottom = min([curve.annual_rate.max() / 300, *(0.5 / offsets.return_period_years)])
    top = 2 * max(curve.annual_rate.max(), curve.annual_rate_p95.max())
    axes.set(xlabel="Displacement (m)", ylabel="Annual rate of exceedance", title=short(name, 60))
    axes.set(xlim=(0.03, 30), ylim=(bottom, top))
    logarithmic_x(axes)
    logarithmic_y(axes)
    figure.legend(loc="outside right center")
    return Drawing(f"offset-{slug(name)}", figure, f"Surface offset at the crossing of {name}.", about="offset")


def _hanging_wall(results: ResultTables) -> Drawing:
    periods_s = results["hanging_wall"].period_s.unique()[:MOST_DRAWN]
    figure, all_axes = panels(len(periods_s), columns=4, height=2.6, sharex=True, sharey=True)
    for axes, period_s in zip(all_axes, periods_s, strict=True):
        terms = results.of("hanging_wall_terms", "period_s", period_s)
        terms = terms[(terms.magnitude == _SHOWN_MAGNITUDE) & (terms.dip == _SHOWN_DIP)]
        width_km = terms.width_km.iloc[0]
        rx = np.linspace(0, width_km * np.cos(np.radians(_SHOWN_DIP)), 50)
        for row in results.of("hanging_wall", "period_s", period_s).itertuples():
            factor = hanging_wall_factor([row.c1, row.c2, row.c3, row.c4], _SHOWN_MAGNITUDE, _SHOWN_DIP, width_km, rx)
            if row.branch == _CENTRAL_BRANCH:
                axes.plot(rx, factor, color="black", label="central branch")
            else:
                axes.plot(rx, factor, color=GREY, linewidth=0.7)
        for (model, rows), colour in zip(terms.groupby("model"), COLOURS, strict=False):
            axes.plot(rows.rx_km, rows.ln_factor, "o", markersize=3, color=colour, label=model)
        axes.set(title=f"{period_s:g} s", xlabel="Rx (km)")

    all_axes[0].set(ylabel="Hanging-wall factor (ln units)")
    figure.legend(*all_axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    caption = (
        "The three models' hanging-wall terms and the five fitted branches, above an M 7 rupture that dips at 45°."
    )
    return Drawing("hanging-wall", figure, caption, about="hanging_wall")
