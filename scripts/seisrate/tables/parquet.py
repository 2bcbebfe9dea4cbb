"""Tables on disk, as Parquet files that carry their own provenance."""

import json
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from seisrate.errors import InputError
from seisrate.tables.definition import Table
from seisrate.tables.layout import TABLES
from seisrate.tables.schemas import SchemaViolation, arrow_schema, check_types, check_values

FORMAT_VERSION = 1
_REBUILD = "Delete it and build again."
_SELDOM_REPEATED = {"text", "record_id", "event_id", "cluster_id", "time", "line", "latitude", "longitude"}
"""Columns for which Parquet's dictionary of repeated values would only cost time."""


def write_table(name: str, frame: pd.DataFrame, path: Path, provenance: Mapping[str, object]) -> None:
    """Check `frame` against the named table's definition, and write it. Optional columns need not be given.

    The check takes nearly as long as the writing, so the two run at once. A table that fails it leaves no file.
    """
    table = TABLES[name]
    rows = _to_arrow(table, frame)
    metadata = json.dumps({"format_version": FORMAT_VERSION, "table": name, **provenance}, sort_keys=True)
    with ThreadPoolExecutor(1) as beside:
        checking = beside.submit(check_values, table, rows)
        pq.write_table(
            rows.replace_schema_metadata({"seisrate": metadata}).combine_chunks(),
            path,
            compression="snappy",
            use_dictionary=[title for title in table.column_names if title not in _SELDOM_REPEATED],
            write_statistics=False,
        )
    try:
        checking.result()
    except SchemaViolation:
        path.unlink()
        raise


def read_table(
    path: Path | str, name: str | None = None, columns: Sequence[str] | None = None, *, is_hash_checked: bool = False
) -> pd.DataFrame:
    """Return a result table, or some of its columns. `name` defaults to the table that the file says it is.

    A file whose hash is known to be the one that its step wrote has had its values checked already.
    """
    path = Path(path)
    table = TABLES[name or read_provenance(path)["table"]]
    file = _open(path)
    try:
        check_types(table, file.schema_arrow)
        rows = _read_columns(file, table, columns)
        if not is_hash_checked:
            check_values(table, rows)
    except SchemaViolation as error:
        raise InputError(f"{path}: does not fit its schema: {error}. {_REBUILD}") from None
    except (pa.ArrowException, OSError):
        raise InputError(f"{path}: is damaged. {_REBUILD}") from None
    read_provenance(path)  # Refuses a file that another program or a later seisrate wrote.
    return rows.to_pandas(split_blocks=True)


def read_provenance(path: Path) -> dict[str, Any]:
    """Return what a table says of itself: `format_version`, `table`, `step`, `settings`, `inputs` and `version`."""
    metadata = _open(path).schema_arrow.metadata or {}
    try:
        provenance = json.loads(metadata[b"seisrate"])
    except (KeyError, json.JSONDecodeError):
        raise InputError(f"{path}: was not written by seisrate, or was edited since. {_REBUILD}") from None
    if provenance["format_version"] > FORMAT_VERSION:
        raise InputError(f"{path}: was written by a later seisrate ({provenance['version']}). Upgrade to read it.")
    return provenance


def _read_columns(file: pq.ParquetFile, table: Table, columns: Sequence[str] | None) -> pa.Table:
    """A column that was added to the table since the file was written is empty."""
    stored_names = file.schema_arrow.names
    rows = file.read(columns=None if columns is None else [name for name in columns if name in stored_names])
    for field in arrow_schema(table):
        if field.name not in stored_names and (columns is None or field.name in columns):
            rows = rows.append_column(field, pa.nulls(file.metadata.num_rows, field.type))
    return rows.replace_schema_metadata(None)


def _to_arrow(table: Table, frame: pd.DataFrame) -> pa.Table:
    unknown = set(frame.columns) - set(table.column_names)
    if unknown:
        raise SchemaViolation(f"{table.name} has no column {sorted(unknown)}")
    schema = arrow_schema(table)
    arrays = []
    for column, field in zip(table.columns, schema, strict=True):
        is_left_out = column.is_optional and column.name not in frame
        if is_left_out or len(frame) == 0:
            arrays.append(pa.nulls(len(frame), field.type))
        else:
            arrays.append(pa.array(frame[column.name], from_pandas=True).cast(field.type))
    return pa.Table.from_arrays(arrays, schema=schema)


def _open(path: Path) -> pq.ParquetFile:
    try:
        return pq.ParquetFile(path)
    except FileNotFoundError:
        raise InputError(f"{path}: does not exist. Build it with `seisrate run`.") from None
    except (pa.ArrowException, OSError):
        raise InputError(f"{path}: is cut short or is not Parquet. {_REBUILD}") from None
