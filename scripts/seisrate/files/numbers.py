"""Numbers as people write them. Plain ones are converted in bulk, and the rest once for each spelling."""

import math
import re
from collections.abc import Callable, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from seisrate.arrays import Array

BLANKS = frozenset(
    ["", "nan", "null", "none", "na", "n/a", "#n/a", "n.a.", "nd", "n.d.", ".", "-", "--", "---", "–", "—", "?", "\\n"]
)
_PLAIN = r"^[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,2})?$"
_ROMAN = {
    numeral: n + 1
    for n, numeral in enumerate(["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"])
}

Spelling = Callable[[str], float]
"""Reads one number, or raises ValueError."""


def small(word: str) -> float:
    """A number under 1,000, in which a comma can only be a decimal mark."""
    word = re.sub(r'^(?:\'|=")|"$', "", word).replace("−", "-").replace("–", "-").replace(",", ".")
    if not re.match(_PLAIN, word):
        raise ValueError(word)
    return float(word)


def large(word: str, has_decimal_comma: bool = False) -> float:
    """A number that may have its thousands marked, in a file whose decimal mark is known.

    >>> large("21,000"), large("21,000", True), large("1.234,5", True), large("12,5")
    (21000.0, 21.0, 1234.5, 12.5)
    """
    word = re.sub(r"(?<=\d)[\s'’](?=\d{3}\b)", "", word)
    if not has_decimal_comma:
        return small(word.replace(",", "") if re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", word) else word)
    if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", word):
        raise ValueError("the point may mark thousands or decimals")
    return small(word.replace(".", "") if re.fullmatch(r"-?[1-9]\d{0,2}(\.\d{3})+(,\d*)?", word) else word)


def coordinate(word: str, hemispheres: str) -> float:
    """Degrees, with minutes and seconds if any. `hemispheres` is "NS" or "EW".

    >>> coordinate("36.39 S", "NS"), coordinate("W112°30'", "EW")
    (-36.39, -112.5)
    """
    letter = rf"([{hemispheres}]?)"
    match = re.fullmatch(
        rf"{letter}\s*([-+−–]?)([\d.,]+(?:[\s°º:'′’]+[\d.,]+){{0,2}})[\s°º'′’\"″]*{letter}", word.upper()
    )
    if not match:
        return small(word)
    before, sign, digits, after = match.groups()
    parts = [small(part) for part in re.split(r"[\s°º:'′’]+", digits)]
    if (
        sum(map(bool, (before, sign, after))) > 1
        or any(part >= 60 for part in parts[1:])
        or any(part % 1 for part in parts[:-1])
    ):
        raise ValueError(word)
    is_negative = sign not in ("", "+") or hemispheres[1] in (before, after)
    return (-1 if is_negative else 1) * sum(part / 60**place for place, part in enumerate(parts))


def intensity(word: str) -> float:
    """
    >>> intensity("VII"), intensity("6-7"), intensity("viii–ix")
    (7.0, 6.5, 8.5)
    """
    ends = [float(_ROMAN.get(end) or small(end)) for end in re.split(r"(?<=\w)\s*(?:[-–/]|to)\s*", word.lower())]
    if len(ends) > 2 or not 0 <= ends[-1] - ends[0] <= 3:
        raise ValueError(word)
    return sum(ends) / len(ends)


def is_blank(word: str | None) -> bool:
    return word is None or word.strip().lower() in BLANKS


def parse_numbers(
    words: pa.Array, spelling: Spelling = small, missing: Sequence[str] = (), trust_plain: bool = True
) -> tuple[Array, Array]:
    """The values, NaN where missing or unreadable, and which were unreadable."""
    plain = np.zeros(len(words), bool)
    values = np.full(len(words), np.nan)
    if trust_plain:
        try:
            values = np.array(words.cast(pa.float64()).to_numpy(zero_copy_only=False))
            plain = ~np.isinf(values)
        except pa.ArrowInvalid:
            plain = pc.match_substring_regex(words, _PLAIN).fill_null(False).to_numpy(zero_copy_only=False)
            values[plain] = words.filter(plain).cast(pa.float64()).to_numpy()
    codes = {code.lower() for code in missing}

    def read(word: str) -> float:
        try:
            return math.nan if is_blank(word) or word.lower() in codes else spelling(word.strip())
        except ValueError:
            return math.inf

    if not plain.all():
        rest = words.filter(~plain).fill_null("").dictionary_encode()
        values[~plain] = np.array([read(word) for word in rest.dictionary.to_pylist()])[rest.indices.to_numpy()]
    unreadable = np.isinf(values)
    numeric_codes = [small(code) for code in missing if re.match(_PLAIN, code.replace(",", "."))]
    values[unreadable | np.isin(values, numeric_codes)] = np.nan
    return values, unreadable


def uses_decimal_comma(*columns: pa.Array) -> bool:
    return any(pc.any(pc.match_substring(column, ",")).as_py() for column in columns)
