"""Dates and times of day, in one column, two or six, to UTC."""

import math
import re
from collections.abc import Callable, Mapping
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from seisrate.arrays import Array, first_true
from seisrate.earth import times
from seisrate.earth.time_arrays import calendar, ticks
from seisrate.earth.times import UTC_OFFSET
from seisrate.errors import InputError
from seisrate.files.numbers import is_blank, parse_numbers, small

PARTS = ("year", "month", "day", "hour", "minute", "second")
ZERO_CLOCK_BEFORE = 1960
"""Older catalogs write an unknown time of day as hour 0, minute 0, second 0."""

_NAN = math.nan
_MONTHS = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
]
_ISO_DATE, _ISO_CLOCK = r"[0-9]{4}[-/][0-9]{2}[-/][0-9]{2}", r"[0-9]{2}:[0-9]{2}:[0-9]{2}(\.[0-9]+)?Z?"
_CLOCK = re.compile(
    r"(\d\d?)[:h](\d\d?)(?:[:m](\d\d?(?:[.,]\d*)?)s?)?\s*(?:([ap])\.?m\.?)?\s*(z|utc|gmt)?\s*(?:([+-])(\d\d?):?(\d\d)?)?",
    re.I,
)

Parts = tuple[float, ...]
"""Year, month, day, hour, minute, second, and minutes east of UTC; NaN where not given."""


def _month(word: str) -> float:
    named = [n + 1 for n, name in enumerate(_MONTHS) if len(word) >= 3 and name.startswith(word.lower().rstrip("."))]
    return named[0] if named else small(word)


def _split_stamp(word: str) -> tuple[str, str]:
    if match := re.fullmatch(r"(\d{8})[T _]?(\d\d)(\d\d)(\d\d(?:\.\d+)?)?(Z?)", word):
        return match[1], ":".join(filter(None, match.groups()[1:4])) + match[5]
    match = re.fullmatch(r"(.*?\d)(?:T|,?\s+|_)(\d\d?[:h]\d.*)", word)
    return (match[1], match[2]) if match else (word, "")


def _from_ticks(time: int) -> Parts:
    year, month, day, rest = (int(part[0]) for part in calendar(np.array([time])))
    return year, month, day, rest // times.HOUR, rest // times.MINUTE % 60, rest % times.MINUTE / times.SECOND, 0


def _clock(word: str, compact_digits: int = 6) -> Parts:
    """Hour, minute, second and offset. `compact_digits` says whether 130 is hhmm or hhmmss."""
    if is_blank(word):
        return (_NAN,) * 4
    if compact := re.fullmatch(r"(\d{1,6})(\.\d+)?", word):
        digits = compact[1].zfill(compact_digits)
        if compact[2] and float(compact[2]) and compact_digits < 6:
            raise ValueError(word)
        return float(digits[:2]), float(digits[2:4] or _NAN), float(digits[4:] or _NAN) + float(compact[2] or 0), _NAN
    if not (match := _CLOCK.fullmatch(word)):
        raise ValueError(word)
    hour, minute, second, half, utc, sign, hours_east, minutes_east = match.groups()
    if half and int(hour) > 12:
        raise ValueError(word)
    offset = int(f"{sign}1") * (60 * int(hours_east) + int(minutes_east or 0)) if sign else 0 if utc else _NAN
    hours = int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)
    return hours, int(minute), small(second) if second else _NAN, offset


def _year_last(word: str) -> re.Match[str] | None:
    return re.fullmatch(r"(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{3,4})", word)


