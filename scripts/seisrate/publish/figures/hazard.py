"""Offset curves, the hanging-wall fits, and ground motion across a fault."""

from collections.abc import Iterator
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd

from seisrate.earth.distances import distance_km
from seisrate.hazard.hanging_wall import hanging_wall_factor
from seisrate.paths import slug
from seisrate.publish.figures.style import BLUE, COLOURS, GREY, MOST_DRAWN, Drawing, logarithmic, panels, short
from seisrate.publish.results import Results


def _offsets(results: Results) -> Iterator[Drawing]:
    for name, curve in list(results["offset_curves"].groupby("source", sort=False))[:MOST_DRAWN]:
        if not (top := curve.annual_rate.max()):
            continue
        figure, (axes,) = panels(height=3.4)
        if (curve.annual_rate_p95 > curve.annual_rate_p05).any():
            axes.fill_between(
                curve.displacement_m,
                curve.annual_rate_p05,
                curve.annual_rate_p95,
                color=BLUE,
                alpha=0.18,
                lw=0,
                label="5% to 95%",
            )
        axes.plot(curve.displacement_m, curve.annual_rate, color=BLUE, label="mean")
        points = results.of("offset", "source", name).query("displacement_m > 0")
        for row in points.itertuples():
            place = row.displacement_m, 1 / row.return_period_years
            axes.plot(*place, "o", color="black", markersize=4)
            axes.annotate(
                f"{row.displacement_m:.2f} m at {row.return_period_years:,.0f} years",
                place,
                (6, 3),
                textcoords="offset points",
            )
        floor = min([top / 300, *(0.5 / points.return_period_years)])
        axes.set(xlabel="Displacement (m)", ylabel="Annual rate of exceedance", title=short(name, 60), xlim=(0.03, 30))
        axes.set(ylim=(floor, 2 * max(top, curve.annual_rate_p95.max())))
        logarithmic(axes, "xy")
        axes.legend(loc="lower left")
        yield Drawing(f"offset-{slug(name)}", figure, "Surface offset at the crossing.", "offset")


def _hanging_wall(results: Results) -> Drawing:
    periods = results["hanging_wall"].period_s.unique()[:MOST_DRAWN]
    figure, axes = panels(len(periods), 4, 2.6, sharex=True, sharey=True)
    for own, period in zip(axes, periods, strict=True):
        terms = results.of("hanging_wall_terms", "period_s", period).query("magnitude == 7 and dip == 45")
        width = terms.width_km.iloc[0]
        rx = np.linspace(0, width * np.cos(np.radians(45)), 50)
        for row in results.of("hanging_wall", "period_s", period).itertuples():
            style = (
                {"color": "black", "label": "central branch"} if row.branch == 3 else {"color": GREY, "linewidth": 0.7}
            )
            own.plot(rx, hanging_wall_factor([row.c1, row.c2, row.c3, row.c4], 7, 45, width, rx), **style)
        for (model, rows), colour in zip(terms.groupby("model"), COLOURS, strict=False):
            own.plot(rows.rx_km, rows.ln_factor, "o", markersize=3, color=colour, label=model)
        own.set(title=f"{period:g} s", xlabel="Rx (km)")
    axes[0].set(ylabel="Hanging-wall factor (ln units)")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    caption = (
        "The three models' hanging-wall terms and the five fitted branches, above an M 7 rupture that dips at 45°."
    )
    return Drawing("hanging-wall", figure, caption, "hanging_wall")


