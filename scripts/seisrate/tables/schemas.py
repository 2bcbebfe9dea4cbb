"""The checks that a table must pass, both when it is written and when it is read."""

import math

import pyarrow as pa
import pyarrow.compute as pc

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


def check_values(table: Table, rows: pa.Table) -> None:
    """Raise SchemaViolation for a value out of range, a gap or a repeated key. `rows` may lack some columns.

    Importing pandera would be a third of a short job, so it is asked only about a table that is not plainly sound.
    """
    if is_plainly_sound(table, rows):
        return
    from seisrate.tables.pandera_schemas import violation

    problem = violation(table, rows.to_pandas())
    if problem is not None:
        raise SchemaViolation(problem)


def is_plainly_sound(table: Table, rows: pa.Table) -> bool:
    """Return whether every value is present where it must be and in its range, and no key is repeated."""
    for name in rows.column_names:
        if not _is_column_sound(table.column(name), rows[name]):
            return False
    key = [column.name for column in table.key]
    if not key or not set(key) <= set(rows.column_names):
        return True
    if len(key) == 1:
        return len(pc.unique(rows[key[0]])) == rows.num_rows
    return not rows.select(key).to_pandas().duplicated().any()


def _is_column_sound(column: Column, values: pa.ChunkedArray) -> bool:
    if values.null_count and not column.is_optional:
        return False
    if values.null_count == len(values):
        return True
    if column.values:
        return set(pc.unique(values).drop_null().to_pylist()) <= set(column.values)
    if column.type not in ("number", "integer"):
        return True
    if pc.any(pc.is_nan(values)).as_py():
        return False
    extremes = pc.min_max(values).as_py()
    is_finite = math.isfinite(extremes["max"]) and (math.isfinite(extremes["min"]) or column.may_be_minus_infinity)
    return is_finite and column.low <= extremes["min"] and extremes["max"] <= column.high
