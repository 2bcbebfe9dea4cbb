"""The columns that several parts of the pipeline share. The others stand with their tables."""

from seisrate.tables.definition import Column, added, count, flag, magnitude, number, optional, rate, share, text

FRACTILES = {"05": 0.05, "16": 0.16, "50": 0.5, "84": 0.84, "95": 0.95}
"""The fractiles that are given over a logic tree, by how they end a column's name."""

SOURCE = text("source", "The catalog source or the fault source, as the study names it.")
EVENT_ID = text("event_id", "The event, named `source:record_id` after its preferred record.")
FILE = text("file", "The raw file, relative to the data folder.")
LINE = count("line", "The line in the raw file, from 1. In a workbook it is the row, and in GeoJSON the feature.")

TIME = Column("time", "time", "The origin time. A time known only to the day or year is that span's start.", "UTC")
LATITUDE = number("latitude", "Latitude.", "degrees north", low=-90, high=90)
LONGITUDE = number("longitude", "Longitude.", "degrees east", low=-180, high=180)
DIP = number("dip", "Dip. For a fault with several, the one dip that gives the same width.", "degrees", low=0, high=90)

MAGNITUDE = magnitude("magnitude", "Moment magnitude. In a table of rates or probabilities, the threshold.")
SIGMA = number("sigma", "The standard error of the magnitude, or of a relation's estimate.", "M", low=0)
ROUNDING = number("rounding", "The step that the value was reported in. For a converted M, it is in units of M.", low=0)
VALUE = number("value", "The value as it was reported, in the units of its `scale` or `quantity`.")
M_LOW = magnitude("m_low", "The lower edge of the magnitude bin. A magnitude on this edge is in the bin.")
M_HIGH = magnitude("m_high", "The upper edge of the magnitude bin.")
M_MIN = magnitude("m_min", "The smallest magnitude that is counted.")
B_VALUE = number("b_value", "The Gutenberg-Richter slope.")

COUNT = count("count", "The number of events, with no correction.")
YEARS = number("years", "The length of the period observed, or of the forecast window.", "years", low=0)
ANNUAL_RATE = rate("annual_rate", "The rate in the row's bin or, without a bin, at or above its threshold or `m_min`.")
ANNUAL_RATE_FRACTILES = [
    optional(
        rate(f"annual_rate_p{percent}", f"The {percent}% fractile of `annual_rate` over the logic tree (epistemic).")
    )
    for percent in FRACTILES
]
EVENTS = added(
    text(
        "events",
        "Whether the rate is of `mainshocks` or of `all` earthquakes; `mixed` weighs both. It is empty for a rate that "
        "rests on no fit. A stored table without it holds mainshocks.",
        ("mainshocks", "all", "mixed"),
    )
)
DISPLACEMENT_M = number("displacement_m", "Displacement of the fault.", "m", low=0)

BRANCH = count("branch", "The number of the branch.")
WEIGHT = share("weight", "The weight of this row among its alternatives.")
METHOD = text("method", "The method by which the rate or the relation was found.")

KIND = text("kind", "What kind of row this is.")
DETAIL = text("detail", "What was found, in words.")
REASON = text("reason", "Why the row was treated as it was.")
NOTE = text("note", "What was assumed, carried over or left out.")
IS_WARNING = flag("is_warning", "Whether the row needs a person's attention.")
