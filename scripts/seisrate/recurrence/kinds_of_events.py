"""Whether a rate is of mainshocks or of all earthquakes: the column `events` of the tables, and its words."""

from collections.abc import Iterable

KINDS_IN_WORDS = {
    "mainshocks": "mainshocks",
    "all": "all earthquakes",
    "mixed": "mainshocks in part, and all earthquakes in part",
}

CLUSTERED_NOTE = 'rests on a rate of all earthquakes, which cluster, so a probability of "at least one" is too high'
"""Poisson's 1 − exp(−rate × years) takes each earthquake for a trial of its own."""


def joint_kind(kinds: Iterable[object]) -> str | None:
    """Return the kind of a sum of rates. Those that rest on no fit have none, and do not count.

    >>> joint_kind(["all", None]), joint_kind(["all", "mainshocks"]), joint_kind([None])
    ('all', 'mixed', None)
    """
    known = {kind for kind in kinds if isinstance(kind, str)}
    if len(known) > 1:
        return "mixed"
    return known.pop() if known else None


def holds_dependent_events(kinds: Iterable[object]) -> bool:
    """Return whether any of some rates counts foreshocks and aftershocks."""
    return joint_kind(kinds) in ("all", "mixed")
