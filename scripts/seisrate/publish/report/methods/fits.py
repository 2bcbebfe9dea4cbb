"""The methods from mainshocks to rates and grids, in sentences that are written from each fit's own settings."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path

from seisrate.publish.fit_areas import FitArea
from seisrate.publish.report.classes import selection_words
from seisrate.publish.report.methods.catalog import year_words
from seisrate.study.catalog import Magnitudes
from seisrate.study.fit_entries import FitEntry
from seisrate.study.grids import Grid
from seisrate.study.resolved_fits import Zone
from seisrate.study.study import Study
from seisrate.wording import listed, some

_MOST_DESCRIBED = 12
_MOST_VARIANTS = 4
_TESTS = (
    "Each model is set against the events of its fit by the number test of Schorlemmer and others (2007), with the "
    "negative binomial of Werner and others (2011), and by the magnitude and spatial tests of Zechar, Gerstenberger "
    "and Rhoades (2010). For the held-out years, b, the rates and the grids are learned again from the earlier events, "
    "and the tests allow for the error of that. The magnitudes, declustering and years of completeness are kept."
)


def fit_methods(study: Study, areas: Sequence[FitArea]) -> dict[str, list[str]]:
    """Return the paragraphs, by their headings."""
    texts = {}
    entries = study.fit_entries()
    if entries:
        paragraphs = [_fitting(study.magnitudes, [area.fit.counts_all_events for area in areas])]
        for entry in entries[:_MOST_DESCRIBED]:
            paragraphs.append(_entry(entry, [area for area in areas if area.fit.entry == entry.name]))
        if len(entries) > _MOST_DESCRIBED:
            paragraphs.append("The other fits' settings are under Inputs and settings.")
        texts["Rates from the catalog"] = [*paragraphs, _cross_checks(entries)]
    if study.grids:
        texts["Smoothed seismicity"] = [_grid(grid) for grid in study.resolved_grids()[:_MOST_DESCRIBED]]
    if entries:
        texts["Tests against history"] = [_TESTS]
    return texts


def _fitting(magnitudes: Magnitudes, counts_all_events: Sequence[bool]) -> str:
    sign = "−" if magnitudes.convention == "observed" else "+"
    subject = "Mainshocks"
    if any(counts_all_events):
        subject = "Earthquakes" if all(counts_all_events) else "Unless a fit counts all earthquakes, mainshocks"
    text = (
        f"{subject} are counted in bins of magnitude, each over the years in which it is complete. "
        f"An earthquake whose magnitude has the error σ counts for N* = exp({sign}β²σ²/2), where β = b ln 10, "
        "after Tinti and Mulargia (1985). The line of Gutenberg and Richter (1944) is fitted to these counts "
        "by the maximum likelihood of Weichert (1980)."
    )
    if any(counts_all_events):
        text += (
            " A fit of all earthquakes counts foreshocks and aftershocks too. They come in clusters, so its errors "
            "take each cluster as one unit, and a probability of at least one earthquake from its rate is too high."
        )
    return text


def _entry(entry: FitEntry, areas: Sequence[FitArea]) -> str:
    """Describe an entry by its fits as they were made, since a zone's attributes go before the entry's keys."""
    fits = [area.fit for area in areas]
    subject = f"The fit {entry.name} runs"
    if entry.zones:
        subject = f"The fits of {entry.name}, one for each zone of {Path(entry.zones.path).name}, run"
    first_edges, maxima = [fit.first_edge for fit in fits], [fit.m_max for fit in fits]
    sentences = [f"{subject} from M {_span(first_edges)} to a maximum magnitude of {_span(maxima)}."]

    if any(area.fit.counts_all_events for area in areas):
        sentences.append("All earthquakes count, dependent or not.")

    all_maxima = [value for area in areas for value, _ in area.fit.maxima]
    if any(len(area.fit.maxima) > 1 for area in areas):
        sentences.append(
            f"That is the heaviest of weighted maxima, which span {_span(all_maxima)}. The others enter only the "
            "area sources of the exported model, and no rate or probability in this report."
        )
    sentences += _by_zone(areas, _completeness, "The years of completeness")
    sentences += _by_zone(areas, _end, "The years in which counting ends")
    sentences += _by_zone(areas, _depths, "The depths that count")
    sentences += _by_zone(areas, _classes, "The tectonic classes that count")
    if entry.gaps:
        gaps = [f"{year_words(gap.start)} to {year_words(gap.end)}" for gap in entry.gaps]
        sentences.append(f"The years {listed(gaps)} are left out, as unrecorded.")
    if entry.rounding == "spread":
        sentences.append("A rounded magnitude is shared among the bins that it may lie in.")
    sentences.append(
        "The b in N* is the fitted one." if entry.n_star_b == "fitted" else f"The b in N* is {entry.n_star_b:g}."
    )
    sentences += _by_zone(areas, _slope, "The values at which b is held")
    if any(isinstance(fit, Zone) and fit.b_group is not None and fit.fixed_b is None for fit in fits):
        sentences.append("The zones of one group share one b, by a joint likelihood, and each has its own rate.")
    return " ".join(sentences)


def _by_zone(areas: Sequence[FitArea], describe: Callable[[FitArea], str], subject: str) -> list[str]:
    """Return one sentence if it holds for all the zones, or else one for each set of zones, if those are few."""
    zones_by_clause = defaultdict(list)
    for area in areas:
        zones_by_clause[describe(area)].append(area.fit.name.removeprefix(f"{area.fit.entry}/"))
    if len(zones_by_clause) > _MOST_VARIANTS:
        return [f"{subject} are stated zone by zone."]
    if len(zones_by_clause) == 1:
        return [f"{clause[0].upper()}{clause[1:]}." for clause in zones_by_clause if clause]
    return [f"In {some(zones, 8)}, {clause}." for clause, zones in zones_by_clause.items() if clause]


def _completeness(area: FitArea) -> str:
    if area.fit.is_estimated:
        return (
            "the years of completeness are estimated, from a detection curve after Ogata and Katsura (1993) and from "
            "the rises in rate, and the intervals hold the spread among an earlier and a later table that fit about "
            "as well"
        )
    starts = [f"M {row.magnitude:g} from {year_words(row.start)}" for row in area.fit.table]
    return f"the catalog is taken as complete for {listed(starts)}"


def _end(area: FitArea) -> str:
    return "" if area.fit.end is None else f"counting ends at {year_words(area.fit.end)}"


def _depths(area: FitArea) -> str:
    left_out = []
    if area.fit.min_depth_km is not None:
        left_out.append(f"shallower than {area.fit.min_depth_km:g} km")
    if area.fit.max_depth_km is not None:
        left_out.append(f"at {area.fit.max_depth_km:g} km or deeper")
    return f"events {listed(left_out)} are left out" if left_out else ""


def _classes(area: FitArea) -> str:
    return f"only {selection_words(area.fit.classes, area.fit.slab)} count" if area.fit.selects_classes else ""


def _slope(area: FitArea) -> str:
    fit = area.fit
    if fit.fixed_b is not None:
        return f"the slope is held at b = {fit.fixed_b:g}"
    if fit.b_prior is not None:
        return f"the slope has a normal prior of b = {fit.b_prior.mean:g} ± {fit.b_prior.sigma:g}"
    return ""


def _span(values: Sequence[float]) -> str:
    if min(values) == max(values):
        return f"{min(values):g}"
    return f"{min(values):g}–{max(values):g}"


def _cross_checks(entries: list[FitEntry]) -> str:
    priors = ", and with a prior as in CEUS-SSC (2012)" if any(entry.m_max_prior for entry in entries) else ""
    return (
        "The cross-checks enter no rate. They are the b-positive of van der Elst (2021); the maximum magnitude by the "
        f"estimators of Kijko (2004){priors}; and years of completeness that the catalog itself proposes, from a "
        "detection curve after Ogata and Katsura (1993), shown beside the plot of Stepp (1972). Each fit is also made "
        "again with other years, and with other declustering: the windows of Gardner and Knopoff (1974) in the sizes "
        "that van Stiphout and others (2012) list, the links of Reasenberg (1985), and the nearest neighbours of "
        "Zaliapin and Ben-Zion (2013). The catalog is screened for blasts by their hours, after Wiemer and Baer (2000)."
    )


def _grid(grid: Grid) -> str:
    if grid.smoothing is None:
        parts = [f"{part.grid} ({part.weight:g})" for part in grid.mix or []]
        text = f"The grid {grid.name} is the weighted mean of {listed(parts)}."
    else:
        if grid.smoothing.distance_km is not None:
            kernel = (
                f"a Gaussian kernel of correlation distance {grid.smoothing.distance_km:g} km, after Frankel (1995)"
            )
        else:
            kernel = (
                f"a Gaussian kernel as wide as the distance to neighbour number {grid.smoothing.neighbour}, "
                "after Helmstetter and others (2007)"
            )
        text = f"The grid {grid.name} spreads the rate of {grid.fit} around its counted earthquakes, with {kernel}."
        text += " Those outside its region are left out, with their rate."
        if grid.classes or grid.slab:
            text += f" It takes only {selection_words(grid.classes, grid.slab)}, with their share of that rate."
    if grid.floor:
        text += f" A floor spreads {100 * grid.floor:g}% of the rate evenly."
    if grid.scale_to:
        text += f" It is scaled to the rate of {grid.scale_to}{', and takes its b' if grid.scale_b else ''}."
    if grid.skill:
        learn_end = year_words(grid.skill.learn_end)
        text += f" Kernels are scored on the earthquakes from {learn_end} on, which they did not see."
    return text
