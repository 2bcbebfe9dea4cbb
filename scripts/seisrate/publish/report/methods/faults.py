"""The methods for faults, in sentences that are written from the study and its branches."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from seisrate.paths import resource
from seisrate.publish.results import ResultTables
from seisrate.recurrence.fitting.totals import fits_named
from seisrate.study.base import plain
from seisrate.study.faults import Faults
from seisrate.study.study import Study
from seisrate.wording import agreeing, counted, listed, some

_RATE_METHODS = {
    "slip_rate": "the rate is the one that releases the moment which the slip rate supplies",
    "poisson_count": "it comes from the number of past earthquakes in a span of time, by approach 1 of CEUS-SSC (2012)",
    "poisson_intervals": "it comes from the intervals between past earthquakes, by approach 2 of CEUS-SSC (2012)",
    "bpt": (
        "it is that of the renewal model of Matthews and others (2002), in which the probability depends on the time "
        "since the last earthquake"
    ),
    "recurrence": "it is stated, as a recurrence interval or an annual rate",
    "displacement": "it is the slip rate over the displacement in one earthquake",
    "catalog": "it is that of a fit to the catalog, above the fault's smallest magnitude",
}
_DISTRIBUTIONS = {
    "single": "earthquakes of one magnitude only",
    "truncated_exponential": "a truncated exponential distribution of magnitudes",
    "youngs_coppersmith": "the distribution of magnitudes of Youngs and Coppersmith (1985)",
}
_ADJUSTMENTS = {
    "seismogenic_probability": "The probability of making earthquakes at all",
    "aseismic_factor": "The share of the area that creeps",
    "coupling": "The coupling, or the share of the slip rate that is seismic,",
    "moment_fraction": "The share of the slip's moment that the earthquakes release",
    "shift": "The amount added to the scaling law's magnitude",
    "round_to": "The step to which the law's magnitude is rounded",
    "max_mean_years": "The longest mean recurrence that is allowed, in years,",
    "present_year": "The year in which the forecast starts",
}
_OVER_THE_CHOICES = (
    "The background's and the region's probabilities are worked out again under each of the catalog's alternatives, "
    "which holds for all the zones at once. The probability over all choices is their weighted mean. Its range comes "
    "from the draws of all the choices together, each with the weight of its choice."
)
_MOST_DESCRIBED = 12


def fault_methods(study: Study, results: ResultTables) -> dict[str, list[str]]:
    """Return the paragraphs, by their headings."""
    texts = {}
    active = results["branches"].dropna(subset=["method", "magnitude"], how="all")
    if study.faults and len(active):
        paragraphs = [_trees(results), _rates(study.faults, active), _magnitudes(active), _adjustments(study.faults)]
        texts["Rates from faults"] = [paragraph for paragraph in paragraphs if paragraph]
        texts["Probabilities"] = [_probabilities(study.faults, active, results["fits"])]
        if study.faults.background and study.other_choices:
            texts["Probabilities"].append(_OVER_THE_CHOICES)
    return texts


def _trees(results: ResultTables) -> str:
    branches = results["branches"].dropna(subset="annual_rate")
    text = (
        f"The study rates {counted(branches.source.nunique(), 'fault source')}, on {counted(len(branches), 'branch')} "
        "in all. Every branch is worked out, and a source's rate is their weighted mean."
    )
    unrated = results["sources"].source[results["sources"].annual_rate.isna()].tolist()
    if unrated:
        text += f" It gives no rate for {some(unrated)}."
    systems = results["sources"].system.dropna().unique().tolist()
    if systems:
        text += f" The segments of {some(systems)} break in the ways that the study lists, each of which is a source."
    traces = results["traces"]
    is_curved = traces.profile.notna()
    top_edge_count = traces.trace_id[(traces.trace_at == "top_edge") & ~is_curved].nunique()
    if top_edge_count:
        text += f" Of the traces, {agreeing(top_edge_count, 'is', 'are')} taken as the top edge of a buried fault."
    if is_curved.any():
        text += (
            " A curved fault is the top of a slab between two depths, or the surface through some contours. Its length "
            "is that of the contour half way down."
        )
    return text


def _rates(faults: Faults, branches: pd.DataFrame) -> str:
    source_counts = branches.groupby("method").source.nunique()
    sentences: list[str] = []
    for method, words in _RATE_METHODS.items():
        if method in source_counts:
            words = words if sentences else words.replace("it ", "the rate ", 1)
            sentences.append(f"For {counted(source_counts[method], 'source')} {words}.")
    if source_counts.sum() > branches.source.nunique():
        sentences.append("Some sources weight several of these methods.")
    if branches.choices.str.contains('point"', regex=False).any():
        sentences.append(
            "The distribution of a rate from a record or a fit becomes five branches, after Miller and Rice (1983)."
        )
    if branches.slip_rule.eq("vertical").any():
        sentences.append("A vertical slip rate is divided by the sine of the dip, to give the slip on the plane.")
    if branches.slip_rule.eq("horizontal").any():
        sentences.append(
            "Where the dip at the surface is given, the slip on the plane keeps the scarp's horizontal part."
        )
    sentences.append(f"The rigidity is {faults.rigidity_pa / 1e9:g} GPa.")
    return " ".join(sentences)


def _magnitudes(branches: pd.DataFrame) -> str:
    references = pd.read_csv(resource("scaling_laws.csv")).groupby("id").reference.first()
    laws = []
    for law in branches.scaling.dropna().unique():
        if law in references:
            laws.append(f"the {'length' if 'length' in law else 'area'} by {references[law]}")
        else:
            laws.append(f"the size by the study's own law {law}")
    sentences = []
    if laws:
        sentences.append(f"Characteristic magnitudes come from {listed(list(dict.fromkeys(laws)), 'or')}.")
    stated_count = branches.source[branches.scaling.isna() & branches.magnitude.notna()].nunique()
    if stated_count:
        sentences.append(f"The magnitude is stated for {counted(stated_count, 'source')}.")
    source_counts = branches.groupby("mfd_model").source.nunique()
    shapes = [
        f"{agreeing(count, 'source has', 'sources have')} {_DISTRIBUTIONS[model]}"
        for model, count in source_counts.items()
    ]
    if shapes:
        sentences.append(f"In all, {listed(shapes)}.")
    return " ".join(sentences)


def _adjustments(faults: Faults) -> str:
    """Name the keys that move a source's rate or its magnitude, and that no table of the report shows."""
    entries = {entry.name: plain(entry) for entry in [*faults.sources, *faults.systems]}
    entries |= {f"the faults of {Path(file.path).name}": plain(file) for file in faults.files}
    sentences = []
    for key, meaning in _ADJUSTMENTS.items():
        statements = []
        for name, settings in entries.items():
            values = list(dict.fromkeys(_values_of(key, settings)))
            if values:
                statements.append(f"{listed(values, 'or')} for {name}")
        if statements:
            sentences.append(f"{meaning} is {some(statements, _MOST_DESCRIBED)}.")
    return " ".join(sentences)


