"""The methods from raw catalogs to mainshocks, in sentences that are written from the study's settings."""

from pathlib import Path

from seisrate.publish.plain_words import variant_words
from seisrate.publish.report.classes import rule_words
from seisrate.publish.results import ResultTables
from seisrate.study.base import Period, Region
from seisrate.study.catalog import Catalog, Decluster, ExclusionZone, Magnitudes
from seisrate.study.layers import Where
from seisrate.study.merge import MergeWindow
from seisrate.study.sources import Source
from seisrate.study.study import Study
from seisrate.wording import counted, listed, some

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
_REASENBERG_KEYS = {
    "tau_min": "a shortest look-ahead of {:g} d",
    "tau_max": "a longest look-ahead of {:g} d",
    "p": "a probability of {:g} of seeing a sequence's next event",
    "xk": "detection that worsens by {:g} times a sequence's largest magnitude",
    "xmeff": "detection from M {:g} outside sequences",
    "rfact": "circles of {:g} crack radii",
    "location_error_km": "circles widened by 3.46 times an error of {:g} km in the epicentres",
}
_WINDOW_SIZES = {
    "table": "as they tabulate them",
    "formula": "by the formula that van Stiphout and others (2012) give for their table",
    "gruenthal": "in Grünthal's sizes, as van Stiphout and others (2012) give them",
    "uhrhammer": "in Uhrhammer's sizes, as van Stiphout and others (2012) give them",
}


def catalog_methods(study: Study, results: ResultTables) -> dict[str, list[str]]:
    """Return the paragraphs, by their heading."""
    if study.catalog is None:
        return {}
    paragraphs = [
        _sources(study.catalog, results, is_simulated=study.simulate is not None),
        _culling(study, study.catalog),
        _magnitudes(study.magnitudes),
        *([rule_words(study.catalog)] if study.catalog.slabs else []),
        _declustering(study.catalog.decluster),
    ]
    return {"The catalog": paragraphs}


def alternative_methods(study: Study) -> dict[str, list[str]]:
    """Return a paragraph for each other choice of magnitudes and declustering, by their heading."""
    paragraphs = [
        f"The alternative {choice.name}, of weight {choice.weight:g}, repeats the work with these methods. "
        f"{_magnitudes(choice.magnitudes)} {_declustering(choice.decluster)}"
        for choice in study.other_choices
    ]
    return {"Weighted alternatives": paragraphs} if paragraphs else {}


def _sources(catalog: Catalog, results: ResultTables, is_simulated: bool) -> str:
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
    text += "".join(f" {sentence}" for source in catalog.sources for sentence in _roles(source))
    if catalog.merge.prefer_magnitudes:
        text += f" For magnitudes, the first in preference are {some(catalog.merge.prefer_magnitudes, 20)}."
    for preference in catalog.merge.preferences or []:
        orders = {"origins": preference.origins, "magnitudes": preference.magnitudes}
        firsts = [f"{what} are taken first from {some(names, 20)}" for what, names in orders.items() if names]
        text += f" For events {_extent(preference, preference.region) or 'elsewhere'}, {listed(firsts)}."
    files = [Path(name).name for name in [catalog.merge.edits, *(catalog.merge.verdicts or [])] if name]
    if files:
        text += f" The decisions in {listed(files)} were applied."
    return text


def _roles(source: Source) -> list[str]:
    """Return a sentence for each way in which a source is no ordinary one."""
    roles = []
    if source.where:
        roles.append(f"is read only where {_condition(source.where)}")
    if source.rows == "measures":
        roles.append("has a row for each measure")
    if source.adds == "magnitudes":
        roles.append("only adds magnitudes to the others' events")
    if _extent(source, source.region):
        roles.append(f"counts only {_extent(source, source.region)}")
    if source.windows:
        roles.append(f"is matched within {', or else '.join(map(_merge_window, source.windows))}")
    if source.dependent:
        roles.append(f"flags events as dependent where {_condition(source.dependent)}, and those are no mainshocks")
    return [f"The catalog {source.name} {listed(roles)}."] if roles else []


def _condition(values_by_column: Where) -> str:
    return listed([f"{column_name} is {listed(values, 'or')}" for column_name, values in values_by_column.items()])


