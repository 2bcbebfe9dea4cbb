"""Tables on disk: checked by a strict pandera schema when written and when read."""

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
import pandera.pandas as pandera
import pyarrow as pa
import pyarrow.parquet as pq

from seisrate.errors import InputError
from seisrate.tables.columns import Column
from seisrate.tables.layout import TABLES

FORMAT_VERSION = 1
_ARROW = {
    "text": pa.large_string(),
    "number": pa.float64(),
    "integer": pa.int64(),
    "flag": pa.bool_(),
    "time": pa.timestamp("us"),
}
_REBUILD = "Delete it and build again."


class SchemaViolation(Exception):
    """A table that does not fit its definition."""


def _arrow_schema(name: str) -> pa.Schema:
    return pa.schema(
        pa.field(title, _ARROW[column.type], metadata={"unit": column.unit, "meaning": column.meaning})
        for title, column in TABLES[name].columns.items()
    )


def _checks(column: Column) -> list[Any]:
    if column.values:
        return [pandera.Check.isin(column.values)]
    if column.type in ("number", "integer"):
        low, high = column.low, column.high
        return [pandera.Check.in_range(low, high, include_min=math.isfinite(low), include_max=math.isfinite(high))]
    return []


def schema(name: str, columns: Iterable[str]) -> Any:
    """The pandera schema of these columns of a table. Their types are held by the Arrow schema."""
    table = TABLES[name]
    defined, optional, unique = table.columns, table.marked("?"), table.marked("!")
    return pandera.DataFrameSchema(
        {
            title: pandera.Column(checks=_checks(defined[title]), nullable=title in optional, unique=title in unique)
            for title in columns
        },
        strict=True,
    )


def _validated(name: str, table: pa.Table) -> pd.DataFrame:
    frame = table.to_pandas(split_blocks=True)
    try:
        schema(name, table.column_names).validate(frame, inplace=True)
    except (pandera.errors.SchemaError, pandera.errors.SchemaErrors) as error:
        raise SchemaViolation(" ".join(str(error).split())[:240]) from None
    return frame


def _to_arrow(name: str, frame: pd.DataFrame) -> pa.Table:
    wanted, optional = _arrow_schema(name), TABLES[name].marked("?")
    if extra := set(frame.columns) - set(wanted.names):
        raise SchemaViolation(f"{name} has no column {sorted(extra)}")
    arrays = []
    for field in wanted:
        if not len(frame) or (field.name in optional and field.name not in frame):
            arrays.append(pa.nulls(len(frame), field.type))
        else:
            arrays.append(pa.array(frame[field.name], from_pandas=True).cast(field.type))
    return pa.Table.from_arrays(arrays, schema=wanted)


def write_table(name: str, frame: pd.DataFrame, path: Path, provenance: Mapping[str, Any]) -> None:
    """Columns that may be empty need not be given."""
    table = _to_arrow(name, frame)
    _validated(name, table)
    metadata = json.dumps({"format_version": FORMAT_VERSION, "table": name, **provenance}, sort_keys=True)
    varied = {"text", "record_id", "event_id", "cluster_id", "time", "line", "latitude", "longitude"}
    pq.write_table(
        table.replace_schema_metadata({"seisrate": metadata}).combine_chunks(),
        path,
        compression="snappy",
        use_dictionary=[title for title in table.column_names if title not in varied],
        write_statistics=False,
    )


def _open(path: Path) -> pq.ParquetFile:
    try:
        return pq.ParquetFile(path)
    except FileNotFoundError:
        raise InputError(f"{path}: does not exist. Build it with `seisrate run`.") from None
    except (pa.ArrowException, OSError):
        raise InputError(f"{path}: is cut short or is not Parquet. {_REBUILD}") from None


def read_provenance(path: Path) -> dict[str, Any]:
    """The format version, table, step, settings, input hashes and product version."""
    try:
        provenance = json.loads((_open(path).schema_arrow.metadata or {})[b"seisrate"])
    except (KeyError, json.JSONDecodeError):
        raise InputError(f"{path}: was not written by seisrate, or was edited since. {_REBUILD}") from None
    if provenance["format_version"] > FORMAT_VERSION:
        raise InputError(f"{path}: was written by a later seisrate ({provenance['version']}). Upgrade to read it.")
    return provenance


def read_table(path: Path | str, name: str | None = None, columns: Sequence[str] | None = None) -> pd.DataFrame:
    """A result table, or some of its columns. `name` defaults to what the file says it is."""
    path = Path(path)
    name = name or read_provenance(path)["table"]
    file, wanted = _open(path), _arrow_schema(name)
    try:
        found = {field.name: field.type for field in file.schema_arrow}
        for title in sorted(set(found) | set(wanted.names)):
            if title not in wanted.names or found.get(title) != wanted.field(title).type:
                raise SchemaViolation(f"column '{title}' is missing, unknown or of the wrong type")
        frame = _validated(name, file.read(columns=columns).replace_schema_metadata(None))
    except SchemaViolation as error:
        raise InputError(f"{path}: does not fit its schema: {error}. {_REBUILD}") from None
    except (pa.ArrowException, OSError):
        raise InputError(f"{path}: is damaged. {_REBUILD}") from None
    read_provenance(path)
    return frame
