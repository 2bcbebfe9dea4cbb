"""The tables of the magnitude-frequency fits."""

from seisrate.tables.catalog import AGENCY, ETA_HISTOGRAM, LOG_ETA, RANK, RELATION, SCALE
from seisrate.tables.columns import (
    ANNUAL_RATE,
    B_VALUE,
    BRANCH,
    COUNT,
    DETAIL,
    EVENT_ID,
    EVENTS,
    IS_WARNING,
    KIND,
    M_HIGH,
    M_LOW,
    M_MIN,
    MAGNITUDE,
    NOTE,
    ROUNDING,
    SIGMA,
    TIME,
    WEIGHT,
    YEARS,
)
from seisrate.tables.definition import Rule, Table, added, count, flag, magnitude, number, optional, rate, share, text
from seisrate.tables.rules import above, exceeds, in_order, never_rises, sums_to_one

METHOD_NAMES = {
    "kijko_sellevoll": "Kijko-Sellevoll",
    "kijko_sellevoll_bayes": "Kijko-Sellevoll-Bayes",
    "epri": "EPRI",
}
"""The estimators of the maximum magnitude, as people call them."""

WITHOUT_N_STAR = "without N*"
"""How the name of each `variant` begins that takes plain counts."""

FIT = text("fit", "The name of the fit, as in the study.")
ZONE = text("zone", "The name of the zone, for a fit that is one.")
B_GROUP = text("b_group", "The zones of an entry that have the same value share one b.")
START_YEAR = number("start_year", "The start of the bin's period of completeness.", "decimal year")
END_YEAR = number("end_year", "The end of the period of completeness.", "decimal year")
IS_COMPLETE = flag("is_complete", "Whether the event lies in this bin's period of completeness.")
IS_OWN_BIN = flag("is_own_bin", "Whether the event's magnitude itself lies in this bin.")
COUNTED_CLUSTER = added(text("cluster_id", "The event's cluster, in a fit of all events. In any other it is empty."))
N_STAR = number("n_star", "The equivalent count N*: the count corrected for magnitude error.", low=0)
N_STAR_B = number("n_star_b", "The b-value that N* was computed with.", low=0)
EXPECTED = number("expected", "The sum of N* that the fit predicts for the bin.", low=0)
B_SIGMA = number("b_sigma", "The standard error of b, from the curvature of the likelihood.", low=0)
M_MAX = magnitude("m_max", "The largest magnitude of the fitted distribution.")
B_SIGMA_SANDWICH = number(
    "b_sigma_sandwich", "The standard error of b allowing for N* and clusters. The intervals use it.", low=0
)
LN_RATE_SIGMA = number("ln_rate_sigma", "The standard error of ln `annual_rate`, likewise.", low=0)
CORRELATION = number("correlation", "The correlation between b and ln `annual_rate`.", low=-1, high=1)
B_VALUE_UNCORRECTED = number("b_value_uncorrected", "The b-value from plain counts, without N*.")
ANNUAL_RATE_UNCORRECTED = rate("annual_rate_uncorrected", "The rate from plain counts, without N*.")
ANNUAL_RATE_LOW = rate("annual_rate_low", "The lower end of the rate's 90% interval, which includes the error of b.")
ANNUAL_RATE_HIGH = rate(
    "annual_rate_high", "The upper end of the rate's 90% interval. For an empty fit, the rate of 3 events."
)
ANNUAL_RATE_M5 = rate("annual_rate_m5", "The rate of M ≥ 5.")
START_YEAR_LOW = number("start_year_low", "The 5% point of the year of the last rise in the bin.", "decimal year")
START_YEAR_HIGH = number("start_year_high", "The 95% point of the year of the last rise in the bin.", "decimal year")
GIVEN_START_YEAR = number("given_start_year", "The start that the fit uses.", "decimal year")
Z_SCORE = number("z_score", "Observed less expected, in standard deviations.")
P_VALUE = share("p_value", "The probability of so large a departure if the model holds.")
STATISTIC = number("statistic", "The statistic of the test.")
ALTERNATIVE = text("alternative", "The name of the alternative. The study's own choice comes first.")
DIFFERS_IN = text("differs_in", "The keys in which it differs from the study's own choice.")
RATE_RATIO = number("rate_ratio", "Its rate of M ≥ 5 over that of the study's own choice.", low=0)
VARIANT = text("variant", "The choice that was changed for this refit.")
YEAR = number("year", "A knot of the detection curve, which is straight between its knots.", "decimal year")
M_HALF_DETECTED = number("m_half_detected", "The magnitude that was detected half of the time.", "M")
DETECTION_SPREAD = number("detection_spread", "The sigma of the normal curve by which detection rises with M.", "M")
UPPER_DEPTH_KM = number("upper_depth_km", "The top of a slice of depth. It is empty for events without a depth.", "km")
LOWER_DEPTH_KM = number("lower_depth_km", "The bottom of that slice.", "km")
M_MAX_METHOD = text("method", "The estimator.", tuple(METHOD_NAMES))
M_MAX_ESTIMATE = number("m_max", "An estimate of the maximum magnitude. It is empty if there is no solution.", "M")
M_MAX_SIGMA = number("m_max_sigma", "The standard error of that estimate.", "M", low=0)
M_OBSERVED = magnitude("m_observed", "The magnitude of the largest mainshock that the fit counts.")
M_OBSERVED_SIGMA = number("m_observed_sigma", "Its standard error, or 0 if that is unknown.", "M", low=0)
LARGEST_OF = number("largest_of", "The number of earthquakes above `m_min` that were due in its bin's period.", low=0)
M_MAX_POINTS = [
    optional(magnitude(f"m_max_{place}", f"Point {place} of the EPRI posterior's five, with the weight {weight}."))
    for place, weight in enumerate((0.101, 0.244, 0.310, 0.244, 0.101), start=1)
]
B_POSITIVE = number("b_positive", "The b-value of the rises in magnitude between successive events.")
B_POSITIVE_SIGMA = number("b_positive_sigma", "Its standard error.", low=0)
DIFFERENCE_COUNT = count("difference_count", "The number of those rises that are at least 0.2.")
USING_COUNT = count("count", "The events whose M rests on such a measure, wholly or in part.")
WEIGHTED_COUNT = number(
    "weighted_count", "Those events, each by the measure's weight in its M. A bin's add up to its count.", low=0
)
SOUTH = number("south", "The southern edge.", "degrees north", low=-90, high=90)
NORTH = number("north", "The northern edge.", "degrees north", low=-90, high=90)
FROM_HOUR = count("from_hour", "The start of its working hours, in local solar time.")
TO_HOUR = count("to_hour", "The end of those hours.")
BLAST_PLACE = [
    text("name", "The name of the place, after the middle of its box."),
    number("west", "The western edge of its box.", "degrees east", low=-180, high=180),
    number("east", "The eastern edge. Less than `west` crosses 180°.", "degrees east", low=-180, high=180),
    SOUTH,
    NORTH,
    FROM_HOUR,
    TO_HOUR,
    number("cell_degrees", "The size of the cells that were flagged.", "degrees", low=0),
    count("day_count", "The days on which a flagged cell has an event, summed over those cells."),
    count("night_count", "The nights, likewise."),
    P_VALUE,
    count("count", "The events in the box and the hours, of any size, that no earlier row holds."),
    text("exclusion_zone", "The entry of `catalog.cull.exclusion_zones` that removes them."),
]


