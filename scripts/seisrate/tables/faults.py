"""The tables of the fault sources."""

from seisrate.tables.columns import (
    ANNUAL_RATE,
    ANNUAL_RATE_FRACTILES,
    B_VALUE,
    DIP,
    DISPLACEMENT_M,
    EVENTS,
    FILE,
    IS_WARNING,
    KIND,
    LATITUDE,
    LINE,
    LONGITUDE,
    M_HIGH,
    M_LOW,
    M_MIN,
    MAGNITUDE,
    METHOD,
    NOTE,
    REASON,
    SOURCE,
    VALUE,
    WEIGHT,
    YEARS,
)
from seisrate.tables.definition import Rule, Table, added, count, number, optional, rate, share, text
from seisrate.tables.rules import above, differs, in_order, never_rises, sums_to_one

SYSTEM = text("system", "The fault system that the source is a rupture of.")
SEGMENTS = text("segments", "The segments that the source breaks, as a JSON list.")
N_BRANCHES = count("n_branches", "The number of end branches in the source's tree.")
RECURRENCE_YEARS = number("recurrence_years", "One over `annual_rate`. It is empty where that is 0.", "years", low=0)
MOMENT_RATE = number("moment_rate", "The seismic moment that the earthquakes release.", "N m/year", low=0)
PLACEHOLDERS = text("placeholders", "The keys whose values are stand-ins.")
CHOICES = text("choices", "The choice at each node of the tree, as a JSON object.")
SLIP_RULE = text(
    "slip_rule",
    "Which component of the given slip rate was kept on the fault plane.",
    ("net", "vertical", "horizontal"),
)
SCALING = text("scaling", "The scaling law that gave the magnitude.")
MFD_MODEL = text(
    "mfd_model", "The magnitude-frequency distribution.", ("single", "truncated_exponential", "youngs_coppersmith")
)
STYLE = text("style", "The style of faulting.", ("strike_slip", "normal", "reverse"))
RAKE = number("rake", "The rake.", "degrees", low=-180, high=180)
LENGTH_KM = number("length_km", "The length of the source.", "km", low=0)
AREA_KM2 = number("area_km2", "The area of the source, less its aseismic part.", "km²", low=0)
FLOATING_FRACTION = share("floating_fraction", "The share of `length_km` that a characteristic rupture breaks.")
SLIP_MM_YR = number("slip_mm_yr", "The mean slip rate on the fault plane.", "mm/year", low=0)
CHARACTERISTIC_RATE = rate(
    "characteristic_rate", "The rate of the single magnitude, or of the distribution's top half unit."
)
APERIODICITY = number("aperiodicity", "The aperiodicity of the Brownian passage time model.", low=0)
ELAPSED_YEARS = number("elapsed_years", "The time since the last earthquake, or its mean.", "years", low=0)
ELAPSED_SPREAD = text("elapsed_spread", "If that time is uncertain, its values and their weights, as JSON.")
REGION_SHARE = share("region_share", "The share of the trace, or of a curved surface, that lies in `faults.region`.")
RATE_FIT = text("fit", "Under the method `catalog`, the fit whose rate it has.")
SHARED_BRANCH = count("shared_branch", "A number for the choices that all ruptures of a system make together.")
PLANES = text("planes", "For each segment, its trace's id and its (top, bottom, dip) layers, as JSON.")
RUPTURE_SIZE = text("rupture_size", "The law that sizes each rupture, with its aspect ratio and coefficients, as JSON.")
SEGMENT = text("segment", "The segment of the system.")
METHOD_WEIGHT = share("method_weight", "The weight in the tree of this method with these inputs.")
QUANTITY = text("quantity", "What `value` is: recurrence_years, annual_rate, vertical_mm_yr or slip_mm_yr.")
NODE = text("node", "The node of the logic tree.")
LOW_CHOICE = text("low_choice", "The node's choice that gives the lowest mean rate.")
LOW_RATE = rate("low_rate", "The mean rate under `low_choice`.")
HIGH_CHOICE = text("high_choice", "The node's choice that gives the highest mean rate.")
HIGH_RATE = rate("high_rate", "The mean rate under `high_choice`.")
SWING = number("swing", "`high_rate` less `low_rate`, over the source's mean rate.", low=0)
RUPTURE_MODEL = text("rupture_model", "The system's rupture model.")
AVAILABLE_MOMENT_RATE = number(
    "available_moment_rate", "The seismic moment that the segment's slip rate supplies.", "N m/year", low=0
)
MOMENT_RATIO = number("moment_ratio", "The moment released over the moment available.", low=0)
TRACE_ID = text("trace_id", "The id by which `planes` names a trace.")
TRACE_IDS = text("trace_ids", "The ids of the traces that the source has on any branch, as a JSON list.")
TRACE_AT = text(
    "trace_at",
    "Whether the trace is where the plane reaches the surface, or would, or is the top edge of a buried fault.",
    ("surface", "top_edge"),
)
PROFILE = text(
    "profile", "Of a curved fault: its (longitude, latitude, depth in km) from this point down dip, as JSON."
)
OWN_TECTONIC_REGION = text("tectonic_region", "The fault's tectonic region. It is empty for that of `export.nrml`.")
OWN_SLAB = text("slab", "The slab whose top the fault is.")
PART = count("part", "The number of an unbroken piece of the trace.")
PROBABILITY = share(
    "probability", "The probability of one or more earthquakes. It is time-dependent on renewal branches."
)
PROBABILITY_LOW = share(
    "probability_low", "The 5% fractile of `probability`, for the epistemic uncertainty of faults and background."
)
PROBABILITY_HIGH = share("probability_high", "The 95% fractile of `probability`.")
POISSON_PROBABILITY = share("poisson_probability", "The same probability, with every branch taken as Poisson.")
COMBINED_PROBABILITY = share(
    "combined_probability",
    "The weighted mean of `probability` over the study's own choice and `catalog.alternatives`. It equals "
    "`probability` where no alternative bears on it.",
)
COMBINED_PROBABILITY_LOW = share(
    "combined_probability_low", "The 5% fractile of the probability, over the catalog's alternatives too."
)
COMBINED_PROBABILITY_HIGH = share(
    "combined_probability_high", "The 95% fractile of the probability, over the catalog's alternatives too."
)
COMBINED_POISSON_PROBABILITY = share(
    "combined_poisson_probability", "The same as `combined_probability`, with every branch taken as Poisson."
)


