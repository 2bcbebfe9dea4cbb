"""Users' text, made harmless for each kind of file."""

import io
from collections.abc import Iterator

import pandas as pd
import pyarrow as pa
import pyarrow.csv

from seisrate.earth.time_arrays import iso_times

ROWS_AT_ONCE = 100_000
CONTROLS = "[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]"


def for_xml(words: pd.Series) -> pd.Series:
    for letter, entity in (("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ('"', "&quot;")):
        words = words.str.replace(letter, entity, regex=False)
    return words.str.replace(CONTROLS, " ", regex=True)


def for_json(words: pd.Series) -> pd.Series:
    return '"' + words.str.replace(r'(["\\])', r"\\\1", regex=True).str.replace("[\x00-\x1f]", " ", regex=True) + '"'


def csv_chunks(frame: pd.DataFrame) -> Iterator[str]:
    """One row to a line. Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    yield ",".join(frame.columns) + "\n"
    for first in range(0, len(frame), ROWS_AT_ONCE):
        rows = frame[first : first + ROWS_AT_ONCE].reset_index(drop=True)
        for name, column in rows.items():
            if column.dtype.kind == "M":
                rows[name] = iso_times(column) + "Z"
            elif column.dtype.kind == "O":
                words = column.astype("str").str.replace(r"[\r\n]+", " ", regex=True)
                rows[name] = words.str.replace(r"^(\s*[=+@-])", r"'\1", regex=True)
        buffer = io.BytesIO()
        pyarrow.csv.write_csv(pa.Table.from_pandas(rows), buffer, pyarrow.csv.WriteOptions(include_header=False))
        yield buffer.getvalue().decode()
