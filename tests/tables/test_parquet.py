import json

import pandas as pd
import pyarrow.parquet as pq
import pytest

from seisrate.errors import InputError
from seisrate.tables.parquet import read_table, write_table
from seisrate.tables.schemas import SchemaViolation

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
    rows.to_parquet(path)
    with pytest.raises(InputError, match="t.parquet: does not fit its schema"):
        read_table(path, "traces")
