"""The tables of the catalog, from the records read to the ledger, and of the relations derived from it."""

from seisrate.earth.times import PRECISIONS
from seisrate.tables.columns import (
    COUNT,
    DETAIL,
    EVENT_ID,
    FILE,
    KIND,
    LATITUDE,
    LINE,
    LONGITUDE,
    MAGNITUDE,
    METHOD,
    NOTE,
    REASON,
    ROUNDING,
    SIGMA,
    SOURCE,
    TIME,
    VALUE,
    WEIGHT,
)
from seisrate.tables.definition import Table, count, flag, number, optional, text

FATES = ("mainshock", "dependent", "duplicate", "unsized", "culled", "dropped", "rejected")

RECORD_ID = text(
    "record_id", "The agency's id, or `h` and a hash of the time and place. A repeated id gets a `~` suffix."
)
TIME_PRECISION = text("time_precision", "The finest part of the time that the catalog gave.", PRECISIONS)
DEPTH_KM = number("depth_km", "The depth of the hypocentre.", "km", low=-15, high=1000)
EVENT_TYPE = text("event_type", "earthquake, blast, mining, induced, deleted, non-tectonic, or the file's own word.")
REPEAT_OF = text("repeat_of", "The record of the same source that this one repeats, or that revises it.")
TEXT = text("text", "The raw text of the line.")
SCALE = text("scale", "The scale of the size measure, under its standard name.")
AGENCY = text("agency", "The agency that measured the size, under its standard name.")
IS_PREFERRED = flag("is_preferred", "Whether this is the record's own preferred magnitude.")
MATCH = text(
    "match", "How the record came to belong to its event.", ("preferred", "window", "edit", "repeat", "dropped")
)
SECONDS_APART = number("seconds_apart", "The time between this record and its event's origin.", "s", low=0)
KM_APART = number("km_apart", "The distance between this record and its event's epicentre.", "km", low=0)
OTHER_EVENT_ID = text("other_event_id", "The other event of the pair.")
RELATION = text("relation", "The relation that was applied, followed by any that it feeds.")
RANK = count("rank", "1 is measured Mw, 2 converted instrumental, 3 felt area or intensity, 4 taken as M, and 0 none.")
SHIFT = number("shift", "What the magnitude convention added. It is part of `magnitude`.", "M")
BASIS = text("basis", "The relations that the event's magnitude rests on.")
IS_MAINSHOCK = flag("is_mainshock", "Whether the event depends on no other.")
ROLE = text("role", "The event's role in its cluster.", ("mainshock", "foreshock", "aftershock"))
CLUSTER_ID = text("cluster_id", "The `event_id` of the cluster's mainshock.")
PARENT_ID = text("parent_id", "The larger event, in a window or a cluster with this one, that made it dependent.")
EARLIER_ID = text("earlier_id", "The earlier event that this one is linked to.")
CENTRE_ID = text("centre_id", "The event that `km_apart` is measured from: that one, or the largest of its cluster.")
DAYS_APART = number("days_apart", "The time between the two linked events.", "days", low=0)
LINK_KM = number("km_apart", "The distance between the epicentres of `event_id` and `centre_id`.", "km", low=0)
LOOK_AHEAD_DAYS = number("look_ahead_days", "Reasenberg's τ for the earlier event.", "days", low=0)
RADIUS_KM = number("radius_km", "The radius of Reasenberg's circle around `centre_id`.", "km", low=0)
LOG_ETA = number("log_eta", "log10 of the nearest-neighbour distance η. In a histogram, the middle of a step.")
LOG_THRESHOLD = number("log_threshold", "Events are linked where `log_eta` is below this.")
ETA_HISTOGRAM = [
    LOG_ETA,
    COUNT,
    LOG_THRESHOLD,
    optional(number("clustered", "The count that the fitted Gaussian of the clustered events gives.", low=0)),
    optional(number("background", "The count that the fitted Gaussian of the other events gives.", low=0)),
]
FATE = text("fate", "What became of the line.", FATES)
STEP = text("step", "The step that decided the line's fate.")
INTERCEPT = number("intercept", "The relation's constant.")
INTERCEPT_SIGMA = number("intercept_sigma", "The standard error of `intercept`.", low=0)
SLOPE = number("slope", "The relation's coefficient of x, or of ln x.")
SLOPE_SIGMA = number("slope_sigma", "The standard error of `slope`.", low=0)
SQRT_SLOPE = number("sqrt_slope", "The relation's coefficient of the square root of x.")
SQRT_SLOPE_SIGMA = number("sqrt_slope_sigma", "The standard error of `sqrt_slope`.", low=0)
RESIDUAL_SIGMA = number(
    "residual_sigma", "The standard deviation of the residuals, the error of `y` still in it.", "M", low=0
)
X = number("x", "The size measure that is to be converted.")
Y = number("y", "The size measure that `x` is converted to.")
RESIDUAL = number("residual", "`y` less the relation's value.", "M")