def _profile(rows: pd.DataFrame, entry: dict[str, Any]) -> Drawing:
    """The first choice in `by` sets the colour, and the others the dashes."""
    figure, axes = panels(2, 2, 3.6, sharey=True)
    sites = rows.drop_duplicates("site")
    steps = distance_km(
        sites.longitude[:-1].to_numpy(),
        sites.latitude[:-1].to_numpy(),
        sites.longitude[1:].to_numpy(),
        sites.latitude[1:].to_numpy(),
    )
    along, marker = np.append(0, np.cumsum(steps)), "o" if len(sites) < 12 else ""
    colours, dashes = cycle(COLOURS), cycle(["-", "--", ":", "-."])
    styles: dict[tuple[int, str], str] = {}
    for branch, own in list(rows.query("model == 'mean' and branch != 'mean'").groupby("branch", sort=False))[
        : 2 * MOST_DRAWN
    ]:
        first, _, rest = branch.partition(", ")
        for key, pool in (((0, first), colours), ((1, rest), dashes)):
            styles[key] = styles.get(key) or next(pool)
        axes[0].plot(
            along,
            own.sa_g,
            color=styles[0, first],
            linestyle=styles[1, rest],
            marker=marker,
            markersize=3,
            linewidth=1,
            label=short(branch, 24),
        )
    for (model, own), colour in zip(
        rows.query("model != 'mean' and branch == 'mean'").groupby("model", sort=False), cycle(COLOURS), strict=False
    ):
        axes[1].plot(along, own.sa_g, color=colour, marker=marker, markersize=3, linewidth=1, label=model)
    for own, title in zip(axes, (f"By {', '.join(entry['by'])}" if entry["by"] else "Mean", "By model"), strict=True):
        own.plot(
            along,
            rows.query("model == 'mean' and branch == 'mean'").sa_g,
            color="black",
            marker=marker,
            markersize=3,
            label="mean",
        )
        own.set(title=short(title), xlabel=f"km from {sites.longitude.iloc[0]:g}, {sites.latitude.iloc[0]:g}")
        own.legend(fontsize=7, loc="upper center", ncols=2)
    axes[0].set(ylabel=f"Acceleration at {entry['period_s']:g} s (g)", ylim=(0, 1.3 * rows.sa_g.max() or 1))
    marked = " (rests on placeholders)" * int(rows.note.str.contains("placeholders").any())
    figure.suptitle(f"{short(entry['name'])}: {entry['probability'] * 100:g}% in {entry['years']:g} years{marked}")
    return Drawing(
        f"profile-{slug(entry['name'])}", figure, "Spectral acceleration along the sites.", f"motion {entry['name']}"
    )


def _curves(curves: pd.DataFrame, entry: dict[str, Any]) -> Drawing:
    figure, (axes,) = panels(height=3.4)
    sites, rate = list(curves.groupby("site")), -np.log1p(-entry["probability"]) / entry["years"]
    for (_, own), colour in zip(sites[:: -(-len(sites) // len(COLOURS))], COLOURS, strict=False):
        axes.plot(
            own.sa_g, own.annual_rate, color=colour, label=f"{own.longitude.iloc[0]:.3f}, {own.latitude.iloc[0]:.3f}"
        )
    axes.axhline(rate, color="black", linewidth=0.6)
    axes.set(
        xlabel=f"Acceleration at {entry['period_s']:g} s (g)",
        ylabel="Annual rate of exceedance",
        title=short(entry["name"]),
    )
    axes.set(xlim=(0.005, 10), ylim=(rate / 100, 3 * max(rate, curves.annual_rate.max())))
    logarithmic(axes, "xy")
    axes.legend(loc="lower left")
    caption = "Mean hazard curves at some of the sites. The level line is the chosen probability."
    return Drawing(f"curves-{slug(entry['name'])}", figure, caption, f"motion {entry['name']}")


def hazard_figures(results: Results, settings: dict[str, Any], _: Any) -> Iterator[Drawing]:
    yield from _offsets(results)
    if len(results["hanging_wall"]):
        yield _hanging_wall(results)
    for entry in settings["ground_motion"][:MOST_DRAWN]:
        if (rows := results.of("ground_motion", "name", entry["name"])).site.max() > 1:
            yield _profile(rows, entry)
        yield _curves(
            results.of("hazard_curves", "name", entry["name"]).query("branch == 'mean' and model == 'mean'"), entry
        )
