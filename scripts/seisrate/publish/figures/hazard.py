"""Offset curves, the hanging-wall fits, and ground motion across a fault."""

import math
from collections.abc import Iterator, Sequence
from itertools import cycle, islice

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from seisrate.arrays import Array
from seisrate.earth.distances import distance_km
from seisrate.hazard.curves.levels import poisson_rate
from seisrate.hazard.hanging_wall import hanging_wall_factor
from seisrate.hazard.sources.selection import PLACEHOLDER_NOTE
from seisrate.paths import slug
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
from seisrate.publish.plain_words import node_words
from seisrate.publish.results import ResultTables
from seisrate.study.hazard import GroundMotion
from seisrate.wording import years

_SHOWN_MAGNITUDE = 7
_SHOWN_DIP = 45
_CENTRAL_BRANCH = 3
_MOST_SPLITS = 24
_FEW_SITES = 12
_DASHES = ("-", "--", ":", "-.")


def hazard_figures(results: ResultTables, entries: Sequence[GroundMotion]) -> Iterator[Drawing]:
    """Yield the figures of each kind of hazard that the study has."""
    for name, curve in islice(results["offset_curves"].groupby("source", sort=False), MOST_DRAWN):
        if curve.annual_rate.max() > 0:
            yield _offset(name, curve, results.of("offset", "source", name))
    if len(results["hanging_wall"]):
        yield _hanging_wall(results)
    for entry in entries[:MOST_DRAWN]:
        accelerations = results.of("ground_motion", "name", entry.name)
        if accelerations.site.max() > 1:
            yield _profile(accelerations, entry)
        curves = results.of("hazard_curves", "name", entry.name)
        yield _mean_curves(curves.query("branch == 'mean' and model == 'mean'"), entry)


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
    return Drawing(f"offset-{slug(name)}", figure, "Surface offset at the crossing.", about="offset")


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


def _profile(accelerations: pd.DataFrame, entry: GroundMotion) -> Drawing:
    figure, (left, right) = panels(2, columns=2, height=4.0, sharey=True)
    sites = accelerations.drop_duplicates("site")
    longitude = sites.longitude.to_numpy()
    latitude = sites.latitude.to_numpy()
    steps_km = distance_km(longitude[:-1], latitude[:-1], longitude[1:], latitude[1:])
    along_km = np.append(0, np.cumsum(steps_km))
    marker = "o" if len(sites) < _FEW_SITES else ""

    _draw_splits(left, along_km, accelerations.query("model == 'mean' and branch != 'mean'"), marker)
    by_model = accelerations.query("model != 'mean' and branch == 'mean'").groupby("model", sort=False)
    for (model, rows), colour in zip(by_model, cycle(COLOURS), strict=False):
        right.plot(along_km, rows.sa_g, color=colour, marker=marker, markersize=3, linewidth=1, label=model)

    mean = accelerations.query("model == 'mean' and branch == 'mean'")
    left_title = f"By {', '.join(map(node_words, entry.by))}" if entry.by else "Mean"
    for axes, title in ((left, left_title), (right, "By model")):
        axes.plot(along_km, mean.sa_g, color="black", marker=marker, markersize=3, label="mean")
        axes.set(title=short(title), xlabel=f"km from {longitude[0]:g}, {latitude[0]:g}")
        axes.legend(fontsize=7, loc="upper center", bbox_to_anchor=(0.5, -0.18), ncols=2)
    left.set(ylabel=f"Acceleration at {entry.period_s:g} s (g)", ylim=(0, 1.1 * accelerations.sa_g.max() or 1))

    title = f"{short(entry.name)}: {entry.probability * 100:g}% in {years(entry.years)}"
    if accelerations.note.str.contains(PLACEHOLDER_NOTE).any():
        title += " (rests on placeholders)"
    figure.suptitle(title)
    caption = "Spectral acceleration along the sites."
    return Drawing(f"profile-{slug(entry.name)}", figure, caption, about=f"motion {entry.name}")


def _draw_splits(axes: Axes, along_km: Array, accelerations: pd.DataFrame, marker: str) -> None:
    """The choice of the first key of `by` sets a line's colour, and the other choices its dashes."""
    colours: dict[str, str] = {}
    dashes: dict[str, str] = {}
    for split, rows in islice(accelerations.groupby("branch", sort=False), _MOST_SPLITS):
        first_choice, _, other_choices = split.partition(", ")
        axes.plot(
            along_km,
            rows.sa_g,
            color=colours.setdefault(first_choice, COLOURS[len(colours) % len(COLOURS)]),
            linestyle=dashes.setdefault(other_choices, _DASHES[len(dashes) % len(_DASHES)]),
            marker=marker,
            markersize=3,
            linewidth=1,
            label=short(split.replace("_", " "), 28),
        )


def _mean_curves(curves: pd.DataFrame, entry: GroundMotion) -> Drawing:
    figure, (axes,) = panels(height=3.4)
    by_site = [rows for _, rows in curves.groupby("site")]
    stride = math.ceil(len(by_site) / len(COLOURS))
    for rows, colour in zip(by_site[::stride], COLOURS, strict=False):
        place = f"{rows.longitude.iloc[0]:.3f}, {rows.latitude.iloc[0]:.3f}"
        axes.plot(rows.sa_g, rows.annual_rate, color=colour, label=place)
    chosen_rate = poisson_rate(entry.probability, entry.years)
    axes.axhline(chosen_rate, color="black", linewidth=0.6)

    axes.set(xlabel=f"Acceleration at {entry.period_s:g} s (g)", ylabel="Annual rate of exceedance")
    axes.set(title=short(entry.name))
    axes.set(xlim=(0.005, 10), ylim=(chosen_rate / 100, 3 * max(chosen_rate, curves.annual_rate.max())))
    logarithmic_x(axes)
    logarithmic_y(axes)
    figure.legend(loc="outside right center", title="Site")
    caption = "Mean hazard curves at some of the sites. The level line is the chosen probability."
    return Drawing(f"curves-{slug(entry.name)}", figure, caption, about=f"motion {entry.name}")
