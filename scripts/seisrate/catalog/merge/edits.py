"""Edits: a person's decisions about records, which are applied on every build."""

from dataclasses import dataclass

ACTIONS = ("merge", "split", "drop", "correct")
POSITION_FIELDS = ("latitude", "longitude", "depth_km")
FIELDS = ("time", *POSITION_FIELDS, "event_type", "magnitude")
"""What `correct` can change, besides the measure on a named scale. `magnitude` is the record's preferred one."""


@dataclass(frozen=True)
class Edit:
    """One line of the table of edits. Records are written `source:record_id`."""

    action: str
    """One of ACTIONS."""
    record: str
    reason: str
    other: str | None = None
    """The record to merge with or to split from. A split without it keeps `record` from every match."""
    field: str | None = None
    """What to correct: one of FIELDS, or a scale such as `ML`."""
    value: str | float | None = None
    """The right value: text for a time or an event type, and otherwise a number."""
    place: str = "edit"
    """The file and line, for messages."""
