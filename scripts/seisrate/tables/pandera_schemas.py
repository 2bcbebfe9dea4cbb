"""Each table's pandera schema, which judges its values and says what is wrong with them."""

import math

import pandas as pd
import pandera.pandas as pandera

from seisrate.tables.definition import Column, Table


def violation(table: Table, frame: pd.DataFrame) -> str | None:
    """Describe the first value out of range, gap or repeated key, if any. `frame` may lack some columns."""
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
        return on_one_line[:240]
    return None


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