RECURRENCE_TABLES = [
    Table(
        "recurrence/periods",
        row="fit and bin",
        columns=[FIT, M_LOW, M_HIGH, START_YEAR, END_YEAR, YEARS],
        key=[FIT, M_LOW],
        rules=[
            in_order(M_LOW, M_HIGH),
            above(END_YEAR, START_YEAR),
            Rule(
                "`years` is at most `end_year` less `start_year`",
                [FIT, START_YEAR, END_YEAR, YEARS],
                lambda rows: ~exceeds(rows.years, rows.end_year - rows.start_year),
            ),
        ],
    ),
    Table(
        "recurrence/completeness",
        row="fit, event of the kind that it counts, and bin that the event touches",
        columns=[
            *(FIT, EVENT_ID, M_LOW, IS_COMPLETE, IS_OWN_BIN),
            *(TIME, MAGNITUDE, optional(SIGMA), ROUNDING, COUNTED_CLUSTER),
        ],
        key=[FIT, EVENT_ID, M_LOW],
    ),
    Table(
        "recurrence/n_star",
        row="fit, counted event and bin",
        columns=[FIT, EVENT_ID, M_LOW, IS_OWN_BIN, N_STAR, N_STAR_B, COUNTED_CLUSTER],
        key=[FIT, EVENT_ID, M_LOW],
    ),
    Table(
        "recurrence/bins",
        row="fit and bin",
        columns=[FIT, M_LOW, M_HIGH, YEARS, COUNT, N_STAR, EXPECTED, EVENTS],
        key=[FIT, M_LOW],
        rules=[in_order(M_LOW, M_HIGH)],
    ),
    Table(
        "recurrence/fits",
        row="fit",
        columns=[
            FIT,
            optional(B_VALUE),
            B_SIGMA,
            M_MIN,
            M_MAX,
            ANNUAL_RATE,
            B_SIGMA_SANDWICH,
            LN_RATE_SIGMA,
            CORRELATION,
            COUNT,
            N_STAR,
            optional(N_STAR_B),
            optional(B_VALUE_UNCORRECTED),
            optional(ANNUAL_RATE_UNCORRECTED),
            added(ZONE),
            added(B_GROUP),
            EVENTS,
        ],
        key=[FIT],
        rules=[
            above(M_MAX, M_MIN),
            Rule(
                "a fit that has a rate has a `b_value`",
                [FIT, ANNUAL_RATE, B_VALUE],
                lambda rows: (rows.annual_rate == 0) | rows.b_value.notna(),
            ),
        ],
    ),
    Table(
        "recurrence/rates",
        row="fit and magnitude, every 0.1 (cumulative)",
        columns=[
            FIT,
            MAGNITUDE,
            ANNUAL_RATE,
            ANNUAL_RATE_LOW,
            optional(ANNUAL_RATE_HIGH),
            optional(ANNUAL_RATE_UNCORRECTED),
            EVENTS,
        ],
        key=[FIT, MAGNITUDE],
        rules=[
            in_order(ANNUAL_RATE_LOW, ANNUAL_RATE, ANNUAL_RATE_HIGH),
            never_rises(ANNUAL_RATE, along=MAGNITUDE, within=[FIT]),
            never_rises(ANNUAL_RATE_UNCORRECTED, along=MAGNITUDE, within=[FIT]),
        ],
    ),
    Table(
        "recurrence/rate_branches",
        row="fit and weighted (rate, b) branch",
        columns=[FIT, BRANCH, WEIGHT, optional(B_VALUE), M_MIN, M_MAX, ANNUAL_RATE, ANNUAL_RATE_M5, EVENTS],
        key=[FIT, BRANCH],
        rules=[sums_to_one(WEIGHT, within=[FIT]), above(M_MAX, M_MIN)],
    ),
    Table(
        "recurrence/m_max",
        row="fit that has events, and method",
        columns=[
            FIT,
            M_MAX_METHOD,
            optional(M_MAX_ESTIMATE),
            optional(M_MAX_SIGMA),
            M_OBSERVED,
            M_OBSERVED_SIGMA,
            LARGEST_OF,
            *M_MAX_POINTS,
        ],
        key=[FIT, M_MAX_METHOD],
        rules=[in_order(M_OBSERVED, M_MAX_ESTIMATE), in_order(*M_MAX_POINTS)],
    ),
    Table(
        "recurrence/b_positive",
        row="fit that has events",
        columns=[FIT, B_VALUE, optional(B_POSITIVE), optional(B_POSITIVE_SIGMA), DIFFERENCE_COUNT, ROUNDING],
        key=[FIT],
    ),
    Table(
        "recurrence/detection",
        row="fit and knot of its detection curve",
        columns=[FIT, YEAR, M_HALF_DETECTED, DETECTION_SPREAD, B_VALUE],
        key=[FIT, YEAR],
    ),
    Table(
        "recurrence/depths",
        row="fit and slice of depth with counted events",
        columns=[FIT, optional(UPPER_DEPTH_KM), optional(LOWER_DEPTH_KM), COUNT],
        rules=[above(LOWER_DEPTH_KM, UPPER_DEPTH_KM)],
    ),
    Table(
        "recurrence/proposed_completeness",
        row="fit and bin",
        columns=[
            FIT,
            M_LOW,
            optional(START_YEAR),
            optional(START_YEAR_LOW),
            optional(START_YEAR_HIGH),
            GIVEN_START_YEAR,
            COUNT,
            optional(NOTE),
        ],
        key=[FIT, M_LOW],
        rules=[in_order(START_YEAR_LOW, START_YEAR_HIGH)],
    ),
    Table(
        "recurrence/bin_checks",
        row="fit and bin",
        columns=[FIT, M_LOW, N_STAR, EXPECTED, Z_SCORE, P_VALUE],
        key=[FIT, M_LOW],
    ),
    Table(
        "recurrence/diagnostics",
        row="fit and check",
        columns=[FIT, KIND, optional(STATISTIC), optional(P_VALUE), IS_WARNING, DETAIL],
    ),
    Table(
        "recurrence/magnitude_basis",
        row="fit, bin, and kind of measure that its counted events rest on",
        columns=[FIT, M_LOW, SCALE, optional(AGENCY), RELATION, RANK, USING_COUNT, WEIGHTED_COUNT, N_STAR],
        key=[FIT, M_LOW, SCALE, AGENCY, RELATION],
        rules=[in_order(WEIGHTED_COUNT, USING_COUNT)],
    ),
    Table(
        "recurrence/blast_places",
        row="place whose events keep working hours",
        columns=BLAST_PLACE,
        rules=[above(NORTH, SOUTH), above(TO_HOUR, FROM_HOUR)],
    ),
    Table(
        "recurrence/sensitivity",
        row="fit and variant",
        columns=[FIT, KIND, VARIANT, optional(B_VALUE), optional(ANNUAL_RATE_M5), optional(NOTE), EVENTS],
        key=[FIT, VARIANT],
    ),
    Table(
        "recurrence/varied_distances",
        row="step of log10 η, in that variant of `sensitivity`",
        columns=ETA_HISTOGRAM,
        key=[LOG_ETA],
    ),
    Table(
        "alternatives/combined_rates",
        row="fit, or entry with zones, and magnitude: the weighted mean of the alternatives",
        columns=[FIT, MAGNITUDE, ANNUAL_RATE, ANNUAL_RATE_LOW, ANNUAL_RATE_HIGH, EVENTS],
        key=[FIT, MAGNITUDE],
        rules=[in_order(ANNUAL_RATE_LOW, ANNUAL_RATE_HIGH), never_rises(ANNUAL_RATE, along=MAGNITUDE, within=[FIT])],
    ),
    Table(
        "alternatives/choices",
        row="fit, or entry with zones, and alternative",
        columns=[FIT, ALTERNATIVE, WEIGHT, DIFFERS_IN, optional(B_VALUE), ANNUAL_RATE_M5, optional(RATE_RATIO), EVENTS],
        rules=[sums_to_one(WEIGHT, within=[FIT])],
    ),
]
