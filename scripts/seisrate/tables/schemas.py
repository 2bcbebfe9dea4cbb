"""Each table's pandera schema, and the check of a data frame against it.

pandera takes a third of a second to load, so it is imported only by a job that checks a table.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

import pandas as pd
import pyarrow as pa

from seisrate.tables.definition import Column, Rule, Table
from seisrate.tables.frames import DTYPES

if TYPE_CHECKING:
    import pandera.pandas as pandera

ARROW_TYPES = {
    "text": pa.large_string(),
    "number": pa.float64(),
    "integer": pa.int64(),
    "flag": pa.bool_(),
    "time": pa.timestamp("us"),
}
_CONVERTIBLE = {
    "text": {"string"},
    "number": {"integer", "floating", "mixed-integer-float"},
    "integer": {"integer", "floating", "mixed-integer-float"},
    "flag": {"boolean"},
    "time": {"datetime64", "datetime", "string"},
}
"""What a column of each type may be given as, in the words of pandas's `infer_dtype`."""

_EXAMPLES = 3
_LONGEST_FINDING = 400


class SchemaViolation(Exception):
    """A data frame that does not fit its schema. `table` is the short name, and `finding` is what pandera found."""

    def __init__(self, table: str, finding: str):
        super().__init__(table, finding)
        self.table = table
        self.finding = finding

    def __str__(self) -> str:
        return f"the table '{self.table}' does not fit its schema: {self.finding}"


def full_schema(table: Table) -> pandera.DataFrameSchema:
    """Return a new schema of all that a table must satisfy. It converts a column only if no value changes."""
    import pandera.pandas as pandera

    return pandera.DataFrameSchema(
        {column.name: _column_schema(column, is_required=not column.is_optional) for column in table.columns},
        parsers=pandera.Parser(partial(_with_types, table)),
        checks=[_rule_check(rule) for rule in table.rules],
        unique=[column.name for column in table.key] or None,
        strict=True,
        unique_column_names=True,
        name=table.name,
        description=f"One row for each {table.row}.",
    )


def stored_schema(table: Table, names: list[str]) -> pandera.DataFrameSchema:
    """Return the schema for some columns of a stored file. It has no rules, since an earlier release had fewer."""
    import pandera.pandas as pandera

    columns = {name: _column_schema(table.column(name), is_required=True) for name in names}
    return pandera.DataFrameSchema(columns, strict=True, name=table.name)


def validate(table: Table, schema: pandera.DataFrameSchema, frame: pd.DataFrame) -> pd.DataFrame:
    """Return the frame as the schema leaves it, or raise SchemaViolation. No setting of pandera's turns this off."""
    from pandera.config import ValidationDepth, config_context
    from pandera.errors import SchemaError, SchemaErrors

    try:
        with config_context(validation_enabled=True, validation_depth=ValidationDepth.SCHEMA_AND_DATA):
            # `reset_index` gives a new frame and copies no values. Without `inplace`, pandera would copy them all.
            return schema.validate(frame.reset_index(drop=True), inplace=True)
    except SchemaError as error:
        first_error = error
    except SchemaErrors as errors:
        first_error = errors.schema_errors[0]
    finding = " ".join(_describe(table, first_error).split())
    raise SchemaViolation(table.name, finding[:_LONGEST_FINDING])


def _column_schema(column: Column, is_required: bool) -> pandera.Column:
    import pandera.pandas as pandera

    checks = []
    if column.values:
        checks.append(pandera.Check.isin(column.values, n_failure_cases=_EXAMPLES))
    if column.type in ("number", "integer"):
        # An open end is left out of the range, so that an infinite value is refused.
        has_low_end = math.isfinite(column.low) or column.may_be_minus_infinity
        has_high_end = math.isfinite(column.high)
        checks.append(
            pandera.Check.in_range(
                column.low, column.high, include_min=has_low_end, include_max=has_high_end, n_failure_cases=_EXAMPLES
            )
        )
    return pandera.Column(
        DTYPES[column.type],
        checks,
        nullable=column.is_optional,
        required=is_required,
        description=column.meaning,
        metadata={"unit": column.unit},
    )


