"""Bytes to text, however the file was saved."""

import codecs
import re

from seisrate.errors import InputError

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def marked_encoding(data: bytes) -> str | None:
    """The encoding that the first bytes show: by a byte-order mark, or by UTF-16's zero bytes."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    if re.match(rb"(?:[^\0]\0){4}", data):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(?:\0[^\0]){4}", data) else None


def decode(data: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text, with Unix line ends, and a note if its encoding had to be assumed."""
    notes = []
    stated = marked_encoding(data) or encoding
    try:
        content = data.decode(stated or "utf-8")
    except LookupError:
        raise InputError(f"'{encoding}' is not an encoding. Try utf-8, cp1252 or shift_jis.") from None
    except UnicodeError as error:
        if stated:
            raise InputError(f"is not valid {stated} text ({error}). Save it again as UTF-8.") from None
        content = data.decode("cp1252", errors="replace")
        notes.append("is not UTF-8 and was read as Windows-1252; set `encoding` if its names look wrong")
    if "\r" in content:
        content = re.sub(r"\r+\n", "\n", content).replace("\r", "\n")
    return content.replace("\ufeff", "").rstrip("\x1a"), notes
