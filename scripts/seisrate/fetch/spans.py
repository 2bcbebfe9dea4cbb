"""Spans of time to ask an event service for, and where to split them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seisrate.earth.time_arrays import iso_times
from seisrate.earth.times import SECOND

SEAM_MICROSECONDS = 500
"""Both ends of a query are inclusive, so spans meet half a millisecond off the times that agencies use."""


def seam_in_second(time: int) -> int:
    """Return the seam at the start of a time's second. A service that drops fractions then loses nothing at it."""
    return time // SECOND * SECOND + SEAM_MICROSECONDS


@dataclass(frozen=True)
class Span:
    """A span of time, in microseconds since 1970."""

    start: int
    end: int

    @property
    def middle(self) -> int:
        """The seam just after the last whole second of the span's first half."""
        return seam_in_second((self.start + self.end) // 2)

    @property
    def can_split(self) -> bool:
        """Whether the span is long enough to have two halves, which takes about two seconds."""
        return self.start < self.middle < self.end

    def halves(self) -> tuple["Span", "Span"]:
        """Return the earlier half and the later half.

        >>> Span(0, 10 * SECOND).halves()
        (Span(start=0, end=5000500), Span(start=5000500, end=10000000))
        """
        return Span(self.start, self.middle), Span(self.middle, self.end)

    def parts_to_compare(self, event_times: Sequence[int]) -> list["Span"]:
        """Return parts of the span, of which none holds all of these events, whose times are in order.

        They are two parts that meet among the events or, if those share a second or two, what lies before and after.

        >>> Span(0, 99 * SECOND).parts_to_compare([90 * SECOND, 92 * SECOND, 95 * SECOND])
        [Span(start=0, end=92000500), Span(start=92000500, end=99000000)]
        """
        first, last = event_times[0], event_times[-1]
        seams = [seam_in_second(time) for time in event_times]
        inner_seams = [seam for seam in seams if first + SECOND < seam < last]
        if not inner_seams and first + 2 * SECOND < last:
            inner_seams = [seam_in_second(last - SECOND)]
        if inner_seams:
            seam = inner_seams[len(inner_seams) // 2]
            parts = [Span(self.start, seam), Span(seam, self.end)]
        else:
            parts = [Span(self.start, seam_in_second(first - SECOND)), Span(seam_in_second(last + SECOND), self.end)]
        return [part for part in parts if part.start < part.end and self.contains(part)]

    def contains(self, other: "Span") -> bool:
        """Return whether all of `other` lies within this span."""
        return self.start <= other.start and other.end <= self.end


def iso_time(microseconds: int) -> str:
    """Return a time as a service takes it, such as 2001-03-25T04:05:06.000500."""
    return iso_times(np.array([microseconds]))[0]
