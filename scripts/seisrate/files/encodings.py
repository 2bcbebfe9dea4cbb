"""Turn a file's bytes into text, however the file was saved."""

import codecs
import re
from typing import NamedTuple

from seisrate.errors import InputError

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_MARK_AS_TEXT = "\ufeff"
_DOS_END_OF_FILE = "\x1a"


class Decoded(NamedTuple):
    """A file's text, and a note for the user if its encoding had to be assumed."""

    text: str
    notes: list[str]


def marked_encoding(data: bytes) -> str | None:
    """Return the encoding that a file's first bytes show, or None if they show none.

    The sign is a byte-order mark or, for UTF-16 without one, a zero byte in each of the first four characters.

    >>> marked_encoding("time".encode("utf-16-le")), marked_encoding(b"time")
    ('utf-16-le', None)
    """
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    if re.match(rb"(?:[^\0]\0){4}", data):
        return "utf-16-le"
    if re.match(rb"(?:\0[^\0]){4}", data):
        return "utf-16-be"
    return None


def decode(data: bytes, encoding: str | None = None) -> Decoded:
    r"""Return a file's text, with Unix line ends.

    An encoding that the first bytes show overrules `encoding`. With neither, the file is read as UTF-8 or, failing
    that, as Windows-1252 with a note.

    >>> decode("Ñuble\r\n".encode("utf-16"))
    Decoded(text='Ñuble\n', notes=[])
    """
    notes = []
    known_encoding = marked_encoding(data) or encoding
    try:
        content = data.decode(known_encoding or "utf-8")
    except LookupError:
        raise InputError(f"'{encoding}' is not an encoding. Try utf-8, cp1252 or shift_jis.") from None
    except UnicodeError as error:
        if known_encoding:
            raise InputError(f"is not valid {known_encoding} text ({error}). Save it again as UTF-8.") from None
        content = data.decode("cp1252", errors="replace")
        notes.append(
            "is not UTF-8 and was read as Windows-1252; if its names look wrong, save it as UTF-8 or, for a catalog, "
            "set `encoding`"
        )

    if "\r" in content:
        content = re.sub(r"\r+\n", "\n", content).replace("\r", "\n")
    # Files that were joined end to end have byte-order marks in the middle.
    content = content.replace(_MARK_AS_TEXT, "")
    return Decoded(content.rstrip(_DOS_END_OF_FILE), notes)
