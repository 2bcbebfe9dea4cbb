"""The tables of hazard: surface offset, the hanging-wall model, and ground motion at sites."""

from seisrate.tables.columns import (
    ANNUAL_RATE,
    ANNUAL_RATE_FRACTILES,
    BRANCH,
    DIP,
    DISPLACEMENT_M,
    EVENTS,
    FRACTILES,
    LATITUDE,
    LONGITUDE,
    MAGNITUDE,
    NOTE,
    SOURCE,
    WEIGHT,
)
from seisrate.tables.definition import Table, added, count, magnitude, number, optional, rate, share, text
from seisrate.tables.faults import N_BRANCHES
from seisrate.tables.model import TECTONIC_REGION
from seisrate.tables.rules import in_order, never_rises, sums_to_one

RETURN_PERIOD_YEARS = number("return_period_years", "One over the annual rate of exceedance.", "years", low=0)
PERIOD_S = number("period_s", "The spectral period. 0 is peak ground acceleration.", "s", low=0)
C1 = number("c1", "Coefficient C1 of the hanging-wall model.")
C2 = number("c2", "Coefficient C2 of the hanging-wall model.")
C3 = number("c3", "Coefficient C3 of the hanging-wall model.")
C4 = number("c4", "Coefficient C4 of the hanging-wall model.")
RMS = number("rms", "The root-mean-square misfit to the mean of the three ground-motion models.", "ln units", low=0)
MODEL = text("model", "The ground-motion model, or `mean`.")
WIDTH_KM = number("width_km", "The down-dip width of the rupture.", "km", low=0)
RX_KM = number("rx_km", "The distance across strike, positive over the hanging wall.", "km")
LN_FACTOR = number("ln_factor", "The hanging-wall term of one ground-motion model.", "ln units")
NAME = text("name", "The name of the entry, as in the study.")
SITE = count("site", "The number of the site, from 1.")
BRANCH_CHOICE = text("branch", "The tree's choices for the keys named in `by`, or `mean`.")
SA_G = number("sa_g", "The spectral acceleration.", "g", low=0)
DISTANCE_KM = number("distance_km", "The closest that the source comes to the site.", "km", low=0)
SHARE = share("share", "The source's share of the rate of exceeding `sa_g`.")
DISPLACEMENT_FRACTILES = [
    optional(
        number(f"displacement_p{percent}_m", f"The {percent}% fractile over the logic tree (epistemic).", "m", low=0)
    )
    for percent in FRACTILES
]
BEYOND_RANGE = share("beyond_range", "The part of `share` that comes from distances outside the models' ranges.")
LABEL = text("label", "The site's name in the table of sites.")
VS30 = number("vs30", "The mean speed of shear waves in the top 30 m.", "m/s", low=0)
Z1_M = number("z1_m", "The depth to 1 km/s. It is empty where each model takes its own.", "m", low=0)
Z2P5_KM = number("z2p5_km", "The depth to 2.5 km/s. It is empty where each model takes its own.", "km", low=0)
KIND_OF_SOURCE = text("kind", "The kind of source. A `zone` has given rates.", ("fault", "fit", "grid", "zone"))
SOURCE_RATE = rate("annual_rate", "The mean rate of all the source's earthquakes that count.")
SMALLEST = magnitude("smallest_magnitude", "That of the source's smallest ruptures.")
LARGEST = magnitude("largest_magnitude", "That of its largest.")
FRACTILE = share("fractile", "The cumulative weight in the logic tree (epistemic).")
MAGNITUDE_LOW = number("magnitude_low", "The lower edge of the bin of magnitude.", "M")
DISTANCE_LOW_KM = number("distance_low_km", "The lower edge of the bin of Rrup.", "km")
EPSILON_LOW = number("epsilon_low", "The lower edge of the bin of epsilon, (ln level − ln median) / sigma.")
BIN_SHARE = share("share", "The bin's share of the rate of exceeding `sa_g`.")
MEAN_MAGNITUDE = magnitude("magnitude", "The mean over the ruptures, each weighted by its rate of exceeding `sa_g`.")
MEAN_DISTANCE_KM = number("distance_km", "Their mean Rrup.", "km", low=0)
MEAN_EPSILON = number("epsilon", "Their mean epsilon.")
MODAL_BIN = [
    number("mode_magnitude_low", "`magnitude_low` of the bin of magnitude and distance with the largest share.", "M"),
    number("mode_distance_low_km", "Its `distance_low_km`.", "km"),
    number("mode_epsilon_low", "`epsilon_low` of the largest part of that bin."),
    share("mode_share", "That bin's share, over all its epsilons."),
]
BEYOND_EDGES = share("beyond_edges", "The share from outside the edges of magnitude or distance: in the end bins.")
TREE_NODE = text("node", "The node of the logic tree, after the name of the source that has it.")
NODE_CHOICE = text("choice", "The choice at which the node is held.")
CHOICE_WEIGHT = share("weight", "The choice's weight at its node.")

SITE_OF_ENTRY = [NAME, SITE, LONGITUDE, LATITUDE]
SITE_AND_PERIOD = [NAME, SITE, PERIOD_S]
DISAGGREGATED_BIN = [MAGNITUDE_LOW, DISTANCE_LOW_KM, EPSILON_LOW]

