"""Times as whole microseconds since 1970, UTC, on the proleptic Gregorian calendar.

Years are taken as written: -2150 is the year -2150, and there is a year 0. Nothing here
imports NumPy, so that a study loads quickly, but `day_number` takes arrays as well.
"""

import math
import re
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from seisrate.arrays import Array

SECOND = 1_000_000
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR

PRECISIONS = ("second", "minute", "hour", "day", "month", "year")
"""The finest part of an origin time that a catalog may give, the most precise first."""

UTC_OFFSET = re.compile(r"(?:UTC|GMT)?\s*([+-])(0?\d|1[0-4])(?::?([0-5]\d))?")
"""A time zone such as -07:00 or UTC+8. The groups are the sign, the hours and the minutes."""

Moment = float | str
"""A time in a study: a decimal year, or a date with an optional time of day."""

Integers = TypeVar("Integers", int, "Array")

_DATE = re.compile(r"(-?\d{1,4})-(\d\d?)-(\d\d?)(?:[T ](\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?Z?)?")
_DAYS_FROM_MARCH_OF_YEAR_0_TO_1970 = 719_468


def day_number(year: Integers, month: Integers, day: Integers) -> Integers:
    """Return the days since 1970-01-01. A day beyond the month's end carries into the next month.

    Years are counted from March, which puts the leap day last. The months from March on then have 31, 30, 31, 30
    and 31 days over and over: 153 days in every five.

    >>> day_number(1970, 1, 1), day_number(2000, 3, 1)
    (0, 11017)
    """
    is_before_march = month <= 2
    march_year = year - is_before_march
    leap_days = march_year // 4 - march_year // 100 + march_year // 400
    months_since_march = (month + 9) % 12
    days_since_march = (153 * months_since_march + 2) // 5 + day - 1
    return 365 * march_year + leap_days + days_since_march - _DAYS_FROM_MARCH_OF_YEAR_0_TO_1970


def microseconds(moment: Moment) -> int:
    """Return a study's time as microseconds since 1970. Raise ValueError if it is no decimal year or real date."""
    if isinstance(moment, str):
        return _date_microseconds(moment)
    if not -9999 <= moment <= 9999:
        raise ValueError(f"{moment:g} is not a year")
    year = math.floor(moment)
    first_day = day_number(year, 1, 1)
    days_in_year = day_number(year + 1, 1, 1) - first_day
    return first_day * DAY + round((moment - year) * days_in_year * DAY)


def _date_microseconds(date: str) -> int:
    match = _DATE.fullmatch(date.strip())
    if not match:
        raise ValueError(f"'{date}' is not a time. Write a year (1962.5) or a date (1962-07-01)")
    year, month, day, hour, minute = (int(part or 0) for part in match.groups()[:5])
    second = float(match[6] or 0)
    days = day_number(year, month, day)
    first_of_next_month = day_number(year + month // 12, month % 12 + 1, 1)
    is_date = 1 <= month <= 12 and day >= 1 and days < first_of_next_month
    is_time_of_day = hour < 24 and minute < 60 and second < 61
    if not (is_date and is_time_of_day):
        raise ValueError(f"'{date}' is not on the calendar. Write it as year-month-day")
    return days * DAY + hour * HOUR + minute * MINUTE + round(second * SECOND)


def decimal_year(moment: Moment) -> float:
    """Return a study's time as its year plus the share of that year which has passed.

    >>> decimal_year("2001-07-02T12:00")
    2001.5
    """
    if not isinstance(moment, str):
        return float(moment)
    year = int(moment.strip().rsplit("-", 2)[0])
    year_start = day_number(year, 1, 1) * DAY
    year_end = day_number(year + 1, 1, 1) * DAY
    return year + (microseconds(moment) - year_start) / (year_end - year_start)