ORIGIN = [EVENT_ID, SOURCE, TIME, TIME_PRECISION, LATITUDE, LONGITUDE, optional(DEPTH_KM), EVENT_TYPE]
SIZE = [MAGNITUDE, optional(SIGMA), ROUNDING, BASIS]
MEASURE = [SCALE, optional(AGENCY), VALUE, optional(SIGMA), ROUNDING, IS_PREFERRED]

CATALOG_TABLES = [
    Table(
        "catalog/ingested/<source>/records",
        row="origin read",
        columns=[
            RECORD_ID,
            FILE,
            LINE,
            TIME,
            TIME_PRECISION,
            optional(LATITUDE),
            optional(LONGITUDE),
            optional(DEPTH_KM),
            EVENT_TYPE,
            optional(REPEAT_OF),
            optional(NOTE),
            TEXT,
        ],
        key=[RECORD_ID],
    ),
    Table("catalog/ingested/<source>/measures", row="size measure", columns=[RECORD_ID, *MEASURE]),
    Table("catalog/ingested/<source>/rejected", row="unreadable line", columns=[FILE, LINE, TEXT, REASON]),
    Table(
        "catalog/merged",
        row="event",
        columns=[
            EVENT_ID,
            SOURCE,
            TIME,
            TIME_PRECISION,
            optional(LATITUDE),
            optional(LONGITUDE),
            optional(DEPTH_KM),
            EVENT_TYPE,
        ],
        key=[EVENT_ID],
    ),
    Table(
        "catalog/members",
        row="record",
        columns=[
            optional(EVENT_ID),
            SOURCE,
            RECORD_ID,
            MATCH,
            optional(SECONDS_APART),
            optional(KM_APART),
            optional(NOTE),
        ],
    ),
    Table(
        "catalog/event_measures",
        row="measure of an event, the most preferred first",
        columns=[EVENT_ID, SOURCE, RECORD_ID, *MEASURE],
    ),
    Table(
        "catalog/review",
        row="pair that a person should look at",
        columns=[KIND, EVENT_ID, optional(OTHER_EVENT_ID), DETAIL, TIME, optional(MAGNITUDE)],
    ),
    Table("catalog/culled", row="event kept", columns=[*ORIGIN], key=[EVENT_ID]),
    Table("catalog/excluded", row="event culled", columns=[EVENT_ID, REASON], key=[EVENT_ID]),
    Table(
        "catalog/conversions",
        row="measure of a kept event, used or not",
        columns=[
            EVENT_ID,
            SOURCE,
            RECORD_ID,
            SCALE,
            optional(AGENCY),
            VALUE,
            optional(RELATION),
            RANK,
            optional(MAGNITUDE),
            optional(SHIFT),
            optional(SIGMA),
            WEIGHT,
            REASON,
        ],
    ),
    Table("catalog/uniform", row="event with a magnitude", columns=[*ORIGIN, *SIZE], key=[EVENT_ID]),
    Table("catalog/unsized", row="event without one, or below the minimum", columns=[EVENT_ID, REASON], key=[EVENT_ID]),
    Table(
        "catalog/declustered",
        row="event with a magnitude, dependent or not",
        columns=[*ORIGIN, *SIZE, IS_MAINSHOCK, ROLE, CLUSTER_ID, optional(PARENT_ID)],
        key=[EVENT_ID],
    ),
    Table(
        "catalog/links",
        row="link that joins a cluster, under `reasenberg` or `nearest_neighbour`",
        columns=[
            EVENT_ID,
            EARLIER_ID,
            CENTRE_ID,
            DAYS_APART,
            LINK_KM,
            *map(optional, [LOOK_AHEAD_DAYS, RADIUS_KM, LOG_ETA, LOG_THRESHOLD]),
        ],
    ),
    Table("catalog/neighbour_distances", row="step of log10 η, under `nearest_neighbour`", columns=ETA_HISTOGRAM),
    Table(
        "catalog/ledger",
        row="record or rejected line",
        columns=[SOURCE, FILE, LINE, optional(RECORD_ID), optional(EVENT_ID), FATE, STEP, REASON],
    ),
    Table(
        "relations/relation_fits",
        row="derived relation",
        columns=[
            RELATION,
            SCALE,
            METHOD,
            COUNT,
            INTERCEPT,
            INTERCEPT_SIGMA,
            SLOPE,
            SLOPE_SIGMA,
            SQRT_SLOPE,
            SQRT_SLOPE_SIGMA,
            RESIDUAL_SIGMA,
            SIGMA,
        ],
        key=[RELATION],
    ),
    Table(
        "relations/pairs",
        row="pair that a relation was fitted to",
        columns=[RELATION, optional(EVENT_ID), X, Y, RESIDUAL],
    ),
]
