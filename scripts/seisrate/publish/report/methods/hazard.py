"""The methods for hazard, in sentences that are written from the study and its tables of sites and sources."""

from collections.abc import Sequence

import pandas as pd

from seisrate.publish.entry_results import EntryResults
from seisrate.publish.figures.style import MOST_DRAWN
from seisrate.publish.plain_words import period_words
from seisrate.publish.results import StoredTables
from seisrate.study.hazard import GroundMotion, Hazard, Model
from seisrate.study.study import Study
from seisrate.wording import agreeing, counted, listed, some

_MODEL_AUTHORS = {
    "ASK14": "Abrahamson, Silva and Kamai (2014)",
    "BSSA14": "Boore, Stewart, Seyhan and Atkinson (2014)",
    "CB14": "Campbell and Bozorgnia (2014)",
    "CY14": "Chiou and Youngs (2014)",
    "I14": "Idriss (2014)",
    "ASB14": "Akkar, Sandıkkaya and Bommer (2014)",
    "DBC13": "Derras, Bard and Cotton (2014)",
    "Sea97": "Sadigh and others (1997)",
    "AB06": "Atkinson and Boore (2006)",
    "C03": "Campbell (2003)",
    "Pea11": "Pezeshk, Zandieh and Tavakoli (2011)",
    "TP05": "Tavakoli and Pezeshk (2005)",
    "AGA16": "Abrahamson, Gregor and Addo (2016)",
    **dict.fromkeys(["AGA16_interface", "AGA16_slab"], "Abrahamson, Gregor and Addo (2016)"),
    **dict.fromkeys(["Zea06_interface", "Zea06_slab"], "Zhao and others (2006)"),
    **dict.fromkeys(
        ["AG20_interface", "AG20_slab", "AG20_interface_taiwan", "AG20_slab_taiwan"], "Abrahamson and Gülerce (2020)"
    ),
}
_KINDS_COUNTED = {
    "fault": ("fault source", "fault sources"),
    "fit": ("fitted zone", "fitted zones"),
    "grid": ("smoothed grid", "smoothed grids"),
    "zone": ("zone with given rates", "zones with given rates"),
}
_INTEGRAL = (
    "The annual rate at which an acceleration is exceeded is the sum, over all ruptures, of each one's rate times its "
    "probability of exceeding it. Earthquakes are Poisson. The mean over the logic tree is exact, and is a mean of "
    "rates. An acceleration at a given rate is read from the mean curve, log against log. The program's tests compare "
    "it with cases of Hale and others (2018)."
)
_FRACTILES = (
    "A path through the logic tree makes one choice at every node. Sources are independent unless they share a node, "
    "as they do a region's ground-motion model. At each acceleration, a fractile is the least rate of any path whose "
    "cumulative weight reaches it. Nothing is interpolated between paths."
)
_DISAGGREGATION = (
    "Disaggregation follows McGuire (1995). It shares out the mean rate of exceeding a level by magnitude, Rrup and "
    "epsilon, which is (ln level − ln median) / sigma. The means are those of the ruptures, not of the bins' middles. "
    "The mode is the bin of magnitude and distance with the largest share, so it depends on the bins."
)
_TORNADO = (
    "The tornado holds one node at each of its choices in turn, in all the sources that have it, and takes the mean "
    "over the rest of the tree."
)


def hazard_methods(study: Study, results: StoredTables) -> dict[str, list[str]]:
    """Return the paragraphs, by their headings."""
    if study.hazard is None:
        return {}
    texts = {
        "Near-fault hazard": _near_faults(study.hazard),
        "Ground motion": _ground_motion(study, study.hazard, results),
    }
    return {title: paragraphs for title, paragraphs in texts.items() if paragraphs}


def _near_faults(hazard: Hazard) -> list[str]:
    paragraphs = []
    if hazard.offset:
        paragraphs.append(
            "Surface offset follows Abrahamson (2008). The offset of a characteristic earthquake is lognormal about an "
            "average displacement, which is that of Wells and Coppersmith (1994) unless the study gives a measured "
            "one. A return period shorter than the fault's own has no offset."
        )
    if hazard.hanging_wall:
        paragraphs.append(
            "The hanging-wall model is a factor for sites above a dipping fault. It is fitted to the hanging-wall "
            f"terms of {listed([_MODEL_AUTHORS[model] for model in ('ASK14', 'CB14', 'CY14')])}."
        )
    return paragraphs