def _date(word: str, order: str | None) -> Parts:
    word = re.sub(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+", "", word, flags=re.I).replace("−", "-")
    if match := _year_last(word):
        first, second, year = map(int, match.groups())
        return (year, first, second) if order == "mdy" else (year, second, first)
    short_year = r"|\d\d?" if order == "ymd" else ""
    if match := re.fullmatch(
        rf"(-\d{{1,4}}|\d{{3,4}}{short_year})(?:[-/. ](\d\d?|[a-zA-Z]+)(?:[-/. ](\d\d?))?)?", word
    ):
        return int(match[1]), _month(match[2] or "0"), int(match[3] or 0)
    if match := re.fullmatch(r"(\d{4})(\d\d)(\d\d)", word):
        return tuple(map(int, match.groups()))
    if match := re.fullmatch(r"(?:(\d\d?)(?:st|nd|rd|th|\.)?[-/ ]*)?([a-zA-Z]+)\.?,?[-/ ]*(-?\d{3,4})", word):
        return int(match[3]), _month(match[2]), int(match[1] or 0)
    if match := re.fullmatch(r"([a-zA-Z]+)\.?[-/ ](\d\d?)(?:st|nd|rd|th)?,?[-/ ]+(\d{3,4})", word):
        return int(match[3]), _month(match[1]), int(match[2])
    raise ValueError(word)


def _stamp(word: str, order: str | None) -> Parts:
    if re.fullmatch(r"-?\d{4}[.,]\d+", word):
        return _from_ticks(times.microseconds(small(word)))
    date, clock = _split_stamp(word)
    return *_date(date, order), *_clock(clock)


def _date_order(words: list[str], stated: str | None) -> str | None:
    found = [match for word in words if (match := _year_last(_split_stamp(word)[0]))]
    if not found or stated in ("dmy", "mdy"):
        return stated
    day_first, month_first = ([match[0] for match in found if int(match[n]) > 12] for n in (1, 2))
    if day_first and month_first:
        raise InputError(
            f"has both day-first ({day_first[0]}) and month-first ({month_first[0]}) dates. Write them one way."
        )
    unsettled = [match[0] for match in found if int(match[1]) != int(match[2])]
    if unsettled and not (day_first or month_first):
        raise InputError(
            f"the date {unsettled[0]} could be day-first or month-first. Add `date_order: dmy` or "
            "`date_order: mdy` to the source, or write dates as year-month-day."
        )
    return "mdy" if month_first else "dmy"


def _bulk_then_each(
    words: pa.Array,
    pattern: str,
    cuts: list[tuple[int, int]],
    slow: Callable[[list[str]], Callable[[str], Parts]],
    width: int,
) -> Array:
    """Parts along axis 0, infinite where unreadable. Words that fit `pattern` are cut at fixed places."""
    parts = np.full((width, len(words)), np.nan)
    plain = pc.match_substring_regex(words, f"^{pattern}$").fill_null(False).to_numpy(zero_copy_only=False)
    regular = words.filter(plain)
    parts[-1, plain] = np.where(pc.ends_with(regular, "Z").to_numpy(zero_copy_only=False), 0, np.nan)
    digits = pc.ascii_rtrim(regular, "Z").cast(pa.large_binary())
    for row, (start, stop) in enumerate(cuts):
        parts[row, plain] = pc.binary_slice(digits, start, stop).cast(pa.large_string()).cast(pa.float64()).to_numpy()
    if not plain.all():
        rest = words.filter(~plain).fill_null("").dictionary_encode()
        spellings = rest.dictionary.to_pylist()
        read, table = slow(spellings), np.full((len(spellings), width), np.nan)
        for row, word in enumerate(spellings):
            try:
                table[row] = np.nan if is_blank(word) else read(word)
            except ValueError:
                table[row] = np.inf
        parts[:, ~plain] = table[rest.indices.to_numpy()].T
    return parts


def _stamps(words: pa.Array, stated_order: str | None) -> Array:
    def slow(spellings: list[str]) -> Callable[[str], Parts]:
        order = _date_order(spellings, stated_order)
        return lambda word: _stamp(word, order)

    cuts = [(0, 4), (5, 7), (8, 10), (11, 13), (14, 16), (17, 40)]
    if len(words) and len(words[0].as_py() or "") == 10:
        return _bulk_then_each(words, _ISO_DATE, cuts[:3], slow, 7)
    return _bulk_then_each(words, f"{_ISO_DATE}[T ]{_ISO_CLOCK}", cuts, slow, 7)


def _clocks(words: pa.Array) -> Array:
    def slow(spellings: list[str]) -> Callable[[str], Parts]:
        longest = max(
            (len(word.split(".")[0]) for word in spellings if word[:1].isdigit() and ":" not in word), default=6
        )
        return lambda word: _clock(word, longest + longest % 2)

    return _bulk_then_each(words, _ISO_CLOCK, [(0, 2), (3, 5), (6, 40)], slow, 4)


def _whole_years(year: Array, month: Array) -> Array:
    """ZMAP writes a decimal year beside the month, and late December can round up to the next."""
    has_fractions = (year % 1 > 0).mean() > 0.5
    return np.floor(year) - (has_fractions & (month == 12) & (year % 1 < 0.01))


def _gather(fields: Mapping[str, pa.Array], order: str | None) -> Array:
    count = len(next(iter(fields.values())))
    has_parts = "year" in fields and "month" in fields
    whole = "date" if "date" in fields else "time"
    is_stamped = whole in fields and not has_parts and ("year" not in fields or whole == "date")
    parts = _stamps(fields[whole], order) if is_stamped else np.full((7, count), np.nan)
    if "time" in fields and "hour" not in fields and not (is_stamped and whole == "time"):
        clocks = _clocks(fields["time"])
        if np.isinf(clocks[0]).all():  # A full time stamp, beside columns that repeat its date.
            return _stamps(fields["time"], order)
        parts[3:] = np.where(np.isnan(clocks[0]), parts[3:], clocks)
    for row, name in enumerate(PARTS):
        if name in fields and not (is_stamped and row < 3):
            values, unreadable = parse_numbers(fields[name], _month if name == "month" else small)
            parts[row] = np.where(unreadable, np.inf, np.where(np.isnan(values), parts[row], values))
    with np.errstate(invalid="ignore"):
        if has_parts:
            parts[0] = _whole_years(parts[0], parts[1]) if count else parts[0]
        for row in np.flatnonzero((parts[0] % 1 > 0) & (np.abs(parts[0]) < 9999)).tolist():
            parts[:, row] = _from_ticks(times.microseconds(parts[0, row]))
    return parts


def _zone_offsets(local: Array, zone: str) -> tuple[Array, Array]:
    """Microseconds east of UTC, and whether a change of the clocks makes that doubtful."""
    if match := UTC_OFFSET.fullmatch(zone):
        east = int(f"{match[1]}1") * (int(match[2]) * times.HOUR + int(match[3] or 0) * times.MINUTE)
        return np.full(len(local), east), np.zeros(len(local), bool)
    earliest, latest = (times.microseconds(year) // times.MINUTE for year in (2, 9998))
    minutes, inverse = np.unique(np.clip(local // times.MINUTE, earliest, latest), return_inverse=True)
    clocks = [datetime(1970, 1, 1, tzinfo=ZoneInfo(zone)) + timedelta(minutes=int(minute)) for minute in minutes]
    folds = [
        [(clock.replace(fold=fold).utcoffset() or timedelta()).total_seconds() for clock in clocks] for fold in (0, 1)
    ]
    first, second = np.array(folds, np.int64)
    return first[inverse] * times.SECOND, (first != second)[inverse]


def parse_times(
    fields: Mapping[str, pa.Array], date_order: str | None = None, time_zone: str | None = None
) -> tuple[Array, Array, Array, dict[str, Array]]:
    """Ticks; the index of each time's precision; which are unreadable; and the rows that each note applies to."""
    parts = _gather(fields, date_order)
    parts[1:3][parts[1:3] == 0] = np.nan
    largest = np.array([9999, 12, 31, 24, 60, 99.999999])[:, None]
    with np.errstate(invalid="ignore"):
        unreadable = np.isnan(parts[0]) | (np.abs(parts[:6]) > largest).any(axis=0) | (parts[1:6] < 0).any(axis=0)
        unreadable |= (parts[1:4] % 1 > 0).any(axis=0) | (np.abs(parts[6]) > 15 * 60)
    parts[:, unreadable] = np.nan
    is_zero_clock = ("hour" in fields) & (parts[0] < ZERO_CLOCK_BEFORE) & ~(parts[3:6] > 0).any(axis=0)
    parts[3, is_zero_clock] = np.nan
    first_unknown = first_true(list(np.isnan(parts[1:6])))
    precision = np.where(first_unknown < 0, 0, 5 - first_unknown)
    known = np.where(np.arange(6)[:, None] <= 5 - precision, parts[:6], np.nan)
    year, month, day = np.nan_to_num(known[:3], nan=1).astype(np.int64)
    hour, minute, second = np.nan_to_num(known[3:])
    days = times.day_number(year, month, day)
    time = days * times.DAY + np.round(((hour * 60 + minute) * 60 + second) * times.SECOND).astype(np.int64)
    overflows = days >= times.day_number(year + month // 12, month % 12 + 1, 1)
    notes = {"excess in the date or time was carried over": overflows | (hour >= 24) | (minute >= 60) | (second >= 60)}
    time -= np.nan_to_num(parts[6] * times.MINUTE).astype(np.int64)
    if time_zone:
        local = np.isnan(parts[6]) & (precision <= 2)
        offsets, doubtful = _zone_offsets(time[local], time_zone)
        time[local] -= offsets
        local[local] = doubtful
        notes["the clocks changed at this local time; the earlier offset was used"] = local
    return ticks(time.view("datetime64[us]")), precision, unreadable, notes
