"""The tables of smoothed seismicity."""

from seisrate.tables.columns import ANNUAL_RATE, B_VALUE, COUNT, EVENTS, LATITUDE, LONGITUDE, M_MIN
from seisrate.tables.definition import Column, Table, number, text
from seisrate.tables.recurrence import M_MAX
from seisrate.tables.rules import in_order

GRID = text("grid", "The name of the grid. A trial kernel's is `<grid>/<kernel>`.")
LEARN_END = number("learn_end", "The kernel saw the events before this, and is scored on the rest.", "decimal year")
LOG_LIKELIHOOD = Column(
    "log_likelihood",
    "number",
    "The Poisson log likelihood of where the later events fell. It is −∞ if one fell at a node without rate.",
    may_be_minus_infinity=True,
)
GAIN_PER_EVENT = number(
    "gain_per_event", "How many times as likely each event is as under a spatially uniform rate.", low=0
)

GRID_TABLES = [
    Table(
        "grids/cells",
        row="grid and node that has a rate",
        columns=[GRID, LONGITUDE, LATITUDE, M_MIN, M_MAX, B_VALUE, ANNUAL_RATE, EVENTS],
        key=[GRID, LONGITUDE, LATITUDE],
        rules=[in_order(M_MIN, M_MAX)],
    ),
    Table("grids/skill", row="grid or trial kernel", columns=[GRID, LEARN_END, COUNT, LOG_LIKELIHOOD, GAIN_PER_EVENT]),
]
