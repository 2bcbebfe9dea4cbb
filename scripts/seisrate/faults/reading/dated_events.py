"""Read a table of the ages of past earthquakes."""

from pathlib import Path

from seisrate.errors import InputError, located
from seisrate.faults.stated import DatedEvent
from seisrate.files.rows import read_rows

_TITLES = {"age": ["age", "age_years", "age_bp"], "two_sigma": ["uncertainty", "two_sigma", "2sigma"]}


def read_dated_events(path: Path) -> tuple[DatedEvent, ...]:
    """Return the earthquakes in a table that gives each one's age and its uncertainty, which is two sigma."""
    events = []
    for row in read_rows(path, _TITLES, required=list(_TITLES)):
        with located(f"line {row.line}"):
            age = row.number("age")
            two_sigma = row.number("two_sigma")
            if age is None or two_sigma is None or two_sigma < 0:
                raise InputError("needs an age, and an uncertainty of 0 or more.")
        events.append(DatedEvent(age, two_sigma))
    if not events:
        raise InputError("holds no earthquake.")
    return tuple(events)