HAZARD_TABLES = [
    Table(
        "hazard/offset",
        row="source and return period",
        columns=[SOURCE, RETURN_PERIOD_YEARS, DISPLACEMENT_M, *DISPLACEMENT_FRACTILES, optional(NOTE)],
        rules=[in_order(*DISPLACEMENT_FRACTILES)],
    ),
    Table(
        "hazard/offset_curves",
        row="source and displacement",
        columns=[SOURCE, DISPLACEMENT_M, ANNUAL_RATE, *ANNUAL_RATE_FRACTILES],
        key=[SOURCE, DISPLACEMENT_M],
        rules=[in_order(*ANNUAL_RATE_FRACTILES), never_rises(ANNUAL_RATE, along=DISPLACEMENT_M, within=[SOURCE])],
    ),
    Table(
        "hazard/hanging_wall",
        row="period and branch 1 to 5",
        columns=[PERIOD_S, BRANCH, WEIGHT, C1, C2, C3, C4, RMS],
        key=[PERIOD_S, BRANCH],
        rules=[sums_to_one(WEIGHT, within=[PERIOD_S])],
    ),
    Table(
        "hazard/hanging_wall_terms",
        row="term that was fitted",
        columns=[PERIOD_S, MODEL, MAGNITUDE, DIP, WIDTH_KM, RX_KM, LN_FACTOR],
    ),
    Table(
        "hazard/sites",
        row="site of an entry",
        columns=[*SITE_OF_ENTRY, optional(LABEL), VS30, optional(Z1_M), optional(Z2P5_KM)],
        key=[NAME, SITE],
    ),
    Table(
        "hazard/hazard_sources",
        row="source of an entry",
        columns=[
            *(NAME, SOURCE, KIND_OF_SOURCE, TECTONIC_REGION, N_BRANCHES, SOURCE_RATE),
            *map(optional, [SMALLEST, LARGEST, NOTE]),
            EVENTS,
        ],
        key=[NAME, SOURCE],
        rules=[in_order(SMALLEST, LARGEST)],
    ),
    Table(
        "hazard/ground_motion",
        row="site, period, branch and model: the uniform hazard spectra, and the maps",
        columns=[*SITE_OF_ENTRY, BRANCH_CHOICE, MODEL, SA_G, optional(NOTE), added(PERIOD_S), EVENTS],
        key=[*SITE_AND_PERIOD, BRANCH_CHOICE, MODEL],
    ),
    Table(
        "hazard/hazard_curves",
        row="site, period, branch, model and level",
        columns=[*SITE_OF_ENTRY, BRANCH_CHOICE, MODEL, SA_G, ANNUAL_RATE, added(PERIOD_S), EVENTS],
        key=[*SITE_AND_PERIOD, BRANCH_CHOICE, MODEL, SA_G],
        rules=[never_rises(ANNUAL_RATE, along=SA_G, within=[*SITE_AND_PERIOD, BRANCH_CHOICE, MODEL])],
    ),
    Table(
        "hazard/shares",
        row="site, period and source",
        columns=[
            *(*SITE_OF_ENTRY, ANNUAL_RATE, SA_G, SOURCE, DISTANCE_KM, optional(SHARE)),
            *(added(PERIOD_S), added(BEYOND_RANGE), EVENTS),
        ],
        key=[*SITE_AND_PERIOD, SOURCE],
        rules=[sums_to_one(SHARE, within=SITE_AND_PERIOD)],
    ),
    Table(
        "hazard/source_curves",
        row="site, period, source and level",
        columns=[*SITE_AND_PERIOD, SOURCE, SA_G, ANNUAL_RATE, EVENTS],
        key=[*SITE_AND_PERIOD, SOURCE, SA_G],
        rules=[never_rises(ANNUAL_RATE, along=SA_G, within=[*SITE_AND_PERIOD, SOURCE])],
    ),
    Table(
        "hazard/fractiles",
        row="site, period, fractile and level",
        columns=[*SITE_AND_PERIOD, FRACTILE, SA_G, ANNUAL_RATE, EVENTS],
        key=[*SITE_AND_PERIOD, FRACTILE, SA_G],
        rules=[never_rises(ANNUAL_RATE, along=SA_G, within=[*SITE_AND_PERIOD, FRACTILE])],
    ),
    Table(
        "hazard/disaggregation",
        row="site, period, level and bin that has a share",
        columns=[*SITE_AND_PERIOD, SA_G, *DISAGGREGATED_BIN, BIN_SHARE, EVENTS],
        key=[*SITE_AND_PERIOD, SA_G, *DISAGGREGATED_BIN],
        rules=[sums_to_one(BIN_SHARE, within=[*SITE_AND_PERIOD, SA_G])],
    ),
    Table(
        "hazard/disaggregation_means",
        row="site, period and level that is ever exceeded",
        columns=[
            *(*SITE_AND_PERIOD, SA_G, MEAN_MAGNITUDE, MEAN_DISTANCE_KM, MEAN_EPSILON),
            *(ANNUAL_RATE, *MODAL_BIN, BEYOND_EDGES, EVENTS),
        ],
        key=[*SITE_AND_PERIOD, SA_G],
    ),
    Table(
        "hazard/tornado",
        row="site, period, node and choice",
        columns=[*SITE_AND_PERIOD, ANNUAL_RATE, TREE_NODE, NODE_CHOICE, CHOICE_WEIGHT, SA_G, EVENTS],
        key=[*SITE_AND_PERIOD, TREE_NODE, NODE_CHOICE],
        rules=[sums_to_one(CHOICE_WEIGHT, within=[*SITE_AND_PERIOD, TREE_NODE])],
    ),
]
