"""The tables of subduction zones."""

from seisrate.study.slabs import CLASSES
from seisrate.tables.columns import EVENT_ID, EVENTS, LATITUDE, LONGITUDE
from seisrate.tables.definition import Table, flag, magnitude, number, optional, rate, share, text
from seisrate.tables.rules import in_order

SLAB = text("slab", "The slab, by its name in `catalog.slabs`.")
TOP_KM = number("top_km", "The depth of the slab's top.", "km", low=-10, high=1000)
SLAB_DIP = number("dip", "The dip of the slab's top.", "degrees", low=0, high=90)
SLAB_STRIKE = number("strike", "Its strike. It dips to the right.", "degrees", low=0, high=360)
LONGITUDE_STEP = number("longitude_step", "The spacing of the slab's nodes, east to west.", "degrees", low=0)
LATITUDE_STEP = number("latitude_step", "Their spacing, north to south.", "degrees", low=0)
INTERFACE_BOTTOM_KM = number("interface_bottom_km", "The slab's key of that name.", "km", low=0)
EDITED_FIELD = text("field", "What the edit corrects.", ("tectonic_class", "slab"))
INTERFACE = text("source", "The fault, or the system of its segments.")
INTERFACE_FIT = text("fit", "The fit of the interface's events, or the entry of its zones.")
THRESHOLD = magnitude("magnitude", "The rates are of this magnitude or more.")
CATALOG_RATE = rate("catalog_rate", "The fit's rate times that share. It is empty outside the fit's magnitudes.")
CATALOG_RATE_LOW = rate("catalog_rate_low", "The lower end of its 90% interval.")
CATALOG_RATE_HIGH = rate("catalog_rate_high", "The upper end.")

SUBDUCTION_TABLES = [
    Table(
        "catalog/slabs",
        row="node of a slab",
        columns=[SLAB, LONGITUDE, LATITUDE, TOP_KM, SLAB_DIP, SLAB_STRIKE, LONGITUDE_STEP, LATITUDE_STEP]
        + [INTERFACE_BOTTOM_KM],
        key=[SLAB, LONGITUDE, LATITUDE],
    ),
    Table(
        "catalog/class_edits",
        row="edit of an event's class or slab",
        columns=[
            EVENT_ID,
            EDITED_FIELD,
            text("value", "The class, or the slab's name."),
            text("edit", "The file and the line of the edit."),
            text("reason", "The reason that it gives."),
        ],
        key=[EVENT_ID, EDITED_FIELD],
    ),
    Table(
        "catalog/classes",
        row="event kept, in a study with slabs",
        columns=[
            EVENT_ID,
            text("tectonic_class", "The event's tectonic class.", CLASSES),
            optional(text("slab", "The slab that it belongs to or, for any other class, that it lies over.")),
            optional(number("slab_offset_km", "Its distance below that slab's top, if it is over the grid.", "km")),
            text("reason", "The part of the rule, or the edit, that gave the class."),
            flag(
                "is_guess", "Whether it is over a shallow slab, and a mechanism or a true depth could change its class."
            ),
            optional(number("depth_km", "The depth that the rule went by.", "km", low=-15, high=1000)),
            optional(text("depth_basis", "What that depth is.", ("hypocentre", "centroid", "fixed"))),
            optional(TOP_KM),
            optional(text("mechanism_from", "The record that gave its mechanism, as `source:record_id`.")),
        ],
        key=[EVENT_ID],
    ),
    Table(
        "faults/interface_rates",
        row="interface fault or system, fit that has its events, and whole magnitude",
        columns=[
            INTERFACE,
            THRESHOLD,
            optional(rate("convergence_rate", "The mean rate from convergence times coupling.")),
            optional(INTERFACE_FIT),
            optional(share("event_share", "The share of the fit's events that lie over this fault, or near it.")),
            optional(CATALOG_RATE),
            optional(CATALOG_RATE_LOW),
            optional(CATALOG_RATE_HIGH),
            flag("replaces_fit", "Whether the faults stand for the fit, so that the source model leaves it out."),
            EVENTS,
        ],
        key=[INTERFACE, INTERFACE_FIT, THRESHOLD],
        rules=[in_order(CATALOG_RATE_LOW, CATALOG_RATE, CATALOG_RATE_HIGH)],
    ),
]
