"""Times as whole microseconds since 1970, UTC, on the proleptic Gregorian calendar.

Years are taken as written: -2150 is the year -2150, and there is a year 0. Nothing here
imports NumPy, so that a study loads quickly, but `day_number` takes arrays as well.
"""

import math
import re
from typing import Any

SECOND = 1_000_000
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR

Moment = float | str
"""A time in a study: a decimal year, or a date with an optional time of day."""

_DATE = re.compile(r"(-?\d{1,4})-(\d\d?)-(\d\d?)(?:[T ](\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?Z?)?")


def day_number(year: Any, month: Any, day: Any) -> Any:
    """Days since 1970-01-01. A day beyond the month's end carries into the next month.

    >>> day_number(1970, 1, 1), day_number(2000, 3, 1)
    (0, 11017)
    """
    march_year = year - (month <= 2)
    leap_days = march_year // 4 - march_year // 100 + march_year // 400
    return 365 * march_year + leap_days + (153 * ((month + 9) % 12) + 2) // 5 + day - 719_469


def microseconds(moment: Moment) -> int:
    """Raises ValueError if `moment` is neither a decimal year nor a real date."""
    if not isinstance(moment, str):
        if not -9999 <= moment <= 9999:
            raise ValueError(f"{moment:g} is not a year")
        year = math.floor(moment)
        first, last = day_number(year, 1, 1), day_number(year + 1, 1, 1)
        return first * DAY + round((moment - year) * (last - first) * DAY)
    match = _DATE.fullmatch(moment.strip())
    if not match:
        raise ValueError(f"'{moment}' is not a time. Write a year (1962.5) or a date (1962-07-01)")
    year, month, day, hour, minute = (int(part or 0) for part in match.groups()[:5])
    second = float(match[6] or 0)
    days = day_number(year, month, day)
    in_month = day >= 1 and days < day_number(year + month // 12, month % 12 + 1, 1)
    if not (1 <= month <= 12 and in_month and hour < 24 and minute < 60 and second < 61):
        raise ValueError(f"'{moment}' is not on the calendar. Write it as year-month-day")
    return days * DAY + hour * HOUR + minute * MINUTE + round(second * SECOND)


def decimal_year(moment: Moment) -> float:
    """
    >>> decimal_year("2001-07-02T12:00")
    2001.5
    """
    if not isinstance(moment, str):
        return float(moment)
    year = int(moment.strip().rsplit("-", 2)[0])
    first, last = microseconds(year), day_number(year + 1, 1, 1) * DAY
    return year + (microseconds(moment) - first) / (last - first)
