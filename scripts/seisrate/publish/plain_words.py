"""Words for the codes in the result tables, for readers of the report and the figures who do not know them."""

import re
from collections.abc import Sequence

import pandas as pd

from seisrate.recurrence.kinds_of_events import KINDS_IN_WORDS, joint_kind

RANKS = {1: "measured Mw", 2: "instrumental", 3: "felt effects", 4: "last resort"}

CHECKS = {
    "completeness": "Completeness",
    "depth": "Depths",
    "goodness_of_fit": "Fit of the line",
    "m_max": "Maximum magnitude",
    "magnitude_floor": "Smallest magnitudes",
    "poisson_in_time": "Independence in time",
    "steady_rate": "Steady rate",
}

RATE_METHODS = {
    "slip_rate": "slip rate",
    "poisson_count": "count of past earthquakes",
    "poisson_intervals": "intervals between past earthquakes",
    "bpt": "renewal",
    "recurrence": "stated recurrence",
    "displacement": "slip over displacement",
    "catalog": "fit to the catalog",
}

SOURCE_KINDS = {"fault": "fault", "fit": "fitted zone", "grid": "smoothed grid", "zone": "zone with given rates"}

WINDOWS = {
    "table": "Gardner and Knopoff's table",
    "formula": "the formula for their table",
    "gruenthal": "Grünthal's windows",
    "uhrhammer": "Uhrhammer's windows",
}

_VARIANTS = {
    "reasenberg": "Reasenberg's links",
    "nearest_neighbour": "nearest neighbours",
    "rounding none": "magnitudes as given",
    "rounding spread": "rounded magnitudes spread",
    "largest_first": "largest first",
    "forward": "forward in time",
    "any_larger": "in any larger event's window",
    "own": "the study's own windows",
    **WINDOWS,
}

_KEYS = {
    "point": "percentile of its distribution",
    "slip_mm_yr": "slip rate (mm a year)",
    "vertical_mm_yr": "vertical slip rate (mm a year)",
    "recurrence_years": "recurrence interval (years)",
    "events": "number of past earthquakes",
    "years": "length of the record (years)",
    "mfd": "magnitude distribution",
    "m_min": "least magnitude",
    "m_max": "maximum magnitude",
    "b_value": "b",
    "scaling": "scaling law",
    "area_km2": "area (km²)",
    "seismogenic_probability": "whether it is active",
}

_DISTRIBUTIONS = {"youngs_coppersmith": "Youngs and Coppersmith", "truncated_exponential": "truncated exponential"}
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

_SHARED_NODES = {
    "models": "ground-motion model",
    "background": "background model",
    "catalog.alternatives": "magnitudes and declustering of the catalog",
}


def counted_words(rows: pd.DataFrame) -> str:
    """Return what the rates in some rows of a table are of, by its column `events`."""
    kind = joint_kind(rows.events) or "mainshocks"
    return "mainshocks or all earthquakes" if kind == "mixed" else KINDS_IN_WORDS[kind]


def relation_words(relation: str) -> str:
    """Return a relation's name, or those of a chain or a combination.

    >>> relation_words("CR-2>CR-1 + CR-3"), relation_words("as_reported")
    ('CR-2, then CR-1, with CR-3', 'as reported')
    """
    whole = {"as_reported": "as reported", "as-M": "taken as M"}
    return whole.get(relation, relation.replace(">", ", then ").replace(" + ", ", with "))


def variant_words(variant: str) -> str:
    """Return a row of the sensitivity table.

    >>> variant_words("largest_first, gruenthal")
    "largest first, Grünthal's windows"
    """
    return ", ".join(_VARIANTS.get(part, part) for part in variant.split(", "))


def key_words(key: str) -> str:
    """Return one key of a fault.

    >>> key_words("lower_depth_km"), key_words("slip_mm_yr")
    ('lower depth (km)', 'slip rate (mm a year)')
    """
    return _KEYS.get(key, re.sub(r"_(km|m|years)$", r" (\1)", key).replace("_", " "))


def node_words(node: str) -> str:
    """Return a node of a fault's tree. What stands in brackets is the user's name for a segment, and is kept.

    >>> node_words("rate.point"), node_words("segments[N.1].geometry.dip")
    ('rate: percentile of its distribution', 'N.1: dip')
    """
    if node == "rate":
        return "method or data of the rate"
    words = []
    for key, name in re.findall(r"(\w+)(?:\[(.*?)\](?=\.|$))?", node):
        if name and key in ("segments", "ruptures"):
            words.append(name)
        elif key != "geometry":
            words.append(f"{key_words(key)} {name}".strip())
    return ": ".join(words) or "geometry"


def hazard_node_words(node: str) -> str:
    """Return a node of the tornado. The user's name for its source or its tectonic region is kept.

    >>> hazard_node_words("north_zone: m_max"), hazard_node_words("models: Stable Crust")
    ('north_zone: maximum magnitude', 'ground-motion model: Stable Crust')
    """
    if node in _SHARED_NODES:
        return _SHARED_NODES[node]
    if node.startswith("models: "):
        return node.replace("models", _SHARED_NODES["models"], 1)
    owner, _, its_node = node.rpartition(": ")
    return f"{owner}: {node_words(its_node)}"


def choice_words(choice: str) -> str:
    """Return a choice at a node. A number or a user's label is kept.

    >>> choice_words("poisson_count"), choice_words("6.5")
    ('count of past earthquakes', '6.5')
    """
    return (RATE_METHODS | _DISTRIBUTIONS).get(choice, choice)


def powers_of_ten(number: str) -> str:
    """Return a number as it is printed, and not as a program writes it.

    >>> powers_of_ten("1.20e+19"), powers_of_ten("6.19e-06"), powers_of_ten("0.5")
    ('1.20×10¹⁹', '6.19×10⁻⁶', '0.5')
    """
    digits, _, exponent = number.partition("e")
    return f"{digits}×10{str(int(exponent)).translate(_SUPERSCRIPTS)}" if exponent else digits


def place_words(longitude: float, latitude: float) -> str:
    """Return a place.

    >>> place_words(-111.89, 40.76)
    '40.76°N 111.89°W'
    """
    return f"{abs(latitude):g}°{'S' if latitude < 0 else 'N'} {abs(longitude):g}°{'W' if longitude < 0 else 'E'}"


def period_words(period_s: float) -> str:
    """Return a spectral period.

    >>> period_words(0), period_words(0.2)
    ('PGA', '0.2 s')
    """
    return f"{period_s:g} s" if period_s else "PGA"


def measure_words(period_s: float) -> str:
    """Return what is measured at a period.

    >>> measure_words(0), measure_words(0.2)
    ('PGA', 'SA at 0.2 s')
    """
    return f"SA at {period_s:g} s" if period_s else "PGA"


def bin_words(low: float, edges: Sequence[float], has_open_ends: bool = False) -> str:
    """Return the bin that has this lower edge.

    >>> bin_words(-1, [-1, 0, 1]), bin_words(-1, [-1, 0, 1], has_open_ends=True)
    ('−1 to 0', 'below 0')
    """
    high = edges[edges.index(low) + 1]
    words = f"{low:g} to {high:g}"
    if has_open_ends and len(edges) == 2:
        words = "of any size"
    elif has_open_ends and low == edges[0]:
        words = f"below {high:g}"
    elif has_open_ends and high == edges[-1]:
        words = f"above {low:g}"
    return words.replace("-", "−")