def _ground_motion(study: Study, hazard: Hazard, results: StoredTables) -> list[str]:
    paragraphs = []
    if hazard.zones:
        paragraphs.append(
            f"The study gives the rates of {some([zone.name for zone in hazard.zones])}, and does not fit them. Such a "
            "zone has a truncated exponential distribution of magnitudes, and epicentres that are spread evenly."
        )
    entries = hazard.ground_motion
    if not entries:
        return paragraphs
    paragraphs.append(_INTEGRAL)
    paragraphs += [_entry(EntryResults(entry, results), study.simulate is not None) for entry in entries[:MOST_DRAWN]]
    if len(entries) > MOST_DRAWN:
        paragraphs.append("The other entries are in the settings, at the end of this report.")
    paragraphs.append(_tree(study, set(results["hazard_sources"].kind)))
    if any(entry.fractiles for entry in entries):
        paragraphs.append(_FRACTILES)
    if any(entry.disaggregate for entry in entries):
        paragraphs.append(_DISAGGREGATION)
    if any(entry.tornado for entry in entries):
        paragraphs.append(_TORNADO)
    return paragraphs


def _tree(study: Study, kinds: set[str]) -> str:
    nodes = ["the ground-motion models"]
    if "fault" in kinds:
        nodes.append("every branch of each fault")
    if "zone" in kinds:
        nodes.append("each given zone's rate, b and maximum magnitude")
    if "fit" in kinds:
        nodes.append("each fitted zone's rate, b and maximum magnitude")
    if "grid" in kinds:
        nodes.append("the rate and b of each grid's fits")
    sentences = [f"The logic tree holds {'; '.join(nodes)}."]
    if kinds & {"fit", "grid"}:
        sentences.append(
            "A fitted rate or b has three branches: the estimate, with a weight of 2/3, and √3 standard errors to "
            "either side. Zones that share a b move together."
        )
        if study.other_choices:
            sentences.append("Each of the catalog's alternatives is one choice for all the fits and grids.")
        if len(study.export.nrml.background or []) > 1:
            sentences.append(
                "In the whole model the backgrounds are alternatives, so a source's rate and its share include the "
                "weight of its background."
            )
    return " ".join(sentences)


def _entry(shown: EntryResults, is_simulated: bool) -> str:
    entry = shown.entry
    sentences = [
        f"The entry {entry.name} gives the acceleration that has a probability of {shown.probability_words} of "
        f"being exceeded, for {some([period_words(period_s) for period_s in entry.periods], MOST_DRAWN)}, "
        f"at {_sites(shown.sites)}.",
        _sources(entry, shown.sources),
    ]
    if is_simulated and shown.uses_catalog:
        sentences.append("It rests on a simulated catalog, and is no result for design.")
    if isinstance(entry.models, list):
        sentences.append(f"It uses {_models(entry.models)}.")
    else:
        for region in shown.sources.tectonic_region.unique():
            sentences.append(f"In the tectonic region {region} it uses {_models(entry.models[region])}.")
    cut_off = "is not cut off"
    if entry.truncation_sigma == 0:
        cut_off = "is left out"
    elif entry.truncation_sigma is not None:
        cut_off = f"is cut off at {entry.truncation_sigma:g} sigma on both sides, and rescaled"
    sentences.append(f"The aleatory variability {cut_off}.")
    sentences.append(f"Ruptures more than {entry.max_distance_km:,g} km away do not count.")
    if entry.fractiles:
        sentences.append(
            f"Its fractiles come from every path if the tree has no more than {entry.samples:,}, and otherwise from "
            f"that many, drawn with the seed {entry.seed}."
        )
    return " ".join(sentences)


def _sites(sites: pd.DataFrame) -> str:
    lowest, highest = sites.vs30.min(), sites.vs30.max()
    vs30 = f"{lowest:g}" if lowest == highest else f"{lowest:g} to {highest:g}"
    return f"{counted(len(sites), 'site')} with a Vs30 of {vs30} m/s"


def _sources(entry: GroundMotion, sources: pd.DataFrame) -> str:
    counts = sources.groupby("kind").size()
    kinds = listed([agreeing(counts[kind], *words) for kind, words in _KINDS_COUNTED.items() if kind in counts])
    if entry.sources is None:
        return f"It takes the study's whole model: {kinds}."
    return f"It takes {some(entry.sources)} alone: {kinds}."


def _models(models: Sequence[Model]) -> str:
    from seisrate.hazard.gmm.built_in_models import SHORT_NAMES  # It brings in pygmm, which is slow to load.

    described = []
    for model in models:
        weight = "" if model.weight is None else f", weight {model.weight:g}"
        factor = ", with the hanging-wall factor" if model.hanging_wall else ""
        authors = _MODEL_AUTHORS.get(SHORT_NAMES.get(model.name, model.name), "from OpenQuake's hazardlib")
        described.append(f"{model.name} [{authors}{weight}{factor}]")
    are_equal = len(models) > 1 and models[0].weight is None
    return listed(described) + (", weighted equally" if are_equal else "")
