"""Read a Parquet table, by the same column names as any other table. A row's number stands in for its line."""

from dataclasses import replace

import pyarrow as pa

from seisrate.errors import InputError, TruncatedFile
from seisrate.files import memory
from seisrate.files.archives import RawFile
from seisrate.files.grid import grid_of_columns
from seisrate.readers.raw import RawRows
from seisrate.readers.tabular.table import read_columns
from seisrate.readers.tabular.typed_tables import columns_as_text, layout_of
from seisrate.study.sources import Reading

HAS_COLUMNS = True


def recognises(head: str) -> bool:
    """Return whether the file starts with Parquet's mark."""
    return head.startswith("PAR1")


def read(file: RawFile, reading: Reading) -> RawRows:
    """Read each row as an event."""
    from pyarrow.parquet import ParquetFile

    try:
        parquet = ParquetFile(pa.BufferReader(file.read()))
        if parquet.metadata.num_rows * memory.BYTES_PER_LINE > memory.memory_limit():
            raise memory.too_large()
        columns = columns_as_text(parquet.read(use_threads=False))
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError, OSError, UnicodeError) as error:
        raise TruncatedFile(f"is not a Parquet file that can be read ({str(error)[:200]}). Is it cut short?") from None
    if not columns:
        raise InputError("has no columns.")
    grid = grid_of_columns(list(columns), list(columns.values()))
    return read_columns(grid, replace(layout_of(grid), name="parquet"), reading)
