import json

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from seisrate.errors import InputError
from seisrate.tables.layout import TABLES
from seisrate.tables.pandera_schemas import violation
from seisrate.tables.parquet import read_table, write_table
from seisrate.tables.schemas import SchemaViolation, arrow_schema, is_plainly_sound

ROWS = pd.DataFrame({"trace_id": ["a"], "part": [1], "longitude": [1.5], "latitude": [2.5]})


def test_a_table_carries_its_units_and_version(tmp_path):
    write_table("traces", ROWS, path := tmp_path / "t.parquet", {"version": "9"})
    schema = pq.read_schema(path)
    assert read_table(path).equals(ROWS) and schema.field("latitude").metadata[b"unit"] == b"degrees north"
    assert json.loads(schema.metadata[b"seisrate"])["format_version"] == 1
    write_table("traces", ROWS, path, {"version": "9", "format_version": 2})
    with pytest.raises(InputError, match="a later seisrate"):
        read_table(path)


@pytest.mark.parametrize("rows", [ROWS.assign(latitude=91.0), ROWS.assign(latitude=None), ROWS.assign(extra=1)])
def test_the_schema_holds_when_writing_and_reading(tmp_path, rows):
    with pytest.raises(SchemaViolation):
        write_table("traces", rows, path := tmp_path / "t.parquet", {})
    assert not path.exists()
    rows.to_parquet(path)
    with pytest.raises(InputError, match="t.parquet: does not fit its schema"):
        read_table(path, "traces")


def test_the_quick_look_agrees_with_pandera():
    rng = np.random.default_rng(0)
    odd_numbers = [np.nan, None, np.inf, -np.inf, -1e-9, 0.0, 0.5, 1.0, 91.0, -181.0, 1e30]
    for name in ("declustered", "fits", "skill", "probabilities"):
        table = TABLES[name]
        for column, field in zip(table.columns, arrow_schema(table), strict=True):
            pool = {"number": odd_numbers, "integer": [None, -1, 0, 3], "text": [None, "a", *column.values[:2]]}
            for _ in range(8 if column.type in pool else 0):
                values = [pool[column.type][index] for index in rng.integers(len(pool[column.type]), size=2)]
                rows = pa.table({column.name: pa.array(values, field.type)})
                is_sound = violation(table, rows.to_pandas()) is None
                has_nan = any(value != value for value in values)  # pandera takes NaN for a gap, and is then asked.
                assert is_plainly_sound(table, rows) == (is_sound and not has_nan), (name, column.name, values)
