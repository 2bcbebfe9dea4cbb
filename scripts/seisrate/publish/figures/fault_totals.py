"""The faults' and the background's cumulative rates together, against the observed ones."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from seisrate.arrays import Array
from seisrate.faults.probabilities.cumulative import RegionRates, region_rates
from seisrate.publish.figures.observed import cut_bins_sentence, draw_observed, observed_above
from seisrate.publish.figures.style import BLUE, COLOURS, GREY, Drawing, logarithmic_y, panels, short
from seisrate.publish.fit_areas import fit_outlines
from seisrate.publish.plain_words import counted_words
from seisrate.publish.results import ResultTables
from seisrate.recurrence.zone_rows import fits_in
from seisrate.study.slabs import INTERFACE_REGION

STEP = 0.02
_MOST_SYSTEMS = 4
_LEAST_RATE_SHOWN = 1e-5
"""As a share of the faults' whole rate."""


def is_interface(parts: pd.DataFrame, sources: pd.DataFrame) -> pd.Series:
    """Return which rows of `source_parts` are subduction interfaces."""
    interfaces = sources.source[sources.slab.notna() | (sources.tectonic_region == INTERFACE_REGION)]
    return (parts.kind == "fault") & parts.source.isin(interfaces)


def totals_figure(results: ResultTables) -> Drawing:
    """Return the rates behind the region's probabilities. The observed ones are those of the background's fit.

    Interfaces whose earthquakes that fit does not count have a panel of their own.
    """
    parts, sources = results["source_parts"], results["sources"]
    background = parts[(parts.kind == "fit") & parts.in_region]
    has_background = len(background) > 0
    fits = results["fits"][results["fits"].fit.isin(background.source)]
    is_apart = is_interface(parts, sources) & parts.in_region & (parts.annual_rate > 0)
    is_apart &= has_background and not _counts_interfaces(results, fits)

    mfds = results["mfds"].query("annual_rate > 0")
    lowest = fits.m_min.max() if len(fits) else min(mfds.m_low.min() - 0.3, 6)
    uncapped = fits[fits.fit.isin(background.source[background.m_high.isna()])]
    highest = max([mfds.m_high.max(), *uncapped.m_max])
    magnitudes = np.arange(lowest, highest + 0.1, STEP)
    rates = region_rates(parts[~is_apart], sources, results["branches"], fits, magnitudes)

    figure, all_axes = panels(2 if is_apart.any() else 1, columns=2, height=4.2, sharey=True)
    axes = all_axes[0]
    caption = "The mean rates that make the region's probabilities."
    if has_background:
        axes.plot(magnitudes, rates.total, color=GREY, linewidth=4, alpha=0.6, label="together")
        axes.plot(magnitudes, rates.background, color=BLUE, label=_background_label(background))
        observed = observed_above(fits, results["bins"])
        draw_observed(axes, observed, "black", "observed")
        caption += (
            f" The background is of {counted_words(fits)}. The points are its observed rates, corrected by N*, with "
            f"one-sigma limits on their number.{cut_bins_sentence(observed)}"
        )
    _draw_faults(axes, magnitudes, rates, "other faults" if is_apart.any() else "all faults")
    axes.set_ylabel("Annual rate at or above M")
    on_faults = rates.faults
    if is_apart.any():
        interfaces = region_rates(parts[is_apart], sources, results["branches"], fits[:0], magnitudes)
        _draw_faults(all_axes[1], magnitudes, interfaces, "all interfaces")
        on_faults = on_faults + interfaces.faults
        axes.set_title("Without the interfaces")
        all_axes[1].set_title("Subduction interfaces")
        caption += " It counts no earthquake of an interface, so those stand apart. The region has the sum of both."
        for each in all_axes:
            each.legend(loc="upper center", bbox_to_anchor=(0.5, -0.16))
    else:
        figure.legend(loc="outside lower center", ncols=3)

    if on_faults[0] > 0:
        axes.set_yscale("log")
        axes.set_ylim(bottom=max(on_faults[on_faults > 0].min() / 3, _LEAST_RATE_SHOWN * on_faults[0]))
        logarithmic_y(axes)
    if sources.placeholders.notna().any():
        figure.suptitle("Rests on placeholders", fontsize=10)
    return Drawing("totals", figure, caption, has_background=has_background)


def _counts_interfaces(results: ResultTables, fits: pd.DataFrame) -> bool:
    its_fits = [fit for fit in fits_in(results["zones"]) if fit.name in set(fits.fit)]
    return any(outlined.counts_class("interface", None) for outlined in fit_outlines(its_fits, None))


def _draw_faults(axes: Axes, magnitudes: Array, rates: RegionRates, label: str) -> None:
    if rates.faults[0] > 0:
        axes.plot(magnitudes, rates.faults, color="black", label=label)
    most_active = sorted(rates.systems, key=lambda name: -rates.systems[name][0])[:_MOST_SYSTEMS]
    for name, colour in zip(most_active, COLOURS[1:], strict=False):
        axes.plot(magnitudes, rates.systems[name], "--", color=colour, label=f"of which {short(name, 24)}")
    axes.set_xlabel("Magnitude, M")


def _background_label(parts: pd.DataFrame) -> str:
    if parts.m_high.isna().all():
        return "background"
    if parts.m_high.isna().any():
        return f"background, below M {parts.m_high.max():g} near the faults"
    return f"background, below M {parts.m_high.max():g}"