def _values_of(key: str, settings: object, is_under_key: bool = False) -> Iterator[str]:
    """Yield each value that a key has anywhere in an entry: on any segment, and on any branch."""
    if isinstance(settings, dict):
        for name, value in settings.items():
            if name != "units":
                yield from _values_of(key, value, name == key or (is_under_key and name == "value"))
    elif isinstance(settings, list):
        for value in settings:
            yield from _values_of(key, value, is_under_key)
    elif is_under_key and settings is not None:
        yield f"the attribute {settings}" if isinstance(settings, str) else f"{settings:g}"


def _probabilities(faults: Faults, branches: pd.DataFrame, fitted: pd.DataFrame) -> str:
    renewal = ", but for those under a renewal model" if branches.aperiodicity.notna().any() else ""
    sentences = [f"The sources are taken as independent, and as Poisson{renewal}."]
    if faults.in_region:
        sentences.append(f"The region's total counts only {some(faults.in_region)}.")
    if faults.region is not None:
        sentences.append("Each fault counts in the region's total by the share of its trace that lies inside.")
    background = faults.background
    if background is None:
        sentences.append("There is no background, so the region's total holds the faults alone.")
        return " ".join(sentences)
    cut_off = f"cut off at M {background.m_max:g}"
    if background.within_km is not None:
        cut_off += f" within {background.within_km:g} km of a fault's surface projection, on any branch of its tree"
    sentences.append(f"The background is the fitted rate of {background.fit}, {cut_off}.")
    if background.within_km is not None:
        sentences.append("A zone's rate is shared between that ground and the rest by area.")
    own_maximum = fits_named(fitted, background.fit).m_max.max()
    if own_maximum < background.m_max:
        sentences.append(f"It ends sooner, at its own maximum of M {own_maximum:g}.")
    if background.combine == "add":
        sentences.append(
            "All the faults' earthquakes are added to it. That is right only if the catalog holds few of them; the "
            "section Faults sets the sum beside the observed rates."
        )
    else:
        sentences.append(f"The faults count only from M {background.m_max:g} up, so that no earthquake counts twice.")
    return " ".join(sentences)
