"""Say how far a long loop has come, and nothing for a short one."""

import logging
import time
from collections.abc import Collection, Iterator
from typing import TypeVar

T = TypeVar("T")
log = logging.getLogger("seisrate")
_EVERY_SECONDS = 3.0


def progress(items: Collection[T], what: str) -> Iterator[T]:
    last = time.monotonic()
    for done, item in enumerate(items):
        if time.monotonic() - last > _EVERY_SECONDS:
            log.info(f"{what}: {done:,} of {len(items):,}")
            last = time.monotonic()
        yield item
