"""Users' text, written so that it stays text in XML, JSON and CSV.

Names and ids come from the study and from other people's catalogs, and may hold any character.
"""

import io
import re
import unicodedata
from collections.abc import Iterator

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from seisrate.arrays import Strings, arrow_text, text
from seisrate.earth.time_arrays import iso_times

_ROWS_AT_ONCE = 30_000

_NOT_ALLOWED_IN_XML = "[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]"
_XML_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}  # The ampersand must go first.
_NOT_ALLOWED_IN_JSON = "[\x00-\x1f]"
_START_OF_A_FORMULA = r"^[\s\p{Z}\x0b\x1c-\x1f\x85]*[=+@-]"
"""For Arrow, whose \\s is narrower than Python's."""


def without_control_characters(name: str) -> str:
    """Return a name with a space in place of each character that XML cannot hold, even escaped."""
    return re.sub(_NOT_ALLOWED_IN_XML, " ", name)


def in_ascii(name: str) -> str:
    """Return a name without its accents, and with the number of any other character that ASCII lacks.

    >>> in_ascii("Écorce stable"), in_ascii("Кора")[:10]
    ('Ecorce stable', 'U041AU043E')
    """
    letters = unicodedata.normalize("NFKD", without_control_characters(name))
    kept = [letter for letter in letters if not unicodedata.combining(letter)]
    return "".join(letter if letter.isascii() else f"U{ord(letter):04X}" for letter in kept)


def for_xml(words: pd.Series) -> pd.Series:
    """Return a column of text escaped for XML.

    >>> for_xml(pd.Series(["a & <b>"])).tolist()
    ['a &amp; &lt;b&gt;']
    """
    if not _holds_any(words, '&<>"'):
        return words
    for character, entity in _XML_ENTITIES.items():
        words = words.str.replace(character, entity, regex=False)
    return words.str.replace(_NOT_ALLOWED_IN_XML, " ", regex=True)


def for_json(words: pd.Series) -> pd.Series:
    """Return a column of text as JSON strings, with their quotes. A control character becomes a space."""
    if not _holds_any(words, '"\\'):
        return '"' + words + '"'
    escaped = words.str.replace(r'(["\\])', r"\\\1", regex=True)
    escaped = escaped.str.replace(_NOT_ALLOWED_IN_JSON, " ", regex=True)
    return '"' + escaped + '"'


def _holds_any(words: Strings, characters: str) -> bool:
    """Return whether a column may hold one of some ASCII characters, a control character, or any beyond ASCII.

    Few columns do, and a look at their bytes is far quicker than a search of each row.
    """
    content = arrow_text(words).buffers()[2]
    codes = np.frombuffer(content, np.uint8) if content else np.zeros(0, np.uint8)
    if len(codes) and (codes.min() < ord(" ") or codes.max() > ord("~")):
        return True
    return any((codes == ord(character)).any() for character in characters)


def row_chunks(frame: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """Yield a table in pieces, each indexed from 0, so that the text of a large one is never all in memory."""
    for first in range(0, len(frame), _ROWS_AT_ONCE):
        yield frame[first : first + _ROWS_AT_ONCE].reset_index(drop=True)


def csv_chunks(frame: pd.DataFrame) -> Iterator[str]:
    """Yield a table as CSV, in pieces, with one row to a line.

    Text that a spreadsheet would run as a formula gets an apostrophe in front. A negative number does not.

    >>> print("".join(csv_chunks(pd.DataFrame({"name": ["=1+1"], "longitude": [-111.9]}))), end="")
    name,longitude
    "'=1+1",-111.9
    """
    yield ",".join(frame.columns) + "\n"
    for rows in row_chunks(frame):
        for name, column in rows.items():
            is_time = column.dtype.kind == "M"
            is_text = column.dtype.kind == "O"
            if is_time:
                rows[name] = iso_times(column) + "Z"
            elif is_text:
                rows[name] = _for_csv(column)
        buffer = io.BytesIO()
        pyarrow.csv.write_csv(pa.Table.from_pandas(rows), buffer, pyarrow.csv.WriteOptions(include_header=False))
        yield buffer.getvalue().decode()


def _for_csv(words: pd.Series) -> pd.Series:
    cells = arrow_text(words.astype("str"))
    if not _holds_any(cells, "") and not _holds_any(pc.utf8_slice_codeunits(cells, 0, 1), " =+@-"):
        return text(cells)
    on_one_line = pc.replace_substring_regex(cells, r"[\r\n]+", " ")
    return text(pc.replace_substring_regex(on_one_line, _START_OF_A_FORMULA, r"'\0"))
