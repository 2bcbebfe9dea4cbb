"""The schemas of the result tables, for checking tables of one's own."""

import pandera.pandas as pandera

from seisrate.errors import InputError, suggest
from seisrate.tables.layout import TABLES
from seisrate.tables.schemas import full_schema


def schema(name: str) -> pandera.DataFrameSchema:
    """Return the pandera schema that a table passes when it is written. docs/tables.md lists the tables and rules.

    Its `validate` returns a data frame with the table's types, or raises pandera's error. Optional columns may be
    absent. Each call makes a new schema, so changing it affects nothing else.
    """
    if not isinstance(name, str) or name not in TABLES:
        raise InputError(f"there is no table '{name}'. {suggest(str(name), TABLES)}")
    return full_schema(TABLES[name])