def _extent(period: Period, region: Region | None) -> str:
    limits = [] if region is None else [f"in the region {region.name}" if region.name else "in a region of its own"]
    if period.start is not None:
        limits.append(f"from {year_words(period.start)}")
    if period.end is not None:
        limits.append(f"before {year_words(period.end)}")
    return ", ".join(limits)


def _merge_window(window: MergeWindow) -> str:
    era = "" if window.before is None else f" before {year_words(window.before)}"
    return f"{window.seconds:,g} s and {window.km:,g} km{era}"


def year_words(moment: object) -> str:
    """Return a moment of the study as it was written."""
    return f"{moment:.10g}" if isinstance(moment, float) else str(moment)


def _culling(study: Study, catalog: Catalog) -> str:
    reasons = ["have no location"]
    if catalog.region is not None:
        reasons.append("lie outside the catalog's region")
    if study.period.start is not None:
        reasons.append(f"are before {year_words(study.period.start)}")
    if study.period.end is not None:
        reasons.append(f"are from {year_words(study.period.end)} on")
    if catalog.cull.exclusion_zones:
        reasons.append(f"lie in an exclusion zone ({some([_zone(zone) for zone in catalog.cull.exclusion_zones])})")
    if catalog.cull.exclude_types:
        reasons.append(f"are of an excluded type ({', '.join(catalog.cull.exclude_types).replace('_', ' ')})")
    return f"Events are removed if they {listed(reasons, 'or')}."


def _zone(zone: ExclusionZone) -> str:
    if zone.solar_hours is None:
        return zone.name
    return f"{zone.name} from {zone.solar_hours[0]:g} to {zone.solar_hours[1]:g} h solar time"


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
        text += f" {_shifts(magnitudes)}"
    if magnitudes.default_sigma is not None:
        text += f" A magnitude with no stated error is given one of {magnitudes.default_sigma:g}."
    if magnitudes.minimum is not None:
        text += f" Events below M {magnitudes.minimum:g} are left out."
    if magnitudes.convention == "observed":
        return text + " The magnitudes are treated as observed, with their errors still in them."
    if magnitudes.relations == ["as_reported"]:
        return text + " The magnitudes are taken to be expected values, E[M], already lowered for their errors."
    return text + " The magnitudes are expected values, E[M]."


def _shifts(magnitudes: Magnitudes) -> str:
    amount = f"by βσ², where σ is its error and β = b ln 10, with b = {magnitudes.shift_b_value:g}"
    if magnitudes.convention == "observed":
        return f"The result of any least-squares relation is raised {amount}."
    return (
        f"A measured Mw, and the result of any orthogonal relation, is lowered {amount}. A mean of R such estimates "
        "is then raised by (R − 1) βσ²."
    )


def _declustering(decluster: Decluster) -> str:
    text = _method(decluster)
    if decluster.within and decluster.method != "none":
        groups = "; ".join(listed([name.replace("_", " ") for name in group]) for group in decluster.within)
        text += f" An event can depend only on one of its own group of classes: {groups}; and any others."
    return text


def _method(decluster: Decluster) -> str:
    if decluster.method == "none":
        return "The catalog is not declustered: every event that its source does not flag counts as a mainshock."
    if decluster.method == "gardner_knopoff":
        sizes = _WINDOW_SIZES.get(decluster.windows) or f"but in the sizes of the table {Path(decluster.windows).name}"
        text = (
            "Foreshocks and aftershocks are found with the windows of Gardner and Knopoff (1974), in distance and "
            f"time, {sizes}. "
        )
        if decluster.rule == "any_larger":
            text += "An event is dependent if it lies in the window of any larger one. The windows run forward"
        else:
            text += f"The windows are applied {variant_words(decluster.rule)}"
        if decluster.rule != "forward" and decluster.windows_file:
            text += f", and reach back by its days before, or else {decluster.foreshock_fraction:.0%} of their length"
        elif decluster.rule != "forward":
            text += f", and reach back by {decluster.foreshock_fraction:.0%} of their length"
        return text + "."
    if decluster.method == "reasenberg":
        values = {name: getattr(decluster, name) for name in _REASENBERG_KEYS}
        stated = [_REASENBERG_KEYS[name].format(value) for name, value in values.items() if value is not None]
        parameters = "the usual parameters of the program ZMAP" + (f", but for {listed(stated)}" if stated else "")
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
