"""For each fit: the recurrence plot, the evidence for its completeness, and its sensitivity."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from seisrate.earth.time_arrays import decimal_years, ticks
from seisrate.paths import slug
from seisrate.publish.figures.catalog import dots
from seisrate.publish.figures.style import (
    BLUE,
    COLOURS,
    GREEN,
    GREY,
    MOST_DRAWN,
    ORANGE,
    Drawing,
    logarithmic,
    panels,
    short,
)
from seisrate.publish.results import Results
from seisrate.recurrence.weichert import share_above

_ONE_SIGMA = 0.158655


def _recurrence(results: Results, fit: Any, truth: dict[str, float] | None) -> tuple[Any, str]:
    bins, rates = results.of("bins", "fit", fit.fit), results.of("rates", "fit", fit.fit)
    figure, (left, right) = panels(2, 2, 3.8, sharey=True)
    centre, seen = (bins.m_low + bins.m_high) / 2, bins.n_star > 0
    count = bins["count"].clip(lower=1)
    low, high = special.gammaincinv(count, _ONE_SIGMA) / count, special.gammaincinv(count + 1, 1 - _ONE_SIGMA) / count
    rate, plain = bins.n_star / bins.years, (bins["count"] / bins.years).where(bins["count"] > 0)
    left.stairs(bins.expected / bins.years, [*bins.m_low, fit.m_max], baseline=None, color=BLUE, label="fit")
    left.plot(centre, plain, "s", markersize=5, markerfacecolor="none", color=ORANGE, label="counts without N*")
    errors = [(rate * (1 - low))[seen], (rate * (high - 1))[seen]]
    left.errorbar(
        centre[seen], rate[seen], errors, fmt="o", markersize=3.5, color="black", linewidth=0.9, label="with N*"
    )
    right.fill_between(
        rates.magnitude,
        rates.annual_rate_low,
        rates.annual_rate_high,
        color=BLUE,
        alpha=0.18,
        lw=0,
        label="90% interval",
    )
    right.plot(
        rates.magnitude, rates.annual_rate, color=BLUE, label=f"with N*: b = {fit.b_value:.2f} ± {fit.b_sigma:.2f}"
    )
    if pd.notna(fit.b_value_uncorrected):
        right.plot(
            rates.magnitude,
            rates.annual_rate_uncorrected,
            "--",
            color=ORANGE,
            label=f"without: b = {fit.b_value_uncorrected:.2f}",
        )
    if truth:
        above = truth["annual_rate_m5"] * share_above(rates.magnitude.to_numpy(), truth["b_value"], 5, truth["m_max"])
        right.plot(rates.magnitude, np.where(above > 0, above, np.nan), ":", color="black", label="truth, whole region")
    right.plot(bins.m_low[seen], rate[::-1].cumsum()[::-1][seen], "o", markersize=3.5, color="black")
    left.set(xlabel="M", ylabel="Annual rate", title="In each bin")
    right.set(xlabel="M", title="At or above M")
    logarithmic(left)
    left.legend(loc="lower left")
    right.legend(loc="lower left")
    return figure, "Observed and fitted rates. The bars are Weichert's one-sigma limits on each bin's count."


def _steps(axes: Any, periods: pd.DataFrame, starts: pd.Series, **style: Any) -> None:
    edges = np.column_stack([periods.m_low, periods.m_high]).ravel()
    axes.plot([periods.end_year.iloc[0], *np.repeat(starts.to_numpy(), 2)], [edges[0], *edges], **style)


def _stepp(axes: Any, groups: list[tuple[Any, np.ndarray]], end: float) -> None:
    for (row, years), colour in zip(groups, COLOURS, strict=False):
        span = np.geomspace(max((end - years.min()) / 100, 1e-3), end - years.min() + 1e-3, 30)
        count = len(years) - np.searchsorted(years, end - span)
        axes.plot(
            span[count > 0],
            np.sqrt(count[count > 0]) / span[count > 0],
            ".",
            color=colour,
            markersize=4,
            label=f"from M {row.m_low:g}",
        )
        if rate := (years >= row.start_year).sum() / row.years:
            axes.plot(span, np.sqrt(rate / span), color=colour, linewidth=0.7)
    axes.set(xlabel="Years back from the end", ylabel="Standard error of the annual rate", title="Stepp's plot")
    logarithmic(axes, "xy")
    axes.legend(ncols=2, fontsize=7, handletextpad=0, columnspacing=0.5)


def _completeness(results: Results, name: str) -> Iterator[tuple[str, Any, str]]:
    periods, proposed = results.of("periods", "fit", name), results.of("proposed_completeness", "fit", name)
    events = results.of("completeness", "fit", name).query("is_own_bin")
    years, end = decimal_years(ticks(events.time)), periods.end_year.iloc[0]
    groups = [(row, np.sort(years[(events.m_low == row.m_low) & (years < end)])) for row in periods.itertuples()]
    groups = [group for group in groups if len(group[1]) >= 3]
    groups = groups[:: -(-len(groups) // len(COLOURS)) or 1]
    figure, axes = panels(2 if groups else 1, 2, 3.6)
    for rows, colour, label in ((~events.is_complete, GREY, "not counted"), (events.is_complete, BLUE, "counted")):
        dots(axes[0], years[rows], events.magnitude[rows], colour, label, 2.8)
    _steps(axes[0], periods, periods.start_year, color="black", linewidth=1, label="in use")
    _steps(axes[0], periods, proposed.start_year, color=GREEN, linestyle="--", linewidth=1, label="proposed")
    axes[0].set(xlabel="Year", ylabel="M", title="Completeness steps")
    axes[0].legend(loc="upper right", ncols=2, fontsize=7, columnspacing=0.8, frameon=True, edgecolor="none")
    if groups:
        _stepp(axes[1], groups, end)
    yield (
        "completeness",
        figure,
        (
            "Mainshocks with the completeness steps. In Stepp's plot a bin is complete for as long as its "
            "points follow the line "
            "of a steady rate."
        ),
    )
    if groups:
        figure, axes = panels(len(groups), 3, 2.1, sharex=True)
        for own, (row, times) in zip(axes, groups, strict=True):
            every = -(-len(times) // 1000)
            own.step(
                [times[0], *times[::every], end],
                [0, *range(1, len(times) + 1, every), len(times)],
                where="post",
                color=BLUE,
            )
            own.axvline(row.start_year, color="black", linewidth=1)
            found = proposed[proposed.m_low == row.m_low].iloc[0]
            own.axvline(found.start_year, color=GREEN, linestyle="--", linewidth=1)
            if pd.notna(found.start_year_low):
                own.axvspan(found.start_year_low, found.start_year_high, color=GREEN, alpha=0.15, linewidth=0)
            own.set(title=f"M {row.m_low:g} to {row.m_high:g}", ylim=(0, None))
            own.locator_params(axis="y", integer=True, nbins=5)
        figure.supxlabel("Year", fontsize=9)
        figure.supylabel("Cumulative count", fontsize=9)
        yield (
            "counts",
            figure,
            (
                "Cumulative counts by bin, straight where a bin is complete. "
                "The solid line is the start in use; the dashed "
                "one is the proposed start, with its 90% range."
            ),
        )


def _sensitivity(rows: pd.DataFrame, fit: Any, rates: pd.DataFrame) -> tuple[Any, str]:
    figure, axes = panels(2, 2, 3.8, sharey=True)
    colours = [("black", *COLOURS)[code] for code in pd.factorize(rows.kind)[0]]
    for own, column, label in zip(axes, ("b_value", "annual_rate_m5"), ("b", "Annual rate of M ≥ 5"), strict=True):
        own.scatter(rows[column], range(len(rows)), 22, colours, zorder=3)
        own.axvline(rows[column].iloc[0], color="black", linewidth=0.6)
        own.grid(axis="y", color="#eeeeee")
        own.set(xlabel=label)
        own.locator_params(axis="x", nbins=5)
    axes[0].axvspan(
        *(fit.b_value + 1.645 * fit.b_sigma_sandwich * np.array([-1, 1])), color=GREY, alpha=0.2, linewidth=0
    )
    for row in rates[rates.magnitude == 5].itertuples():
        axes[1].axvspan(row.annual_rate_low, row.annual_rate_high, color=GREY, alpha=0.2, linewidth=0)
    axes[0].set(yticks=range(len(rows)), yticklabels=rows.variant, ylim=(len(rows) - 0.5, -0.5))
    return figure, "What each choice of method does. The bands are the study's own 90% intervals."


def recurrence_figures(results: Results, settings: dict[str, Any], _: Any) -> Iterator[Drawing]:
    for fit in results["fits"][:MOST_DRAWN].itertuples():
        name = fit.fit
        varied = _sensitivity(results.of("sensitivity", "fit", name), fit, results.of("rates", "fit", name))
        drawn = [
            ("recurrence", *_recurrence(results, fit, settings["truth"])),
            *_completeness(results, name),
            ("sensitivity", *varied),
        ]
        for kind, figure, caption in drawn:
            figure.suptitle(short(name, 60))
            yield Drawing(f"{kind}-{slug(name)}", figure, caption, name)
