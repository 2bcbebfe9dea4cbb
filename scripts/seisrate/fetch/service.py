"""Ask an FDSN event service about one span of time: how many events it has, and for the events themselves."""

from dataclasses import dataclass
from http import HTTPStatus
from pathlib import Path

import numpy as np

from seisrate.earth.time_arrays import iso_times
from seisrate.earth.times import SECOND
from seisrate.errors import InputError
from seisrate.fetch.download import QueryTerms, save_reply
from seisrate.readers.ingest import read_files
from seisrate.study.sources import Reading

SEAM_MICROSECONDS = 500
"""Both ends of a query are inclusive, so spans meet half a millisecond off the times that agencies use."""

_WORDS_FOR_TOO_MANY = ("limit", "exceed", "too m")
"""With HTTP 400, one of these in the reply shows that the query was refused only for matching too many events."""

_MESSAGE_BYTES = 600


@dataclass(frozen=True)
class Span:
    """A span of time, in microseconds since 1970."""

    start: int
    end: int

    @property
    def middle(self) -> int:
        """The seam just after the last whole second of the span's first half."""
        halfway = (self.start + self.end) // 2
        return halfway // SECOND * SECOND + SEAM_MICROSECONDS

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

    def contains(self, other: "Span") -> bool:
        """Return whether all of `other` lies within this span."""
        return self.start <= other.start and other.end <= self.end


def iso_time(microseconds: int) -> str:
    """Return a time as a service takes it, such as 2001-03-25T04:05:06.000500."""
    return iso_times(np.array([microseconds]))[0]


@dataclass
class EventService:
    """A service, with those terms of a query that are the same for every span of time."""

    url: str
    """The address up to `.../fdsnws/event/1`."""
    terms: QueryTerms
    """The box and the smallest magnitude to ask for."""
    reply_format: str
    offers_count: bool = True
    """`count` is not in the FDSN standard. A service that fails to answer it once is not asked again."""

    def count(self, span: Span, scratch: Path) -> int | None:
        """Return how many events the service says it has, or None if it cannot say. `scratch` is a file to use."""
        if not self.offers_count:
            return None
        status = self._ask("count", span, scratch, {})
        answer = scratch.read_text("utf-8", "replace").strip()
        scratch.unlink()
        if status == HTTPStatus.NO_CONTENT:
            return 0
        if status == HTTPStatus.OK and answer.isdecimal():
            return int(answer)
        self.offers_count = False
        return None

    def query(self, span: Span, path: Path) -> set[str] | None:
        """Save the service's reply at `path`, and return the ids of the events in it.

        Return None if the service refuses the span as too long, or if the reply breaks off. A reply that reads well
        may still lack events, which is for the caller to check.
        """
        format_terms = {"format": self.reply_format}
        if self.reply_format == "xml":
            format_terms["includeallmagnitudes"] = "true"
        status = self._ask("query", span, path, format_terms)
        message = _start_of_reply(path)

        if status == HTTPStatus.NO_CONTENT or (status == HTTPStatus.OK and not message):
            return set()
        if _refuses_as_too_many(status, message):
            return None
        if status != HTTPStatus.OK:
            raise InputError(f"{self.url}: gives HTTP {status} ({message[:200]}). Check the keys under `fdsn`.")
        return self._read_event_ids(path)

    def _ask(self, method: str, span: Span, path: Path, more_terms: QueryTerms) -> int:
        terms = {**self.terms, "starttime": iso_time(span.start), "endtime": iso_time(span.end), **more_terms}
        return save_reply(f"{self.url}/{method}", path, terms)

    def _read_event_ids(self, path: Path) -> set[str] | None:
        try:
            ingested = read_files({"the reply": path}, Reading())
        except InputError as error:
            if "cut short" in str(error):
                return None
            raise InputError(f"{self.url}: {error}") from None
        # An event that comes twice is one event, and the reader has put ~2 after its second id.
        record_ids = ingested.records.record_id.str.split("~").str[0]
        # The service counts the events that cannot be read too. Their text stands in for their ids.
        return set(record_ids) | set(ingested.rejected.text)


def _start_of_reply(path: Path) -> str:
    """Return the start of a reply on one line. If the query was refused, it holds the service's reason."""
    with path.open("rb") as file:
        start = file.read(_MESSAGE_BYTES).decode("utf-8", "replace")
    return " ".join(start.split())


def _refuses_as_too_many(status: int, message: str) -> bool:
    if status == HTTPStatus.BAD_REQUEST:
        return any(word in message.lower() for word in _WORDS_FOR_TOO_MANY)
    return status == HTTPStatus.REQUEST_ENTITY_TOO_LARGE
