"""Give each scale, agency and event type one name, from the aliases in resources/aliases.yaml."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import NamedTuple

import pandas as pd
import pyarrow as pa
import yaml

from seisrate.arrays import pick
from seisrate.files.numbers import is_blank
from seisrate.files.words import without_accents
from seisrate.paths import resource

NO_MEASURE = "none"
"""The scale of a value that is no measurement, and is dropped."""

UNKNOWN_SCALE = "M"
"""The scale of a magnitude whose catalog does not say what kind it is."""

EXPECTED_M = "E[M]"
"""The expected moment magnitude of a catalog that was already homogenised."""

INTENSITY = "I0"
"""The epicentral intensity."""

FELT_AREA = "FA"
AREA_SCALES = (FELT_AREA, "A_IV", "A_V", "A_VI", "A_VII")
"""The felt area, and the areas inside the isoseismals of intensities IV to VII, in km²."""

NOT_MAGNITUDES = (INTENSITY, *AREA_SCALES)

OTHER_EVENT_NOTE = "its type is only 'other event'"
"""Networks write `other event` for what they did not study, too. The merge tells such a record by this note."""


class SizeRange(NamedTuple):
    """The smallest and the largest value that a size measure can have."""

    low: float
    high: float


def size_range(scale: str) -> SizeRange:
    """Return the values that a measure on this scale can have. One outside them is a misread or a code."""
    if scale == INTENSITY:
        return SizeRange(1, 12)
    if scale in AREA_SCALES:
        return SizeRange(0, 1e9)
    return SizeRange(-5, 10)


@cache
def aliases(kind: str) -> dict[str, str]:
    """Return the standard name for each known spelling. `kind` is "scales", "agencies" or "event_types".

    The spellings are in lower case, without spaces, underscores, points and hyphens.
    """
    # BaseLoader keeps every value as text. Otherwise YAML would read a code such as NO as false.
    aliases_by_name = yaml.load(resource("aliases.yaml").read_text("utf-8"), yaml.BaseLoader)[kind]
    standard_names = {}
    for name, other_spellings in aliases_by_name.items():
        for spelling in (name, *other_spellings):
            standard_names[_alias_key(spelling)] = name
    return standard_names


def scale_name(word: str | None, own_names: Mapping[str, str] | None = None) -> str:
    """Return the standard name of a scale, or the word itself if it is not a known one.

    `own_names` gives the meaning of a file's own codes, and is applied first. Letter case does not count, except that
    the broadband body-wave magnitude, mB, is kept apart from the short-period one, mb.

    >>> [scale_name(word) for word in ("ml", "MD", "Mww", "MB", "mB", "MLv", "")]
    ['ML', 'MC', 'Mw', 'mb', 'mB', 'MLv', 'M']
    """
    word = _translate(word or "", own_names or {})
    if word in (NO_MEASURE, "mB"):
        return word
    if is_blank(word):
        return UNKNOWN_SCALE
    return aliases("scales").get(_alias_key(word), word)


def scale_key(scale: str) -> str:
    """Return what two spellings of one scale have in common. Letter case tells only mB from mb."""
    return scale if scale.startswith("mB") else scale.lower()


def is_scale(word: str, own_names: Mapping[str, str] | None = None) -> bool:
    """Return whether a word names a known scale."""
    return scale_name(word, own_names) in (*aliases("scales").values(), "mB")


def is_only_other_event(word: str) -> bool:
    """Return whether an event type says no more than `other event`."""
    return _alias_key(word) in ("otherevent", "other")


def agency_name(word: str | None) -> str | None:
    """Return the standard name of an agency, the word in capitals if it is not a known one, or None if it is blank.

    >>> agency_name("SLC"), agency_name("abc"), agency_name("n/a")
    ('UU', 'ABC', None)
    """
    if word is None or is_blank(word):
        return None
    return aliases("agencies").get(_alias_key(word), word.upper()) or None


def event_type_name(word: str | None, own_names: Mapping[str, str] | None = None) -> str:
    """Return the standard name of an event type, or the word in lower case if it is not a known one.

    `own_names` gives the meaning of a file's own codes, and is applied first. An event of no type is an earthquake.

    >>> event_type_name("Quarry Blast"), event_type_name("Q", {"Q": "blast"}), event_type_name("")
    ('blast', 'blast', 'earthquake')
    """
    word = _translate(word or "", own_names or {})
    if is_blank(word):
        return "earthquake"
    return aliases("event_types").get(_alias_key(word), word.lower())


def rename_column(words: pa.Array, rename: Callable[[str], str | None]) -> pd.Series:
    """Return `rename` of each cell, calling it only once for each distinct word. A null cell is passed as ""."""
    spellings = words.fill_null("").dictionary_encode()
    new_names = pa.array([rename(word) for word in spellings.dictionary.to_pylist()], pa.large_string())
    return pick(new_names, spellings.indices.to_numpy())


def _alias_key(word: str) -> str:
    lower_case = without_accents(word).lower()
    return re.sub(r"[\s_.-]+", "", lower_case)


def _translate(word: str, own_names: Mapping[str, str]) -> str:
    """Return what a file's own code stands for, or the word itself. A code in the same letter case goes first."""
    if own_names.get(word):
        return own_names[word]
    by_lower_case = {code.lower(): meaning for code, meaning in own_names.items()}
    return by_lower_case.get(word.lower()) or word


def standard_agencies(words: Sequence[str]) -> tuple[str, ...]:
    """Return agencies under the standard names by which a relation lists them."""
    return tuple(agency_name(word) or word for word in words)
