"""The tables of the fits as they were resolved, and of the source model."""

from seisrate.tables.columns import ANNUAL_RATE, DIP, EVENTS, LATITUDE, LONGITUDE, NOTE
from seisrate.tables.definition import Rule, Table, added, flag, magnitude, number, optional, rate, share, text
from seisrate.tables.faults import RAKE
from seisrate.tables.recurrence import B_GROUP, FIT, ZONE
from seisrate.tables.rules import above, differs, sums_to_one

ENTRY = text("entry", "The entry of `recurrence` that the fit comes from.")
FIT_KEYS = text("fit_keys", "The fit's keys, with its zone's attributes and the study's defaults put in, as JSON.")
OUTLINE = text("outline", "Where the fit counts, as a GeoJSON geometry. It is empty for a fit of the whole catalog.")

ALTERNATIVE = text(
    "alternative", "One of `catalog.alternatives`. It is empty for the study's own choice, a fault and a given zone."
)
MODEL_FILE = text(
    "model_file", "A source model's file within `export/`. Faults and given zones have none: they are in all."
)
FILE_WEIGHT = share("weight", "The file's weight in the logic tree. source_model.xml is no branch, and has none.")
SOURCE_ID = text("source_id", "The source's id in OpenQuake's files.")
SOURCE_NAME = text("name", "The fit, grid, fault or given zone that the source stands for.")
SOURCE_KIND = text(
    "kind", "The kind of source. An `area` is a fit's.", ("area", "grid", "fault", "given_zone", "curved_fault")
)
TECTONIC_REGION = text("tectonic_region", "The tectonic region, which chooses the ground-motion models.")
BACKGROUND_WEIGHT = share("weight", "The weight of the source's background. Its rates in source_model.xml hold it.")
GEOMETRY = text(
    "geometry",
    "As JSON: an area's outline, a fault's trace or, if it has no `dip`, the corners of its planes. "
    "A curved fault has its edges, from the top down. A grid's nodes are in `cells`.",
)
UPPER_DEPTH_KM = number("upper_depth_km", "The top of the source.", "km")
LOWER_DEPTH_KM = number("lower_depth_km", "The bottom of the source.", "km")
SCALING_RELATION = text("scaling_relation", "How OpenQuake sizes the ruptures. It is empty if each breaks the whole.")
ASPECT_RATIO = number("aspect_ratio", "A rupture's length over its width.", low=0)
SPACING_KM = number("spacing_km", "The spacing of the points that stand for areas, or for one small area.", "km", low=0)
MESH_KM = number("mesh_km", "The spacing of the mesh on a rupture.", "km", low=0)
CURVED_MESH_KM = number("curved_mesh_km", "That on a curved fault, if there is any.", "km", low=0)
M_START = magnitude("m_min", "The lower edge of the source's first bin.")
M_CAP = magnitude("m_cap", "The cap of the faults' background. Among sources, only a grid that it holds for has it.")
MECHANISMS = text("mechanisms", "The (strike, dip, rake, weight) of each nodal plane of an area or a grid, as JSON.")
HYPOCENTRES = text("hypocentres", "Their (depth in km, weight), as JSON.")
BIN_CENTRE = magnitude("magnitude", "The centre of a bin of 0.1, or a fault's single magnitude.")

FAULT_OR_FIT = text("source", "The fault source, or the fit.")
PART_KIND = text("kind", "Which of the two it is.", ("fault", "fit"))
PART = text("part", "A fit that the cap covers only in part has two rows.", ("whole", "capped", "uncapped"))
IN_REGION = flag("in_region", "Whether the region's probabilities count it.")
PART_SHARE = share("share", "The part's share of its fit's area, and so of its rate.")
COUNTS_FROM = magnitude("m_low", "Where a fault starts to count. It is empty if all its earthquakes do.")
COUNTS_BELOW = magnitude("m_high", "Where a fit stops counting. It is empty if it keeps its own maximum.")
RATE_KEPT = rate("annual_rate", "The mean rate that counts, above a fit's first edge. An unrated fault has none.")
RATE_REMOVED = rate("rate_removed", "The mean rate that the cap takes away.")
MAXIMA = text("maxima", "A fit's maximum magnitudes and their weights, as JSON.")
PART_OUTLINE = text("outline", "The ground that a fit's part covers, as a GeoJSON geometry.")
CAP_OUTLINE = text("outline", "Where the cap holds, as a GeoJSON geometry. It is empty if that is everywhere.")

MODEL_TABLES = [
    Table(
        "recurrence/zones",
        row="fit, whether it is a zone or not",
        columns=[FIT, ENTRY, optional(ZONE), optional(B_GROUP), FIT_KEYS, optional(OUTLINE)],
        key=[FIT],
        rules=[Rule("a zone has an `outline`", [ZONE, OUTLINE], lambda rows: rows.zone.isna() | rows.outline.notna())],
    ),
    Table(
        "model/source_parts",
        row="fault source, and each part of a fit that is a background",
        columns=[
            FAULT_OR_FIT,
            PART_KIND,
            PART,
            IN_REGION,
            PART_SHARE,
            optional(COUNTS_FROM),
            optional(COUNTS_BELOW),
            optional(RATE_KEPT),
            optional(RATE_REMOVED),
            optional(MAXIMA),
            optional(PART_OUTLINE),
            EVENTS,
        ],
        key=[FAULT_OR_FIT, PART_KIND, PART],
        rules=[sums_to_one(PART_SHARE, within=[FAULT_OR_FIT, PART_KIND])],
    ),
    Table("model/cap", row="study that has a background", columns=[M_CAP, optional(CAP_OUTLINE)]),
    Table(
        "model/model_files",
        row="file of the source model",
        columns=[MODEL_FILE, optional(ALTERNATIVE), optional(FILE_WEIGHT)],
        key=[MODEL_FILE],
        rules=[
            Rule(
                "`weight` sums to 1",
                [FILE_WEIGHT],
                lambda rows: ~differs(rows.assign(total=rows.weight.sum()).total, 1),
            )
        ],
    ),
    Table(
        "model/model_sources",
        row="source under each alternative, or source of a fault or a given zone",
        columns=[
            optional(ALTERNATIVE),
            SOURCE_ID,
            SOURCE_NAME,
            SOURCE_KIND,
            TECTONIC_REGION,
            BACKGROUND_WEIGHT,
            *map(optional, [RAKE, DIP, UPPER_DEPTH_KM, LOWER_DEPTH_KM, SCALING_RELATION, ASPECT_RATIO]),
            *map(optional, [SPACING_KM, M_START, M_CAP, MECHANISMS, HYPOCENTRES, GEOMETRY]),
            EVENTS,
        ],
        key=[ALTERNATIVE, SOURCE_ID],
        rules=[
            above(LOWER_DEPTH_KM, UPPER_DEPTH_KM),
            Rule(
                "only a grid has no `geometry`",
                [SOURCE_KIND, GEOMETRY],
                lambda rows: rows.geometry.isna() == (rows.kind == "grid"),
            ),
        ],
    ),
    Table(
        "model/model_rates",
        row="file, source and magnitude bin",
        columns=[optional(MODEL_FILE), SOURCE_ID, BIN_CENTRE, ANNUAL_RATE, EVENTS],
        key=[MODEL_FILE, SOURCE_ID, BIN_CENTRE],
    ),
    Table(
        "model/model_job",
        row="study: its trial job's site",
        columns=[LONGITUDE, LATITUDE, MESH_KM, SPACING_KM, added(CURVED_MESH_KM)],
    ),
    Table("model/model_notes", row="thing that the source model assumes or lacks", columns=[NOTE]),
]
