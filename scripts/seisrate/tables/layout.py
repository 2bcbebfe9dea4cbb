"""Every table that a results folder can hold, by its short name."""

from seisrate.tables.catalog import CATALOG_TABLES
from seisrate.tables.definition import Table
from seisrate.tables.evaluation import EVALUATION_TABLES
from seisrate.tables.faults import FAULT_TABLES
from seisrate.tables.grids import GRID_TABLES
from seisrate.tables.hazard import HAZARD_TABLES
from seisrate.tables.model import MODEL_TABLES
from seisrate.tables.recurrence import RECURRENCE_TABLES
from seisrate.tables.subduction import SUBDUCTION_TABLES

TABLES: dict[str, Table] = {
    table.name: table
    for table in [
        *CATALOG_TABLES,
        *SUBDUCTION_TABLES,
        *RECURRENCE_TABLES,
        *GRID_TABLES,
        *FAULT_TABLES,
        *HAZARD_TABLES,
        *MODEL_TABLES,
        *EVALUATION_TABLES,
    ]
}
