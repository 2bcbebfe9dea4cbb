"""Cut the fields out of a format in which each has fixed columns, as Fortran programs write them."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from seisrate.arrays import Array, arrow_text
from seisrate.files.numbers import parse_numbers
from seisrate.files.patterns import matches
from seisrate.readers.raw import Problems

_DECIMALS = 6


@dataclass
class FixedRows:
    """The lines of a file that are neither blank nor comments."""

    line: Array
    text: pa.Array
    problems: Problems
    """The rows that do not have the format's shape. Their fields may be shifted, so they are not read."""

    def cut(self, first: int, last: int) -> pa.Array:
        """Return the text from one column to another, counted from 1 as the formats' descriptions do."""
        return pc.utf8_trim_whitespace(pc.utf8_slice_codeunits(self.text, first - 1, last))


def fixed_rows(lines: pa.Array, row_pattern: str, format_name: str) -> FixedRows:
    """Return a file's rows. Headings above the first row are passed over."""
    fits = matches(lines, row_pattern)
    is_row = ~matches(lines, r"^\s*(#|$)")
    is_row[: fits.argmax()] &= matches(lines[: fits.argmax()], r"^\s*\d|(\d\.\d.*){3}")
    misfits = np.flatnonzero(~fits[is_row]).tolist()
    problems = dict.fromkeys(misfits, f"does not have the columns of the {format_name} format")
    return FixedRows(np.flatnonzero(is_row) + 1, lines.filter(is_row), problems)


def decimal_degrees(degrees: pa.Array, minutes: pa.Array, is_negative: Array) -> pa.Array:
    """Return ±(degrees + minutes / 60) as text. Programs round 59.996 minutes up to 60.00, so that is allowed.

    >>> decimal_degrees(pa.array(["-118"]), pa.array(["2.64"]), np.array([True])).to_pylist()
    ['-118.044']
    """
    minute_values = parse_numbers(minutes).values
    size = np.round(np.abs(parse_numbers(degrees).values) + minute_values / 60, _DECIMALS)
    as_text = arrow_text(pa.array(np.where(is_negative, -size, size)))
    # What cannot be read is passed on as it was written, and is rejected with those words.
    as_written = pc.binary_join_element_wise(arrow_text(degrees), arrow_text(minutes), pa.scalar(" ", as_text.type))
    return pc.if_else(np.isnan(size) | (minute_values > 60), pc.utf8_trim_whitespace(as_written), as_text)
