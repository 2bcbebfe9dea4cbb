"""The methods from raw catalogs to rates and grids, in sentences that are written from the study's settings."""

from pathlib import Path

import pandas as pd

from seisrate.publish.plain_words import variant_words
from seisrate.publish.results import Results
from seisrate.study.catalog import Catalog, Decluster, Magnitudes, MergeWindow
from seisrate.study.fit_entries import FitEntry
from seisrate.study.grids import Grid
from seisrate.study.study import Study
from seisrate.wording import counted, listed, some

_MOST_DESCRIBED = 12
_RELATION_AUTHORS = {
    "utah": "Arabasz (2013)",
    "global": "Scordilis (2006)",
    "di_giacomo_2015": "Di Giacomo and others (2015)",
    "di_giacomo_2015_linear": "Di Giacomo and others (2015), in their linear form",
    "weatherill_2016": "Weatherill and others (2016)",
    "weatherill_2016_isc_mb": "Weatherill and others (2016) for the ISC's mb, which is unconfirmed",
    "gruenthal_2009": "Gruenthal and others (2009)",
    "derived": "this study, under Derived relations",
}
_WINDOW_SIZES = {
    "table": "as they tabulate them",
    "formula": "by the formula that van Stiphout and others (2012) give for their table",
    "gruenthal": "in Grünthal's sizes, as van Stiphout and others (2012) give them",
    "uhrhammer": "in Uhrhammer's sizes, as van Stiphout and others (2012) give them",
}


def catalog_methods(study: Study, results: Results) -> dict[str, list[str]]:
    """Return the paragraphs, by their headings."""
    if study.catalog is None:
        return {}
    texts = {
        "The catalog": [
            _sources(study.catalog, results, is_simulated=study.simulate is not None),
            _culling(study, study.catalog),
            _magnitudes(study.magnitudes),
            _declustering(study.catalog.decluster),
        ]
    }
    entries = study.resolved_fits()
    if entries:
        paragraphs = [_fitting(study.magnitudes), *(_entry(entry, results) for entry in entries[:_MOST_DESCRIBED])]
        if len(entries) > _MOST_DESCRIBED:
            paragraphs.append("The other fits' settings are under Inputs and settings.")
        texts["Rates from the catalog"] = [*paragraphs, _cross_checks(entries)]
    if study.grids:
        texts["Smoothed seismicity"] = [_grid(grid) for grid in study.resolved_grids()[:_MOST_DESCRIBED]]
    if study.other_choices:
        texts["Weighted alternatives"] = [
            f"The alternative {choice.name}, of weight {choice.weight:g}, repeats the work with these methods. "
            f"{_magnitudes(choice.magnitudes)} {_declustering(choice.decluster)}"
            for choice in study.other_choices
        ]
    return texts


def _sources(catalog: Catalog, results: Results, is_simulated: bool) -> str:
    names = [source.name for source in catalog.sources] or results["ledger"].source.unique().tolist()
    kind = "simulated catalog" if is_simulated else "catalog"
    if len(names) == 1:
        text = f"The earthquakes come from the {kind} {names[0]}. Rows that repeat one another count once."
    else:
        text = (
            f"The earthquakes come from {counted(len(names), kind)}, in this order of preference: {some(names, 20)}. "
            "Records of different catalogs are one event if they lie within "
            f"{', or else '.join(map(_merge_window, catalog.merge.windows))}. "
            "The closest pairs are joined first. An event takes its time and place from its most preferred record."
        )
    if catalog.merge.edits:
        text += f" The decisions in {Path(catalog.merge.edits).name} were applied."
    return text


def _merge_window(window: MergeWindow) -> str:
    era = "" if window.before is None else f" before {_year(window.before)}"
    return f"{window.seconds:,g} s and {window.km:,g} km{era}"


def _year(moment: object) -> str:
    return f"{moment:.10g}" if isinstance(moment, float) else str(moment)


def _culling(study: Study, catalog: Catalog) -> str:
    reasons = ["have no location"]
    if catalog.region is not None:
        reasons.append("lie outside the catalog's region")
    if study.period.start is not None:
        reasons.append(f"are before {_year(study.period.start)}")
    if study.period.end is not None:
        reasons.append(f"are from {_year(study.period.end)} on")
    if catalog.cull.exclusion_zones:
        reasons.append(f"lie in an exclusion zone ({some([zone.name for zone in catalog.cull.exclusion_zones])})")
    if catalog.cull.exclude_types:
        reasons.append(f"are of an excluded type ({', '.join(catalog.cull.exclude_types).replace('_', ' ')})")
    return f"Events are removed if they {listed(reasons, 'or')}."


def _magnitudes(magnitudes: Magnitudes) -> str:
    if magnitudes.relations == ["as_reported"]:
        text = "No magnitude is converted: the preferred magnitude of each event is taken as its moment magnitude, M."
    else:
        authors = [_RELATION_AUTHORS.get(name, f"the table {Path(name).name}") for name in magnitudes.relations]
        text = (
            f"Measures of size are converted to moment magnitude, M, by the relations of {listed(authors)}. "
            "A measured Mw is used if there is one. Failing that, the converted instrumental magnitudes are averaged, "
            "each weighted by one over its variance; and failing those, the felt effects. A magnitude that no "
            "relation fits is the last resort."
        )
    if magnitudes.default_sigma is not None:
        text += f" A magnitude with no stated error is given one of {magnitudes.default_sigma:g}."
    if magnitudes.minimum is not None:
        text += f" Events below M {magnitudes.minimum:g} are left out."
    if magnitudes.convention == "observed":
        return text + " The magnitudes are treated as observed, with their errors still in them."
    return text + " The magnitudes are expected values, E[M], which are already lowered for their errors."


