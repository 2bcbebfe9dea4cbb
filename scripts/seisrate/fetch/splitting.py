"""Fetch a long period from an event service in replies that are each checked to be whole.

Services cut long answers off without saying so, and their paging is not stable. So time is split in half until each
reply is short, and a reply stands only if it matches the service's count or, where there is no count, its own two
halves.
"""

from dataclasses import dataclass
from pathlib import Path

from seisrate.errors import InputError
from seisrate.fetch.service import EventService, Span, iso_time
from seisrate.progress import log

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

    def fetch(self, span: Span, trial_ids: set[str] | None = None) -> None:
        """Save replies that together cover `span`. `trial_ids` are the events in its trial, if it already has one."""
        if self._reply_path(span).exists():
            return
        if any(span.contains(saved) for saved in self._saved_spans()):
            self._fetch_halves(span)  # An earlier run split this span, and fetched a part of it.
            return
        for _ in range(_TRIES):
            if self._try_to_fetch(span, trial_ids):
                return
            trial_ids = None
        raise InputError(
            f"{self.service.url}: its replies from {iso_time(span.start)} to {iso_time(span.end)} do not add up to "
            "its own count. Try again later; what was fetched is kept."
        )

    def _try_to_fetch(self, span: Span, trial_ids: set[str] | None) -> bool:
        """Fetch the span in one reply or in halves. Return False if neither can be done, and it must be asked again."""
        count = self.service.count(span, scratch=self.folder / ".count")
        if span.can_split and count is not None and count >= self.max_events:
            self._fetch_halves(span)
            return True

        if count == 0:
            ids: set[str] | None = set()
        else:
            ids = trial_ids or self._query(span)

        if span.can_split and (ids is None or len(ids) >= self.max_events):
            self._fetch_halves(span)
        elif ids is None:
            return False
        elif count is None:
            self._check_against_halves(span, ids)
        elif len(ids) == count:
            self._keep(span, ids)
        elif span.can_split and count > 1:
            self._fetch_halves(span)
        else:
            return False
        return True

    def _check_against_halves(self, span: Span, ids: set[str]) -> None:
        """Keep a reply if it has every event that its two halves have. Otherwise go on with the halves."""
        if not span.can_split:
            self._keep(span, ids)
            return
        earlier, later = span.halves()
        earlier_ids = self._query(earlier)
        later_ids = self._query(later)
        if earlier_ids is not None and later_ids is not None and ids.issuperset(earlier_ids | later_ids):
            self._keep(span, ids)
        else:
            self.fetch(earlier, earlier_ids)
            self.fetch(later, later_ids)

    def _fetch_halves(self, span: Span) -> None:
        for half in span.halves():
            self.fetch(half)

    def _query(self, span: Span) -> set[str] | None:
        return self.service.query(span, self._trial_path(span))

    def _keep(self, span: Span, ids: set[str]) -> None:
        if ids:
            self._trial_path(span).replace(self._reply_path(span))
        else:
            self._reply_path(span).touch()
        to_the_second = slice(len("2001-03-25T04:05:06"))
        start = iso_time(span.start)[to_the_second]
        end = iso_time(span.end)[to_the_second]
        log.info(f"{self.service.url}: {len(ids):,} events from {start} to {end}")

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
