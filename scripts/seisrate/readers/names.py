"""One name for each scale, agency and event type, from the aliases in resources/."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from functools import cache

import pandas as pd
import pyarrow as pa
import yaml

from seisrate.arrays import pick
from seisrate.files.numbers import is_blank
from seisrate.paths import resource

NO_MEASURE = "none"
UNKNOWN_SCALE = "M"
EXPECTED_M = "E[M]"
AREA_SCALES = ("FA", "A_IV", "A_V", "A_VI", "A_VII")
NOT_MAGNITUDES = ("I0", *AREA_SCALES)


def _fold(word: str) -> str:
    return re.sub(r"[\s_.-]+", "", unicodedata.normalize("NFKC", word).lower())


@cache
def aliases(kind: str) -> dict[str, str]:
    listed = yaml.load(resource("aliases.yaml").read_text("utf-8"), yaml.BaseLoader)[kind]
    return {_fold(alias): name for name, others in listed.items() for alias in (name, *others)}


def _own(word: str, own_names: Mapping[str, str] | None) -> str | None:
    own_names = own_names or {}
    return own_names.get(word) or {name.lower(): meaning for name, meaning in own_names.items()}.get(word.lower())


def scale_name(word: str | None, own_names: Mapping[str, str] | None = None) -> str:
    """
    >>> [scale_name(word) for word in ("ml", "MD", "Mww", "MB", "mB", "MLv")]
    ['ML', 'MC', 'Mw', 'mb', 'mB', 'MLv']
    """
    word = _own(word or "", own_names) or word or ""
    if word in (NO_MEASURE, "mB"):
        return word
    return UNKNOWN_SCALE if is_blank(word) else aliases("scales").get(_fold(word), word)


def size_range(scale: str) -> tuple[float, float]:
    return (1, 12) if scale == "I0" else (0, 1e9) if scale in AREA_SCALES else (-5, 10)


def agency_name(word: str | None) -> str | None:
    return None if word is None or is_blank(word) else aliases("agencies").get(_fold(word), word.upper()) or None


def event_type_name(word: str | None, own_names: Mapping[str, str] | None = None) -> str:
    word = _own(word or "", own_names) or word or ""
    return "earthquake" if is_blank(word) else aliases("event_types").get(_fold(word), word.lower())


def renamed(words: pa.Array, rename: Callable[[str], str | None]) -> pd.Series:
    """`rename` applied once to each distinct word."""
    coded = words.fill_null("").dictionary_encode()
    names = pa.array([rename(word) for word in coded.dictionary.to_pylist()], pa.large_string())
    return pick(names, coded.indices.to_numpy())
