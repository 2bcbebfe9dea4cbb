"""The checks that a table must pass, both when it is written and when it is read."""

import math

import pandas as pd
import pandera.pandas as pandera
import pyarrow as pa

from seisrate.tables.definition import Column, Table

_ARROW_TYPES = {
    "text": pa.large_string(),
    "number": pa.float64(),
    "integer": pa.int64(),
    "flag": pa.bool_(),
    "time": pa.timestamp("us"),
}


class SchemaViolation(Exception):
    """A table that does not fit its definition."""


def arrow_schema(table: Table) -> pa.Schema:
    """Return the type of each column, with its unit and meaning as metadata."""
    fields = []
    for column in table.columns:
        metadata = {"unit": column.unit, "meaning": column.meaning}
        fields.append(pa.field(column.name, _ARROW_TYPES[column.type], metadata=metadata))
    return pa.schema(fields)


def check_types(table: Table, stored: pa.Schema) -> None:
    """Raise SchemaViolation unless a file has just the table's columns, each of its type."""
    defined_types = {field.name: field.type for field in arrow_schema(table)}
    stored_types = {field.name: field.type for field in stored}
    for column in table.columns:
        if column.is_added:
            stored_types.setdefault(column.name, defined_types[column.name])
    for name in sorted({*defined_types, *stored_types}):
        if defined_types.get(name) != stored_types.get(name):
            raise SchemaViolation(f"column '{name}' is missing, unknown or of the wrong type")


def check_values(table: Table, frame: pd.DataFrame) -> None:
    """Raise SchemaViolation for a value out of range, a gap or a repeated key. `frame` may lack some columns."""
    columns = {}
    for name in frame.columns:
        column = table.column(name)
        is_whole_key = table.key == [column]
        columns[name] = pandera.Column(checks=_checks(column), nullable=column.is_optional, unique=is_whole_key)
    key = [column.name for column in table.key]
    has_joint_key = len(key) > 1 and set(key) <= set(columns)
    schema = pandera.DataFrameSchema(columns, strict=True, unique=key if has_joint_key else None)
    try:
        schema.validate(frame, inplace=True)
    except (pandera.errors.SchemaError, pandera.errors.SchemaErrors) as error:
        on_one_line = " ".join(str(error).split())
        raise SchemaViolation(on_one_line[:240]) from None


def _checks(column: Column) -> list[pandera.Check]:
    if column.values:
        return [pandera.Check.isin(column.values)]
    if column.type not in ("number", "integer"):
        return []
    # An open end is left out of the range, so that an infinite value is refused.
    has_low_end = math.isfinite(column.low) or column.may_be_minus_infinity
    in_range = pandera.Check.in_range(
        column.low, column.high, include_min=has_low_end, include_max=math.isfinite(column.high)
    )
    return [in_range]
