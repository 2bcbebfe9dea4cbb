"""Whole columns turned into text at once. A catalog is too long to write with a loop over its events."""

import re
from collections.abc import Callable, Iterator
from functools import cache

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike

from seisrate.arrays import arrow_text, pick, text
from seisrate.publish.safe_text import row_chunks


def fill(template: str, **fields: pd.Series | str) -> pd.Series:
    """Return the template once for each row, with each `$name` replaced by that field's text.

    A row is missing if any of its fields is. Nothing is escaped here, and a `$` in a field has no meaning.

    >>> fill("<$tag>$value</$tag>", tag="mag", value=pd.Series(["5.7", None])).tolist()
    ['<mag>5.7</mag>', nan]
    """
    pieces = []
    for word in re.split(r"(\$\w+)", template):
        piece = fields[word[1:]] if word.startswith("$") else word
        if isinstance(piece, str):
            pieces.append(pa.scalar(piece, pa.large_string()))
        else:
            pieces.append(arrow_text(piece))
    no_separator = pa.scalar("", pa.large_string())
    return text(pc.binary_join_element_wise(*pieces, no_separator))


def shortest_decimals(values: ArrayLike, decimals: int = 8) -> pd.Series:
    """Return numbers as text, rounded and with no trailing zeros. NaN gives a missing value.

    >>> shortest_decimals([40.5, 0.1 + 0.2, np.nan]).tolist()
    ['40.5', '0.3', nan]
    """
    return text(np.round(np.asarray(values, float), decimals))


def seven_figures(values: ArrayLike) -> pd.Series:
    """Return numbers of any shape as one column of text, to the seven or eight figures of single precision.

    >>> seven_figures([[1 / 3, 2.5e-12]]).tolist()
    ['0.33333334', '2.5e-12']
    """
    return text(pa.array(np.ravel(values).astype(np.float32)))


def joined(words: pd.Series, separator: str = " ") -> str:
    """Return a column of text as one text."""
    one_list = pa.LargeListArray.from_arrays([0, len(words)], arrow_text(words))
    return pc.binary_join(one_list, pa.scalar(separator, pa.large_string()))[0].as_py()


def fixed_width(values: ArrayLike, width: int, decimals: int = 0) -> pd.Series:
    """Return numbers as text with a fixed count of decimals, padded on the left to at least `width` characters.

    >>> fixed_width([-111.9, 7.25], width=8, decimals=2).tolist()
    [' -111.90', '    7.25']
    """
    numbers = np.asarray(values, float)
    scale = 10**decimals
    whole, fraction = np.divmod(np.round(np.abs(numbers) * scale).astype(np.int64), scale)
    # A catalog has few different whole parts, so each is written once. A negative one is kept apart from its opposite.
    which, signed_wholes = pd.factorize(np.where(numbers < 0, -whole - 1, whole))
    point = "." if decimals else ""
    wholes = [(f"-{-each - 1}" if each < 0 else f"{each}") + point for each in signed_wholes]
    written = pick([each.rjust(width - decimals) for each in wholes], which)
    return written + pick(_fractions(decimals), fraction) if decimals else written


@cache
def _fractions(decimals: int) -> pa.Array:
    return arrow_text([f"{number:0{decimals}}" for number in range(10**decimals)])


def joined_lines(
    events: pd.DataFrame, write_lines: Callable[[pd.DataFrame], pd.Series], separator: str = "\n"
) -> Iterator[str]:
    """Yield, in pieces, the lines that `write_lines` makes of the events, with `separator` between the lines."""
    for number, rows in enumerate(row_chunks(events)):
        if number > 0:
            yield separator
        yield joined(write_lines(rows), separator)