def _rule_check(rule: Rule) -> pandera.Check:
    """A rule that needs an absent column is passed over. It sees only the columns that it names."""
    import pandera.pandas as pandera

    names = [column.name for column in rule.columns]

    def holds(frame: pd.DataFrame) -> pd.Series | bool:
        if frame.empty or not set(names) <= set(frame.columns):
            return True
        return rule.holds(frame[names])

    return pandera.Check(holds, name=rule.text, error=rule.text, ignore_na=False, n_failure_cases=_EXAMPLES)


def _with_types(table: Table, frame: pd.DataFrame) -> pd.DataFrame:
    """pandera's own `coerce` would turn 1.5 into 1, and "no" into True."""
    if not frame.index.is_unique:  # pandera names the rows that fail by their index.
        frame = frame.reset_index(drop=True)
    known = {name: values for name, values in frame.items() if name in table.column_names}
    return frame.assign(**{name: _with_type(table.column(name), values) for name, values in known.items()})


def _with_type(column: Column, values: pd.Series) -> pd.Series:
    """Return the values in the column's type. If that would change any, they keep a type that pandera refuses."""
    if _has_type(column, values):
        return values
    arrow_type = ARROW_TYPES[column.type]
    if values.isna().all():
        return pa.nulls(len(values), arrow_type).to_pandas().set_axis(values.index)
    if values.dtype == "category":
        values = values.astype(object)
    if pd.api.types.infer_dtype(values.dropna()) in _CONVERTIBLE[column.type]:
        with suppress(ValueError, OverflowError):
            parsed = pd.to_datetime(values, utc=True, format="ISO8601") if column.type == "time" else values
            return pa.array(parsed, from_pandas=True).cast(arrow_type).to_pandas().set_axis(values.index)
    # pandera takes times of any precision for the same type.
    return values.astype(object) if column.type == "time" else values


def _has_type(column: Column, values: pd.Series) -> bool:
    return values.dtype == pd.api.types.pandas_dtype(DTYPES[column.type])


def _describe(table: Table, error: pandera.errors.SchemaError) -> str:
    """Return the place, the check that failed, and a few of the values. pandera's own message can run to pages."""
    check = getattr(error.check, "error", error.check)
    cases = error.failure_cases
    reason = error.reason_code.name
    if reason == "COLUMN_NOT_IN_SCHEMA":
        return f"column '{cases}' fails {check}: it is unknown"
    if reason == "COLUMN_NOT_IN_DATAFRAME":
        return f"column '{cases}' fails {check}: it is missing"
    if reason == "WRONG_DATATYPE":
        values = error.data[error.schema.name]
        example = _first_of_wrong_type(table.column(error.schema.name), values)
        return f"column '{error.schema.name}' fails {check}: it holds {values.dtype}, such as {example}"
    if not isinstance(cases, pd.DataFrame):
        return str(error)

    columns_by_rule = {rule.text: rule.columns for rule in table.rules}
    if reason == "DUPLICATES":
        place = "the key is repeated"
        names = [column.name for column in table.key]
    elif check in columns_by_rule:
        place = f'the rule "{check}" fails'
        names = [column.name for column in columns_by_rule[check]]
    else:
        place = f"column '{error.schema.name}' fails {check}"
        names = [error.schema.name]
    examples = []
    for row in cases["index"].unique()[:_EXAMPLES]:
        cells = ", ".join(f"{name} = {error.data.at[row, name]}" for name in names)
        examples.append(f"row {row} has {cells}")
    return f"{place}: {'; '.join(examples)}"


def _first_of_wrong_type(column: Column, values: pd.Series) -> list[object]:
    """Return the first value that keeps a column from taking its type, by bisection."""
    values = values.dropna()

    def fails_by(row: int) -> bool:
        return not _has_type(column, _with_type(column, values.iloc[: row + 1]))

    row = bisect_left(range(len(values)), True, hi=max(len(values) - 1, 0), key=fails_by)
    return values.iloc[row : row + 1].tolist()