RECURRENCE_IS_RECIPROCAL = Rule(
    "`recurrence_years` is one over `annual_rate`",
    [SOURCE, ANNUAL_RATE, RECURRENCE_YEARS],
    lambda rows: ~differs(rows.recurrence_years * rows.annual_rate, 1),
)

FAULT_TABLES = [
    Table(
        "faults/sources",
        row="fault source, with means over its tree",
        columns=[
            SOURCE,
            optional(SYSTEM),
            optional(SEGMENTS),
            N_BRANCHES,
            optional(MAGNITUDE),
            optional(ANNUAL_RATE),
            *ANNUAL_RATE_FRACTILES,
            optional(RECURRENCE_YEARS),
            optional(MOMENT_RATE),
            optional(PLACEHOLDERS),
            optional(NOTE),
            added(TRACE_IDS),
            added(OWN_TECTONIC_REGION),
            added(OWN_SLAB),
            EVENTS,
        ],
        key=[SOURCE],
        rules=[in_order(*ANNUAL_RATE_FRACTILES), RECURRENCE_IS_RECIPROCAL],
    ),
    Table("faults/skipped", row="fault that lacks what it needs", columns=[SOURCE, optional(FILE), LINE, REASON]),
    Table(
        "faults/branches",
        row="end branch of a source's tree",
        columns=[
            SOURCE,
            WEIGHT,
            optional(MAGNITUDE),
            optional(ANNUAL_RATE),
            optional(RECURRENCE_YEARS),
            CHOICES,
            optional(METHOD),
            optional(SLIP_RULE),
            optional(SCALING),
            MFD_MODEL,
            optional(STYLE),
            optional(RAKE),
            optional(DIP),
            optional(LENGTH_KM),
            optional(AREA_KM2),
            optional(FLOATING_FRACTION),
            optional(SLIP_MM_YR),
            optional(DISPLACEMENT_M),
            optional(CHARACTERISTIC_RATE),
            optional(B_VALUE),
            optional(M_MIN),
            optional(MOMENT_RATE),
            optional(APERIODICITY),
            optional(ELAPSED_YEARS),
            SHARED_BRANCH,
            optional(PLANES),
            optional(PLACEHOLDERS),
            added(RUPTURE_SIZE),
            added(ELAPSED_SPREAD),
            added(REGION_SHARE),
            added(RATE_FIT),
        ],
        rules=[sums_to_one(WEIGHT, within=[SOURCE]), RECURRENCE_IS_RECIPROCAL],
    ),
    Table(
        "faults/mfds",
        row="source and bin",
        columns=[SOURCE, M_LOW, M_HIGH, ANNUAL_RATE, *ANNUAL_RATE_FRACTILES, MOMENT_RATE],
        key=[SOURCE, M_LOW],
        rules=[above(M_HIGH, M_LOW), in_order(*ANNUAL_RATE_FRACTILES)],
    ),
    Table(
        "faults/rate_table",
        row="source, method and value of its recurrence or slip rate",
        columns=[
            SOURCE,
            optional(SEGMENT),
            METHOD,
            METHOD_WEIGHT,
            QUANTITY,
            VALUE,
            WEIGHT,
            optional(NOTE),
            optional(PLACEHOLDERS),
        ],
        rules=[sums_to_one(WEIGHT, within=[SOURCE, SEGMENT, METHOD, QUANTITY, NOTE])],
    ),
    Table(
        "faults/nodes",
        row="source and node, the one that moves the rate most first",
        columns=[SOURCE, NODE, LOW_CHOICE, LOW_RATE, HIGH_CHOICE, HIGH_RATE, SWING],
        key=[SOURCE, NODE],
        rules=[in_order(LOW_RATE, HIGH_RATE)],
    ),
    Table(
        "faults/moment_budget",
        row="system, rupture model and segment",
        columns=[
            SYSTEM,
            RUPTURE_MODEL,
            SEGMENT,
            optional(MOMENT_RATE),
            optional(AVAILABLE_MOMENT_RATE),
            optional(MOMENT_RATIO),
            IS_WARNING,
            optional(NOTE),
        ],
    ),
    Table(
        "faults/traces",
        row="point of a trace",
        columns=[TRACE_ID, PART, LONGITUDE, LATITUDE, added(TRACE_AT), added(PROFILE)],
    ),
    Table(
        "faults/probabilities",
        row="source, system or the region; window; threshold",
        columns=[
            SOURCE,
            KIND,
            YEARS,
            MAGNITUDE,
            PROBABILITY,
            PROBABILITY_LOW,
            PROBABILITY_HIGH,
            POISSON_PROBABILITY,
            optional(NOTE),
            added(COMBINED_PROBABILITY),
            added(COMBINED_PROBABILITY_LOW),
            added(COMBINED_PROBABILITY_HIGH),
            added(COMBINED_POISSON_PROBABILITY),
            EVENTS,
        ],
        key=[SOURCE, KIND, YEARS, MAGNITUDE],
        rules=[
            in_order(PROBABILITY_LOW, PROBABILITY_HIGH),
            never_rises(PROBABILITY, along=MAGNITUDE, within=[SOURCE, KIND, YEARS]),
            never_rises(POISSON_PROBABILITY, along=MAGNITUDE, within=[SOURCE, KIND, YEARS]),
            in_order(COMBINED_PROBABILITY_LOW, COMBINED_PROBABILITY_HIGH),
            never_rises(COMBINED_PROBABILITY, along=MAGNITUDE, within=[SOURCE, KIND, YEARS]),
            never_rises(COMBINED_POISSON_PROBABILITY, along=MAGNITUDE, within=[SOURCE, KIND, YEARS]),
        ],
    ),
]