def _declustering(decluster: Decluster) -> str:
    if decluster.method == "none":
        return "The catalog is not declustered: every event counts as a mainshock."
    if decluster.method == "gardner_knopoff":
        text = (
            "Foreshocks and aftershocks are found with the windows of Gardner and Knopoff (1974), in distance and "
            f"time, {_WINDOW_SIZES[decluster.windows]}. The windows are applied {variant_words(decluster.rule)}"
        )
        if decluster.rule == "largest_first":
            text += f", and reach back by {decluster.foreshock_fraction:.0%} of their length"
        return text + "."
    if decluster.method == "reasenberg":
        names = ("tau_min", "tau_max", "p", "xk", "xmeff", "rfact")
        stated = [f"`{name}` = {getattr(decluster, name):g}" for name in names if getattr(decluster, name) is not None]
        parameters = f"ZMAP's usual parameters, but for {listed(stated)}" if stated else "ZMAP's usual parameters"
        return (
            f"Events are linked into clusters by the method of Reasenberg (1985), with {parameters}. "
            "The largest of a cluster is its mainshock."
        )
    threshold = "the crossing of two Gaussians that are fitted to all such distances"
    if decluster.log_threshold is not None:
        threshold = f"{decluster.log_threshold:g}"
    return (
        "Each event is linked to its nearest earlier neighbour in time, space and magnitude, after Zaliapin and "
        f"Ben-Zion (2013), if log10 of that distance is below {threshold}. The largest of a cluster is its mainshock."
    )


def _fitting(magnitudes: Magnitudes) -> str:
    sign = "−" if magnitudes.convention == "observed" else "+"
    return (
        "Mainshocks are counted in bins of magnitude, each over the years in which it is complete. "
        f"An earthquake whose magnitude has the error σ counts for N* = exp({sign}β²σ²/2), where β = b ln 10, "
        "after Tinti and Mulargia (1985). The line of Gutenberg and Richter (1944) is fitted to these counts "
        "by the maximum likelihood of Weichert (1980)."
    )


def _entry(entry: FitEntry, results: Results) -> str:
    """Describe what is an entry's own. Its values are taken from the tables, since zones may each have their own."""
    fits = results["fits"][[entry.names(name) for name in results["fits"].fit]]
    subject = f"The fit {entry.name} runs"
    if entry.zones:
        subject = f"The fits of {entry.name}, one for each zone of {Path(entry.zones.path).name}, run"
    sentences = [f"{subject} from M {_span(fits.m_min)} to a maximum magnitude of {_span(fits.m_max)}."]

    if entry.zones and any(name.startswith("completeness") for name in entry.zones.columns):
        sentences.append("The years of completeness come from the zones' attributes.")
    elif isinstance(entry.completeness, list):
        rows = sorted(entry.completeness, key=lambda row: row.magnitude)
        starts = [f"M {row.magnitude:g} from {_year(row.start)}" for row in rows]
        sentences.append(f"The catalog is taken as complete for {listed(starts)}.")
    else:
        sentences.append(
            "The years of completeness are estimated, from a detection curve after Ogata and Katsura (1993)."
        )
    if entry.end is not None:
        sentences.append(f"Counting ends at {_year(entry.end)}.")
    if entry.gaps:
        gaps = [f"{_year(gap.start)} to {_year(gap.end)}" for gap in entry.gaps]
        sentences.append(f"The years {listed(gaps)} are left out, as unrecorded.")
    if entry.min_depth_km is not None:
        sentences.append(f"Events shallower than {entry.min_depth_km:g} km are left out.")
    if entry.max_depth_km is not None:
        sentences.append(f"Events at {entry.max_depth_km:g} km or deeper are left out.")
    if entry.rounding == "spread":
        sentences.append("A rounded magnitude is shared among the bins that it may lie in.")
    sentences.append(
        "The b in N* is the fitted one." if entry.n_star_b == "fitted" else f"The b in N* is {entry.n_star_b:g}."
    )
    if entry.fixed_b is not None:
        sentences.append(f"The slope is held at b = {entry.fixed_b:g}.")
    if entry.b_prior is not None:
        sentences.append(f"The slope has a normal prior of b = {entry.b_prior.mean:g} ± {entry.b_prior.sigma:g}.")
    if fits.b_group.notna().any():
        sentences.append("The zones of one group share one b, by a joint likelihood, and each has its own rate.")
    return " ".join(sentences)


def _span(values: pd.Series) -> str:
    if values.min() == values.max():
        return f"{values.min():g}"
    return f"{values.min():g}–{values.max():g}"


def _cross_checks(entries: list[FitEntry]) -> str:
    priors = ", and with a prior as in CEUS-SSC (2012)" if any(entry.m_max_prior for entry in entries) else ""
    return (
        "The cross-checks enter no rate. They are the b-positive of van der Elst (2021); the maximum magnitude by the "
        f"estimators of Kijko (2004){priors}; and years of completeness that the catalog itself proposes, from a "
        "detection curve after Ogata and Katsura (1993), shown beside the plot of Stepp (1972). Each fit is also made "
        "again with other years, and with other declustering: the windows of Gardner and Knopoff (1974) in the sizes "
        "that van Stiphout and others (2012) list, the links of Reasenberg (1985), and the nearest neighbours of "
        "Zaliapin and Ben-Zion (2013)."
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
        text = f"The grid {grid.name} spreads the rate of {grid.fit} around its counted mainshocks, with {kernel}."
    if grid.floor:
        text += f" A floor spreads {100 * grid.floor:g}% of the rate evenly."
    if grid.scale_to:
        text += f" It is scaled to the rate of {grid.scale_to}."
    if grid.skill:
        text += f" Kernels are scored on the earthquakes from {_year(grid.skill.learn_end)} on, which they did not see."
    return text
