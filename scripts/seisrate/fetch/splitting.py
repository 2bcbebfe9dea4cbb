"""Fetch a long period from an event service in replies that are each checked to be whole.

Services cut long answers off without saying so, and their paging is not stable. So time is split in half until each
reply is short, and a reply stands only if it matches the service's count or, where there is no count, its own
parts.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from seisrate.earth.times import SECOND
from seisrate.errors import InputError
from seisrate.fetch.service import EventService, Reply
from seisrate.fetch.spans import Span, iso_time
from seisrate.progress import log
from seisrate.wording import counted

_TRIES = 3
"""How often to ask again for a span that disagrees with its count, where splitting it cannot help."""


@dataclass
class SpanFetcher:
    """Saves a service's replies in `folder`, as `<prefix>_<start>_<end>.<format>`.

    A reply is first saved as a trial, and takes that name only once it stands. A span with no events is an empty file.
    So the folder itself shows what is done, and a fetch that was broken off resumes from it.
    """

    service: EventService
    folder: Path
    prefix: str
    max_events: int
    """A span with this many events or more is split."""

    def fetch(self, span: Span, trial: Reply | None = None, seen_times: Sequence[int] = ()) -> None:
        """Save replies that together cover `span`.

        `trial` is the reply in its trial file, if it has one. `seen_times` are those of the events that the service has
        sent for a longer span. A reply that says there are none where one was seen does not stand.
        """
        if self._reply_path(span).exists():
            return
        if any(span.contains(saved) for saved in self._saved_spans()):
            self.service.has_answered = True
            self._fetch_halves(span, seen_times)  # An earlier run split this span, and fetched a part of it.
            return
        seen_times = [time for time in seen_times if span.start + SECOND < time < span.end - SECOND]
        for _ in range(_TRIES):
            if self._try_to_fetch(span, trial, seen_times):
                return
            trial = None
        raise InputError(
            f"{self.service.url}: its replies from {iso_time(span.start)} to {iso_time(span.end)} do not add up to "
            "its own count, or to its other replies. Try again later; what was fetched is kept."
        )

    def _try_to_fetch(self, span: Span, trial: Reply | None, seen_times: Sequence[int]) -> bool:
        """Fetch the span in one reply or in halves. Return False if neither can be done, and it must be asked again."""
        count = self.service.count(span, scratch=self.folder / ".count")
        if span.can_split and count is not None and count >= self.max_events:
            self._fetch_halves(span, seen_times)
            return True

        reply = Reply() if count == 0 else trial or self._query(span)
        if span.can_split and (reply is None or len(reply.ids) >= self.max_events):
            self._fetch_halves(span, reply.times if reply else seen_times)
        elif reply is None or (seen_times and not reply.ids):
            return False
        elif count is None:
            self._check_against_parts(span, reply)
        elif len(reply.ids) == count:
            self._keep(span, reply)
        elif span.can_split and count > 1:
            self._fetch_halves(span, reply.times)
        else:
            return False
        return True

    def _check_against_parts(self, span: Span, reply: Reply) -> None:
        """Keep a reply if it has every event that its parts have. Otherwise go on with its halves."""
        if not span.can_split:
            self._keep(span, reply)
            return
        halves = span.halves()
        half_replies = [self._query(half) for half in halves]
        is_whole = all(part is not None and part.ids <= reply.ids for part in half_replies)

        # A half that holds all the events may have been cut just as the whole was, so it proves nothing.
        if is_whole and reply.times and reply.ids in [part.ids for part in half_replies if part]:
            parts = span.parts_to_compare(reply.times)
            part_replies = [self.service.query(part, self.folder / ".part") for part in parts]
            is_whole = all(part is not None and part.ids <= reply.ids for part in part_replies)

        if is_whole:
            self._keep(span, reply)
        else:
            for half, half_reply in zip(halves, half_replies, strict=True):
                self.fetch(half, half_reply, reply.times)

    def _fetch_halves(self, span: Span, seen_times: Sequence[int]) -> None:
        for half in span.halves():
            self.fetch(half, seen_times=seen_times)

    def _query(self, span: Span) -> Reply | None:
        return self.service.query(span, self._trial_path(span))

    def _keep(self, span: Span, reply: Reply) -> None:
        if reply.ids:
            self._trial_path(span).replace(self._reply_path(span))
        else:
            self._reply_path(span).touch()
        to_the_second = slice(len("2001-03-25T04:05:06"))
        start = iso_time(span.start)[to_the_second]
        end = iso_time(span.end)[to_the_second]
        log.info(f"{self.service.url}: {counted(len(reply.ids), 'event')} from {start} to {end}")

    def _reply_path(self, span: Span) -> Path:
        return self.folder / f"{self.prefix}_{span.start}_{span.end}.{self.service.reply_format}"

    def _trial_path(self, span: Span) -> Path:
        return self._reply_path(span).with_suffix(".trial")

    def _saved_spans(self) -> list[Span]:
        spans = []
        for path in self.folder.glob(f"{self.prefix}_*.{self.service.reply_format}"):
            _prefix, start, end = path.stem.split("_")
            spans.append(Span(int(start), int(end)))
        return spans
